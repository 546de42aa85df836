import functools
import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import seawall as sw
from benchmarks.recovery_trials import FACTORS, OUTLIERS, low_rank, outliers
from seawall.recovery._diagonals import PRIME, diagonal_sums
from seawall.recovery._exact_rank import rank_up_to
from seawall.recovery._gauss_newton import jacobian
from tests import twins


def holding(summary, array):
    summary.update_array(array)
    return summary


def check_matrix(matrix, rank, **settings):
    summary = holding(sw.LowRankMatrix(matrix.shape, rank, **settings), matrix)
    status, value = summary.recover()
    is_low = twins.exact_rank(matrix) <= rank
    assert (status, summary.rank_at_most()) == ("recovered" if is_low else "exceeds", is_low)
    assert np.array_equal(value, matrix) if is_low else value is None


def test_diagonal_sums_are_those_of_plain_integers(rng):
    matrix = rng.integers(-(2**59), 2**59, (5, 7))
    expected = np.zeros((11, 6), object)
    for (i, j), value in np.ndenumerate(matrix):
        expected[i + j] += np.array([int(value) * (i + 1) ** power for power in range(6)], object)
    sums = diagonal_sums((5, 7), 3, np.arange(35), matrix.ravel())
    assert sums.tolist() == (expected % PRIME).tolist()


@pytest.mark.parametrize(
    ("shape", "values", "rank"), [((3, 4), [0, 1], 1), ((4, 3), [0, 1], 2), ((2, 3), [-1, 0, 2], 1)]
)
def test_every_small_matrix(shape, values, rank):
    for entries in itertools.product(values, repeat=shape[0] * shape[1]):
        check_matrix(np.reshape(entries, shape), rank)


@settings(max_examples=300)
@given(
    shape=st.tuples(st.integers(1, 25), st.integers(1, 25)),
    rank=st.integers(1, 5),
    density=st.sampled_from([0.1, 0.3, 1]),
    seed=st.integers(0, 10**6),
)
def test_at_the_rank_and_one_beyond(shape, rank, density, seed):
    rng = np.random.default_rng(seed)
    for inner in (rank, rank + 1):
        left, right = (
            rng.integers(-3, 4, (n, inner)) * (rng.random((n, inner)) < density) for n in shape
        )
        check_matrix(left @ right.T, rank)


def test_a_rank_that_is_low_only_modulo_the_prime_exceeds():
    matrix = np.array([[2**31, 1], [1, 2**30]])
    assert PRIME == 2**31 * 2**30 - 1
    check_matrix(matrix, 1)
    assert not holding(sw.LowRankMatrix((2, 2), 2), matrix).rank_at_most(1)


def test_a_matrix_that_the_decoder_cannot_see_is_caught():
    hidden = np.fliplr(np.diag([1, -2, 1]))
    assert not diagonal_sums((3, 3), 1, np.arange(9), hidden.ravel()).any()
    check_matrix(hidden + 1, 1)


def test_exact_rank_across_blocks(rng):
    matrix = low_rank(rng, (1200, 500), 3)
    assert rank_up_to(matrix, 5) == 3
    matrix[-1, -1] += 1
    assert (rank_up_to(matrix, 5), rank_up_to(matrix.T, 3), rank_up_to(0 * matrix, 1)) == (4, 4, 0)


def test_five_hundred_square(rng):
    matrix = low_rank(rng, (500, 500), 5)
    summary = holding(sw.LowRankMatrix((500, 500), 5), matrix)
    assert len(summary.to_bytes()) <= 128 * 1024
    assert np.array_equal(summary.recover().value, matrix)
    assert [summary.rank_at_most(rank) for rank in (4, 5, 6)] == [False, True, True]
    summary.update_array(low_rank(rng, (500, 500), 1))
    assert (summary.recover().status, summary.rank_at_most(500)) == ("exceeds", True)
    with pytest.raises(sw.InputError, match="cannot tell"):
        summary.rank_at_most(6)


def test_every_container_gives_the_same_state():
    cells, weights = [(0, 1), (2, 0), (0, 1)], [1, -2, 3]
    feeds = [
        lambda s: s.update_many(cells, weights),
        lambda s: s.update_many(np.array(cells, ">f4"), weights),
        lambda s: s.update_many(pd.DataFrame(cells), pd.Series(weights)),
        lambda s: [s.update(np.array(c), w) for c, w in zip(cells, weights, strict=True)],
        lambda s: s.update_array([[0, 4.0], [0, 0], [-2, 0]]),
        lambda s: s.update_array(sparse.csr_matrix([[0, 4], [0, 0], [-2, 0]])),
    ]
    summaries = [sw.LowRankMatrix((3, 2), 2) for _ in feeds]
    for feed, summary in zip(feeds, summaries, strict=True):
        feed(summary)
    assert len({summary.to_bytes() for summary in summaries}) == 1


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ((3, 0), "index 3"),
        ((0, -1), "index -1"),
        ((0.5, 0), "index 0.5"),
        ((None, 0), "missing"),
        ((0, 0, 0), "3 parts"),
        (5, "not int"),
        ("ab", "not str"),
    ],
)
def test_a_bad_index_is_named(item, cause):
    summary = sw.LowRankMatrix((3, 2), 1)
    for attempt in (lambda: summary.update(item), lambda: summary.update_many([(0, 0), item])):
        with pytest.raises(sw.InputError, match=cause):
            attempt()
    assert not summary.mass


