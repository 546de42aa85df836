"""The race of KMeans."""

import numpy as np
from sklearn.cluster import KMeans, MiniBatchKMeans

import seawall as sw
from benchmarks.timing import Entrant, Finish, Race

K, WIDTH, BATCH = 20, 16, 10_000


def streamed(model, points):
    for start in range(0, len(points), BATCH):
        model.partial_fit(points[start : start + BATCH])
    return Finish(model.cluster_centers_, model)


def races(length, rng):
    truth = rng.normal(0, 3, (K, WIDTH))
    points = truth[rng.integers(K, size=length)] + rng.normal(size=(length, WIDTH))

    def error(centers):
        best = KMeans(K, init=truth, n_init=1).fit(points).inertia_
        return sw.problems.KMeans(K).cost(points, np.ones(length), centers) / best - 1

    def peer():
        return streamed(MiniBatchKMeans(K), points)

    def ours():
        return streamed(sw.models.KMeans(K), points)

    yield Race("KMeans", length, ours, [Entrant("MiniBatchKMeans", peer, 4)], error)
