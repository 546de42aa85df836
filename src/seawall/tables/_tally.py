"""The two summaries of a column that depend on which values are equal."""

import copy
from typing import Any, NamedTuple, Self

from seawall.core._fields import Fields, require
from seawall.core._keys import Keys
from seawall.core._secrets import Secret
from seawall.core._weights import Weights
from seawall.counting._distinct import Distinct
from seawall.counting._heavy_hitters import HeavyHitters


class Tally(NamedTuple):
    distinct: Distinct
    hitters: HeavyHitters

    @classmethod
    def new(cls, epsilon: float, secret: Secret) -> Self:
        return cls(Distinct._keyed(epsilon, secret), HeavyHitters(epsilon / 10))

    @property
    def nbytes(self) -> int:
        return self.distinct.nbytes + self.hitters.nbytes

    def add(self, keys: Keys, weights: Weights) -> None:
        for summary in (self.distinct, self.hitters):
            summary._add_prepared(keys, None, keys.length, weights)

    def merge(self, other: "Tally") -> None:
        self.distinct._absorb(other.distinct)
        self.hitters._absorb(other.hitters)

    def copy(self) -> "Tally":
        return Tally(copy.copy(self.distinct), copy.copy(self.hitters))

    def state(self) -> dict[str, Any]:
        return {"distinct": self.distinct._record(), "heavy_hitters": self.hitters._record()}

    def restored(self, state: Fields) -> "Tally":
        """A saved tally, which must have this one's parameters and key."""
        distinct = Distinct._from_record(state.part("distinct"))
        hitters = HeavyHitters._from_record(state.part("heavy_hitters"))
        require(
            distinct._parameters() == self.distinct._parameters()
            and hitters._parameters() == self.hitters._parameters()
            and distinct._secret == self.distinct._secret,
            "a column has other parameters than its profile",
        )
        require(distinct._arrivals == hitters._arrivals, "a column's summaries disagree")
        return Tally(distinct, hitters)
