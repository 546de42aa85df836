"""The answers for one column of a profile."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seawall.core._answers import Hitter
from seawall.counting._distinct import Distinct
from seawall.counting._heavy_hitters import HeavyHitters
from seawall.counting._quantiles import Quantiles
from seawall.tables._column_types import ZONED
from seawall.tables._plain_values import plain

LEVELS = (0, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 1)


@dataclass(frozen=True)
class ColumnProfile:
    """One column as it stood when it was asked for. Its summaries are copies.

    Attributes:
        name: The column's name.
        type: ``empty``, ``boolean``, ``integer``, ``decimal``, ``float``, ``date``,
            ``timestamp``, ``zoned timestamp``, ``time``, ``duration``, ``text``, ``binary``,
            ``uuid``, ``nested`` or ``mixed``.
        missing: The number of rows with no value.
        distinct: The count of distinct values.
        quantiles: The quantiles of numbers, dates, times and durations. None for other types.
        heavy_hitters: The most frequent values.

    >>> import seawall as sw
    >>> profile = sw.Profile()
    >>> profile.update_many([{"age": 31}, {"age": 45}, {"age": None}])
    >>> age = profile["age"]
    >>> age.type, age.missing, age.distinct.estimate().value
    ('integer', 1, 2)
    """

    name: str
    type: str
    missing: int | float
    distinct: Distinct
    quantiles: Quantiles | None
    heavy_hitters: HeavyHitters

    def to_dict(self, top: int = 10) -> dict[str, Any]:
        """The answers as values that JSON can hold, with up to ``top`` frequent items."""
        quantiles = {}
        if self.quantiles is not None:
            quantiles = {f"{q:g}": self._plain(self.quantiles.quantile(q)) for q in LEVELS}
        return {
            "type": self.type,
            "missing": self.missing,
            "distinct": self.distinct.estimate()._asdict(),
            "quantiles": quantiles,
            "top": [self._plain_hitter(hitter) for hitter in self.heavy_hitters.top(top)],
        }

    def _plain_hitter(self, hitter: Hitter) -> dict[str, Any]:
        return {"item": self._plain(hitter.item), "count": hitter.count._asdict()}

    def _plain(self, value: Any) -> Any:
        """Summaries hold ``True``, 1 and 1.0 as one value; the column's type says which it was."""
        if self.type == "boolean":
            return bool(value)
        if self.type == "integer" and isinstance(value, float) and value.is_integer():
            return int(value)
        if self.type == ZONED and isinstance(value, np.datetime64):
            return f"{value}Z"
        written = plain(value)
        is_whole_float = self.type == "float" and isinstance(written, int) and abs(written) < 2**53
        return float(written) if is_whole_float else written
