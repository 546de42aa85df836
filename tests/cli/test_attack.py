import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("repeatable")


@pytest.mark.slow
def test_the_peers_break_and_what_seawall_promises_holds(seawall):
    rows = seawall("attack", "--quick", "--json").json
    assert all(list(row)[:5] == ["attack", "target", "error", "bound", "held"] for row in rows)
    assert {row["attack"] for row in rows} == {
        facts["attack"] for facts in seawall("attack", "--list", "--json").json
    }
    assert all(row["held"] if row["promised"] else row["note"] for row in rows)
    assert {row["attack"] for row in rows if row["promised"]} == {row["attack"] for row in rows}
    broke = {row["target"] for row in rows if not row["held"]}
    assert broke >= {"DataSketches HLL", "DataSketches Count-Min", "DataSketches t-digest"}
    assert broke >= {
        "seawall Distinct, key leaked",
        "seawall Reservoir, seeded",
        "seawall Reservoir, undersized",
    }


def test_textbook_baselines_stand_in_for_absent_peers(seawall, monkeypatch):
    for name in ("datasketches", "river"):
        monkeypatch.setitem(sys.modules, name, None)
    out = seawall("attack", "inflate", "cover-set", "wide-range", "--quick").out
    assert [line.split()[1] for line in out.splitlines() if "BROKE" in line].count("textbook") == 3
    assert "DataSketches" not in out
    assert max(map(len, out.splitlines())) <= 80


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml")])
def test_a_plot_is_written(seawall, name, start):
    assert seawall("attack", "wide-range", "--quick", "--plot", name).status == 0
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [("nudge", "choose from inflate"), ("--plot a.txt", ".png"), ("--plot a.png", "Matplotlib")],
)
def test_a_mistake_is_found_before_any_match(seawall, monkeypatch, arguments, cause):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    outcome = seawall("attack", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
