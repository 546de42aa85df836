"""Estimators whose summary is a coreset."""

from abc import abstractmethod

import numpy as np

from seawall.core._jit import Array
from seawall.coresets._block import Block
from seawall.coresets._coreset import Coreset
from seawall.coresets._problem import Problem
from seawall.models._estimator import Solution, StreamingEstimator

_USUAL_EPSILON = 0.15
_USUAL_SIZES = 2000, 50_000


class CoresetEstimator(StreamingEstimator):
    coreset_size: int | None
    summary_: Coreset

    @abstractmethod
    def _problem(self) -> Problem: ...

    @abstractmethod
    def _solve(self, held: Block) -> Solution:
        """The fitted attributes, from all the rows that the coreset holds."""

    def _usual_size(self, problem: Problem, width: int) -> int:
        size = int(np.clip(problem._size_for(_USUAL_EPSILON, width), *_USUAL_SIZES))
        return max(size, 4 * problem._smallest_size())

    def _new_summary(self, width: int, seed: int | None) -> Coreset:
        problem = self._problem()
        size = self._usual_size(problem, width) if self.coreset_size is None else self.coreset_size
        return Coreset(problem, size=size, seed=seed)

    def _solved(self) -> Solution:
        return self._solve(self.summary_._everything())


def distinct(block: Block) -> tuple[Array, Array]:
    """Each different point once, in sorted order, with its whole weight.

    A solver that starts from these does not depend on the rows' order, or on repeats.
    """
    order = np.lexsort(block.points.T[::-1])
    points = block.points[order]
    starts = np.flatnonzero(np.append(True, (points[1:] != points[:-1]).any(axis=1)))
    return points[starts], np.add.reduceat(block.weights[order], starts)
