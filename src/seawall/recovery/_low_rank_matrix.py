"""Recovers an integer matrix of low rank."""

from typing import Any

import numpy as np

from seawall.core._answers import Recovery
from seawall.core._arguments import whole_number
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.recovery._exact_rank import rank_up_to
from seawall.recovery._indices import checked_shape
from seawall.recovery._on_cells import OnArray
from seawall.recovery._on_diagonals import OnDiagonals
from seawall.recovery._sis_sizing import USUAL_MAX_MASS, USUAL_SECURITY_BITS

_MOST_CELLS = 2**27  # the answer is a dense array


class LowRankMatrix(OnDiagonals[Array], OnArray[Array]):
    """An integer matrix, exactly, whenever its rank is at most ``rank``.

    An item is ``(row, column)``, and its weight is added to that cell. ``recover()`` gives an
    int64 array, or the status ``"exceeds"``. The summary takes ``2 * rank * (rows + columns)``
    words, and 10 KiB for the check.

    Args:
        shape: The numbers of rows and of columns.
        rank: The highest rank to recover. ``SparseVector`` describes the other arguments.

    >>> import numpy as np, seawall as sw
    >>> table = sw.LowRankMatrix((3, 4), rank=1)
    >>> table.update_array(np.outer([1, 2, 3], [1, 0, -1, 5]))
    >>> table.recover().value[2].tolist()
    [3, 0, -3, 15]
    >>> table.update((0, 1), 7)
    >>> table.rank_at_most()
    False

    Reference: M. Forbes and A. Shpilka, "On Identity Testing of Tensors, Low-rank Recovery and
    Compressed Sensing", STOC 2012.
    """

    _kind = "LowRankMatrix"

    def __init__(
        self,
        shape: tuple[int, int],
        rank: int,
        *,
        security_bits: int = USUAL_SECURITY_BITS,
        max_mass: int = USUAL_MAX_MASS,
        public_seed: int = 0,
    ) -> None:
        super().__init__(security_bits, max_mass, public_seed)
        self._rank = whole_number("rank", rank, 1)
        self._start(checked_shape(shape, 2, 2, _MOST_CELLS), self._rank)
        self._rank_found = 0

    def rank_at_most(self, rank: int | None = None) -> bool:
        """Whether the matrix has at most this rank: by default, the summary's own."""
        rank = self._rank if rank is None else whole_number("rank", rank)
        with self._settled():
            if self._recovered().status == "recovered":
                return self._rank_found <= rank
        if self._rank < rank < min(self._shape):
            raise InputError(
                f"the rank is above {self._rank}, and this summary cannot tell whether it is above "
                f"{rank}"
            )
        return rank >= min(self._shape)

    def _promise(self) -> str:
        return (
            f"The matrix is recovered exactly if its rank is at most {self._rank:,}, and is "
            "otherwise said to exceed that"
        )

    def _own_parameters(self) -> dict[str, Any]:
        return {"shape": list(self._shape), "rank": self._rank}

    def _decode(self) -> Recovery[Array]:
        if (entries := self._verified_entries()) is None:
            return Recovery("exceeds")
        matrix = np.zeros(self._shape, np.int64)
        np.put(matrix, *entries)
        # The decoder works modulo a prime, where the rank can be lower.
        self._rank_found = rank_up_to(matrix, self._rank)
        if self._rank_found > self._rank:
            return Recovery("exceeds")
        return Recovery("recovered", matrix)
