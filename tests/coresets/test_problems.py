"""Each problem's coreset keeps what a uniform sample loses, and its cost is the one it names."""

import math

import numpy as np
import pytest
from scipy.optimize import nnls
from scipy.stats import multivariate_normal
from sklearn.metrics import hinge_loss, log_loss

import seawall as sw
from benchmarks.coreset_trials import TRIALS, worst_error
from seawall import problems

LENGTH, WIDTH, K, SIZE = 24_000, 4, 2, 600


def coreset_of(problem, data, size=SIZE):
    coreset = sw.Coreset(problem, size=size, seed=0)
    coreset.update_many(data)
    return coreset


def test_every_problem_has_a_trial():
    tried = {type(trial.problem(K)).__name__ for trial in TRIALS.values()}
    assert tried == set(problems.__all__) - {"Problem"}


@pytest.mark.parametrize("name", TRIALS)
def test_rare_points_are_kept_where_a_uniform_sample_loses_them(name, rng):
    trial = TRIALS[name]
    data = trial.data(rng, "rare", LENGTH, WIDTH)
    coreset = sw.from_bytes(coreset_of(trial.problem(K), data).to_bytes())
    epsilon, size = coreset.guarantee.epsilon, len(coreset.points)
    assert size <= SIZE
    assert (data[coreset.indices] == coreset.points).all()
    assert worst_error(trial, K, data, coreset.points, coreset.weights, rng, 30) <= epsilon < 0.8
    uniform = data[rng.choice(LENGTH, size, replace=False)], np.full(size, LENGTH / size)
    assert worst_error(trial, K, data, *uniform, rng, 30) > epsilon


AWKWARD = {
    "one point": lambda rng: np.ones((3000, 3)),
    "zeros": lambda rng: np.zeros((3000, 3)),
    "collinear": lambda rng: np.outer(rng.integers(0, 2, 3000), [1, 1, 1]),
    "every magnitude": lambda rng: np.column_stack(
        [10 ** rng.uniform(-60, 60, (3000, 2)), np.arange(3000) % 2]
    ),
}


@pytest.mark.parametrize("name", TRIALS)
def test_degenerate_data_gives_sound_weights(name, rng):
    for shape, make in AWKWARD.items():
        if shape in ("one point", "every magnitude") or "Itakura" not in name:
            data = make(rng)[:, :2] if "Itakura" in name else make(rng)
            coreset = sw.Coreset(TRIALS[name].problem(K), size=200, seed=0)
            coreset.update_many(data, 10 ** rng.uniform(-3, 3, len(data)))
            assert 0 < coreset.weights.min() <= coreset.weights.max() < math.inf
            assert 0.4 < coreset.weights.sum() / coreset.n < 2.5


POINTS = np.array([[1.0, 2, 0], [4, 6, 1], [2, 1, 1]])
X, Y = POINTS[:, :2], POINTS[:, 2]
CENTER = np.array([[1.0, 2, 1]])
COEF = np.array([0.5, -1])
SHIFTED = POINTS + 1


@pytest.mark.parametrize(
    ("problem", "points", "query", "costs"),
    [
        (problems.KMeans(1), POINTS, CENTER, [1, 25, 2]),
        (problems.KMedian(1), POINTS, CENTER, [1, 5, 2**0.5]),
        (problems.KZClustering(1, 3), POINTS, CENTER, [1, 125, 2**1.5]),
        (problems.Bregman(1, "mahalanobis", np.diag([1, 2, 3])), POINTS, CENTER, [3, 41, 3]),
        (
            problems.Bregman(1),
            SHIFTED,
            CENTER,
            (SHIFTED * np.log(SHIFTED / CENTER) - SHIFTED + CENTER).sum(1),
        ),
        (
            problems.Bregman(1, "itakura-saito"),
            SHIFTED,
            CENTER,
            (SHIFTED / CENTER - np.log(SHIFTED / CENTER) - 1).sum(1),
        ),
        (problems.Subspace(1), POINTS, [[0, 3, 0]], [1, 17, 5]),
        (problems.PCA(1), POINTS, ([1, 0, 1], [[0, 3, 0]]), [1, 9, 1]),
        (problems.KLines(2), X, ([[0, 0], [4, 0]], [[1, 0], [0, 2]]), [4, 0, 1]),
        (problems.ProjectiveClustering(2, 1), POINTS, ([[0, 0, 3]], [np.eye(2, 3)]), [9, 4, 4]),
        (problems.NMF(2), X, [[1, 1], [0, 1]], [nnls([[1, 0], [1, 1]], x)[1] ** 2 for x in X]),
        (problems.Spectral(), X, COEF, [2.25, 16, 0]),
        (problems.L1Embedding(), X, COEF, [1.5, 4, 0]),
        (problems.SVM(), POINTS, (COEF, 1), [0.5, 4, 0]),
        (problems.Huber(2), POINTS, (COEF, 0), [1.125, 8, 0.5]),
        (problems.MEstimator("cauchy", 1), POINTS, (COEF, 0), np.log([3.25, 26, 2]) / 2),
    ],
    ids=lambda value: type(value).__name__ if isinstance(value, problems.Problem) else "",
)
def test_costs(problem, points, query, costs):
    assert problem.cost(points, [1, 10, 100], query) == pytest.approx(np.dot([1, 10, 100], costs))


