"""The ways in which text writes dates and timestamps."""

import datetime
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from seawall.tables._reading.spellings import Spelling

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name: f"{number:02}"
    for number, month in enumerate(_MONTHS.split(), 1)
    for name in (month, month[:3], str(number), f"{number:02}")
} | {"sept": "09"}

_YEAR, _MONTH, _DAY = r"(?P<year>\d{4})", r"(?P<month>\d\d?)", r"(?P<day>\d\d?)"
_NAME = r"(?P<month>[A-Za-z]{3,9})\.?"
_ORDERS = {
    "year, month, day": rf"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}",
    "day, month, year": rf"{_DAY}[-/.]{_MONTH}[-/.]{_YEAR}",
    "month, day, year": rf"{_MONTH}[-/]{_DAY}[-/]{_YEAR}",
    "day, month's name, year": rf"{_DAY}[- ]{_NAME},?[- ]{_YEAR}",
    "month's name, day, year": rf"{_NAME} {_DAY},? {_YEAR}",
}
_CLOCK = r"(?:T|,? )(?P<hour>\d\d?)(?P<rest>:\d\d(?::\d\d(?:\.\d{1,9})?)?) ?(?P<half>(?i:[ap]m))?"
_ZONE = r" ?(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)"
_ISO_DATE = r"\d{4}-\d\d-\d\d"
_ISO_CLOCK = r"[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?"


def _from_iso_times(zone: str | None, words: Any) -> Any:
    try:
        return words.cast(pa.timestamp("us", zone))
    except pa.ArrowInvalid:
        return words.cast(pa.timestamp("ns", zone))


def _from_parts(pattern: str, iso: Spelling, words: Any) -> Any:
    """Rewrite the words in ISO 8601, whose parser refuses impossible days."""
    found = pc.extract_regex(words, f"^{pattern}$")
    parts = {field.name: found.field(field.name) for field in found.type}
    places = pc.index_in(pc.utf8_lower(parts["month"]), pa.array(list(_MONTH_NUMBERS)))
    if places.null_count:
        raise ValueError("there is no such month")
    month = pa.array(list(_MONTH_NUMBERS.values())).take(places)
    joined = [parts["year"], "-", month, "-", pc.utf8_lpad(parts["day"], 2, "0")]
    if "hour" in parts:
        joined += ["T", _hours_of_24(parts["hour"], parts["half"]), parts["rest"]]
    if "zone" in parts:
        joined.append(pc.replace_substring_regex(parts["zone"], "UTC|GMT", "Z"))
    return iso.convert(pc.binary_join_element_wise(*joined, ""))


def _hours_of_24(written: Any, half: Any) -> Any:
    hours = written.cast(pa.int64()).to_numpy().copy()
    has_half = pc.not_equal(half, "").to_numpy(zero_copy_only=False)
    if (hours[has_half] > 12).any():
        raise ValueError("there is no such hour")
    hours[has_half] %= 12
    hours += 12 * pc.equal(pc.utf8_lower(half), "pm").to_numpy(zero_copy_only=False)
    return pc.utf8_lpad(pa.array(hours).cast(pa.string()), 2, "0")


def _other_orders(tail: str, iso: Spelling) -> tuple[Spelling, ...]:
    return tuple(
        Spelling(pattern + tail, partial(_from_parts, pattern + tail, iso), f"as {order}")
        for order, pattern in _ORDERS.items()
    )


def with_format(strptime_format: str) -> Spelling:
    has_clock = any(f"%{letter}" in strptime_format for letter in "HIMSXcfz")

    def convert(words: Any) -> Any:
        times = [datetime.datetime.strptime(word, strptime_format) for word in words.to_pylist()]
        return times if has_clock else [time.date() for time in times]

    return Spelling("(?s:.*)", convert)


ISO_DATE = Spelling(_ISO_DATE, lambda words: words.cast(pa.date32()))
ISO_TIMESTAMP = Spelling(_ISO_DATE + _ISO_CLOCK, partial(_from_iso_times, None))
ISO_ZONED = Spelling(
    _ISO_DATE + _ISO_CLOCK + r"(?:Z|[-+]\d\d(?::?\d\d)?)", partial(_from_iso_times, "UTC")
)
ISO_DATE_OR_TIMESTAMP = Spelling(f"{_ISO_DATE}(?:{_ISO_CLOCK})?", ISO_TIMESTAMP.convert)

OTHER_DATES = _other_orders("", ISO_DATE)
OTHER_TIMESTAMPS = _other_orders(_CLOCK, ISO_TIMESTAMP) + _other_orders(_CLOCK + _ZONE, ISO_ZONED)

# Recognised only to say that the century and the order must be given.
SHORT_YEAR = r"\d\d?[-/]\d\d?[-/]\d\d(?:[ T]\d\d?:\d\d.*)?|\d\d\.\d\d\.\d\d"
