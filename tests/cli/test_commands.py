import os
import stat
from pathlib import Path

import pytest
from rich.cells import cell_len

import seawall as sw


@pytest.fixture(autouse=True)
def _tables(folder):
    Path("monday.csv").write_text("user,ms\nann,10\nbob,30\n")
    Path("tuesday.csv").write_text("ms,user\n20,bob\n")
    Path("other.csv").write_text("user\nann\n")


def test_several_files_equal_their_merged_profiles(seawall):
    seawall("profile", "monday.csv", "--save", "a")
    seawall("profile", "tuesday.csv", "--like", "a", "--save", "b")
    assert seawall("merge", "a", "b", "-o", "a").out == "a: 3 rows\n"
    assert seawall("show", "a") == seawall("profile", "monday.csv", "tuesday.csv")
    assert stat.S_IMODE(os.stat("a").st_mode) == 0o600


def test_like_carries_the_columns_and_epsilon(seawall):
    seawall("profile", "monday.csv", "--columns", "ms", "--epsilon", "0.05", "--save", "a")
    seawall("profile", "tuesday.csv", "--like", "a", "--save", "b")
    merged = sw.load("a").merge(sw.load("b"))
    assert (merged.columns, merged.guarantee.epsilon) == (("ms",), 0.05)
    assert merged["ms"].quantiles.quantile(0.5) == 20


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("profile absent.csv", "absent.csv: No such file"),
        ("profile .", "is a folder"),
        ("profile - -", "only once"),
        ("profile a", "seawall show reads those"),
        ("profile monday.csv other.csv", "other.csv: the columns changed"),
        ("profile monday.csv --columns usr", "did you mean 'user'"),
        ("profile monday.csv --epsilon 5", "epsilon must be"),
        ("profile monday.csv --delimiter ab", "--delimiter takes"),
        ("profile monday.csv --encoding klingon", "not a known text encoding"),
        ("profile monday.csv --types ms", "--types takes"),
        ("profile monday.csv --save monday.csv", "is an input"),
        ("profile monday.csv --save absent/a", "there is no folder"),
        ("profile monday.csv --like a --epsilon 0.5", "could not merge"),
        ("profile monday.csv --like a --columns ms", "could not merge"),
        ("profile other.csv --like a", "the columns changed"),
        ("profile monday.csv --like quantiles", "not a profile"),
        ("show monday.csv", "monday.csv: this is not a saved seawall summary"),
        ("merge a b -o c", "--like"),
        ("merge a ./a -o c", "named twice"),
        ("merge a quantiles -o c", "cannot merge with a"),
        ("merge a -o monday.csv", "not a saved summary"),
        ("profile tuesday.csv --save monday.csv", "not a saved summary"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_no_file(seawall, folder, command, cause):
    for name in "ab":
        seawall("profile", "monday.csv", "--save", name)
    sw.Quantiles().save("quantiles")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    outcome = seawall(*command.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("error: ")
    assert outcome.err.count("\n") == 1
    assert cause in outcome.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("kind", "key", "text"),
    [
        (sw.Distinct, "distinct", "distinct items: 2"),
        (sw.Quantiles, "quantiles", "0.5           7"),
        (sw.HeavyHitters, "top", "7         2"),
    ],
)
def test_any_saved_summary_is_shown(seawall, kind, key, text):
    summary = kind()
    summary.save("empty")
    summary.update_many([7, 7, 8])
    summary.save("saved")
    assert text in seawall("show", "saved").out
    assert seawall("show", "saved", "--json").json[key]
    assert seawall("show", "empty", "--json").json["n"] == 0


def test_hostile_and_wide_text_is_inert_and_fits(seawall):
    name = "\x1b[2J[bold]" + "名" * 60
    numbers = ["-1.7e308", "1.7e308", "-1.23456789e-300"]
    rows = "".join(f'"\x1b]0;x\x07\n{"字" * 90}",{number},{2**62}\n' for number in numbers)
    out = seawall("profile", "-", stdin=f"{name},{'n' * 90},i\n{rows}".encode()).out
    assert "\x1b" not in out
    assert "\\x1b[2J[b" in out
    assert max(map(cell_len, out.splitlines())) <= 80


def test_an_inexact_count_shows_its_margin(seawall):
    data = "id\n" + "".join(f"u{i}\n" for i in range(20_000)) * 2
    out = seawall("profile", "-", stdin=data.encode()).out
    assert " ±" in out
    assert "probability 99%" in out
    assert "none stands out" in out
