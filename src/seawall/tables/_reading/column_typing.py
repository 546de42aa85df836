"""Decides what the words of one column of one file stand for."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from seawall.core._errors import InputError
from seawall.core._fields import Fields
from seawall.core._jit import Array
from seawall.tables._cells import Cells
from seawall.tables._reading import spellings as numbers
from seawall.tables._reading import time_spellings as times
from seawall.tables._reading.bad_rows import quoted
from seawall.tables._reading.options import Notify, ReadOptions
from seawall.tables._reading.spellings import Spelling

MISSING_WORDS = ("", "NA", "N/A", "n/a", "NULL", "null", "NaN", "nan", "#N/A", "\\N", "<NA>")

_ISO = (times.ISO_DATE, times.ISO_TIMESTAMP, times.ISO_ZONED)
_PLAIN = (numbers.INTEGER, numbers.FLOAT, numbers.BOOLEAN, *_ISO)
_GROUPED = (numbers.GROUPED_INTEGER, numbers.GROUPED_FLOAT)
_OF_TYPE = {
    "text": (),
    "integer": (numbers.ANY_INTEGER,),
    "float": (numbers.ANY_FLOAT,),
    "decimal-comma": (numbers.DECIMAL_COMMA._replace(guess=""),),
    "boolean": (numbers.BOOLEAN,),
    "date": (times.ISO_DATE, *times.OTHER_DATES),
    "timestamp": (times.ISO_DATE_OR_TIMESTAMP, times.ISO_ZONED, *times.OTHER_TIMESTAMPS),
}
# The spellings that read every word of another as the same value, and so may follow it.
_WIDER = {
    numbers.INTEGER: (numbers.FLOAT, *_GROUPED, numbers.DECIMAL_COMMA),
    numbers.FLOAT: (numbers.GROUPED_FLOAT,),
    numbers.GROUPED_INTEGER: (numbers.GROUPED_FLOAT,),
    times.ISO_DATE: (times.OTHER_DATES[0],),
    times.ISO_TIMESTAMP: (times.OTHER_TIMESTAMPS[0],),
}
_SETTLES_IT = "--types {0}=float, {0}=decimal-comma or a format such as {0}=%d/%m/%Y settles it"


class ColumnTyping:
    """Keeps to one spelling for a whole file, and takes the column for text once a word breaks it.

    ``delimiter`` is None for JSON, whose strings are never numbers and never missing.
    """

    def __init__(
        self, file: str, name: str, forced: str | None, delimiter: str | None, notify: Notify
    ) -> None:
        self._subject, self._file, self._name = f"{file}: column {name!r}", file, name
        self._forced, self._delimiter, self._notify = forced, delimiter, notify
        self._spelling: Spelling | None = None
        self._known = self._candidates = _candidates(forced, delimiter)
        if forced == "text":
            self._missing_words = pa.array([""] if delimiter else [], pa.string())
        else:
            self._missing_words = pa.array(
                MISSING_WORDS if delimiter or forced else [], pa.string()
            )

    def state(self) -> dict[str, Any]:
        """Spellings go by their place in ``_candidates``, so a new one must be added last."""
        return {
            "file": self._file,
            "name": self._name,
            "delimiter": self._delimiter,
            "spelling": self._spelling and self._known.index(self._spelling),
            "candidates": [{"place": self._known.index(each)} for each in self._candidates],
        }

    @classmethod
    def restored(cls, state: Fields, given: ReadOptions, notify: Notify) -> Self:
        name, delimiter = (
            state.text("name"),
            state.text("delimiter") if state.has("delimiter") else None,
        )
        typing = cls(state.text("file"), name, given.types.get(name), delimiter, notify)
        known, last = typing._known, len(typing._known) - 1
        typing._spelling = known[state.count("spelling", last)] if state.has("spelling") else None
        typing._candidates = tuple(known[p.count("place", last)] for p in state.parts("candidates"))
        return typing

    @property
    def is_local(self) -> bool:
        """Whether the words are read in a way that none of them would get on its own."""
        is_read = bool(self._candidates) and self._spelling is not None
        return is_read and (self._forced is not None or self._spelling not in _PLAIN)

    def expect_decimal_commas(self, column: Any) -> None:
        """In a file that has them, ``1.200`` is twelve hundred."""
        trimmed, is_present = self._trimmed(column.dictionary)
        words = trimmed.filter(is_present)
        is_open = numbers.DECIMAL_COMMA in self._candidates
        if (
            is_open
            and numbers.INTEGER.read(words) is None
            and numbers.DECIMAL_COMMA.read(words) is not None
        ):
            self._candidates = (numbers.DECIMAL_COMMA,)

    def cells(self, column: Any, rows_before: int) -> Cells:
        """Read an Arrow dictionary of text."""
        positions = column.indices.drop_null().to_numpy()
        counts = np.bincount(positions, minlength=len(column.dictionary))
        trimmed, is_present = self._trimmed(column.dictionary)
        is_kept = is_present & (counts > 0)
        kept = pa.array(is_kept)
        words, counts = column.dictionary.filter(kept), counts[is_kept]
        values = None
        if len(words) and self._candidates:
            trimmed, expected = trimmed.filter(kept), self._candidates
            values = self._read(trimmed)
            if values is None and self._candidates:
                self._candidates = ()
                self._explain_text(expected, trimmed, counts, column, rows_before)
        return Cells(
            words, values, counts, len(column) - int(counts.sum()), column.indices, is_kept
        )

    def values_of(self, column: Any) -> Any:
        """What some of the words seen so far stand for, under the spelling that fits them all."""
        if getattr(column, "type", None) not in (pa.string(), pa.large_string()):
            return column
        trimmed, is_present = self._trimmed(column)
        is_present &= column.is_valid().to_numpy(zero_copy_only=False)
        values = column.filter(is_present)
        if self._candidates and self._spelling is not None:
            values = self._spelling.convert(trimmed.filter(is_present))
        places = np.cumsum(is_present) - 1
        if isinstance(values, list):
            return [values[i] if p else None for i, p in zip(places, is_present, strict=True)]
        return values.take(pa.array(places, mask=~is_present))

    def misfits(self, column: Any) -> Iterator[int]:
        """The entries of the dictionary that are not of the type that the user gave, in order."""
        if self._forced and self._candidates:
            trimmed, is_present = self._trimmed(column.dictionary)
            places = np.flatnonzero(is_present)
            words = trimmed.take(places)
            if all(spelling.read(words) is None for spelling in self._candidates):
                best = _best_match(self._candidates, words, np.ones(len(words), np.int64))[0]
                yield from (int(places[i]) for i in _unreadable(best, words))

    def _trimmed(self, words: Any) -> tuple[Any, Array]:
        trimmed = (
            pc.utf8_trim_whitespace(words) if self._delimiter and self._forced != "text" else words
        )
        is_missing = pc.is_in(trimmed, self._missing_words)
        return trimmed, ~is_missing.to_numpy(zero_copy_only=False)

    def _read(self, words: Any) -> Any:
        readings = []
        for spelling in self._candidates:
            if (values := spelling.read(words)) is not None:
                readings.append((spelling, values))
                if not spelling.guess or spelling is self._spelling:
                    break
        if not readings:
            return None
        spelling, values = readings[0]
        if rivals := [s for s, _ in readings[1:] if s not in _WIDER.get(spelling, ())]:
            self._give_up(f"can be read {spelling.guess} or {rivals[0].guess}")
            return None
        if spelling is not self._spelling:
            self._adopt(spelling, words)
        return values

    def _adopt(self, spelling: Spelling, words: Any) -> None:
        guess = spelling.guess
        if spelling is numbers.FLOAT and self._delimiter == ";":
            dotted = spelling._replace(pattern=f"{numbers.INTEGER.pattern}|{numbers.DOTTED_GROUPS}")
            guess = "with decimal points" if pc.all(dotted.matches(words)).as_py() else ""
        if guess:
            self._notify(f"{self._subject} is read {guess}; --types sets another way")
        wider = [other for other in _WIDER.get(spelling, ()) if other in self._candidates]
        self._spelling, self._candidates = spelling, (spelling, *wider)

    def _give_up(self, cause: str) -> None:
        advice = _SETTLES_IT.format(self._name)
        if self._forced:
            raise InputError(f"{self._subject} {cause}; {advice}")
        self._notify(f"{self._subject} {cause}, so it is kept as text; {advice}")
        self._candidates = ()

    def _explain_text(
        self, expected: Sequence[Spelling], words: Any, counts: Array, column: Any, rows_before: int
    ) -> None:
        """Say why, if the column looks more like numbers or dates than like text."""
        best, share = _best_match(expected, words, counts)
        if self._spelling is not None or share > 0.5:
            word = words[next(_unreadable(best, words))]
            row = rows_before + pc.index(self._trimmed(column.dictionary_decode())[0], word).as_py()
            self._notify(
                f"{self._subject} is text, since row {row + 1:,} holds {quoted(word.as_py())}; "
                "--types sets another type"
            )
        elif self._delimiter:
            doubts = {
                times.SHORT_YEAR: "may hold dates with two-digit years",
                numbers.DECIMAL_COMMA.pattern: "may hold numbers with decimal commas",
            }
            for pattern, cause in doubts.items():
                if pc.all(best._replace(pattern=pattern).matches(words)).as_py():
                    self._give_up(cause)


def has_decimal_commas(column: Any) -> bool:
    """Whether a cell can be read in no other way, as ``1,5`` can and ``1,500`` cannot."""
    pattern = r"^\s*[-+]?(?:[\d.]+,(?:\d\d?|\d{4,})|\d+\.[\d.]+,\d+)\s*$"
    return bool(pc.any(pc.match_substring_regex(column.dictionary[:1000], pattern)).as_py())


def _candidates(forced: str | None, delimiter: str | None) -> tuple[Spelling, ...]:
    if forced is not None:
        return _OF_TYPE[forced] if forced in _OF_TYPE else (times.with_format(forced),)
    other_times = (*times.OTHER_DATES, *times.OTHER_TIMESTAMPS)
    if delimiter is None:
        return (*_ISO, *other_times)
    commas = () if delimiter == "," else (numbers.DECIMAL_COMMA,)
    return (*_PLAIN, *_GROUPED, *commas, *other_times)


def _best_match(spellings: Sequence[Spelling], words: Any, counts: Array) -> tuple[Spelling, float]:
    """The spelling whose pattern fits the most rows, judged on the first words, and its share."""
    words, counts = words[:1000], counts[:1000]
    fitting = [counts[s.matches(words).to_numpy(zero_copy_only=False)].sum() for s in spellings]
    return spellings[int(np.argmax(fitting))], max(fitting) / counts.sum()


def _unreadable(spelling: Spelling, words: Any, start: int = 0) -> Iterator[int]:
    if spelling.read(words) is not None:
        return
    if len(words) == 1:
        yield start
        return
    half = len(words) // 2
    yield from _unreadable(spelling, words[:half], start)
    yield from _unreadable(spelling, words[half:], start + half)
