"""The classic sketches and the switching ones as targets."""

from typing import Any

import seawall as sw
from seawall.arena._targets.own import OwnTarget
from seawall.core._catalog import CLASSIC


class _SketchTarget(OwnTarget):
    has_budget = True

    def __init__(self, summary: Any) -> None:
        super().__init__(summary)
        self.is_used = bool(summary.mass)
        is_classic = summary._kind in CLASSIC
        self.takes_deletions = is_classic or bool(getattr(summary, "_flips", None))
        if is_classic:
            self.name = f"seawall classic.{type(summary).__name__}"
            self.note = "A classic sketch promises its error for input that is fixed in advance."
        self.note = self.note or "Sketch switching is robust only while its key is secret."

    def rebuild(self) -> "OwnTarget":
        summary = self._summary
        if summary._secret.seeded:
            return super().rebuild()
        return type(self)(type(summary)(**summary._parameters()))


class _DistinctTarget(_SketchTarget):
    task = "distinct"

    def answer(self, *question: Any) -> Any:
        return self._summary.estimate().value


class _MomentTarget(_DistinctTarget):
    task = "moment"


class _CountTarget(_SketchTarget):
    task = "count"

    def answer(self, *question: Any) -> Any:
        return self._summary.count(*question).value


class _L2CountTarget(_CountTarget):
    task = "l2-count"


class _L2HittersTarget(_L2CountTarget):
    def answer(self, *question: Any) -> Any:
        """The upper bound, which is the only one that other items can move."""
        return self._summary.count(*question).upper


def adapted(summary: Any) -> Any:
    by_kind: dict[type, Any] = {
        sw.classic.CountMin: _CountTarget,
        sw.classic.CountSketch: _L2CountTarget,
        sw.L2HeavyHitters: _L2HittersTarget,
    }
    by_order = {0: _DistinctTarget, 2: _MomentTarget}
    adapter = by_kind.get(type(summary)) or by_order.get(getattr(summary, "_moment_order", -1))
    return adapter and adapter(summary)
