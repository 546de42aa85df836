"""Recovers an integer tensor of low CP rank."""

import math
from typing import Any

import numpy as np

from seawall.core._answers import Recovery
from seawall.core._arguments import whole_number
from seawall.core._jit import Array
from seawall.recovery._indices import checked_shape
from seawall.recovery._measured import MOST_CELLS, Measured
from seawall.recovery._sis_sizing import USUAL_MAX_MASS, USUAL_SECURITY_BITS

_MOST_AXES = 8


class LowRankTensor(Measured[Array]):
    """An integer tensor that is a sum of at most ``rank`` outer products.

    An item is a tuple with an index for each axis, and its weight is added to that cell.
    ``recover()`` gives an int64 array that is certainly the input; its rank is known only
    numerically. Where the decoder finds nothing, the status is ``"undecided"``.

    Args:
        shape: The sizes of three to eight axes.
        rank: The highest CP rank. ``SparseVector`` describes the other arguments.

    >>> import numpy as np, seawall as sw
    >>> sales = sw.LowRankTensor((12, 12, 12), rank=1)
    >>> steps = np.arange(12)
    >>> sales.update_array(np.einsum("i,j,k->ijk", steps, steps % 5, 6 - steps))
    >>> int(sales.recover().value[3, 4, 1])
    60

    Reference: Appendix B of Y. Feng and D. P. Woodruff, "Improved Algorithms for White-Box
    Adversarial Streams", ICML 2023.
    """

    _kind = "LowRankTensor"

    def __init__(
        self,
        shape: tuple[int, ...],
        rank: int,
        *,
        security_bits: int = USUAL_SECURITY_BITS,
        max_mass: int = USUAL_MAX_MASS,
        public_seed: int = 0,
    ) -> None:
        super().__init__(security_bits, max_mass, public_seed)
        sizes = checked_shape(shape, 3, _MOST_AXES, MOST_CELLS)
        self._rank = whole_number("rank", rank, 1, math.prod(sizes) // max(sizes))
        self._start(sizes, (self._rank + 1) * sum(sizes) * math.prod(sizes).bit_length() / 2)

    def _promise(self) -> str:
        return (
            "Whatever is recovered is the input, though the decoder may stay undecided even if "
            f"the rank is at most {self._rank:,}"
        )

    def _own_parameters(self) -> dict[str, Any]:
        return {"shape": list(self._shape), "rank": self._rank}

    def _decode(self) -> Recovery[Array]:
        from seawall.recovery._cp_fitting import fits

        nothing = [] if self._sums.any() else [np.zeros(self._shape)]
        for estimate in nothing or fits(*self._system(), self._shape, self._rank):
            if (tensor := self._rounded(estimate)) is not None and self._is_whole_input(tensor):
                return Recovery("recovered", tensor)
        return Recovery("undecided")
