"""Problems about the greatest distance, which need a cover and no coins."""

import math
from typing import Any

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._arguments import whole_number
from seawall.core._coins import Coins
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.coresets._block import Block
from seawall.coresets._distances import farthest_first, nearest
from seawall.coresets._problem import Problem
from seawall.coresets._scored import query_array

_LARGEST_COVER = 50_000  # the time for each point grows with the size


class KCenter(Problem):
    """The greatest distance to the nearest of ``k`` centres. A query is the centres.

    Points are kept farthest first, and each remembers how far those that it stands for may lie.
    The guarantee's epsilon is the error that this certifies now. A given epsilon only sets the
    size, as ``k * (4 / epsilon) ** columns``, so give a size for more than a few columns.

    >>> import seawall as sw
    >>> coreset = sw.Coreset(sw.problems.KCenter(1), size=100)
    >>> coreset.update_many([[0, 0], [3, 4], [6, 8]])
    >>> round(coreset.cost([[0, 0]]), 3)
    10.0
    """

    assumes = "queries of at most k centres"
    is_heuristic = False

    def __init__(self, k: int) -> None:
        self.k = whole_number("k", k, smallest=1)

    def cost(self, points: Array, weights: Array, query: Any) -> float:
        points = np.asarray(points, float)[np.asarray(weights) > 0]
        centers = query_array("the centres", query, None, points.shape[1])
        return math.sqrt(nearest(points, centers)[1].max(initial=0))

    def reduce(
        self, points: Array, weights: Array, size: int, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        chosen, labels, _ = farthest_first(points, np.zeros(len(points)), size)
        return chosen, np.bincount(labels, weights)

    def _reduced(
        self, block: Block, size: int, coins: Coins, guide: Array | None
    ) -> tuple[Block, Array | None]:
        chosen, labels, distances = farthest_first(block.points, block.reach, size)
        reach = np.zeros(len(chosen))
        np.maximum.at(reach, labels, distances + block.reach)
        weights = np.bincount(labels, block.weights)
        return block.take(chosen)._replace(weights=weights, reach=reach), None

    def _size_for(self, epsilon: float | None, columns: int) -> int:
        if epsilon is None:
            return max(1000, 20 * self.k)
        if math.log(self.k) + columns * math.log(4 / epsilon) > math.log(_LARGEST_COVER):
            raise InputError(
                f"k-center at epsilon={epsilon:g} in {columns} columns needs more than "
                f"{_LARGEST_COVER:,} points; give a size, and read the error from the guarantee"
            )
        return math.ceil(self.k * (4 / epsilon) ** columns)

    def _smallest_size(self) -> int:
        return self.k

    def _guarantee(self, epsilon: float | None, size: int, held: Block, shown: Block) -> Guarantee:
        reach = float(shown.reach.max(initial=0))
        error = reach / (self._least_cost(shown) + reach) if reach else 0.0
        return Guarantee(
            epsilon=error,
            delta=0.0,
            adversary="white-box",
            basis="deterministic",
            statement=(
                f"Every row of the stream is now within {reach:.4g} of a point kept, so the cost "
                f"of any {self.k} centres is too low by at most a share {error:.3g}."
            ),
        )

    def _least_cost(self, block: Block) -> float:
        """Two of the first k + 1 points of a traversal share a centre."""
        return float(farthest_first(block.points, np.zeros(block.length), self.k)[2].max() / 2)


class TrainingBatch(KCenter):
    """Picks ``k`` rows that cover a stream of embeddings: a diverse batch to train on.

    The coreset's ``points`` are the batch, and its ``indices`` say which rows they were. A given
    size is that of the larger cover behind them. The guarantee gives the batch's radius; that a
    covering batch trains a better model is a heuristic.

    >>> import seawall as sw
    >>> batch = sw.Coreset(sw.problems.TrainingBatch(2), size=100)
    >>> batch.update_many([[0, 0], [0, 1], [9, 9]])
    >>> batch.indices.tolist()
    [0, 2]
    """

    def _size_for(self, epsilon: float | None, columns: int) -> int:
        return 8 * self.k if epsilon is None else super()._size_for(epsilon, columns)

    def _shown_size(self, size: int) -> int:
        return self.k

    def _guarantee(self, epsilon: float | None, size: int, held: Block, shown: Block) -> Guarantee:
        reach = float(shown.reach.max(initial=0))
        error = 1 - self._least_cost(held) / reach if reach else 0.0
        statement = (
            f"Every row of the stream is now within {reach:.4g} of the batch, and no {self.k} "
            f"points could make that distance less by more than a share {error:.3g}."
        )
        return Guarantee(error, 0.0, "white-box", "deterministic", statement)
