from itertools import product

import networkx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seawall as sw
from benchmarks.calibrate_cuts import clique
from seawall.arena._cuts import adjacency, worst_cut
from seawall.graphs import _cut_sparsifier


def sparsified(edges, weights=None, epsilon=0.3, seed=0):
    sparsifier = sw.CutSparsifier(epsilon, seed=seed)
    sparsifier.update_many(edges, weights)
    return sparsifier


def all_cuts(matrix):
    sides = np.array(list(product([0, 1], repeat=len(matrix))))[1:-1]
    return np.einsum("ci,ij,cj->c", sides, matrix, 1 - sides)


def small_graphs(rng):
    """Heavy edges first, so that the light ones are sampled."""
    for _ in range(30):
        edges = rng.permutation(clique(12))[: rng.integers(20, 67)]
        yield edges, np.sort(rng.pareto(0.7, len(edges)))[::-1]


def worst_of_every_cut(rng):
    worst = dropped = 0
    for seed, (edges, weights) in enumerate(small_graphs(rng)):
        u, v, kept = sparsified(edges, weights, 0.5, seed).edges()
        exact, found = (
            all_cuts(adjacency(*edges.T, weights, 12)),
            all_cuts(adjacency(u, v, kept, 12)),
        )
        worst = max(worst, (np.abs(found - exact) / np.maximum(exact, 1e-9)).max())
        dropped += len(edges) - len(kept)
    return worst, dropped


def test_every_cut_of_small_graphs(rng):
    worst, dropped = worst_of_every_cut(rng)
    assert worst <= 0.5
    assert dropped > 100


def test_a_rate_that_is_far_too_low_breaks_some_cut_but_no_degree(rng, monkeypatch):
    monkeypatch.setattr(_cut_sparsifier, "sampling_rate", lambda count, epsilon: 0.5)
    assert worst_of_every_cut(rng)[0] > 0.5
    degrees = sparsified(rng.permutation(clique(100)), epsilon=0.2).to_scipy().sum(axis=0)
    assert np.abs(degrees / 99 - 1).max() <= 0.2 + 1e-12


def test_two_cliques_keep_their_bridge():
    sparsifier = sparsified(np.vstack([clique(400), clique(400) + 400, [[0, 799]]]), epsilon=0.5)
    assert sparsifier.cut(range(400)) == 1
    assert len(sparsifier.edges()[0]) < 400 * 399 / 2


@pytest.mark.slow
def test_the_complete_graph_on_2000_vertices(rng):
    edges = rng.permutation(clique(2000))
    sparsifier = sparsified(edges)
    assert len(sparsifier.edges()[0]) <= 0.35 * len(edges)
    for size in (1, 2, 10, 1000):
        assert sparsifier.cut(rng.choice(2000, size, replace=False)) == pytest.approx(
            size * (2000 - size), rel=0.3
        )
    assert worst_cut(1 - np.eye(2000), sparsifier.to_scipy().toarray())[0] <= 0.3


def test_merged_shards_are_sampled_again(rng):
    edges, template = rng.permutation(clique(512)), sw.CutSparsifier(0.6, seed=0)
    shards = [template.spawn() for _ in range(32)]
    for shard, part in zip(shards, np.array_split(edges, 32), strict=True):
        shard.update_many(part)
    while len(shards) > 1:
        shards = [a.merge(b) for a, b in zip(shards[::2], shards[1::2], strict=True)]
    assert len(shards[0].edges()[0]) < 0.4 * len(edges)
    assert worst_cut(1 - np.eye(512), shards[0].to_scipy().toarray())[0] <= 0.6


@given(
    st.lists(
        st.tuples(st.integers(0, 7), st.integers(0, 7), st.integers(1, 9)), min_size=1, max_size=40
    )
)
def test_the_forest_matches_a_plain_twin_and_never_overstates_connectivity(triples):
    widest, levels, graph = np.zeros((8, 8)), {}, networkx.empty_graph(8)
    for u, v, weight in (triple for triple in triples if triple[0] != triple[1]):
        assert widest[u, v] <= networkx.maximum_flow_value(graph, u, v)
        levels[frozenset((u, v))] = widest[u, v] = widest[v, u] = widest[u, v] + weight
        for middle in (u, v):
            widest = np.maximum(widest, np.minimum(widest[:, [middle]], widest[[middle]]))
        graph.add_edge(
            u, v, capacity=weight + graph.get_edge_data(u, v, {"capacity": 0})["capacity"]
        )
    sparsifier = sparsified([t[:2] for t in triples], [t[2] for t in triples], epsilon=0.01)
    u, v, _ = sparsifier.edges()
    assert (
        dict(
            zip(map(frozenset, zip(u, v, strict=True)), sparsifier._graph.kept.levels, strict=False)
        )
        == levels
    )


@pytest.mark.parametrize(
    "container",
    [
        list,
        iter,
        np.array,
        pd.DataFrame,
        lambda pairs: pa.table(list(zip(*pairs, strict=True)), ["u", "v"]),
    ],
)
def test_text_vertices_loops_and_repeats(container):
    edges = [("b", "a"), ("a", "b"), ("c", "c"), ("b", "é"), ("x", "y")]
    sparsifier = sw.from_bytes(sparsified(container(edges), [1, 2, 50, 0.5, 0]).to_bytes())
    assert sparsifier.vertices.tolist() == ["a", "b", "c", "é"]
    assert [sparsifier.cut(side) for side in (["a"], {"a", "b"}, ["c", "never"], [])] == [
        3,
        0.5,
        0,
        0,
    ]
    assert sparsifier.to_scipy().toarray()[1].tolist() == [3, 0, 0, 0.5]
    assert dict(sparsifier.to_networkx().degree(weight="weight")) == {
        "a": 3,
        "b": 3.5,
        "c": 0,
        "é": 0.5,
    }


def test_vertices_of_any_size_and_type():
    sparsifier = sparsified([(2**62, -1), (1, "1"), (1.0, (2, 3))])
    assert len(sparsifier.vertices) == 5
    assert sparsifier.cut([1]) == 2


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        ([(1, 2), (3, None)], "edge 1 has a missing vertex"),
        ([(1, 2, 0.5)], "one has 3 parts"),
        (["ab"], "not str"),
        (np.ones((2, 3)), "has 3 columns"),
    ],
)
def test_what_is_no_edge_is_refused(edges, cause):
    with pytest.raises(sw.InputError, match=cause):
        sparsified(edges)
