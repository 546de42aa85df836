"""Counts distinct items by sketch switching."""

import functools
import math
from typing import Any

from seawall.core._answers import Estimate, Guarantee
from seawall.core._arguments import small_share
from seawall.moments._banks import Bank, RegisterBank
from seawall.moments._plan import Plan
from seawall.moments._switching import SMALLEST_DELTA, SMALLEST_EPSILON, Switching, sized


class SwitchingDistinct(Switching):
    """The number of distinct items, with an answer that changes only in steps.

    ``Distinct`` is smaller and faster, and is as robust against someone who sees the answers.
    Use this where they should also learn almost nothing of the hash: an answer exposes only a copy
    that is then thrown away.

    Args:
        epsilon: The largest relative error.
        delta: The chance that any answer passes it.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import seawall as sw
    >>> visitors = sw.SwitchingDistinct(epsilon=0.1)
    >>> visitors.update_many(range(50_000))
    >>> 45_000 <= visitors.estimate().value <= 55_000
    True

    Reference: O. Ben-Eliezer, R. Jayaram, D. P. Woodruff and E. Yogev, "A Framework for
    Adversarially Robust Streaming Algorithms", PODS 2020.
    """

    _kind = "SwitchingDistinct"
    _moment_order = 0.0

    def __init__(
        self, epsilon: float = 0.1, delta: float = 0.01, *, seed: int | None = None
    ) -> None:
        super().__init__(seed)
        self._epsilon = small_share("epsilon", epsilon, SMALLEST_EPSILON)
        self._delta = small_share("delta", delta, SMALLEST_DELTA)
        self._start(*_sizing(self._epsilon, self._delta))

    @property
    def guarantee(self) -> Guarantee:
        return self._promise("the number of distinct items")

    def estimate(self) -> Estimate[int]:
        """The number of distinct items so far. It is never more than their total weight."""
        with self._lock:
            (value, lower, upper), most = self._answer(), self._n
        lower, upper = math.ceil(lower), math.floor(upper)
        return Estimate(*(min(int(most), part) for part in (round(value), lower, upper)))

    def _parameters(self) -> dict[str, Any]:
        return {"epsilon": self._epsilon, "delta": self._delta}


@functools.lru_cache(maxsize=64)
def _sizing(epsilon: float, delta: float) -> tuple[Bank, Plan]:
    return sized(RegisterBank.options, 0.0, epsilon, delta, None)
