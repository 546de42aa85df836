"""Running profiles, windows, folders and several jobs."""

import json
import subprocess
import sys

import pyarrow as pa
import pyarrow.parquet
import pytest


def numbered(start, stop):
    return ("x\n" + "".join(f"{number}\n" for number in range(start, stop))).encode()


def reports(outcome):
    assert outcome.status == 0, outcome.err
    return [json.loads(line) for line in outcome.out.splitlines()]


@pytest.mark.parametrize(("rows", "marks"), [(250, [100, 200, 250]), (200, [100, 200]), (0, [0])])
def test_a_running_profile_reports_at_each_multiple_and_at_the_end(seawall, rows, marks):
    shown = reports(seawall("profile", "-", "--every", 100, "--json", stdin=numbered(0, rows)))
    assert [report["rows_read"] for report in shown] == marks
    assert [report["columns"]["x"]["distinct"]["value"] for report in shown] == marks


def test_a_window_holds_the_last_rows_and_at_most_a_tenth_more(seawall):
    arguments = "profile", "-", "--every", 333, "--window", 200, "--json"
    for report in reports(seawall(*arguments, stdin=numbered(0, 1000))):
        ends = [report["columns"]["x"]["quantiles"][q] for q in "01"]
        assert 200 <= report["rows"] <= 220
        assert ends == [report["rows_read"] - report["rows"], report["rows_read"] - 1]
    assert "After 1,000 rows, the last 200" in seawall(
        "profile", "-", "--window", 200, stdin=numbered(0, 1000)
    ).out  # fmt: skip


def test_a_live_pipe_is_answered_while_it_is_open():
    command = [sys.executable, "-m", "seawall", "profile", "-", "--every", "3", "--json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for rows, sent in ((3, b"x\n1\n2\n3\n"), (6, b"4\n5\n6\n7\n")):
            process.stdin.write(sent)
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["rows_read"] == rows
        assert json.loads(process.communicate()[0])["rows_read"] == 7


@pytest.fixture
def by_year(folder):
    for year, start in (("2013", 0), ("2014", 10), ("__HIVE_DEFAULT_PARTITION__", 20)):
        (part := folder / "trips" / f"year={year}").mkdir(parents=True)
        table = pa.table({"x": range(start, start + 10)})
        pyarrow.parquet.write_table(table, part / "part-0.parquet")
    (folder / "trips" / "_SUCCESS").touch()
    (folder / "trips" / ".part-0.parquet").write_text("a hidden draft")
    return "trips"


def test_a_folder_is_one_table_with_the_columns_that_it_names(seawall, by_year):
    report = seawall("profile", by_year, "--json").json
    year = report["columns"]["year"]
    assert (report["rows"], report["columns"]["x"]["distinct"]["value"]) == (30, 30)
    assert (year["type"], year["missing"], year["quantiles"]["1"]) == ("integer", 10, 2014)
    assert list(seawall("profile", by_year, "-c", "year", "--json").json["columns"]) == ["year"]


def test_several_jobs_give_what_one_gives(seawall, by_year):
    alone = seawall("profile", by_year, "--json").json
    assert seawall("profile", by_year, "--jobs", 2, "--json").json == alone


def test_a_bad_row_in_a_job_names_its_file(seawall, folder):
    (folder / "a.csv").write_text("x,y\n1,2\n")
    (folder / "b.csv").write_text("x,y\n1,2\n3\n4,5\n")
    outcome = seawall("profile", "a.csv", "b.csv", "--jobs", 2)
    assert (outcome.status, outcome.out) == (2, "")
    assert "b.csv, line 3" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.csv --every 5 --jobs 2", "one job"),
        ("a.csv --jobs 2 --scheduler here", "not both"),
        ("a.csv - --jobs 2", "pipe"),
        ("a.csv --window 5 --like old.seawall", "new keys"),
        ("empty", "no Parquet files"),
    ],
)
def test_a_mistake_is_explained(seawall, folder, arguments, cause):
    (folder / "a.csv").write_bytes(numbered(0, 3))
    (folder / "empty").mkdir()
    outcome = seawall("profile", *arguments.split())
    assert outcome.status == 2
    assert cause in outcome.err
