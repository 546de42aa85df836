"""The frozen output, and the rule for when a copy replaces it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from seawall.core._answers import Estimate
from seawall.core._errors import BudgetError, MergeError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.moments._draws import MOST_GENERATIONS
from seawall.moments._plan import Plan


class Switch:
    """Copies are numbered by generation, and generation ``g`` lives in place ``g % copies``.

    Those before ``active`` have been exposed. The active one is only ever compared with the
    frozen output, so until it flips, the stream that it sees does not depend on its randomness.
    """

    def __init__(self, plan: Plan, max_queries: int | None) -> None:
        self.plan = plan
        self.active = 0
        self._max_queries = max_queries
        self._queries = 0
        self._frozen: float | None = None
        self._checked_mass = 0  # nothing has changed while the mass is this

    def generations(self) -> Array:
        """The generation in each place."""
        places = np.arange(self.plan.copies)
        laps = self.active + (places - self.active) % self.plan.copies
        return laps if self.plan.recycles else places

    @property
    def first_live_place(self) -> int:
        return 0 if self.plan.recycles else self.active

    def answer(
        self, mass: int, read: Callable[[int], float], restart: Callable[[int], None]
    ) -> Estimate[float]:
        if self._frozen is None or mass != self._checked_mass:
            self._check_budget()
            place = self.active % self.plan.copies
            value = read(place)
            if self._frozen is None or self._departs(value, self._frozen):
                # The copy is retired before its value can get out.
                if self.plan.recycles:
                    restart(place)
                self.active, self._frozen = self.active + 1, value
            self._queries, self._checked_mass = self._queries + 1, mass
        lower, upper = self.plan.bounds(self._frozen)
        return Estimate(2 * lower / (1 + lower / upper) if upper else 0.0, lower, upper)

    def _departs(self, value: float, frozen: float) -> bool:
        factor = math.exp(self.plan.step)
        return value > frozen * factor or (self.plan.deletions and value < frozen / factor)

    def _check_budget(self) -> None:
        if self.active >= (MOST_GENERATIONS // 2 if self.plan.recycles else self.plan.copies):
            cause = "flips" if self.plan.deletions else "largest"
            raise BudgetError(
                f"the answer has changed {self.active:,} times, and every copy has been exposed; "
                f"start again with a larger {cause}"
            )
        if self._max_queries is not None and self._queries >= self._max_queries:
            raise BudgetError(
                f"it has answered max_queries={self._max_queries:,} times, which is all that its "
                "copies were sized for"
            )

    def check_merge(self, other: "Switch") -> None:
        if self.active != other.active or None not in (self._frozen, other._frozen):
            raise MergeError(
                "an answer has exposed a copy in one summary that the other still relies on; "
                "spawn shards after the last query, and merge them before the next"
            )

    def merge(self, other: "Switch") -> None:
        if self._frozen is None:
            self._frozen, self._checked_mass = other._frozen, other._checked_mass
        self._queries = max(self._queries, other._queries)

    def spawn(self) -> "Switch":
        sibling = Switch(self.plan, self._max_queries)
        sibling.active, sibling._queries = self.active, self._queries
        return sibling

    def state(self) -> dict[str, Any]:
        return {
            "active": self.active,
            "queries": self._queries,
            "frozen": self._frozen,
            "checked_mass": self._checked_mass,
        }

    def restore(self, fields: Fields, mass: int) -> None:
        most = MOST_GENERATIONS // 2 if self.plan.recycles else self.plan.copies
        self.active, self._queries = fields.count("active", most), fields.count("queries")
        self._frozen = float(fields.weight("frozen", 1e307)) if fields.has("frozen") else None
        self._checked_mass = fields.count("checked_mass", mass)
        require(self.active or self._frozen is None, "it has an answer from no copy")
