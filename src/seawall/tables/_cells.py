"""A column of text from a file, with what the text stands for."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seawall.core._columns import take
from seawall.core._jit import Array


@dataclass(frozen=True)
class Cells:
    """Each different word is held once, so that it is parsed and hashed once.

    Attributes:
        words: An Arrow array of the words that are not missing, as written.
        values: What each word stands for, as an Arrow array or a list. None where it is text.
        counts: How many rows hold each word.
        missing: How many rows hold none of them.
        places: For each row, an entry of the file's own dictionary, which Arrow holds.
        is_kept: Which entries of that dictionary are among ``words``.
    """

    words: Any
    values: Any
    counts: Array
    missing: int
    places: Any
    is_kept: Array

    def take(self, positions: Array) -> "Cells":
        places = self.places.take(positions)
        counts = np.bincount(places.drop_null().to_numpy(), minlength=len(self.is_kept))
        is_kept = self.is_kept & (counts > 0)
        chosen = np.flatnonzero(is_kept[self.is_kept])
        values = take(self.values, chosen) if self.values is not None and len(chosen) else None
        missing = len(places) - int(counts[is_kept].sum())
        return Cells(self.words.take(chosen), values, counts[is_kept], missing, places, is_kept)