@pytest.mark.parametrize("array", [np.ones((2, 3)), np.full((3, 2), 0.5), np.full((3, 2), np.nan)])
def test_a_bad_array_is_refused(array):
    with pytest.raises(sw.InputError, match=r"shape|whole number"):
        sw.LowRankMatrix((3, 2), 1).update_array(array)


@pytest.mark.parametrize(
    "make",
    [
        lambda: sw.LowRankMatrix((10**6, 10**6), 1),
        lambda: sw.SmallMatching(10**7, 1000),
        lambda: sw.LowRankPlusSparse((1000, 1000), 20, 5),
        lambda: sw.LowRankTensor((1000,) * 3, 1),
        lambda: sw.SparseVector(10**9),
    ],
)
def test_a_size_past_a_limit_is_refused_at_once(make):
    with pytest.raises(sw.InputError, match="past the limit"):
        make()


def check_graph(vertices, edges, size):
    summary = sw.SmallMatching(vertices, size)
    summary.update_many(edges)
    twins.check_matching(summary.recover(), edges, size)


def test_every_graph_on_up_to_seven_vertices():
    for graph in nx.graph_atlas_g():
        for size in (1, 2):
            check_graph(7, list(graph.edges), size)


@pytest.mark.parametrize("seed", range(30))
def test_matchings_at_the_size_and_one_beyond(seed):
    rng = np.random.default_rng(seed)
    parts = [nx.cycle_graph(2 * n + 1) for n in rng.integers(1, 4, 2)]
    graph = nx.disjoint_union_all([*parts, nx.complete_bipartite_graph(2, 60), nx.petersen_graph()])
    edges = rng.permutation(200)[np.array(graph.edges)][rng.random(len(graph.edges)) < 0.9].tolist()
    best = len(nx.max_weight_matching(nx.Graph(edges), True))
    for size in (best - 1, best):
        check_graph(200, edges, size)


def test_edges_come_and_go_in_either_order():
    summary = sw.SmallMatching(50, 2)
    edges = list(itertools.combinations(range(50), 2))
    summary.update_many([*edges, (3, 3), (0, 1)])
    summary.update_many([(v, u) for u, v in edges], [-1] * len(edges))
    assert summary.recover().value == [(0, 1)]
    summary.update((7, 4), -1)
    with pytest.raises(sw.InputError, match=r"\(4, 7\) was deleted more often"):
        summary.recover()


@pytest.mark.parametrize("sizes", OUTLIERS)
def test_most_low_rank_plus_sparse_matrices_are_split(rng, sizes):
    split = 0
    for _ in range(20):
        low, spikes = low_rank(rng, (40, 40), 2), outliers(rng, (40, 40), 20, sizes)
        summary = holding(sw.LowRankPlusSparse((40, 40), 2, 20), low + spikes)
        status, parts = summary.recover()
        split += status == "recovered" and np.array_equal(parts, [low, spikes])
        assert parts is None or np.array_equal(sum(parts), low + spikes)
    assert split >= 18
    assert len(summary._sums) < 1600 / 2


def test_spare_rank_does_not_absorb_outliers(rng):
    low, spikes = low_rank(rng, (30, 50), 1), outliers(rng, (30, 50), 2, "up to a million")
    parts = holding(sw.LowRankPlusSparse((30, 50), 3, 10), low + spikes).recover().value
    assert np.array_equal(parts, [low, spikes])


@pytest.mark.parametrize("factors", FACTORS)
def test_most_tensors_are_recovered(rng, factors):
    tensors = [low_rank(rng, (20, 20, 20), 2, factors) for _ in range(20)]
    summaries = [holding(sw.LowRankTensor((20, 20, 20), 2), tensor) for tensor in tensors]
    pairs = [(s.recover().value, tensor) for s, tensor in zip(summaries, tensors, strict=True)]
    right = [np.array_equal(*pair) for pair in pairs if pair[0] is not None]
    assert all(right)
    assert len(right) >= 18
    assert len(summaries[0]._sums) < 8000 / 6


@pytest.mark.parametrize(("shape", "rank"), [((4, 3), 2), ((2, 5, 3), 1), ((3, 1, 2, 4), 3)])
def test_the_jacobian_matches_the_plain_twin(rng, shape, rank):
    factors = [rng.normal(size=(size, rank)) for size in shape]
    operator = rng.integers(-1, 2, (7, math.prod(shape))).astype(float)
    columns = []
    for axis, size in enumerate(shape):
        for unit, term in itertools.product(np.eye(size), range(rank)):
            vectors = [unit if k == axis else f[:, term] for k, f in enumerate(factors)]
            columns.append(operator @ functools.reduce(np.multiply.outer, vectors).ravel())
    assert np.allclose(jacobian(sparse.csc_array(operator), factors), np.column_stack(columns))


def test_a_tensor_of_order_four(rng):
    tensor = low_rank(rng, (5, 6, 7, 8), 2)
    assert np.array_equal(
        holding(sw.LowRankTensor(tensor.shape, 3), tensor).recover().value, tensor
    )


@pytest.mark.parametrize(
    "make", [lambda: sw.LowRankPlusSparse((20, 20), 1, 3), lambda: sw.LowRankTensor((8, 8, 8), 1)]
)
def test_a_numerical_decoder_is_undecided_and_never_wrong(rng, make):
    shape = make().shape
    assert holding(make(), rng.integers(-9, 9, shape)).recover() == ("undecided", None)
    # The sums of a simple input, with the check of another.
    forged = holding(make(), low_rank(rng, shape, 1))
    forged._check = holding(make(), low_rank(rng, shape, 1))._check
    assert forged.recover().status == "undecided"
