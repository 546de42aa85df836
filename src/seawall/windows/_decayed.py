"""Exponential decay."""

import math
from typing import Any, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._columns import Piece
from seawall.core._errors import InputError
from seawall.core._fields import Fields
from seawall.core._jit import Array
from seawall.core._summary import Summary
from seawall.core._weights import Weights, whole_if_possible
from seawall.coresets._coreset import Coreset
from seawall.coresets._problems.covering import KCenter
from seawall.windows._inners import add_to
from seawall.windows._timed import Timed
from seawall.windows._times import length_of_time

_STRIDE = 4  # half-lives between landmarks
_FORGOTTEN = 1e-200
_HEAVIEST = 2.0**63 - 4096  # so that rounding takes no total past the limit
_WEIGHTED = "Quantiles, HeavyHitters, WeightedReservoir, Coreset, TriangularFactor"


class Decayed(Timed):
    """A summary in which each item's weight halves with every ``half_life`` that passes.

    Weights are held as they will be at a landmark ahead of the clock, and are scaled down when the
    clock passes it, so no run overflows. An event that comes out of order gets the weight that is
    right for its time.

    Args:
        summary: An empty ``Quantiles``, ``HeavyHitters``, ``WeightedReservoir``, ``Coreset``,
            ``TriangularFactor`` or ``FrequentDirections``, as a template.
        half_life: A timedelta, or a number in the unit of the times. If no times are given, it is
            a number of items.

    >>> import seawall as sw
    >>> trending = sw.Decayed(sw.HeavyHitters(), half_life=10)
    >>> trending.update_many(["old", "new"], [80, 30], times=[0, 20])
    >>> [(item, round(count.value)) for item, count in trending.current().top()]
    [('new', 30), ('old', 20)]

    Reference: G. Cormode and others, "Forward Decay: A Practical Time Decay Model for Streaming
    Systems", ICDE 2009.
    """

    _kind = "Decayed"

    def __init__(self, summary: Summary, half_life: Any) -> None:
        super().__init__(summary)
        if type(summary)._scale_weights is Summary._scale_weights:
            raise InputError(
                f"a {summary._kind} cannot decay; use a Window, or one of {_WEIGHTED} and "
                "FrequentDirections"
            )
        if isinstance(summary, Coreset) and isinstance(summary._problem, KCenter):
            raise InputError("k-center takes no account of weights, so it cannot decay")
        self._half_life = length_of_time("half_life", half_life)
        self._held = self._template.__copy__()
        self._landmark = 0  # in strides
        self._view: Any = None

    @property
    def guarantee(self) -> Guarantee:
        with self._settled():
            inner = self._held.guarantee
        return self._promise(inner, f"With weights that halve every {self._half_life:g}")

    def current(self) -> Any:
        """The summary with its weights as they are now. Later updates do not change it."""
        with self._settled():
            if self._view is None:
                lives = self._landmark * _STRIDE - self._now / self._half_life
                self._view = self._scaled(self._held, lives)
            return self._view.__copy__()

    def _scaled(self, summary: Any, doublings: float) -> Any:
        if not summary._n or summary._n * (factor := 2.0**doublings) < _FORGOTTEN:
            return self._template.__copy__()
        summary = summary.__copy__()
        summary._scale_weights(min(factor, _HEAVIEST / summary._n))
        return summary

    def _check_times(self, earliest: float, latest: float) -> None:
        if (farthest := max(-earliest, latest)) > self._half_life * 2.0**44:
            raise InputError(
                f"the time {farthest:g} is too large beside the half-life of {self._half_life:g}; "
                "give both in the same unit"
            )

    def _fold(self, piece: Piece, weights: Weights, times: Array, clock: Array) -> None:
        with self._undoable(is_needed=False):
            self._now = float(clock[-1])
            self._moved()
            lives = times / self._half_life - self._landmark * _STRIDE
            factors = np.exp2(np.maximum(lives, -600)) * (lives > -600)
            self._held = self._writable(self._held)
            add_to(
                self._held, piece, whole_if_possible(factors * (1 if weights is None else weights))
            )

    def _moved(self) -> None:
        landmark = math.ceil(self._now / self._half_life / _STRIDE)
        if landmark != self._landmark:
            self._held = self._scaled(self._held, (self._landmark - landmark) * _STRIDE)
        self._landmark, self._view = landmark, None

    def _inners(self) -> list[Summary]:
        return [self._held]

    def _settings(self) -> dict[str, Any]:
        return {"half_life": self._half_life}

    def _inherit(self, parent: Self) -> None:
        super()._inherit(parent)
        self._held = self._template.__copy__()

    def _merge(self, other: Self) -> None:
        self._now = other._now = max(self._now, other._now)
        self._moved()
        other._moved()
        self._held = self._writable(self._held).merge(other._held)

    def _own_state(self) -> dict[str, Any]:
        return {"held": self._held._record()}

    def _restore_own(self, state: Fields) -> None:
        self._held = self._restored(state.part("held"))
        if state.has("now"):
            self._landmark = math.ceil(self._now / self._half_life / _STRIDE)
