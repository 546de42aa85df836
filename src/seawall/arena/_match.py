"""The record of one game."""

from dataclasses import dataclass

import numpy as np

from seawall.core._answers import Adversary
from seawall.core._jit import Array

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class Match:
    """The error and the bound after each round.

    Attributes:
        attack: The attack's name.
        target: The target's name.
        view: What the attack was allowed to see.
        continuous: Whether every round counts, or only the last.
        promised: Whether the target claims its bound under this attack. If not, a break is no
            fault in it.
        note: What the target does promise.
        lengths: The stream's length after each round.
        errors: The error after each round. An answer of NaN has an infinite error.
        bounds: The target's bound after each round.
        refused: Whether the match ended early because the target raised ``BudgetError``.

    >>> import seawall as sw
    >>> print(sw.arena.play(sw.arena.WideRange(length=1000), sw.Quantiles()))
    wide-range against seawall Quantiles: held, with error 0 and bound 0.01 at round 1 of 50
    """

    attack: str
    target: str
    view: Adversary
    continuous: bool
    promised: bool
    note: str
    lengths: Array
    errors: Array
    bounds: Array
    refused: bool = False

    @property
    def held(self) -> bool:
        return self.error <= self.bound + _ROUNDING

    @property
    def error(self) -> float:
        """The error in the round that came nearest to its bound, or passed it furthest."""
        return float(self.errors[self._worst_round])

    @property
    def bound(self) -> float:
        """The bound in the same round."""
        return float(self.bounds[self._worst_round])

    def __repr__(self) -> str:
        return (
            f"{self.attack} against {self.target}: {'held' if self.held else 'broke'}, with error "
            f"{round(self.error, 12):.3g} and bound {self.bound:.3g} at round "
            f"{self._worst_round + 1:,} of {len(self.errors):,}"
            + ", and then refused to go on"
            * self.refused
        )

    @property
    def _worst_round(self) -> int:
        if not self.continuous:
            return len(self.errors) - 1
        errors = np.where(self.errors > self.bounds + _ROUNDING, self.errors, 0)
        if not errors.any():
            errors = np.round(self.errors, 12)
        return int(np.argmax(errors / np.maximum(self.bounds, _ROUNDING)))
