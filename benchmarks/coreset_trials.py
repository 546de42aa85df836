"""For each problem: data that strains it, and a search for the query that a subset gets most wrong.

The tests and the calibration both use these.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
from sklearn.cluster import KMeans

from seawall import problems

STYLES = ("rare", "heavy", "shrinking", "plain")
RARE_ROWS = 4


def cloud(rng, style, length, width):
    """Three clusters. A few late rows may hold much of the cost, or the first rows, or a tail."""
    points = rng.normal(size=(length, width))
    if style == "heavy":
        points /= np.sqrt(rng.chisquare(2, (length, 1)) / 2)
    points += rng.normal(0, 4, (3, width))[rng.choice(3, length, p=[0.8, 0.17, 0.03])]
    if style == "rare":
        points[-length // 3 :: length // (3 * RARE_ROWS)] += rng.normal(size=width) * length / 2
    if style == "shrinking":
        points *= np.maximum(1, np.arange(length) / 1000)[:, None] ** -2.0
    return points


def positive(rng, style, length, width):
    return np.abs(cloud(rng, style, length, width)) + 0.01


def labelled(rng, style, length, width):
    features = cloud(rng, style, length, width - 1)
    odds = np.tanh(features / 8) @ rng.normal(0, 3, width - 1)
    return np.column_stack([features, odds + rng.logistic(size=length) > np.median(odds)])


def with_target(rng, style, length, width):
    points = cloud(rng, style, length, width)
    points[:, -1] += points[:, :-1] @ rng.normal(size=width - 1)
    return points


class Trial(NamedTuple):
    """A query is searched as ``rows(k)`` points of the data's own space, which ``query`` reads."""

    problem: Callable[[int], Any]
    rows: Callable[[int], int] = lambda k: k
    query: Callable[[Any], Any] = lambda rows: rows
    data: Callable[..., Any] = cloud


def normal_to(rows):
    """The direction in which the other rows are small, or else the first row itself."""
    return np.linalg.svd(rows[1:])[2][-1] if rows[0, 0] > rows[1, 0] else rows[0]


def separating(rows):
    a, b, size = rows[0, :-1], rows[1, :-1], np.abs(rows[2, 0])
    coef = (a - b) * size / (np.sum((a - b) ** 2) + 1e-9)
    return coef, -coef @ (a + b) / 2


def through(rows):
    fit = np.linalg.lstsq(np.column_stack([rows[:, :-1], np.ones(len(rows))]), rows[:, -1])[0]
    return fit[:-1], fit[-1]


def flats(rank):
    def query(rows):
        groups = rows.reshape(-1, rank + 1, rows.shape[1])
        return groups[:, 0], groups[:, 1:] - groups[:, :1]

    return query


def mixture(rows):
    means, stretches = np.split(rows, 2)
    stretches = 3 * np.tanh((stretches - means) / 8)
    covariances = np.eye(rows.shape[1]) / 2 + stretches[:, :, None] * stretches[:, None]
    return np.full(len(means), 1 / len(means)), means, covariances


def away_from_zero(rows):
    return np.abs(rows) + 0.01


TRIALS = {
    "KMeans": Trial(problems.KMeans),
    "KMedian": Trial(problems.KMedian),
    "KZClustering": Trial(lambda k: problems.KZClustering(k, 3)),
    "KCenter": Trial(problems.KCenter),
    "TrainingBatch": Trial(lambda k: problems.TrainingBatch(100 * k)),
    "Bregman, Mahalanobis": Trial(lambda k: problems.Bregman(k, "mahalanobis")),
    "Bregman, KL": Trial(problems.Bregman, query=away_from_zero, data=positive),
    "Bregman, Itakura-Saito": Trial(
        lambda k: problems.Bregman(k, "itakura-saito"), query=away_from_zero, data=positive
    ),
    "Subspace": Trial(problems.Subspace),
    "ProjectionCost": Trial(problems.ProjectionCost),
    "PCA": Trial(problems.PCA, lambda k: k + 1, lambda rows: (rows[0], rows[1:] - rows[0])),
    "KLines": Trial(
        problems.KLines, lambda k: 2 * k, lambda rows: (rows[::2], rows[1::2] - rows[::2])
    ),
    "ProjectiveClustering": Trial(
        lambda k: problems.ProjectiveClustering(2, k), lambda k: 3 * k, flats(2)
    ),
    "NMF": Trial(problems.NMF, query=np.abs, data=positive),
    "GaussianMixture": Trial(problems.GaussianMixture, lambda k: 2 * k, mixture),
    "SVM": Trial(lambda k: problems.SVM(), lambda k: 3, separating, labelled),
    "LogisticRegression": Trial(
        lambda k: problems.LogisticRegression(), lambda k: 3, separating, labelled
    ),
    "Huber": Trial(lambda k: problems.Huber(), lambda k: 30, through, with_target),
    "MEstimator": Trial(lambda k: problems.MEstimator("fair"), lambda k: 30, through, with_target),
    "Spectral": Trial(lambda k: problems.Spectral(), lambda k: 4, normal_to),
    "L1Embedding": Trial(lambda k: problems.L1Embedding(), lambda k: 4, normal_to),
}


def worst_error(trial, k, data, points, weights, rng, steps=150):
    """Tries random queries, then climbs from the worst of them for twice as many steps."""
    problem, ones = trial.problem(k), np.ones(len(data))
    spread = np.median(np.abs(data - np.median(data, axis=0)), axis=0)

    def error(query):
        exact = problem.cost(data, ones, query)
        return abs(problem.cost(points, weights, query) / exact - 1) if exact else 0.0

    def some_rows(count):
        return np.array([rng.choice(data if rng.random() < 0.7 else points) for _ in range(count)])

    starts = (some_rows(trial.rows(k)) for _ in range(steps))
    worst, rows = max(((error(trial.query(rows)), rows) for rows in starts), key=lambda x: x[0])
    for _ in range(2 * steps):
        moved, place = rows.copy(), rng.integers(len(rows))
        if rng.random() < 0.2:
            moved[place] = some_rows(1)
        else:
            moved[place] += rng.normal(size=len(spread)) * spread * 10 ** rng.uniform(-1.5, 0.7)
        if (found := error(trial.query(moved))) > worst:
            worst, rows = found, moved
    return max([worst, *map(error, known_bad_queries(problem, data, points, weights))])


def known_bad_queries(problem, data, points, weights):
    """Where algebra points to the worst query, or to a bad one."""
    if isinstance(problem, problems.Spectral):
        factor = np.linalg.qr(data, mode="r")
        even = points * np.sqrt(weights)[:, None] @ np.linalg.inv(factor)
        yield from np.linalg.solve(factor, scipy.linalg.eigh(even.T @ even)[1][:, [0, -1]]).T
    if isinstance(problem, problems.KMeans | problems.KMedian):
        fitted = KMeans(problem.k, n_init=1, random_state=0).fit(points, sample_weight=weights)
        centers, labels = fitted.cluster_centers_, fitted.predict(data)
        yield centers
        # Each centre moves one radius along the error in its cluster's mean.
        for own, center in zip((data[labels == i] for i in range(problem.k)), centers, strict=True):
            if len(own) and (slip := own.mean(axis=0) - center).any():
                center -= slip / np.linalg.norm(slip) * np.sqrt(own.var(axis=0).sum())
        yield centers
