"""``regress``, ``pca``, ``sparsify`` and ``figures``."""

import gzip
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.calibrate_cuts import clique

TABLE = b"name,x,z,y\na,0,1,1\nb,1,0,3\nc,2,2,5\nd,3,1,7\n"
SNAP = "# Directed graph\n# FromNodeId\tToNodeId\n007\t1\n1\t007\n\n2\t2\n1\t2\n"
KEPT = "# Undirected edges: vertex, vertex, weight\n007\t1\t2\n1\t2\t1\n"


def test_regress(seawall):
    facts = seawall("regress", "-", "--target", "y", "--json", stdin=TABLE).json
    assert facts["coefficients"] == pytest.approx({"x": 2, "z": 0})
    assert [facts[key] for key in ("rows", "intercept", "r2", "rmse")] == pytest.approx(
        [4, 1, 1, 0]
    )
    options = ["--target", "y", "--columns", "x", "--alpha", 3, "--no-intercept"]
    assert seawall("regress", "-", *options, stdin=TABLE).out.split()[2:4] == ["x", "2"]


def test_collinear_columns_get_a_note(seawall):
    outcome = seawall("regress", "-", "--target", "y", "--json", stdin=b"a,b,y\n1,1,2\n2,2,4\n")
    assert outcome.json["coefficients"] == pytest.approx({"a": 1, "b": 1})
    assert "shortest" in outcome.err


def test_pca(seawall):
    facts = seawall("pca", "-", "-k", 1, "--columns", "x,y", "--json", stdin=TABLE).json
    assert np.allclose(facts["components"], np.array([[1, 2]]) / 5**0.5)
    assert (facts["mean"], facts["explained_variance_ratio"]) == (
        pytest.approx([1.5, 4]),
        pytest.approx([1]),
    )
    assert "100.0%" in seawall("pca", "-", "--columns", "x,y", stdin=TABLE).out


@pytest.mark.parametrize(
    "data",
    [
        SNAP.encode(),
        gzip.compress(SNAP.encode()),
        SNAP.replace("\t", "  ").replace("\n", " \r\n").encode("utf-16"),
        b"node_1,node_2\n007,1\n1,007\n1,2\n,\n",
        b"% weights\n007 1 0.5\n1 007 1.5e0\n1 2 1\n",
        KEPT.encode(),
    ],
    ids=["SNAP", "gzip", "spaces", "CSV", "weighted", "its own output"],
)
def test_edge_lists(seawall, data):
    assert seawall("sparsify", "-", stdin=data).out == KEPT


def test_a_third_field_can_be_ignored(seawall):
    data = b"007 1 1700000000\n1 007 -5\n1 2 x\n"
    assert seawall("sparsify", "-", "--unweighted", stdin=data).out == KEPT
    assert "--unweighted" in seawall("sparsify", "-", stdin=data).err


def test_a_dense_graph_shrinks(seawall):
    np.savetxt("edges.txt", clique(400), "%d")
    outcome = seawall("sparsify", "edges.txt", "--epsilon", 0.7, "-o", "out.csv", "--save", "saved")
    u, v, weights = np.loadtxt("out.csv", delimiter=",", skiprows=1).T
    assert f"kept {len(u):,} edges of the 79,800 read, among 400 vertices" in outcome.err
    assert len(u) < 30_000
    assert weights[(u < 200) != (v < 200)].sum() == pytest.approx(40_000, rel=0.7)
    assert seawall("show", "saved", "--json").json["kind"] == "CutSparsifier"


@pytest.mark.parametrize(
    ("command", "data", "cause"),
    [
        ("regress - --target Y", TABLE, "did you mean 'y'"),
        ("regress - --target name", TABLE, "'name' holds something other than numbers"),
        ("regress - --target y", b"y\n1\n", "no column of numbers to predict"),
        ("regress - --target y --alpha -1", TABLE, "alpha"),
        ("pca - -k 9", TABLE, "n_components=9"),
        ("pca -", b"a,b\n", "no rows"),
        ("sparsify -", b"weight,from,to\n1,2,3\n", "before the weight"),
        ("sparsify -", b"# nothing\n", "no edges"),
        ("sparsify -", b"# c\n1 2\n3\n", "line 3: '3' is not two vertices"),
        ("sparsify -", b"1 2 1\n3 4 -1\n", "line 2: '3 4 -1' is not two vertices and a weight"),
    ],
)
def test_a_mistake_is_explained(seawall, command, data, cause):
    outcome = seawall(*command.split(), stdin=data)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_the_figures_are_drawn(seawall, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyspark", None)
    assert "Reduction factors: 5.0 for the sketch" in seawall("figures", "out").out
    assert sorted(path.name for path in Path("out").iterdir()) == [f"figure-{n}.png" for n in "345"]


EDGES = {"at": [7, 8, 9], "from": ["007", "1", "1"], "to": ["1", "007", "2"], "w": [0.5, 1.5, 1]}


@pytest.mark.parametrize("name", ["edges.csv", "edges.jsonl", "edges.parquet"])
def test_edges_from_the_columns_of_a_table(seawall, name):
    table = pd.DataFrame(EDGES)
    table.to_csv("edges.csv", index=False)
    table.to_json("edges.jsonl", orient="records", lines=True)
    table.to_parquet("edges.parquet")
    assert seawall("sparsify", name, "--columns", "from,to,w").out == KEPT
    assert name == "edges.csv" or "--columns" in seawall("sparsify", name).err


def test_a_row_that_is_no_edge_is_named_or_skipped(seawall):
    gaps = pd.DataFrame({"from": [None, "1"], "to": ["1", "2"], "w": [1, -1]})
    pd.concat([pd.DataFrame(EDGES), gaps])[["from", "to", "w"]].to_parquet(
        "edges.parquet", index=False
    )
    assert "row 4: it is not two vertices" in seawall("sparsify", "edges.parquet").err
    outcome = seawall("sparsify", "edges.parquet", "--skip-bad-rows")
    assert (outcome.out, "skipped 2 bad rows" in outcome.err) == (KEPT, True)
