import json

import pandas as pd
import pytest

import seawall as sw
from tests.flights import flights_path

OLD = "id,city,fare\n1,Oslo,7.5\n2,Lima,3\n2,Lima,3\n2,Lima,3\n3,Pune,\n"
NEW = "fare,id,city\nNA,3,Pune\n3.0,2,Lima\n8,1,Oslo\n"


@pytest.fixture
def pair(folder):
    (folder / "old.csv").write_text(OLD)
    (folder / "new.csv").write_text(NEW)


def rows_of(outcome):
    assert outcome.status == 1, outcome.err
    return json.loads(outcome.out)["rows"]


def test_rows_that_differ_are_listed_with_their_copies(seawall, pair):
    outcome = seawall("diff", "old.csv", "new.csv")
    assert outcome.status == 1
    assert sorted(outcome.out.splitlines()[1:]) == sorted(
        [
            "< 1,Oslo,7.5",
            "> 1,Oslo,8",
            "< 2,Lima,3  (2 copies)",
            "3 rows only in old.csv (<), 1 only in new.csv (>)",
        ]
    )


def test_the_same_rows_in_any_format_are_silent(seawall, pair, folder):
    table = pd.read_csv("old.csv")[::-1]
    table.to_parquet("t.parquet", index=False)
    table.to_json("t.jsonl", orient="records", lines=True)
    table.to_csv("t.csv.gz", sep=";", decimal=",", index=False)
    for other in ("old.csv", "t.parquet", "t.jsonl", "t.csv.gz"):
        assert seawall("diff", "old.csv", other)[:2] == (0, "")
    assert seawall("diff", "old.csv", "t.parquet", "--json").json["status"] == "same"


def test_at_the_capacity_and_one_beyond(seawall, pair):
    assert len(rows_of(seawall("diff", "old.csv", "new.csv", "--capacity", 3, "--json"))) == 3
    outcome = seawall("diff", "old.csv", "new.csv", "--capacity", 2, "--json")
    assert rows_of(outcome) is None
    assert json.loads(outcome.out)["status"] == "exceeds"
    assert "More than 2 rows" in seawall("diff", "old.csv", "new.csv", "--capacity", 2).out


def test_a_fingerprint_stands_for_its_table(seawall, pair):
    assert seawall("fingerprint", "old.csv", "-o", "old.fp", "--capacity", 5).status == 0
    assert seawall("fingerprint", "new.csv", "-o", "new.fp").status == 0
    shown = {}
    for sides in (("old.csv", "new.csv"), ("old.fp", "new.csv"), ("old.fp", "new.fp")):
        rows = rows_of(seawall("diff", *sides, "--json"))
        shown[sum(row.pop("row") is not None for row in rows)] = rows
    assert shown[3] == shown[2] == shown[0]


def test_either_side_may_be_a_pipe(seawall, pair, folder):
    seawall("fingerprint", "-", "-o", "old.fp", stdin=OLD.encode())
    assert "< 1,Oslo,7.5" in seawall("diff", "-", "new.csv", stdin=OLD.encode()).out
    assert seawall("diff", "old.csv", "-", stdin=(folder / "old.fp").read_bytes()).status == 0


def test_a_fingerprint_brings_its_columns_and_text_types(seawall, folder):
    (folder / "a.csv").write_text("version,seen\n1.10,5\n")
    (folder / "b.csv").write_text("version,seen\n1.1,6\n")
    assert seawall("diff", "a.csv", "b.csv", "-c", "version").status == 0
    seawall("fingerprint", "a.csv", "-o", "a.fp", "-c", "version", "--types", "version=text")
    assert seawall("diff", "a.fp", "a.csv").status == 0
    assert "> 1.1\n" in seawall("diff", "a.fp", "b.csv").out


def test_local_dates_equal_typed_ones(seawall, folder):
    (folder / "a.csv").write_text("day\n01/02/2024\n")
    pd.DataFrame({"day": pd.to_datetime(["2024-02-01"])}).to_parquet("b.parquet")
    assert seawall("diff", "a.csv", "b.parquet", "--types", "day=%d/%m/%Y").status == 0


def test_other_columns_are_noted_and_escapes_are_inert(seawall, pair):
    outcome = seawall("diff", "old.csv", "-", stdin=b"id,town\n1,\x1b[2J\n")
    assert "only standard input has the columns 'town'" in outcome.err
    assert "\x1b" not in outcome.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["old.csv", "absent.csv"], "absent.csv"),
        (["old.csv", "other.seawall"], "not a fingerprint"),
        (["old.csv", "cut.fp"], "cut short"),
        (["old.fp", "new.csv", "--capacity", 6], "above the 5"),
        (["old.fp", "new.csv", "-c", "id"], "--columns differs"),
        (["old.fp", "seeded.fp"], "public_seed"),
        (["old.csv", "new.csv", "--capacity", 0], "capacity"),
        (["-", "-"], "only once"),
    ],
)
def test_trouble_has_status_two(seawall, pair, folder, arguments, cause):
    seawall("fingerprint", "old.csv", "-o", "old.fp", "--capacity", 5)
    (folder / "cut.fp").write_bytes((folder / "old.fp").read_bytes()[:-9])
    sw.Quantiles().save("other.seawall")
    sw.Fingerprint(5, public_seed=1).save("seeded.fp")
    outcome = seawall("diff", *arguments)
    assert outcome.status == 2
    assert cause in outcome.err


@pytest.mark.slow
def test_the_flights_against_a_shuffled_copy(seawall):
    copy = pd.read_csv(flights_path()).sample(frac=1, random_state=0, ignore_index=True)
    copy["time_hour"] = pd.to_datetime(copy["time_hour"])
    named = ["month", "day", "flight", "distance"]
    old = copy[named][:50].to_numpy().tolist()
    copy.loc[:49, "distance"] += 1
    copy.to_parquet("copy.parquet")
    rows = rows_of(seawall("diff", flights_path(), "copy.parquet", "--capacity", 100, "--json"))
    for side, expected in (("a", old), ("b", copy[named][:50].to_numpy().tolist())):
        found = [[int(r["row"][name]) for name in named] for r in rows if r["side"] == side]
        assert sorted(found) == sorted(expected)
    assert {row["copies"] for row in rows} == {1}


def test_the_index_of_a_shuffled_data_frame_is_no_difference(seawall):
    table = pd.DataFrame({"id": [5, 7, 9], "city": ["Oslo", "Lima", "Rome"]})
    table.to_csv("table.csv", index=False)
    table.iloc[[2, 0, 1]].to_parquet("shuffled.parquet")
    outcome = seawall("diff", "table.csv", "shuffled.parquet")
    assert (outcome.status, outcome.err.count("index is left out")) == (0, 1)
    asked = seawall("sample", "shuffled.parquet", "-n", 3, "--columns", "__index_level_0__")
    assert asked.out.split() == ["__index_level_0__", "2", "0", "1"]
