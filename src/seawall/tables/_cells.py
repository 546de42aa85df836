"""A column of text from a file, with what the text stands for."""

from dataclasses import dataclass
from typing import Any

from seawall.core._jit import Array


@dataclass(frozen=True)
class Cells:
    """Each different word is held once, so that it is parsed and hashed once.

    Attributes:
        words: An Arrow array of the words that are not missing, as written.
        values: What each word stands for, as an Arrow array or a list. None where it is text.
        counts: How many rows hold each word.
        missing: How many rows hold none of them.
    """

    words: Any
    values: Any
    counts: Array
    missing: int
