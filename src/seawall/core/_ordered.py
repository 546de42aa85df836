"""Values that can be ranked, held without loss and turned into int64 keys of the same order."""

from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from seawall.core import _items, _tags, _times
from seawall.core._buffers import plain_numbers
from seawall.core._canonical import Present, both, canonical, only_present
from seawall.core._columns import Piece
from seawall.core._errors import InputError, type_name
from seawall.core._jit import Array, kernel, kernel_input
from seawall.core._keys import Keys

LARGEST_EXACT_INT = 2**53  # in a float64
_SIGN = np.int64(-(2**63))


class Scale(NamedTuple):
    """One way to hold values of a family. Those of different families do not compare."""

    name: str
    family: str
    dtype: str
    tag: int

    def to_keys(self, values: Array) -> Array:
        if self.dtype == "f8":
            return _float_keys(kernel_input(values))
        words = kernel_input(values.view(np.int64))
        return words ^ _SIGN if self.dtype == "u8" else words

    def from_keys(self, keys: Array) -> Array:
        if self.dtype == "f8":
            keys = keys ^ (keys >> 63) & ~_SIGN
        return (keys ^ _SIGN if self.dtype == "u8" else keys).view(self.dtype)

    def to_python(self, key: int) -> Any:
        if self.family == "number":
            return self.from_keys(np.array([key], np.int64))[0].item()
        if self.tag in _times.FINE_TAGS and key % 1000 == 0:
            return _times.to_python(self.tag - 1, key // 1000)
        return _times.to_python(self.tag, key)


# Within a family, the first scale that holds every value exactly is used.
SCALES = {
    scale.name: scale
    for scale in (
        Scale("float64", "number", "f8", _tags.FLOAT),
        Scale("int64", "number", "i8", _tags.INT),
        Scale("uint64", "number", "u8", _tags.UINT),
        Scale("date", "date", "M8[D]", _tags.DATE),
        Scale("datetime[us]", "timestamp", "M8[us]", _tags.DATETIME),
        Scale("datetime[ns]", "timestamp", "M8[ns]", _tags.DATETIME_NS),
        Scale("instant[us]", "zoned timestamp", "M8[us]", _tags.INSTANT),
        Scale("instant[ns]", "zoned timestamp", "M8[ns]", _tags.INSTANT_NS),
        Scale("duration[us]", "duration", "m8[us]", _tags.DURATION),
        Scale("duration[ns]", "duration", "m8[ns]", _tags.DURATION_NS),
        Scale("time[us]", "time of day", "m8[us]", _tags.TIME),
        Scale("time[ns]", "time of day", "m8[ns]", _tags.TIME_NS),
    )
}
FLOATS = SCALES["float64"]
_SCALE_OF_TAG = {scale.tag: scale for scale in SCALES.values()}


class Ordered(NamedTuple):
    scale: Scale
    values: Array

    def take(self, chosen: Any) -> "Ordered":
        return Ordered(self.scale, self.values[chosen])

    def on(self, scale: Scale) -> Array | None:
        """The values on another scale, or None if any would change."""
        values = self.values
        if scale == self.scale:
            return values
        if not len(values):
            return np.empty(0, scale.dtype)
        if scale.family != self.scale.family:
            return None
        if scale.family == "number":
            return _exact_numbers(values, scale)
        counts = values.view(np.int64)
        if scale.tag in _times.FINE_TAGS:
            fits = max(-int(counts.min()), int(counts.max())) * 1000 < 2**63
            return (counts * 1000).view(scale.dtype) if fits else None
        return None if (counts % 1000).any() else (counts // 1000).view(scale.dtype)

    def rounded(self) -> "Ordered":
        """The values on their family's widest scale: the nearest floats, or whole microseconds."""
        if self.scale.family == "number":
            return Ordered(FLOATS, self.values.astype(np.float64))
        if self.scale.tag not in _times.FINE_TAGS:
            return self
        scale = _SCALE_OF_TAG[self.scale.tag - 1]
        return Ordered(scale, (self.values.view(np.int64) // 1000).view(scale.dtype))

    def comparable(self) -> Array:
        """Python numbers, which compare exactly with those of any scale in the family."""
        if self.scale.family == "number":
            return self.values.astype(object)
        counts: Array = self.values.view(np.int64).astype(object)
        return counts if self.scale.tag in _times.FINE_TAGS else counts * 1000


def ordered(piece: Piece) -> tuple[Ordered, Present]:
    """The entries of a piece that are not missing, and which those are."""
    if isinstance(piece, list) and set(map(type, piece)) == {float}:
        piece = np.fromiter(piece, np.float64, len(piece))
    numbers = plain_numbers(piece)
    if numbers is None:
        keys, present = canonical(piece)
        return _from_keys(keys), present
    values, present = numbers
    values = only_present(values, present)
    if values.dtype.kind != "f":
        scale = SCALES["uint64" if values.dtype.str[1:] == "u8" else "int64"]
        return Ordered(scale, values.astype(scale.dtype, copy=False)), present
    values = values.astype(np.float64, copy=False)
    if (gaps := np.isnan(values)).any():
        values, present = values[~gaps], both(present, ~gaps)
    return Ordered(FLOATS, values), present


def rounded(keys: Keys) -> Ordered:
    """Items of one family that no scale holds exactly, as ``Ordered.rounded`` gives them."""
    masks = [keys.tags == tag for tag in np.unique(keys.tags)]
    groups = [_rounded_from_one_tag(keys.take(mask)) for mask in masks]
    return _interleaved(masks, groups)


def common_scale(*groups: Ordered) -> tuple[Scale, list[Array]]:
    """The first scale that holds every group exactly, and the groups on it."""
    families = list(dict.fromkeys(group.scale.family for group in groups if len(group.values)))
    if len(families) > 1:
        raise InputError(f"a {families[0]} and a {families[1]} cannot be ranked together")
    family = families[0] if families else "number"
    for scale in (scale for scale in SCALES.values() if scale.family == family):
        converted = [values for group in groups if (values := group.on(scale)) is not None]
        if len(converted) == len(groups):
            return scale, converted
    if family == "number":
        raise InputError(
            "no 64-bit type holds all of these numbers exactly, since some are integers beyond "
            "2**53; convert those to floats if rounding them is acceptable"
        )
    raise InputError("nanoseconds cannot be ranked together with times beyond 292 years from 1970")


def _exact_numbers(values: Array, scale: Scale) -> Array | None:
    least, greatest = values.min().item(), values.max().item()
    if scale == FLOATS:
        floats = values.astype(np.float64)
        if max(-least, greatest) <= LARGEST_EXACT_INT:
            return floats
        if float(greatest) > np.iinfo(values.dtype).max:
            return None
        return floats if (floats.astype(values.dtype) == values).all() else None
    limits = np.iinfo(np.dtype(scale.dtype))
    if least < limits.min or greatest > limits.max:
        return None
    if values.dtype.kind == "f" and (values != np.floor(values)).any():
        return None
    return values.astype(scale.dtype)


def _from_keys(keys: Keys) -> Ordered:
    if not keys.length:
        return Ordered(FLOATS, np.empty(0))
    if keys.tags.min() == keys.tags.max():
        return _from_one_tag(keys)
    masks = [keys.tags == tag for tag in np.unique(keys.tags)]
    return _interleaved(masks, [_from_one_tag(keys.take(mask)) for mask in masks])


def _interleaved(masks: list[Array], groups: list[Ordered]) -> Ordered:
    scale, converted = common_scale(*groups)
    values = np.empty(len(masks[0]), scale.dtype)
    for mask, group in zip(masks, converted, strict=True):
        values[mask] = group
    return Ordered(scale, values)


def _rounded_from_one_tag(keys: Keys) -> Ordered:
    if keys.tags[0] != _tags.LONG_NUMBER:
        return _from_one_tag(keys).rounded()
    return Ordered(FLOATS, np.array([float(Decimal(keys.item(i))) for i in range(keys.length)]))


def _from_one_tag(keys: Keys) -> Ordered:
    tag = int(keys.tags[0])
    if tag in _SCALE_OF_TAG:
        return Ordered(_SCALE_OF_TAG[tag], keys.words.view(_SCALE_OF_TAG[tag].dtype))
    # A decimal that equals no float is ranked as the nearest one.
    if tag == _tags.DECIMAL:
        powers = np.array([float(10**places) for places in range(_tags.DECIMAL_PLACES_LIMIT + 1)])
        return Ordered(FLOATS, (keys.words >> 8) / powers[keys.words & 255])
    if tag != _tags.LONG_NUMBER:
        raise InputError(
            f"a value of type {type_name(keys.item(0))} cannot be ranked; numbers, dates, times "
            "and durations can"
        )
    numbers = [_items.decode(*keys.encoded(i)) for i in range(keys.length)]
    if not all(isinstance(number, Decimal) and number.adjusted() < 308 for number in numbers):
        raise InputError(
            "an integer beyond 64 bits cannot be ranked exactly; convert it to a float if "
            "rounding it is acceptable"
        )
    return Ordered(FLOATS, np.array(numbers, np.float64))


@kernel
def _float_keys(values: Array) -> Array:
    keys = np.empty(len(values), np.int64)
    for i in range(len(values)):
        bits = np.float64(values[i] + 0.0).view(np.int64)  # adding zero turns -0.0 into 0.0
        keys[i] = bits ^ (bits >> 63) & 0x7FFFFFFFFFFFFFFF
    return keys
