"""seawall's summaries as targets."""

import math
from functools import cached_property
from typing import Any

import seawall as sw
from seawall.core._answers import Adversary
from seawall.sampling._families import DEFAULT, Prefixes


class OwnTarget:
    task: str

    def __init__(self, summary: Any) -> None:
        self._summary = summary
        self.is_used = bool(summary.n)
        is_seeded = summary.guarantee.adversary == "oblivious"
        self.name = f"seawall {type(summary).__name__}" + ", seeded" * is_seeded
        self.note = "A seed gives up robustness." * is_seeded

    @cached_property
    def bound(self) -> float:
        return float(self._summary.guarantee.epsilon)

    @property
    def adversary(self) -> Adversary:
        adversary: Adversary = self._summary.guarantee.adversary
        return adversary

    def update(self, item: Any, weight: int = 1) -> None:
        self._summary.update(item, weight)

    def update_many(self, items: Any, weights: Any = None) -> None:
        self._summary.update_many(items, weights)

    def rebuild(self) -> "OwnTarget":
        """A seed is one of the settings, so whoever knows it has the key."""
        summary = self._summary
        if summary.guarantee.adversary == "oblivious":
            return type(self)(summary.__copy__().spawn())
        return type(self)(type(summary)(**summary._parameters()))


class DistinctTarget(OwnTarget):
    task = "distinct"

    def __init__(self, summary: Any) -> None:
        super().__init__(summary)
        self.note = self.note or "Distinct is robust only while its key is secret."

    def answer(self, *question: Any) -> Any:
        return self._summary.estimate().value


class CountTarget(OwnTarget):
    task = "count"

    def answer(self, *question: Any) -> Any:
        """The upper bound, which is what Count-Min gives, and the only one that others can move."""
        return self._summary.count(*question).upper


class QuantileTarget(OwnTarget):
    task = "quantile"

    def answer(self, *question: Any) -> Any:
        return self._summary.quantile(*question)


class SampleTarget(OwnTarget):
    """A sample too small to promise anything is judged by the bound for input fixed in advance."""

    task = "sample"

    def __init__(self, summary: Any) -> None:
        super().__init__(summary)
        self.continuous = getattr(summary, "_horizon", None) is not None
        ranges = summary._ranges or DEFAULT
        self.universe_size = next(iter(vars(ranges).values()))
        self._log_count = summary._log_count(Prefixes)
        self._given_bound: float | None = None
        if self._is_undersized:
            self.name += ", undersized"
            self.note = "So small a sample promises nothing. It is judged as if input were fixed."
        self.note = self.note or "A sample's promise is for the universe that it was sized for."

    @property
    def _is_undersized(self) -> bool:
        # An error of a half says nothing even of the median.
        return bool(self._summary.guarantee.epsilon >= 0.5)

    @property
    def bound(self) -> float:
        if self._given_bound is not None:
            return self._given_bound
        if self._is_undersized:
            return fixed_input_bound(len(self._summary._kept))
        return float(self._summary._error(self._log_count))

    @bound.setter
    def bound(self, value: float) -> None:
        self._given_bound = value

    @property
    def adversary(self) -> Adversary:
        return "oblivious" if self._is_undersized else super().adversary

    def answer(self, *question: Any) -> Any:
        return self._summary.sample


def fixed_input_bound(size: int) -> float:
    """The rank error of a uniform sample, 999 times in 1,000 (Dvoretzky, Kiefer and Wolfowitz)."""
    return min(1.0, math.sqrt(math.log(2 / 0.001) / (2 * max(1, size))))


def adapted(summary: Any) -> Any:
    adapters = (
        (sw.Distinct, DistinctTarget),
        (sw.HeavyHitters, CountTarget),
        (sw.Quantiles, QuantileTarget),
        (sw.Reservoir | sw.Bernoulli, SampleTarget),
    )
    return next((adapter(summary) for kind, adapter in adapters if isinstance(summary, kind)), None)
