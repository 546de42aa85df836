import numpy as np
import pytest
import river.linear_model
from sklearn.linear_model import SGDRegressor

import seawall as sw
from benchmarks.calibrate_cuts import clique
from seawall import arena
from seawall.arena._cuts import adjacency, worst_cut
from seawall.arena._targets.matrices import SignSketch, UniformEdges, UniformRows
from tests.graphs.test_cut_sparsifier import all_cuts

pytestmark = pytest.mark.usefixtures("repeatable")


@pytest.mark.parametrize(
    ("attack", "make"),
    [
        (arena.FarRows(), river.linear_model.LinearRegression),
        (arena.FarRows(), lambda: SGDRegressor(random_state=0)),
        (arena.NullSpace(), SignSketch),
    ],
    ids=["River", "scikit-learn", "sketch"],
)
def test_a_regression_that_was_right_until_the_last_batch(attack, make):
    match = arena.play(attack, make(), seed=0)
    assert match.errors[-2] < match.bound < match.errors[-1]
    for method in ("exact", "sample"):
        assert arena.play(attack, sw.models.LinearRegression(method=method), seed=0).held


@pytest.mark.parametrize(
    ("attack", "ours", "uniform"),
    [
        (arena.WorstDirection(200), sw.RowSampler, UniformRows),
        (arena.WorstCut(500), sw.CutSparsifier, UniformEdges),
    ],
    ids=["rows", "edges"],
)
@pytest.mark.slow
def test_importance_holds_where_a_uniform_sample_breaks(attack, ours, uniform):
    match = arena.play(attack, ours(0.3), seed=0)
    assert 0 < match.error <= 0.3
    assert match.promised
    assert not arena.play(attack, uniform(), seed=0).held


def test_the_search_finds_a_planted_cut(rng):
    edges = clique(10)
    weights = np.where((edges < 4).sum(axis=1) == 1, 0.01, 1)
    truth, guess = (
        adjacency(*edges.T, w, 10) for w in (weights, np.sqrt(weights) * rng.uniform(0.9, 1.1, 45))
    )
    assert worst_cut(truth, guess)[0] == pytest.approx(
        np.abs(all_cuts(guess) / all_cuts(truth) - 1).max()
    )
