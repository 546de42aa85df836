"""The races of regression, PCA and the sparsifier."""

from functools import partial

import networkx
import numpy as np
from sklearn.decomposition import IncrementalPCA
from sklearn.linear_model import SGDRegressor

import seawall as sw
from benchmarks.timing import Entrant, Finish, Race

WIDTH, BATCH, COMPONENTS = 16, 10_000, 4


def streamed(make, attribute, *columns):
    model = make()
    for start in range(0, len(columns[0]), BATCH):
        model.partial_fit(*(column[start : start + BATCH] for column in columns))
    getattr(model, attribute)
    return Finish(model, model)


def model_races(length, rng):
    features = rng.normal(size=(length, WIDTH)) * np.linspace(0.5, 2, WIDTH)
    target = features @ rng.normal(size=WIDTH) + rng.normal(size=length)

    def excess_loss(model):
        best = np.linalg.lstsq(np.column_stack([features, np.ones(length)]), target)[1][0]
        return np.square(model.predict(features) - target).sum() / best - 1

    def excess_residual(model):
        covariance = np.cov(features.T)
        kept = np.trace(model.components_ @ covariance @ model.components_.T)
        return (np.trace(covariance) - kept) / np.linalg.eigvalsh(covariance)[
            :-COMPONENTS
        ].sum() - 1

    for method, goal in (("exact", 3), ("sample", 2)):
        makers = partial(sw.models.LinearRegression, method=method), SGDRegressor
        ours, peer = (partial(streamed, make, "coef_", features, target) for make in makers)
        peers = [Entrant("SGDRegressor", peer, goal)]
        yield Race(f"LinearRegression, {method}", length, ours, peers, excess_loss)
    makers = partial(sw.models.PCA, COMPONENTS), partial(IncrementalPCA, COMPONENTS)
    ours, peer = (partial(streamed, make, "components_", features) for make in makers)
    yield Race("PCA", length, ours, [Entrant("IncrementalPCA", peer, 5)], excess_residual)


def graph_race(length, rng):
    count = int((2 * length) ** 0.5)
    edges = rng.permutation(np.column_stack(np.triu_indices(count, 1)))
    pairs = list(map(tuple, edges.tolist()))

    def ours():
        sparsifier = sw.CutSparsifier(0.3)
        sparsifier.update_many(edges)
        return Finish(sparsifier, sparsifier)

    def peer():
        graph = networkx.Graph()
        graph.add_edges_from(pairs)
        return Finish(graph, graph)

    def error(graph):
        is_ours = isinstance(graph, sw.CutSparsifier)
        return np.abs(graph.to_scipy().sum(axis=0) / (count - 1) - 1).max() if is_ours else 0.0

    return Race("CutSparsifier", len(edges), ours, [Entrant("NetworkX, loading", peer, 1)], error)


def races(length, rng):
    yield from model_races(length, rng)
    yield graph_race(length, rng)
