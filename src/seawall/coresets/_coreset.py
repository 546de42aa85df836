"""A coreset of a stream, for any problem."""

import copy
import dataclasses
import operator
import threading
from typing import Any, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._arguments import small_share, whole_number
from seawall.core._coins import CoinSource
from seawall.core._errors import InputError, type_name
from seawall.core._fields import Fields, require
from seawall.core._jit import Array, read_only
from seawall.core._point_summary import PointSummary
from seawall.core._points import Points
from seawall.core._summary import from_bytes
from seawall.core._weights import Weights, total_weight
from seawall.coresets._block import Block
from seawall.coresets._problem import Problem, saved_name
from seawall.coresets._saved_problems import problem_state, restored_problem
from seawall.coresets._saved_trees import restored_tree, tree_state
from seawall.coresets._tree import LARGEST_SIZE, Tree

SMALLEST_EPSILON = 0.001


class Coreset(PointSummary):
    """A few weighted rows of a stream, on which every query of a problem costs about the same.

    It is a merge-and-reduce tree. Every reduction looks at all of its points and draws fresh coins,
    so a rare and distant point is kept however late it comes. An item is a row of numbers.

    Args:
        problem: One of ``sw.problems``, or your own ``Problem``.
        epsilon: The largest relative error in a cost, which sets the size. By default 0.1.
        size: In place of ``epsilon``, the most rows that ``points`` may have.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import numpy as np, seawall as sw
    >>> coreset = sw.Coreset(sw.problems.KMeans(2), size=200)
    >>> coreset.update_many(np.random.default_rng(0).normal(size=(100_000, 2)))
    >>> coreset.update([1000, 1000])
    >>> len(coreset.points) <= 200, coreset.points.max().item(), round(coreset.weights.sum())
    (True, 1000.0, 100001)

    Reference: V. Braverman and others, "Adversarial Robustness of Streaming Algorithms through
    Importance Sampling", NeurIPS 2021.
    """

    _kind = "Coreset"

    def __init__(
        self,
        problem: Problem,
        epsilon: float | None = None,
        *,
        size: int | None = None,
        seed: int | None = None,
    ) -> None:
        super().__init__()
        self._problem = copy.deepcopy(_checked_problem(problem))
        if epsilon is not None and size is not None:
            raise InputError("give epsilon or size, not both")
        self._epsilon = (
            None if epsilon is None else small_share("epsilon", epsilon, SMALLEST_EPSILON)
        )
        self._size = None if size is None else whole_number("size", size, problem._smallest_size())
        self._coins = CoinSource(seed)
        self._tree: Tree | None = None
        self._guide: Array | None = None
        self._shown: Block | None = None
        self._new_tree(1)

    @property
    def problem(self) -> Problem:
        return copy.deepcopy(self._problem)

    @property
    def points(self) -> Array:
        """The rows kept, in the stream's order. They stay the same until the next update."""
        return read_only(self._view().points)

    @property
    def weights(self) -> Array:
        """How much of the stream each of ``points`` stands for."""
        return read_only(self._view().weights)

    @property
    def indices(self) -> Array:
        """The place of each of ``points`` in the stream. A merged stream comes after this one."""
        return read_only(self._view().indices)

    @property
    def size(self) -> int | None:
        """The most rows that ``points`` may have. From an epsilon, it waits for the first row."""
        with self._lock:
            size = self._size if self._tree is None else self._tree.size
            return size and self._problem._shown_size(size)

    @property
    def guarantee(self) -> Guarantee:
        with self._lock:
            size, shown = (self._tree or self._new_tree(1)).size, self._view()
            promise = self._problem._guarantee(self._epsilon, size, self._everything(), shown)
        if not self._coins.seeded or promise.basis == "deterministic":
            return promise
        statement = f"{promise.statement[:-1]}, and input fixed without knowledge of the seed."
        return dataclasses.replace(promise, adversary="oblivious", statement=statement)

    def cost(self, query: Any) -> float:
        """The estimated cost of a query on the stream. The problem says what a query is."""
        shown = self._view()
        return (
            float(self._problem.cost(shown.points, shown.weights, query)) if shown.length else 0.0
        )

    def __copy__(self) -> Self:
        with self._lock:
            self._view()
            twin = object.__new__(type(self))
            vars(twin).update(self._checkpoint(), _lock=threading.RLock())
            twin._tree = self._tree and self._tree.detached()
            return twin

    def __reduce__(self) -> tuple[Any, ...]:
        kind = type(self._problem)
        if "." not in saved_name(kind):
            return super().__reduce__()
        return from_bytes, (_AfterImporting(kind, self.to_bytes()),)

    def _everything(self) -> Block:
        """All that is held, which is more rows than ``points`` and a little more accurate."""
        with self._lock:
            return Block.empty(0, 0) if self._tree is None else self._tree.everything()

    def _view(self) -> Block:
        with self._lock:
            if self._shown is None:
                shown, size = self._everything(), self.size or 0
                if shown.length > size:
                    # On a copy of the source, so that asking does not alter a seeded run.
                    coins = copy.copy(self._coins).spawn().fresh()
                    shown = self._problem._reduced(shown, size, coins, self._guide)[0]
                self._shown = shown.take(np.argsort(shown.indices, kind="stable"))
            return self._shown

    def _new_tree(self, width: int) -> Tree:
        size = self._size or self._problem._size_for(self._epsilon, width)
        if size > LARGEST_SIZE:
            raise InputError(
                f"a coreset of {size:,} points is past the limit of {LARGEST_SIZE:,}; give a "
                "larger epsilon, or a smaller size"
            )
        return Tree(max(size, self._problem._smallest_size()), Block.empty(0, width))

    def _reduce(self, block: Block, size: int) -> Block:
        if block.length > size:
            block, self._guide = self._problem._reduced(
                block, size, self._coins.fresh(), self._guide
            )
        return block

    def _parameters(self) -> dict[str, Any]:
        return {"problem": self._problem, "epsilon": self._epsilon, "size": self._size}

    def _shown_parameters(self) -> dict[str, Any]:
        return {name: value for name, value in self._parameters().items() if value is not None}

    def _inherit(self, parent: Self) -> None:
        self._coins = parent._coins.spawn()

    def _add(self, piece: Points, weights: Weights) -> None:
        points = piece.aligned(self._width or None, self._names)
        self._problem._check(points, piece.first)
        total = total_weight(weights, len(points))
        self._check_total(self._n + total)
        indices = self._rows + np.arange(len(points))
        if weights is not None:
            points, indices, weights = (
                points[weights > 0],
                indices[weights > 0],
                weights[weights > 0],
            )
        tree = self._tree or self._new_tree(points.shape[1])
        amounts = np.ones(len(points)) if weights is None else weights
        self._tree = tree.with_points(points, amounts, indices, self._reduce)
        self._count_rows(len(piece), points.shape[1], piece.names)
        self._n += total
        self._shown = self._shown if self._n and not len(points) else None

    def _merge(self, other: Self) -> None:
        if other._tree is None:
            return
        if self._tree is None:
            self._tree, self._guide, self._shown = other._tree, other._guide, other._shown
        else:
            self._tree = self._tree.with_tree(other._tree, self._rows, self._reduce)
            self._shown = None if other._n else self._shown
        self._count_rows(other._rows, other._width, other._names)
        self._coins.merge(other._coins)

    def _scale_weights(self, factor: float) -> None:
        self._n *= factor
        self._tree = self._tree and self._tree.changed(lambda block: block.scaled(factor, self._n))
        self._shown = self._shown and self._shown.scaled(factor, self._n)

    def _insert_zeros(self, place: int, count: int) -> None:
        def widened(block: Block) -> Block:
            return block._replace(points=np.insert(block.points, [place] * count, 0, axis=1))

        assert self._tree is not None
        self._tree, self._guide, self._shown = self._tree.changed(widened), None, None
        self._width += count

    def _checkpoint(self) -> dict[str, Any]:
        self._tree = self._tree and dataclasses.replace(self._tree, is_shared=True)
        shared = {name: value for name, value in vars(self).items() if name != "_lock"}
        return shared | {"_coins": copy.copy(self._coins)}

    def _nbytes(self) -> int:
        return sum(
            part.nbytes for part in (self._tree, self._guide, self._shown) if part is not None
        )

    def _saved_parameters(self) -> dict[str, Any]:
        return self._parameters() | {"problem": problem_state(self._problem)}

    @classmethod
    def _from_parameters(cls, saved: Fields) -> Self:
        problem = restored_problem(saved.part("problem"))
        return super()._from_parameters(Fields(saved.mapping | {"problem": problem}))

    def _state(self) -> dict[str, Any]:
        return {
            "coins": self._coins.state(),
            "rows": self._rows,
            "names": self._names and list(self._names),
            "tree": self._tree and tree_state(self._tree, self._view(), self._guide),
        }

    def _restore(self, state: Fields) -> None:
        self._coins = CoinSource.restore(state.part("coins"))
        self._rows = state.count("rows")
        if state.has("tree"):
            saved = restored_tree(state.part("tree"), self._problem, self._rows)
            self._tree, self._shown, self._guide = saved
            require(self._size in (None, self._tree.size), "its sizes disagree")
            self._width = self._tree.room.points.shape[1]
        require(bool(self._n) == bool(self._everything().length), "its weight and rows disagree")
        self._restore_names(state)


class _AfterImporting:
    """Pickles as the bytes, but names a class first so that its module is imported."""

    def __init__(self, kind: type, data: bytes) -> None:
        self._pair = kind, data

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, (self._pair, 1)


def _checked_problem(problem: Any) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be such as sw.problems.KMeans(8), not {type_name(problem)}")
    if type(problem).scores is Problem.scores and type(problem).reduce is Problem.reduce:
        raise InputError(f"{type(problem).__name__} must define scores or reduce")
    return problem
