"""The kernels and scores under the coresets, against plain twins."""

import numpy as np
import pytest
from scipy.optimize import linprog, nnls
from scipy.spatial.distance import cdist

from seawall.core._coins import CoinSource
from seawall.coresets._cones import activations
from seawall.coresets._distances import farthest_first, greedy_seeds, nearest
from seawall.coresets._importance import Importance, sampled
from seawall.coresets._quick_nearest import quick_nearest
from seawall.coresets._rough_clustering import cluster_scores, drawn, rough_clustering
from seawall.linalg._leverage import leverage, lewis_weights, ridge_leverage


@pytest.mark.parametrize("width", [1, 3, 4, 9])
@pytest.mark.parametrize("length", [1, 128, 300])
def test_nearest(rng, length, width):
    points, centers = rng.normal(size=(length, width)), rng.normal(size=(5, width))
    labels, squares = nearest(points, centers)
    assert (labels == cdist(points, centers).argmin(axis=1)).all()
    assert np.allclose(squares, cdist(points, centers).min(axis=1) ** 2)


@pytest.mark.parametrize("spread", [0, 1, 1e3, 1e9, 1e60])
@pytest.mark.parametrize("offset", [0, 1e9])
def test_a_quick_centre_is_nearly_as_near(rng, spread, offset):
    centers = offset + rng.normal(size=(24, 7)) + spread * rng.normal(size=(4, 7)).repeat(6, axis=0)
    points = centers[rng.integers(24, size=3000)] + rng.normal(size=(3000, 7))
    points[-1] = 1e100
    labels, squares = quick_nearest(points, centers)
    assert np.allclose(squares, np.square(points - centers[labels]).sum(axis=1), rtol=0.1)
    assert np.allclose(squares, nearest(points, centers)[1], rtol=0.25)


def test_greedy_seeds(rng):
    points, weights = rng.normal(size=(300, 5)), rng.uniform(size=300)
    draws, expected, costs = np.random.default_rng(1).random((8, 4)), [], np.ones(300)
    for row in draws:
        sums = np.cumsum(weights * costs)
        trials = np.searchsorted(sums, row * sums[-1])[: 4 if expected else 1]
        after = {i: cdist(points, points[[*expected, i]]).min(axis=1) ** 2 for i in trials}
        expected.append(min(after, key=lambda i: weights @ after[i]))
        costs = after[expected[-1]]
    assert (greedy_seeds(points, weights, 8, np.random.default_rng(1)) == points[expected]).all()


def test_farthest_first(rng):
    points, reach = rng.normal(size=(200, 5)), rng.uniform(size=200)
    expected = [0]
    while len(expected) < 20:
        gaps = cdist(points, points[expected]).min(axis=1)
        expected.append(np.argmax((gaps + reach) * (gaps > 0)))
    chosen, labels, distances = farthest_first(points, reach, 20)
    assert chosen.tolist() == expected
    assert np.allclose(distances, np.linalg.norm(points - points[chosen[labels]], axis=1))
    assert len(farthest_first(np.ones((9, 2)), np.zeros(9), 5)[0]) == 1


@pytest.mark.parametrize(("rank", "likeness"), [(3, 0), (5, 1000), (12, 0)])
def test_activations(rng, rank, likeness):
    points, components = rng.uniform(size=(200, 6)), rng.uniform(size=(rank, 6)) + likeness
    components[0] = 0
    mixes = activations(points, components)
    expected = [nnls(components.T, point)[1] for point in points]
    assert mixes.min() >= 0
    assert np.allclose(np.linalg.norm(points - mixes @ components, axis=1), expected, atol=1e-6)


def test_cluster_scores(rng):
    weights, labels, costs = rng.uniform(size=50), rng.integers(0, 3, 50), rng.uniform(size=50)
    mass, total = (np.bincount(labels, part)[labels] for part in (weights, weights * costs))
    expected = (1 / 3 + total / (weights @ costs)) * (weights / mass + weights * costs / total)
    assert np.allclose(cluster_scores(weights, labels, costs, 4)[0], expected)


@pytest.mark.parametrize("length", [1, 32, 33, 1000])
def test_drawing_in_proportion(rng, length):
    amounts = np.append(rng.integers(0, 3, length - 1), 1.0)
    marks = np.sort(np.random.default_rng(1).random(500)) * amounts.sum()
    assert (
        drawn(np.random.default_rng(1), amounts, 500) == np.searchsorted(np.cumsum(amounts), marks)
    ).all()


def test_a_useless_guide_is_repaired(rng):
    truth = rng.normal(0, 100, (10, 4))
    points = truth[rng.choice(10, 20_000, p=[0.991, *[0.001] * 9])] + rng.normal(size=(20_000, 4))
    costs = rough_clustering(points, np.ones(20_000), 10, nearest, rng, np.full((20, 4), 1e6))[2]
    assert costs.sum() < 3 * nearest(points, truth)[1].sum()


def mean_weights(importance, weights, trials=4000):
    source, totals = CoinSource(0), np.zeros((trials, len(weights)))
    for row in totals:
        chosen, row[chosen] = sampled(importance, weights, 4, source.fresh())
        assert len(chosen) <= 4
    return totals


def test_sampling_is_unbiased_and_keeps_the_certain(rng):
    """Seeded. Otherwise one of the means would stray this far with a chance below 1e-6."""
    weights, scores = rng.uniform(1, 2, 10), np.array([50.0, 1, 2, 3, 1, 2, 3, 1, 2, 1])
    totals = mean_weights(Importance(scores), weights)
    margins = 5.4 * totals.std(axis=0) / len(totals) ** 0.5 + 1e-9
    assert (totals[:, 0] == weights[0]).all()
    assert (np.abs(totals.mean(axis=0) - weights) <= margins).all()
    unweighted = (totals > 0) * weights.sum() / 4
    assert not (np.abs(unweighted.mean(axis=0) - weights) <= margins).all()


def test_each_group_keeps_its_exact_weight(rng):
    weights, groups = rng.uniform(1, 2, 10), np.arange(10) % 2
    totals = mean_weights(Importance(np.ones(10), groups), weights, trials=50)
    assert np.allclose(totals[:, ::2].sum(axis=1), weights[::2].sum())


def test_leverage_scores(rng):
    rows, weights = rng.standard_t(2, (40, 4)), rng.uniform(1, 9, 40)
    scaled = rows * np.sqrt(weights)[:, None]
    expected = np.diag(scaled @ np.linalg.pinv(scaled))
    awkward = np.column_stack([rows * [1e-30, 1, 1, 1e30], rows[:, 1], np.zeros(40)])
    assert np.allclose(leverage(awkward, weights), expected)
    ridge = np.sum(np.linalg.svd(scaled)[1][2:] ** 2) / 2
    expected = np.diag(scaled @ np.linalg.solve(scaled.T @ scaled + ridge * np.eye(4), scaled.T))
    assert np.allclose(ridge_leverage(rows, weights, 2), expected)


def test_lewis_weights_bound_the_sensitivities_that_a_linear_program_finds(rng):
    rows = rng.standard_t(1, (30, 3))
    lewis = lewis_weights(rows, np.ones(30))
    walls = np.block([[rows, -np.eye(30)], [-rows, -np.eye(30)]])
    for row, bound in zip(rows, lewis, strict=True):
        least = linprog(
            [0] * 3 + [1] * 30, walls, np.zeros(60), [[*row, *[0] * 30]], [1], (None, None)
        )
        assert 1 / least.fun <= 1.05 * bound
    assert lewis.sum() == pytest.approx(3, rel=0.05)
