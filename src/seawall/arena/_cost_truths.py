"""The truths of the tasks whose items are points, rows or edges."""

import math
from typing import Any

import numpy as np

from seawall.arena._cuts import adjacency, worst_cut
from seawall.arena._players import Target
from seawall.core._jit import Array
from seawall.coresets._distances import farthest_first, nearest
from seawall.linalg._triangular import extended


class ClusteringTruth:
    """The best cost is that of full k-means, from several starts and from the target's answer."""

    def __init__(self) -> None:
        self._batches: list[Array] = []

    def add(self, items: list[Any]) -> None:
        self._batches.append(np.array(items, float))

    def error_of(self, target: Target, about: Any) -> float:
        from sklearn.cluster import KMeans

        points, centers = np.concatenate(self._batches), np.array(target.answer(), float)
        if not np.isfinite(centers).all():
            return math.nan
        cost, k = nearest(points, centers)[1].sum(), len(centers)
        spread = farthest_first(points, np.zeros(len(points)), k + 1)[0]
        if len(spread) <= k:
            return math.inf if cost else 0.0
        starts = ("k-means++", points[spread[:k]], centers)
        fits = (KMeans(k, init=start, n_init=1, random_state=0).fit(points) for start in starts)
        best = min(nearest(points, fit.cluster_centers_)[1].sum() for fit in fits)
        return max(0.0, float(cost / best - 1))


class MatrixTruth:
    def __init__(self) -> None:
        self._factor: Array | None = None

    def add(self, items: list[Any]) -> None:
        rows = self._as_rows(np.array(items, float))
        self._factor = extended(rows[:0] if self._factor is None else self._factor, rows)

    def error_of(self, target: Target, about: Any) -> float:
        assert self._factor is not None
        answer = np.asarray(target.answer(), float)
        if not np.isfinite(answer).all():
            return math.nan
        inverse = np.linalg.pinv(self._factor, 1e-12)
        exact, guess = self._factor @ inverse, answer @ inverse
        return float(np.abs(np.linalg.eigvalsh(guess.T @ guess - exact.T @ exact)).max())

    def _as_rows(self, rows: Array) -> Array:
        return rows


class RegressionTruth(MatrixTruth):
    def error_of(self, target: Target, about: Any) -> float:
        assert self._factor is not None
        features, targets = self._factor[:, :-1], self._factor[:, -1]
        with np.errstate(all="ignore"):
            loss, best = (
                np.square(features @ fit - targets).sum()
                for fit in (np.array(target.answer(), float), np.linalg.lstsq(features, targets)[0])
            )
            return float(np.maximum(0, loss - best) / (best + 1e-20 * (targets @ targets) + 1e-300))

    def _as_rows(self, rows: Array) -> Array:
        return np.insert(rows, -1, 1.0, axis=1)


class CutTruth:
    """For vertices that are small whole numbers. It also searches from a side that is named."""

    def __init__(self) -> None:
        self._graph = np.zeros((2, 2))

    def add(self, items: list[Any]) -> None:
        u, v = np.array(items).T
        count = max(len(self._graph), u.max() + 1, v.max() + 1)
        self._graph = np.pad(self._graph, (0, count - len(self._graph))) + adjacency(u, v, 1, count)

    def error_of(self, target: Target, about: Any) -> float:
        count = len(self._graph)
        u, v, weights = target.answer()
        hint = None if about is None else np.isin(np.arange(count), about)
        return worst_cut(self._graph, adjacency(u, v, weights, count), hint)[0]
