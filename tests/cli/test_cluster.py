from pathlib import Path

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def table(folder, rng):
    points = np.repeat([[0, 0], [50, 0], [9000, 9000]], [30_000, 10_000, 5], axis=0) + rng.normal(
        size=(40_005, 2)
    )
    frame = pd.DataFrame(points, columns=["x", "$y_$"]).assign(name="a")
    frame.to_csv("a.csv", index=False)
    frame.to_parquet("a.parquet")
    frame.to_json("a.jsonl", orient="records", lines=True)
    return frame


@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.jsonl"])
def test_clusters_of_the_numeric_columns(seawall, table, name):
    outcome = seawall("cluster", name, "-k", 3, "--json", "--seed", 0, "--epsilon", 0.2)
    facts = outcome.json
    assert (facts["rows"], facts["columns"], facts["epsilon"]) == (40_005, ["x", "$y_$"], 0.2)
    assert np.allclose(facts["centers"], [[0, 0], [50, 0], [9000, 9000]], atol=1.5)
    assert np.allclose(facts["sizes"], [30_000, 10_000, 5], rtol=0.02)
    assert facts["cost"] == pytest.approx(2 * 40_005, rel=0.1)
    assert "left out: 'name'" in outcome.err


def test_saved_coresets_merge_and_show(seawall, table):
    for name in "ab":
        seawall("cluster", "a.csv", "-k", 3, "--columns", "x", "--save", name)
    assert seawall("merge", "a", "b", "-o", "both").out == "both: 80,010 rows\n"
    assert np.shape(seawall("show", "both", "--json").json["centers"]) == (3, 1)
    assert "80,010 rows, with a sum" in seawall("show", "both").out


@pytest.mark.parametrize("width", [1, 2, 30])
def test_any_width_fits_the_screen_and_a_plot(seawall, rng, width):
    frame = pd.DataFrame(rng.normal(size=(50, width))).add_prefix("$\\bad{ \x1b ")
    out = seawall(
        "cluster", "-", "-k", 2, "--plot", "a.png", stdin=frame.to_csv(index=False).encode()
    ).out
    assert max(map(len, out.splitlines())) <= 80
    assert (out.count("bad{"), out.count("\x1b")) == (width, 0)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_fewer_rows_than_clusters(seawall):
    outcome = seawall("cluster", "-", "-k", 5, "--json", stdin=b"x\n1\n7\n7\n")
    assert (outcome.json["centers"], outcome.json["sizes"], outcome.json["cost"]) == (
        [[7], [1]],
        [2, 1],
        0,
    )
    assert "too few different rows" in outcome.err


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        ("x,y\n1,2\n3,\n", [], "row 2: column 'y' has no value"),
        ("x\n1\ninf\n", [], "row 2: column 'x' is beyond"),
        ("x\na\n", [], "no column of numbers"),
        ("x\n", [], "no rows"),
        ("x,y\n1,a\n", ["--columns", "x,y"], "column 'y' holds something other than numbers"),
    ],
)
def test_a_mistake_is_explained(seawall, text, arguments, cause):
    outcome = seawall("cluster", "-", "-k", 1, *arguments, stdin=text.encode())
    assert outcome.status == 2
    assert cause in outcome.err


def test_rows_with_gaps_can_be_skipped(seawall):
    data = b"x,y\n1,2\n3,NA\n5,six\n"
    outcome = seawall(
        "cluster", "-", "-k", 1, "--json", "--skip-bad-rows", "--types", "y=float", stdin=data
    )
    assert outcome.json["centers"] == [[1, 2]]
    assert "skipped 2 bad rows" in outcome.err
