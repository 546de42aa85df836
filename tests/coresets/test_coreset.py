import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import seawall as sw
from seawall import problems
from seawall.coresets import _problem

ROWS = np.array([[1.0, 2], [3, 0], [5, 6]])


class Sum(problems.Problem):
    def __init__(self, scale=(1.0, np.inf)):
        self.scale = scale

    def cost(self, points, weights, query):
        return weights @ points[:, 0]

    def scores(self, points, weights, rng):
        return weights * points[:, 0]


class Largest(problems.Problem):
    def cost(self, points, weights, query):
        return points.max()

    def reduce(self, points, weights, size, rng):
        return [points.max(axis=1).argmax()], [weights.sum()]


def coreset_of(*batches, problem=None, size=100, seed=0):
    coreset = sw.Coreset(problem or problems.KMeans(2), size=size, seed=seed)
    for batch in batches:
        coreset.update_many(batch)
    return coreset


@pytest.mark.parametrize(
    "batch",
    [
        ROWS.tolist(),
        ROWS.astype(">f4"),
        ROWS.astype(object),
        np.asfortranarray(ROWS.astype(int)),
        scipy.sparse.coo_array(ROWS),
        pd.DataFrame(ROWS).astype("Int64"),
        pl.DataFrame(ROWS),
        pa.table({"a": ROWS[:, 0], "b": pa.array(ROWS[:, 1]).cast(pa.decimal128(5, 2))}),
        [{"a": a, "b": b} for a, b in ROWS],
    ],
    ids=lambda batch: type(batch).__name__,
)
def test_any_container_gives_the_same_rows(batch):
    assert coreset_of(batch).points.tolist() == ROWS.tolist()


def test_named_columns_are_matched_by_name():
    coreset = coreset_of(pd.DataFrame({"a": [1], "b": [2]}), pd.DataFrame({"b": [4], "a": [3]}))
    assert (coreset.columns, coreset.points.tolist()) == (("a", "b"), [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("batch", "cause"),
    [
        (np.append(np.ones((99_999, 2)), [[1, np.nan]], 0), "row 99999, column 1 is missing"),
        ([[1, 2], [None, 2]], "row 1, column 0 is missing"),
        (pa.table({"a": [1, 2], "b": [3, None]}), "row 1, column 'b' is missing"),
        ([[np.inf, 2]], "is inf"),
        ([[1, 10**400]], "beyond 1e"),
        (pd.DataFrame({"a": [1], "b": ["2"]}), "column 'b' holds a str"),
        ([["1", "2"]], "not a real number"),
        (np.ones((2, 3)), "the summary has 2 and these rows have 3"),
        ([[1, 2], [3]], "differ in width: 2 and 1"),
        (np.ones(2), r"reshape\(-1, 1\)"),
        ([1, 2], "sequence of numbers"),
    ],
)
def test_a_bad_row_is_named_and_changes_nothing(batch, cause):
    coreset = coreset_of(np.arange(1000.0).reshape(-1, 2))
    before = coreset.to_bytes()
    with pytest.raises(sw.InputError, match=cause):
        coreset.update_many(batch)
    assert coreset.to_bytes() == before


def test_a_common_offset_costs_no_accuracy(rng):
    points = rng.normal(size=(20_000, 16))
    points[12_345] = 300
    coreset = coreset_of(points + 1e12, problem=problems.KMeans(8), size=1000)
    assert coreset.weights[coreset.indices == 12_345].tolist() == [1]
    for centers in (points[:8], points[12_340:12_348]):
        exact = coreset.problem.cost(points, np.ones(20_000), centers)
        assert coreset.cost(centers + 1e12) == pytest.approx(exact, rel=0.03)


def test_indices_count_through_merges_and_zero_weights(rng):
    points, weights = rng.normal(size=(6000, 2)), np.arange(3000) % 2
    first = coreset_of(points[:3000])
    second = first.spawn()
    second.update_many(points[3000:], weights)
    first.merge(second)
    assert (points[first.indices] == first.points).all()
    assert first.weights.sum() == pytest.approx(first.n) == 4500


def test_an_epsilon_sets_the_size_and_a_size_earns_an_epsilon():
    coreset = sw.Coreset(problems.KMeans(2), epsilon=0.2)
    coreset.update([1, 2])
    assert coreset_of(size=coreset.size).guarantee.epsilon == pytest.approx(0.2, rel=0.01)


def test_ten_times_the_points_takes_less_than_twice_the_memory(rng):
    coreset, sizes = coreset_of(), {}
    for batch in range(1, 301):
        coreset.update_many(rng.normal(size=(800, 2)))
        sizes[batch] = coreset.nbytes
    assert all(sizes[10 * batch] < 2 * sizes[batch] for batch in range(1, 31))


def test_a_deep_tree_keeps_the_cost_of_its_first_points(rng):
    first = rng.normal(0, 1e4, (4000, 2))
    coreset = coreset_of(first, size=500)
    shard = coreset_of(rng.normal(size=(4000, 2)), size=500, seed=1)
    for level in range(12):
        coreset.merge(shard)
        shard.merge(sw.from_bytes(shard.to_bytes())) if level < 11 else None
    assert len(coreset._tree.levels) == 13
    assert coreset.cost([[0, 0]]) == pytest.approx(
        np.square(first).sum(), rel=coreset.guarantee.epsilon
    )


def test_a_problem_of_your_own(rng):
    values = rng.pareto(1, (50_000, 1))
    coreset = coreset_of(values, problem=Sum())
    assert coreset.cost(None) == pytest.approx(values.sum())
    assert sw.from_bytes(coreset.to_bytes()).problem == Sum() != Sum(2)
    assert "heuristic" in coreset.guarantee.statement
    assert coreset_of(values, problem=Largest()).cost(None) == values.max()


def test_saved_bytes_import_nothing_and_a_pickle_does(monkeypatch):
    coreset = coreset_of(ROWS, problem=Sum())
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).cost(None))"
    root = Path(__file__).parents[2]
    run = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(coreset), capture_output=True, cwd=root
    )
    assert run.stdout == b"9.0\n"
    monkeypatch.delitem(_problem.KNOWN, _problem.saved_name(Sum))
    with pytest.raises(sw.FormatError, match="import that class first"):
        sw.from_bytes(coreset.to_bytes())


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (lambda: sw.Coreset(problems.KMeans), "problem must be"),
        (lambda: sw.Coreset(problems.KMeans(2), 0.1, size=9), "not both"),
        (lambda: sw.Coreset(problems.KMeans(20), size=9), "at least 21"),
        (lambda: sw.Coreset(problems.KMeans(20), 0.001), "past the limit"),
        (lambda: sw.Coreset(problems.KCenter(2), 0.1).update(np.ones(9)), "give a size"),
        (lambda: problems.Bregman(2, "euclid"), "one of"),
        (lambda: problems.Bregman(2, "mahalanobis", -np.eye(2)), "positive definite"),
        (lambda: coreset_of(ROWS).cost([[1, 2, 3]]), r"shape \(any, 2\)"),
        (lambda: coreset_of(-np.ones((900, 1)), problem=Sum()), "not negative"),
        (lambda: coreset_of(problem=Sum(len)).to_bytes(), "'scale' is a builtin"),
    ],
)
def test_a_mistake_is_named(start, cause):
    with pytest.raises(sw.InputError, match=cause):
        start()
