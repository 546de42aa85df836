"""What a problem supplies to a coreset: an offline construction, and the cost that it preserves."""

import math
from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._coins import Coins
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._block import Block
from seawall.coresets._importance import Importance, invertible, sampled

DELTA = 0.01

# Saved bytes can name only a class that this process has defined.
KNOWN: dict[str, type["Problem"]] = {}


def saved_name(kind: type) -> str:
    is_built_in = kind.__module__.startswith("seawall.")
    return kind.__name__ if is_built_in else f"{kind.__module__}.{kind.__qualname__}"


class Problem(ABC):
    """An optimisation over weighted points. Give ``cost``, and either ``scores`` or ``reduce``.

    Its attributes are its settings: they are compared on a merge, and saved if they are numbers,
    text, or lists or arrays of those. A saved coreset loads wherever the class is defined.

    >>> import numpy as np, seawall as sw
    >>> class Mean(sw.problems.Problem):
    ...     def cost(self, points, weights, query):
    ...         return weights @ ((points - query) ** 2).sum(axis=1)
    ...     def scores(self, points, weights, rng):
    ...         spread = ((points - np.average(points, 0, weights)) ** 2).sum(axis=1)
    ...         return weights * (spread + np.average(spread, 0, weights))
    >>> coreset = sw.Coreset(Mean(), size=100)
    >>> coreset.update_many(np.arange(10_000.0).reshape(-1, 1))
    >>> len(coreset.points) <= 100
    True
    """

    #: What the guarantee takes for granted, as the end of a sentence that starts "It assumes".
    assumes: ClassVar[str] = "that the problem's own construction is sound, which is not checked"
    #: Whether no theorem is known to back the construction.
    is_heuristic: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        KNOWN[saved_name(cls)] = cls

    @abstractmethod
    def cost(self, points: Array, weights: Array, query: Any) -> float:
        """The cost of a query, such as a set of centres, on weighted points."""

    def scores(self, points: Array, weights: Array, rng: np.random.Generator) -> Array:
        """For each point, a bound on its weighted share of any query's cost, up to one factor."""
        raise NotImplementedError

    def reduce(
        self, points: Array, weights: Array, size: int, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """The positions and new weights of at most ``size`` points. ``rng`` is new at each call.

        By default it samples by ``scores``.
        """
        importance = self._importance(points, weights, rng, None)
        return sampled(importance, weights, size, Coins(rng.bytes(16)))

    def complexity(self, columns: int) -> float:
        """The size that an error of epsilon needs, times epsilon squared."""
        return 10.0 * (columns + 4)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and settings_of(other) == settings_of(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        settings = settings_of(self)
        shown = (f"{k}={'[...]' if isinstance(v, list) else repr(v)}" for k, v in settings.items())
        return f"{type(self).__name__}({', '.join(shown)})"

    # What the built-in problems refine.

    def _check(self, points: Array, first_row: int) -> None:  # noqa: B027
        """Refuse rows for which the cost has no meaning."""

    def _importance(
        self, points: Array, weights: Array, rng: np.random.Generator, guide: Array | None
    ) -> Importance:
        scores = np.array(self.scores(points, weights, rng), float)
        if scores.shape != weights.shape or not ((scores >= 0) & (scores < np.inf)).all():
            raise InputError(f"{self!r} must give one finite score, not negative, for each point")
        return Importance(scores / scores.max() if scores.any() else weights / weights.max())

    def _reduced(
        self, block: Block, size: int, coins: Coins, guide: Array | None
    ) -> tuple[Block, Array | None]:
        # This generator steers only the search for scores, and is dropped with the coins.
        rng = np.random.default_rng(coins.words(4))
        points, weights = block.points.view(), block.weights.view()
        points.flags.writeable = weights.flags.writeable = False
        if type(self).reduce is Problem.reduce:
            importance = self._importance(points, invertible(weights), rng, guide)
            (chosen, weights), guide = sampled(importance, weights, size, coins), importance.guide
        else:
            chosen, weights = self._checked(*self.reduce(points, weights, size, rng), block, size)
        return block.take(chosen)._replace(weights=weights), guide

    def _checked(self, chosen: Any, weights: Any, block: Block, size: int) -> tuple[Array, Array]:
        chosen, weights = np.array(chosen), np.array(weights, float)
        fits = chosen.dtype.kind in "iu" and chosen.shape == weights.shape == (chosen.size,)
        if not (
            fits and 0 < len(chosen) <= size and 0 <= chosen.min() <= chosen.max() < block.length
        ):
            raise InputError(f"{self!r} must reduce to 1 to {size} positions, each with a weight")
        if not ((weights > 0) & (weights < 2.0**100)).all():
            raise InputError(f"{self!r} must give weights that are positive and finite")
        return chosen, weights

    def _size_for(self, epsilon: float | None, columns: int) -> int:
        return math.ceil(self.complexity(columns) / (epsilon or 0.1) ** 2)

    def _smallest_size(self) -> int:
        return 2

    def _shown_size(self, size: int) -> int:
        return size

    def _guarantee(self, epsilon: float | None, size: int, held: Block, shown: Block) -> Guarantee:
        if epsilon is None:
            epsilon = min(1.0, math.sqrt(self.complexity(shown.points.shape[1]) / size))
        opening = f"With probability {1 - DELTA:g}, at any one moment,"
        if self.is_heuristic:
            opening = "As a heuristic that no theorem backs,"
        return Guarantee(
            epsilon=epsilon,
            delta=DELTA,
            adversary="oblivious" if self.is_heuristic else "white-box",
            basis="calibrated",
            statement=(
                f"{opening} the cost of every query is within a share {epsilon:.3g} of its cost on "
                f"the stream; it assumes {self.assumes}."
            ),
        )


def settings_of(problem: Any) -> dict[str, Any]:
    return {
        name: value.tolist() if isinstance(value, np.ndarray | np.generic) else value
        for name, value in vars(problem).items()
    }
