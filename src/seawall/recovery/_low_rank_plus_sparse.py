"""Recovers an integer matrix that is of low rank apart from a few cells."""

import math
from typing import Any

import numpy as np

from seawall.core._answers import Decomposition, Recovery
from seawall.core._arguments import whole_number
from seawall.recovery._exact_rank import rank_up_to
from seawall.recovery._indices import checked_shape
from seawall.recovery._measured import MOST_CELLS, Measured
from seawall.recovery._sis_sizing import USUAL_MAX_MASS, USUAL_SECURITY_BITS


class LowRankPlusSparse(Measured[Decomposition]):
    """Robust PCA: an integer matrix as one of low rank plus a few outliers of any size.

    An item is ``(row, column)``, and its weight is added to that cell. ``recover()`` gives a
    ``Decomposition`` into two int64 arrays, whose sum, rank and number of outliers are all checked
    exactly. The decoder is numerical, so where it finds nothing the status is ``"undecided"``.

    Args:
        shape: The numbers of rows and of columns.
        rank: The highest rank of the low-rank part.
        nonzeros: The most outliers. ``SparseVector`` describes the other arguments.

    >>> import numpy as np, seawall as sw
    >>> readings = sw.LowRankPlusSparse((30, 30), rank=1, nonzeros=3)
    >>> readings.update_array(np.outer(np.arange(30), np.arange(30) % 7))
    >>> readings.update((4, 9), 5000)
    >>> low_rank, sparse = readings.recover().value
    >>> np.argwhere(sparse).tolist(), int(low_rank[4, 9])
    ([[4, 9]], 8)

    Reference: Appendix A of Y. Feng and D. P. Woodruff, "Improved Algorithms for White-Box
    Adversarial Streams", ICML 2023.
    """

    _kind = "LowRankPlusSparse"

    def __init__(
        self,
        shape: tuple[int, int],
        rank: int,
        nonzeros: int,
        *,
        security_bits: int = USUAL_SECURITY_BITS,
        max_mass: int = USUAL_MAX_MASS,
        public_seed: int = 0,
    ) -> None:
        super().__init__(security_bits, max_mass, public_seed)
        sizes = checked_shape(shape, 2, 2, MOST_CELLS)
        cells = math.prod(sizes)
        self._rank = whole_number("rank", rank, 1, min(sizes))
        self._nonzeros = whole_number("nonzeros", nonzeros, 1, cells)
        # In whole numbers, so that every machine gets the same count.
        for_outliers = self._nonzeros * (cells // self._nonzeros).bit_length()
        self._start(sizes, 3 * self._rank * sum(sizes) + for_outliers)

    def _promise(self) -> str:
        return (
            f"Whatever is recovered is the input, as a matrix of rank at most {self._rank:,} plus "
            f"at most {self._nonzeros:,} outliers, though the decoder may stay undecided"
        )

    def _own_parameters(self) -> dict[str, Any]:
        return {"shape": list(self._shape), "rank": self._rank, "nonzeros": self._nonzeros}

    def _decode(self) -> Recovery[Decomposition]:
        from seawall.recovery._splitting import splits

        for low, outliers in splits(*self._system(), self._shape, self._rank, self._nonzeros):
            whole, sparse = self._rounded(low + outliers), self._rounded(outliers)
            if whole is None or sparse is None or not self._is_whole_input(whole):
                continue
            is_sparse = np.count_nonzero(sparse) <= self._nonzeros
            if is_sparse and rank_up_to(whole - sparse, self._rank) <= self._rank:
                return Recovery("recovered", Decomposition(whole - sparse, sparse))
        return Recovery("undecided")
