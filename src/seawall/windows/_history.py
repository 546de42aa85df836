"""What a summary said at any earlier time, and what has come since."""

import bisect
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._arguments import small_share
from seawall.core._columns import Piece
from seawall.core._errors import InputError, MergeError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._summary import Summary
from seawall.core._weights import Weights
from seawall.windows._inners import add_to, check_follows, merged
from seawall.windows._timed import Timed
from seawall.windows._times import LATEST, one_time, part_of


class _Block(NamedTuple):
    summary: Any
    weight: float
    last: float  # the time of its latest item


class History(Timed):
    """A summary that can be asked about the stream up to any time, or since any time.

    It keeps blocks of the stream that grow with their distance from either end, so their number
    grows as the logarithm of the stream's weight. An event that comes out of order counts as
    having come at the latest time so far.

    Args:
        summary: An empty summary that can merge, as a template. The blocks of one with a hash key
            must share it, so it keeps its guarantee only for input fixed in advance.
        slack: ``at(t)`` may lack this share of the weight up to ``t``, and ``since(t)`` may have
            this share of its weight more, from just before ``t``.

    >>> import seawall as sw
    >>> prices = sw.History(sw.Quantiles())
    >>> prices.update_many([5.0, 7.0, 40.0], times=[1, 2, 3])
    >>> prices.at(2).quantile(1), prices.since(2).quantile(0)
    (7.0, 40.0)
    """

    _kind = "History"

    def __init__(self, summary: Summary, slack: float = 0.1) -> None:
        super().__init__(summary)
        try:
            self._template._check_mergeable()
        except MergeError as error:
            raise InputError(f"a History needs a summary that can merge: {error}") from None
        self._slack = small_share("slack", slack, 0.001)
        self._blocks: list[_Block] = []
        self._view: tuple[tuple[int, int], Any] | None = None

    @property
    def guarantee(self) -> Guarantee:
        inner = self.current().guarantee
        scope = (
            f"For any one answer, which may be off by a share {self._slack:g} of its weight at the "
            "time asked for"
        )
        return self._promise(inner, scope)

    def current(self) -> Any:
        """A summary of the whole stream."""
        with self._settled():
            return self._between(0, len(self._blocks))

    def at(self, time: Any) -> Any:
        """A summary of the items up to and including this time, or of that many items."""
        with self._settled():
            return self._between(0, self._count_through(time))

    def since(self, time: Any) -> Any:
        """A summary of all the items that ``at(time)`` leaves out."""
        with self._settled():
            return self._between(self._count_through(time), len(self._blocks))

    def _count_through(self, time: Any) -> int:
        return bisect.bisect_right(self._blocks, one_time(time), key=lambda block: block.last)

    def _between(self, start: int, end: int) -> Any:
        if self._view is None or self._view[0] != (start, end):
            total = merged(self._template, self._inners()[start:end])
            if self._holds_secret:
                # Each answer exposes the key to the others, as a seed does.
                total._expose_key()
            self._view = (start, end), total
        return self._view[1].__copy__()

    def _fold(self, piece: Piece, weights: Weights, times: Array, clock: Array) -> None:
        # Items of one time are never parted, so each stretch of them is one step.
        cuts = np.concatenate([[0], np.flatnonzero(np.diff(clock)) + 1, [len(clock)]])
        amounts = np.ones(len(clock)) if weights is None else weights.astype(float)
        old, blocks = self._blocks, []
        steps = np.append([block.weight for block in old], np.add.reduceat(amounts, cuts[:-1]))
        witness = next((inner for inner in reversed(self._inners()) if inner._n), None)
        with self._undoable():
            for start, end in self._groups(steps):
                if end == start + 1 <= len(old):
                    blocks.append(old[start])
                    continue
                parts = [block.summary for block in old[start:end]]
                if end > len(old):
                    first, stop = cuts[max(0, start - len(old))], cuts[end - len(old)]
                    parts.append(inner := self._spawned())
                    add_to(inner, *part_of(piece, weights, np.arange(first, stop)))
                    check_follows(witness, inner)
                    witness = inner if inner._n else witness
                last = float(clock[stop - 1]) if end > len(old) else old[end - 1].last
                total = merged(self._template, parts) if len(parts) > 1 else parts[0]
                blocks.append(_Block(total, float(steps[start:end].sum()), last))
        self._blocks, self._view, self._now = blocks, None, float(clock[-1])

    def _groups(self, weights: Array) -> Iterator[tuple[int, int]]:
        """The longest runs that weigh at most ``slack`` of what lies on either side of them."""
        sums, slack = np.append(0, np.cumsum(weights)), self._slack
        limits = np.minimum(sums * (1 + slack), (sums + slack * sums[-1]) / (1 + slack))
        start = 0
        while start < len(weights):
            end = max(start + 1, int(sums.searchsorted(limits[start], "right")) - 1)
            yield start, end
            start = end

    def _inners(self) -> list[Summary]:
        return [block.summary for block in self._blocks]

    def _settings(self) -> dict[str, Any]:
        return {"slack": self._slack}

    def _check_mergeable(self) -> None:
        raise MergeError("two histories cannot merge, since their blocks end at different times")

    def _merge(self, other: Self) -> None:
        self._check_mergeable()

    def _own_state(self) -> dict[str, Any]:
        return {"blocks": [b._asdict() | {"summary": b.summary._record()} for b in self._blocks]}

    def _restore_own(self, state: Fields) -> None:
        for part in state.parts("blocks"):
            summary, weight = self._restored(part.part("summary")), part.weight("weight", 2.0**64)
            self._blocks.append(_Block(summary, float(weight), part.number("last", LATEST)))
        times = [*(block.last for block in self._blocks), self._now]
        require(all(a <= b for a, b in itertools.pairwise(times)), "its blocks are out of order")
        self._check_fit(self._inners())
