"""Online row sampling."""

import copy
import math
from typing import Any, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._arguments import positive_number, small_share, whole_number
from seawall.core._coins import CoinSource
from seawall.core._errors import BudgetError, InputError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._memo import Memo
from seawall.core._weights import Weights
from seawall.linalg._kept_rows import KeptRows, Pile, length_of, piled, whole
from seawall.linalg._leverage import lewis_weights
from seawall.linalg._online_scores import Shape
from seawall.linalg._row_summary import RowSummary
from seawall.linalg._triangular import extended, triangular

_LONGEST_BLOCK = 16_384
_WORTH_DECIDING = 2048  # rows that need not wait for more
_DRAWS = 3  # each at twice the rate of the last, before everything is kept


class RowSampler(RowSummary):
    """Real rows of a stream, reweighted so that they stand in for it at every moment.

    A row is kept with a chance in proportion to how much it adds to the rows before it, and always
    if it lies outside their span. Coins are fresh. For ``p=2`` each draw is also checked against
    the stream's exact factor, and redrawn if it misses, so the bound never fails.

    Args:
        epsilon: The largest relative error.
        p: 2 keeps ``sum((A @ x) ** 2)`` for every ``x``, and 1 keeps ``sum(abs(A @ x))``.
        rank: For ``p=2``, keep only what a projection of this rank leaves, which needs fewer rows.
        max_condition: The sample grows with the logarithm of ``condition_number``. Past this, an
            update raises ``BudgetError``.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import numpy as np, seawall as sw
    >>> sampler = sw.RowSampler(epsilon=0.3)
    >>> sampler.update_many(np.random.default_rng(0).normal(size=(100_000, 3)) * [1, 1, 0])
    >>> sampler.update([0, 0, 0.001])
    >>> len(sampler.rows) < 2000, sampler.indices[-1].item()
    (True, 100000)

    Reference: V. Braverman and others, "Adversarial Robustness of Streaming Algorithms through
    Importance Sampling", NeurIPS 2021, Algorithm 1.
    """

    _kind = "RowSampler"

    def __init__(
        self,
        epsilon: float = 0.1,
        p: int = 2,
        rank: int | None = None,
        *,
        max_condition: float = 1e20,
        seed: int | None = None,
    ) -> None:
        super().__init__()
        self._epsilon = small_share("epsilon", epsilon, 0.001)
        if p not in (1, 2) or (rank is not None and p != 2):
            raise InputError(f"p must be 1 or 2, and 2 with a rank, not {p!r}")
        self._p = int(p)
        self._rank = None if rank is None else whole_number("rank", rank, smallest=1)
        self._max_condition = positive_number("max_condition", max_condition)
        if self._max_condition < 1:
            raise InputError(f"max_condition must be at least 1, not {max_condition!r}")
        self._coins = CoinSource(seed)
        self._kept: Pile = ()
        self._waiting: Pile = ()  # rows that stand for themselves until they fill a block
        # For p=2, the factor of the rows decided on. For p=1, of those over their Lewis weights.
        self._shape = Shape(np.zeros((0, 0)))
        self._sample_factor: Array = np.zeros((0, 0))
        self._least = 0.0  # the least nonzero singular value of any prefix
        self._memo = Memo()

    @property
    def rows(self) -> Array:
        """The rows kept, as they came and in the stream's order."""
        return self._everything().rows

    @property
    def weights(self) -> Array:
        """How many rows each stands for."""
        return self._everything().weights

    @property
    def indices(self) -> Array:
        """The place of each in the stream. A merged stream comes after this one."""
        return self._everything().indices

    @property
    def condition_number(self) -> float:
        """The greatest singular value, over the least nonzero one that any prefix has had."""
        with self._lock:
            return self._memo.get("condition", self._condition) if self._least else 1.0

    @property
    def guarantee(self) -> Guarantee:
        what = "sum(abs(A @ x)) for every x" if self._p == 1 else "sum((A @ x) ** 2) for every x"
        if self._rank is not None:
            what = f"the sum of squares that any projection of rank {self._rank} leaves"
        when = "At every moment" if self._p == 2 else "With probability 0.99, at every moment"
        return Guarantee(
            epsilon=self._epsilon,
            delta=0.0 if self._p == 2 else 0.01,
            adversary="oblivious" if self._coins.seeded else "white-box",
            basis="proved" if self._p == 2 else "calibrated",
            statement=(
                f"{when}, the sample keeps {what} within a share {self._epsilon:g}, apart from "
                "directions under 1e-11 of the largest once the columns are scaled alike."
            ),
        )

    def matrix(self) -> Array:
        """``rows``, each times its weight to the power ``1 / p``."""
        return self._everything().scaled(self._p)

    def _condition(self) -> float:
        waiting = whole(self._waiting, self._width).scaled(self._p)
        return float(np.linalg.norm(extended(self._shape.factor, waiting), 2) / self._least)

    def _everything(self) -> KeptRows:
        with self._lock:
            return whole(self._kept + self._waiting, self._width)

    def _parameters(self) -> dict[str, Any]:
        limit = self._max_condition
        return {"epsilon": self._epsilon, "p": self._p, "rank": self._rank, "max_condition": limit}

    def _shown_parameters(self) -> dict[str, Any]:
        return {"epsilon": self._epsilon, "p": self._p, "rank": self._rank}

    def _inherit(self, parent: Self) -> None:
        self._coins = parent._coins.spawn()

    def _checkpoint(self) -> dict[str, Any]:
        return super()._checkpoint() | {"_coins": copy.copy(self._coins)}

    def _rate(self, width: int) -> float:
        """A row's chance over its score. benchmarks/calibrate_rows.py tries the one for p=1."""
        return (6 if self._p == 2 else 4.4 + 9 / width) / self._epsilon**2

    def _fold(self, rows: Array, weights: Weights) -> None:
        (length, width), self._memo = rows.shape, Memo()
        new = KeptRows(rows, np.ones(length), self._rows + np.arange(length))
        if weights is not None:
            new = new._replace(weights=weights.astype(float)).take(np.flatnonzero(weights))
        if not self._width:
            self._shape, self._sample_factor = (
                Shape(np.zeros((width, width))),
                np.zeros((width, width)),
            )
        while new.length:
            # Scores against the block's start overestimate a little, and waiting rows take room.
            least = max(width, min(int(new.indices[0]) // 4, 4 * width + 256))
            block = min(max(least, length_of(self._kept) // 4), _LONGEST_BLOCK)
            room = max(1, block - length_of(self._waiting))
            part, new = new.take(slice(room)), new.take(slice(room, None))
            if part.length < min(room, _WORTH_DECIDING):
                self._check_condition(self._least, np.abs(part.rows).max())
                self._waiting = piled(self._waiting, whole((part,), width))
            else:
                self._decide(whole((*self._waiting, part), width) if self._waiting else part)
                self._waiting = ()

    def _decide(self, block: KeptRows) -> None:
        rows = block.scaled(self._p)
        if self._p == 2:
            scores, factor = self._shape.scored(rows, self._rank)
        else:
            scores = np.minimum(1, np.sqrt(self._shape.leverage(rows)))
            factor = extended(
                self._shape.factor, rows / np.sqrt(np.maximum(scores, 1e-300))[:, None]
            )
        self._advance(factor)
        self._kept = piled(self._kept, self._drawn(block, scores, self._sample_factor))

    def _drawn(self, block: KeptRows, scores: Array, earlier: Array) -> KeptRows:
        """A sample of the block that meets the bound beside the ``earlier`` sample's factor."""
        coins, rate, scores = self._coins.fresh(), self._rate(len(earlier)), np.minimum(scores, 1)
        for attempt in range(_DRAWS + 1):
            chances = scores * (rate * 2**attempt) if attempt < _DRAWS else np.ones(block.length)
            chosen = np.flatnonzero(coins.uniform(block.length) < chances)
            sample = block.take(chosen)
            sample = sample._replace(weights=sample.weights / np.minimum(chances[chosen], 1))
            if self._p == 1:
                break
            self._sample_factor, holds = self._shape.matching(
                earlier, sample.scaled(2), self._epsilon, self._rank
            )
            if holds:
                break
        return sample

    def _advance(self, factor: Array, other_least: float = 0.0) -> None:
        shape, least = Shape(factor), min(filter(None, (self._least, other_least)), default=0.0)
        # Once the rank is full, more rows cannot lower the least singular value.
        is_settled = least and self._shape.rank == len(factor)
        if not is_settled or np.linalg.norm(factor) > least * self._max_condition:
            values = shape.singular[0]
            # Below this a singular value is lost in the rounding of the greatest.
            now = max(values[shape.rank - 1], values[0] * 1e-16) if shape.rank else 0.0
            least = float(min(filter(None, (least, now)), default=0.0))
            self._check_condition(least, values[0])
        self._shape, self._least = shape, least

    def _check_condition(self, least: float, greatest: float) -> None:
        if least and greatest > least * self._max_condition:
            digits = math.log10(greatest) - math.log10(least)
            raise BudgetError(
                f"the condition number would reach about 1e{digits:.0f}, "
                f"past max_condition={self._max_condition:g}; rescale the rows, or raise that limit"
            )

    def _merge_rows(self, other: Self) -> None:
        kept, waiting = (whole(pile, other._width) for pile in (other._kept, other._waiting))
        kept, waiting = (p._replace(indices=p.indices + self._rows) for p in (kept, waiting))
        if not self._width:
            self._kept, self._waiting = piled((), kept), piled((), waiting)
            self._shape, self._sample_factor = other._shape, other._sample_factor
            self._least = other._least
        elif other._n:
            self._resample(whole((*self._kept, *self._waiting, kept, waiting), self._width), other)
        self._coins.merge(other._coins)
        self._memo = Memo()

    def _resample(self, union: KeptRows, other: Self) -> None:
        """Thin the union of two samples, so that no tree of merges outgrows one stream's sample."""
        undecided = whole(self._waiting + other._waiting, self._width).scaled(self._p)
        if self._p == 2:
            more = np.concatenate([other._shape.factor, undecided])
            self._advance(extended(self._shape.factor, more), other._least)
            scores = self._shape.leverage(union.scaled(2), self._rank)
        else:
            scores = lewis_weights(union.rows, union.weights)
            rows = union.scaled(1) / np.sqrt(np.maximum(scores, 1e-300))[:, None]
            self._advance(triangular(rows), other._least)
        thinned = self._drawn(union, scores * (3 if self._p == 2 else 6), 0 * self._sample_factor)
        self._kept, self._waiting = piled((), thinned), ()

    def _change_basis(self, change: Array) -> None:
        """Become the summary of ``rows @ change``."""
        self._kept, self._waiting = (
            tuple(part._replace(rows=part.rows @ change) for part in pile)
            for pile in (self._kept, self._waiting)
        )
        self._shape = Shape(triangular(self._shape.factor @ change))
        self._sample_factor, self._memo = triangular(self._sample_factor @ change), Memo()

    def _nbytes(self) -> int:
        arrays = [array for part in self._kept + self._waiting for array in part]
        return sum(array.nbytes for array in arrays) + 2 * self._sample_factor.nbytes

    def _own_state(self) -> dict[str, Any]:
        return {
            "coins": self._coins.state(),
            "sample": self._everything().state(),
            "waiting": length_of(self._waiting),
            "factor": self._shape.factor.ravel(),
            "sample_factor": self._sample_factor.ravel(),
            "least": self._least,
        }

    def _restore_own(self, state: Fields) -> None:
        self._coins = CoinSource.restore(state.part("coins"))
        sample = state.part("sample")
        weights = sample.array("weights", "f8")
        indices = sample.array("indices", "i8", length=len(weights))
        require(((weights > 0) & (weights < 1e40)).all(), "a weight is out of range")
        require((np.diff(indices, prepend=-1, append=self._rows) > 0).all(), "its places are wrong")
        rows = KeptRows(self._saved_matrix(sample, "rows", len(weights)), weights, indices)
        decided = rows.length - state.count("waiting", most=rows.length)
        self._kept = piled((), rows.take(slice(decided)))
        self._waiting = piled((), rows.take(slice(decided, None)))
        self._shape = Shape(self._saved_factor(state, "factor"))
        self._sample_factor = self._saved_factor(state, "sample_factor")
        self._least = float(state.weight("least", most=1e300))
