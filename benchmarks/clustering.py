"""The race of KMeans."""

import numpy as np
from sklearn.cluster import KMeans, MiniBatchKMeans

import seawall as sw
from benchmarks.timing import Entrant, Race

K, WIDTH, BATCH = 20, 16, 10_000


def streamed(model, points):
    for start in range(0, len(points), BATCH):
        model.partial_fit(points[start : start + BATCH])
    return model


def races(length, rng):
    truth = rng.normal(0, 3, (K, WIDTH))
    points = truth[rng.integers(K, size=length)] + rng.normal(size=(length, WIDTH))

    def error(centers):
        best = KMeans(K, init=truth, n_init=1).fit(points).inertia_
        return sw.problems.KMeans(K).cost(points, np.ones(length), centers) / best - 1

    def peer():
        return streamed(MiniBatchKMeans(K), points).cluster_centers_

    def ours():
        return streamed(sw.models.KMeans(K), points).cluster_centers_

    yield Race("KMeans", length, ours, [Entrant("MiniBatchKMeans", peer, 2)], error)