def test_costs_against_other_libraries(rng):
    ones, margins = np.ones(3), X @ COEF + 1
    assert problems.SVM().cost(POINTS, ones, (COEF, 1)) == pytest.approx(3 * hinge_loss(Y, margins))
    logistic = problems.LogisticRegression()
    expected = log_loss(Y, 1 / (1 + np.exp(-margins)), normalize=False)
    assert logistic.cost(POINTS, ones, (COEF, 1)) == pytest.approx(expected)
    assert logistic.cost(POINTS, ones, ([0 * COEF, COEF], [0, 1])) == pytest.approx(expected)
    gaussian = multivariate_normal([1, 1], [[2, 1], [1, 3]])
    cost = problems.GaussianMixture(1).cost(X, ones, ([1], [gaussian.mean], [gaussian.cov]))
    assert cost == pytest.approx((gaussian.logpdf([1, 1]) - gaussian.logpdf(X)).sum())


def test_k_center_certifies_how_far_every_row_is(rng):
    data = rng.uniform(size=(50_000, 2))
    coreset = coreset_of(problems.KCenter(3), data, 300)
    promise = coreset.guarantee
    assert (promise.basis, promise.delta, coreset.weights.sum()) == ("deterministic", 0, 50_000)
    gap = problems.KCenter(300).cost(data, np.ones(len(data)), coreset.points)
    assert gap <= coreset._view().reach.max() < 3 * gap


def test_a_training_batch_covers_every_kind_of_embedding(rng):
    kinds = rng.choice(12, 20_000, p=[0.989, *[0.001] * 11])
    embeddings = rng.normal(size=(12, 64))[kinds] + rng.normal(0, 0.1, (20_000, 64))
    batch = sw.Coreset(problems.TrainingBatch(12))
    batch.update_many(embeddings)
    assert sorted(kinds[batch.indices]) == list(range(12))


def test_a_heuristic_says_so_and_claims_the_least():
    for trial in TRIALS.values():
        problem = trial.problem(K)
        promise = sw.Coreset(problem).guarantee
        assert ("heuristic" in promise.statement) == problem.is_heuristic
        assert promise.adversary == ("oblivious" if problem.is_heuristic else "white-box")


@pytest.mark.parametrize(
    ("problem", "row", "cause"),
    [
        (problems.NMF(1), [1, -1], "row 1: Negative"),
        (problems.Bregman(1), [1, -1], "row 1: Negative"),
        (problems.Bregman(1, "itakura-saito"), [1, 0], "row 1: Zero"),
        (problems.Bregman(1, "mahalanobis", np.eye(3)), [1, 1], "for 3 columns, not 2"),
        (problems.SVM(), [1, 0.5], "row 1 ends in 0.5"),
        (problems.KZClustering(1, 8), [1, 1e90], "too large for z"),
    ],
)
def test_a_row_with_no_cost_is_refused(problem, row, cause):
    with pytest.raises(sw.InputError, match=cause):
        sw.Coreset(problem).update_many([[1, 1], row])


@pytest.mark.parametrize("usual", [1e-320, 1])
@pytest.mark.parametrize("name", TRIALS)
def test_weights_too_small_to_divide_by(name, usual, rng):
    data = TRIALS[name].data(rng, "plain", 3000, WIDTH)
    weights = rng.choice([5e-324, 1e-310, usual], 3000)
    coreset = sw.Coreset(TRIALS[name].problem(K), size=200, seed=0)
    coreset.update_many(data, weights)
    assert 0.3 < sw.from_bytes(coreset.to_bytes()).weights.sum() / weights.sum() < 3
