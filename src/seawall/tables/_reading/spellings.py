"""The ways in which text writes numbers and booleans."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from seawall.core._ordered import LARGEST_EXACT_INT

_WORDS_TRIED_FIRST = 8
_INFINITY = r"(?i:inf|infinity)"
_EXPONENT = r"(?:[eE][-+]?\d{1,4})?"
# With a plus and many digits it is more likely a telephone number.
_WHOLE = r"(?:-?(?:0|[1-9]\d{0,18})|\+(?:0|[1-9]\d{0,6}))"


class Spelling(NamedTuple):
    """``convert`` takes words that match ``pattern``, and raises ValueError if one is impossible.

    ``guess`` says how the words were read, where the user should hear of it.
    """

    pattern: str
    convert: Callable[[Any], Any]
    guess: str = ""

    def matches(self, words: Any) -> Any:
        return pc.match_substring_regex(words, f"^(?:{self.pattern})$")

    def read(self, words: Any) -> Any:
        """What the words stand for, or None unless every one of them is written this way."""
        for part in (words[:_WORDS_TRIED_FIRST], words[_WORDS_TRIED_FIRST:]):
            if len(part) and not pc.all(self.matches(part)).as_py():
                return None
        try:
            return self.convert(words)
        except ValueError:
            return None


def _integers(words: Any) -> Any:
    return pc.utf8_ltrim(words, "+").cast(pa.int64())


def _floats(words: Any) -> Any:
    values = words.cast(pa.float64())
    is_large = pc.greater_equal(pc.abs(values), float(LARGEST_EXACT_INT))
    if not pc.any(is_large).as_py():
        return values
    if pc.any(pc.and_(pc.is_inf(values), pc.match_substring_regex(words, r"\d"))).as_py():
        raise ValueError("a number is too large for a float")
    is_wide = pc.and_(is_large, pc.match_substring_regex(words, r"^[-+]?\d+$"))
    if not pc.any(is_wide).as_py():
        return values
    # As floats, different integers would become one.
    exact = values.to_pylist()
    positions = pc.indices_nonzero(is_wide).to_pylist()
    for i, integer in zip(positions, _integers(words.filter(is_wide)).to_pylist(), strict=True):
        exact[i] = integer
    return exact


def _without(mark: str, convert: Callable[[Any], Any], words: Any) -> Any:
    return convert(pc.replace_substring(words, mark, ""))


def _with_decimal_comma(words: Any) -> Any:
    return _floats(pc.replace_substring(words, ",", "."))


def _fraction(point: str) -> str:
    digits = rf"(?:(?:0|[1-9]\d*){point}\d*|{point}\d+){_EXPONENT}"
    return rf"{_WHOLE}|[-+]?(?:{digits}|(?:0|[1-9]\d*)[eE][-+]?\d{{1,4}}|{_INFINITY})"


def _groups(mark: str) -> str:
    return rf"[-+]?[1-9]\d{{0,2}}(?:{mark}\d{{3}})+"


INTEGER = Spelling(_WHOLE, _integers)
FLOAT = Spelling(_fraction(r"\."), _floats)
BOOLEAN = Spelling("(?i:true|false)", lambda words: pc.equal(pc.utf8_lower(words), "true"))
GROUPED_INTEGER = Spelling(
    f"{_WHOLE}|{_groups(',')}", partial(_without, ",", _integers), "with commas between thousands"
)
GROUPED_FLOAT = Spelling(
    rf"{FLOAT.pattern}|{_groups(',')}(?:\.\d*)?",
    partial(_without, ",", _floats),
    GROUPED_INTEGER.guess,
)
DOTTED_GROUPS = _groups(r"\.")
DECIMAL_COMMA = Spelling(
    rf"{_fraction(',')}|{DOTTED_GROUPS}(?:,\d*)?",
    partial(_without, ".", _with_decimal_comma),
    "with decimal commas",
)

# For a column that the user calls numeric, in which 007 is 7.
ANY_INTEGER = Spelling(rf"[-+]?\d+|{_groups(',')}", GROUPED_INTEGER.convert)
ANY_FLOAT = Spelling(rf"{GROUPED_FLOAT.pattern}|[-+]?\d+(?:\.\d*)?", GROUPED_FLOAT.convert)
