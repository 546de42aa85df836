"""Quantiles and ranks."""

from typing import Any, Self

import numpy as np

from seawall.core import _items, _tags, _times
from seawall.core._answers import Estimate, Guarantee
from seawall.core._arguments import shares, small_share
from seawall.core._canonical import Present
from seawall.core._columns import Piece, pieces
from seawall.core._errors import InputError, MergeError
from seawall.core._fields import Fields, require
from seawall.core._item_summary import ONE, ItemSummary
from seawall.core._jit import Array
from seawall.core._ordered import (
    FLOATS,
    LARGEST_EXACT_INT,
    SCALES,
    Ordered,
    Scale,
    common_scale,
    ordered,
)
from seawall.core._weights import Weights
from seawall.counting._run_tree import RunTree
from seawall.counting._runs import Run

SMALLEST_EPSILON = 1e-5


class Quantiles(ItemSummary[Ordered]):
    """Quantiles and ranks of numbers, dates, times or durations, for any input at all.

    It uses no randomness, so there is nothing to learn from its answers or its state. At the
    default epsilon it is exact below 4,096 values, and for any number of values of which at most
    384 are distinct. Its bounds come from the error actually incurred, often well under epsilon.

    Args:
        epsilon: The largest error in rank, as a share of the total weight.

    >>> import seawall as sw
    >>> latency = sw.Quantiles()
    >>> latency.update_many([12.0, 7.5, 30.0, 9.0])
    >>> latency.quantile(0.5)
    9.0
    >>> latency.rank(12)
    Estimate(value=0.75, lower=0.75, upper=0.75)
    """

    _kind = "Quantiles"

    def __init__(self, epsilon: float = 0.01) -> None:
        super().__init__()
        self._epsilon = small_share("epsilon", epsilon, SMALLEST_EPSILON)
        self._scale = FLOATS
        self._tree = RunTree(self._epsilon)

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee(
            epsilon=self._epsilon,
            delta=0.0,
            adversary="white-box",
            basis="deterministic",
            statement=(
                f"At every moment, every rank is within {self._epsilon:g} of the true share, and "
                f"every quantile is a value whose true rank is within {self._epsilon:g} of the "
                "one asked for."
            ),
        )

    @property
    def rank_error(self) -> float:
        """The most by which any rank is off now, as a share. It never passes epsilon."""
        with self._settled():
            if not self._arrivals:
                return 0.0
            run = self._tree.view()
            return float(run.error / run.total)

    def update(self, item: Any, weight: float = ONE) -> None:
        """Add one value. A weight counts as that many repeats."""
        kind = type(item)
        if weight is ONE and (kind is float or (kind is int and abs(item) <= LARGEST_EXACT_INT)):
            queue = self._queue
            if len(queue) < self._quick_room:
                queue.append(item)
                return
        self._update_with_checks(item, weight)

    def quantile(self, q: Any) -> Any:
        """The least value with a share ``q`` of the weight at or below it, within epsilon in rank.

        ``q`` is a share in 0..1, or an array of them. The answer is a value that was seen, and
        is exact at 0 and 1.
        """
        return self.quantile_bounds(q).value

    def quantile_bounds(self, q: Any) -> Estimate[Any]:
        """``quantile(q)``, with two values that the true quantile is certain to lie between."""
        wanted = shares("q", q)
        scale, run = self._view("quantile")
        weight = wanted * float(run.total)
        last = len(run.keys) - 1
        answers = []
        for shift in (0, -run.error, run.error):
            found = np.minimum(np.searchsorted(run.cumulative, weight + shift), last)
            keys = run.keys[np.where(wanted == 0, 0, np.where(wanted == 1, last, found))]
            answers.append(scale.from_keys(keys) if wanted.ndim else scale.to_python(int(keys)))
        return Estimate(*answers)

    def rank(self, x: Any) -> Estimate[Any]:
        """The share of the weight at or below ``x``. For an array, each field is an array."""
        scale, run = self._view("rank")
        shape = np.shape(x) if isinstance(x, np.ndarray) else None
        is_one = not shape if shape is not None else _is_scalar(x)
        column = x.ravel() if shape is not None else [x] if is_one else x
        found = [_count_at_or_below(scale, run, piece) for piece in pieces(column, "values")]
        steps = np.concatenate([np.empty(0, np.intp), *found])
        weight = np.where(steps > 0, run.cumulative[steps - 1], 0)
        error = np.where((steps > 0) & (steps < len(run.keys)), run.error, 0)
        lower = weight - np.minimum(error, weight)
        upper = weight + np.minimum(error, run.total - weight)
        answers = (np.minimum(part / run.total, 1.0) for part in (weight, lower, upper))
        return Estimate(*(a.item() if is_one else a.reshape(shape or -1) for a in answers))

    def _view(self, query: str) -> tuple[Scale, Run]:
        with self._settled():
            if not self._arrivals:
                raise InputError(f"there is no {query} of nothing: no value has been added")
            return self._scale, self._tree.view()

    def _held(self) -> Ordered:
        return Ordered(self._scale, self._scale.from_keys(self._tree.held_keys()))

    def _move_to(self, scale: Scale) -> None:
        """Change to a scale that holds every value exactly."""
        old = self._scale
        if scale != old:
            self._tree.rekey(lambda keys: scale.to_keys(_on(scale, old, keys)))
            self._scale = scale

    def _round(self) -> None:
        """Round the values held, so that any rounded value of their family can follow."""
        with self._settled():
            old, new = self._scale, self._held().rounded().scale
            self._tree.rekey(
                lambda keys: new.to_keys(Ordered(old, old.from_keys(keys)).rounded().values)
            )
            self._scale = new
            self._review_queueing()

    def _parameters(self) -> dict[str, Any]:
        return {"epsilon": self._epsilon}

    def _accepts_plain_items(self) -> bool:
        return self._scale == FLOATS

    def _will_accept(self, item: Any) -> bool:
        tag, payload = _items.encode(item)
        if self._scale == FLOATS and tag == _tags.INT and isinstance(payload, int):
            return abs(payload) <= LARGEST_EXACT_INT
        if self._scale == FLOATS and tag == _tags.DECIMAL:
            return True
        return tag in (self._scale.tag, _tags.MISSING)

    def _prepare(self, piece: Piece) -> tuple[Ordered, Present]:
        return ordered(piece)

    def _fold(self, values: Ordered, weights: Weights) -> None:
        converted = values.on(self._scale)
        if converted is None:
            scale, (_, converted) = common_scale(self._held(), values)
            self._move_to(scale)
        self._tree.add(self._scale.to_keys(converted), weights)

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        try:
            self._scale_shared_with(other)
        except InputError as error:
            raise MergeError(str(error)) from None

    def _scale_shared_with(self, other: Self) -> Scale:
        if self._scale == other._scale:
            return self._scale
        return common_scale(self._held(), other._held())[0]

    def _merge(self, other: Self) -> None:
        if other._arrivals:
            scale = self._scale_shared_with(other) if self._arrivals else other._scale
            self._move_to(scale)
            other._move_to(scale)
            self._tree.merge(other._tree)

    def _scale_weights(self, factor: float) -> None:
        self._n, self._missing = self._n * factor, self._missing * factor
        self._tree.scale(factor, self._n)

    def _nbytes(self) -> int:
        return self._tree.nbytes

    def _state(self) -> dict[str, Any]:
        return {"scale": self._scale.name, **self._tree.state()}

    def _restore(self, state: Fields) -> None:
        self._scale = SCALES[state.text("scale", SCALES)]
        self._tree = RunTree(self._epsilon)
        self._tree.restore(state, self._n, self._arrivals)
        keys = self._tree.held_keys()
        if self._scale == FLOATS:
            values = FLOATS.from_keys(keys)
            is_plain = not np.isnan(values).any() and (FLOATS.to_keys(values) == keys).all()
            require(is_plain, "it holds NaN or a negative zero")
        elif self._scale.family != "number":
            require((keys != _times.NOT_A_TIME).all(), "it holds NaT")


def _on(scale: Scale, old: Scale, keys: Array) -> Array:
    values = Ordered(old, old.from_keys(keys)).on(scale)
    assert values is not None
    return values


def _is_scalar(x: Any) -> bool:
    return isinstance(x, str | bytes) or not hasattr(x, "__iter__")


def _count_at_or_below(scale: Scale, run: Run, piece: Piece) -> Array:
    """How many of the run's values are at or below each entry of the piece."""
    asked, present = ordered(piece)
    if present is not None:
        raise InputError("a missing value has no rank")
    if asked.scale.family != scale.family:
        raise InputError(f"a {asked.scale.family} has no rank among values of type {scale.family}")
    if (values := asked.on(scale)) is not None:
        return np.searchsorted(run.keys, scale.to_keys(values), side="right")
    held = Ordered(scale, scale.from_keys(run.keys))
    return np.searchsorted(held.comparable(), asked.comparable(), side="right")
