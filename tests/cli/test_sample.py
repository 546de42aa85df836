import datetime as dt
import zipfile
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.flights import flights_path
from tests.statistics import follows


def test_real_rows_are_copied_as_written_and_in_order(seawall):
    with zipfile.ZipFile(flights_path()) as archive:
        header, *rows = archive.read("flights.csv").decode().splitlines()
    places = {row: place for place, row in enumerate(rows)}
    first, *sample = seawall("sample", flights_path(), "-n", 5000, "--seed", 1).out.splitlines()
    found = [places[row] for row in sample]
    assert (first, len(set(found)), found) == (header, 5000, sorted(found))
    assert follows([place * 8 // len(rows) for place in found], dict.fromkeys(range(8), 1 / 8))


def test_epsilon_sets_the_size(seawall):
    outcome = seawall("sample", flights_path(), "--epsilon", 0.1, "-o", "a.parquet")
    assert outcome.err == "note: kept 9,932 of 336,776 rows\n"
    table = pq.read_table("a.parquet")
    assert table.shape == (9932, 19)
    assert (table["dep_time"].type, table["time_hour"].type) == (
        pa.int64(),
        pa.timestamp("us", "UTC"),
    )
    assert table["dep_time"].null_count > 0


def test_runs_differ_unless_they_are_seeded(seawall):
    data = b"n\n" + b"".join(b"%d\n" % n for n in range(9999))
    seeded = [seawall("sample", "-", "-n", 9, "--seed", 3, stdin=data).out for _ in range(2)]
    fresh = [seawall("sample", "-", "-n", 9, stdin=data).out for _ in range(2)]
    assert len({*seeded, *fresh}) == 3


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ('id,note\n007,"a, ""b""\nc"\n1.50,NA\n,é\n', []),
        ("a;b\n1,5;-2,5\n", []),
        ("a\tb\n1\t+4\n", []),
        ("1,2\n3,4\n", ["--no-header"]),
        ('a\n""\nx\n', []),
        ("a,b\n", []),
    ],
)
def test_a_short_table_is_kept_whole(seawall, text, arguments):
    assert seawall("sample", "-", "-n", 9, *arguments, stdin=text.encode()).out == text


def test_formulas_are_guarded_unless_an_exact_copy_is_asked_for(seawall):
    text = "=a,b\n=1+2,-3\n@x,-1e-5\n-2+A1,-\n"
    guarded = seawall("sample", "-", "-n", 9, stdin=text.encode())
    assert guarded.out == "'=a,b\n'=1+2,-3\n'@x,-1e-5\n'-2+A1,-\n"
    assert "--exact" in guarded.err
    assert seawall("sample", "-", "-n", 9, "--exact", stdin=text.encode()).out == text


def test_parquet_types_are_judged_on_every_row(seawall):
    data = b"zip,day\n00501,31/01/2024\n" + b"10001,01/02/2024\n" * 9999
    seawall("sample", "-", "-n", 1, "--seed", 0, "-o", "a.parquet", stdin=data)
    assert pq.read_table("a.parquet").to_pylist() == [{"zip": "10001", "day": dt.date(2024, 2, 1)}]


def test_parquet_keeps_its_types_and_becomes_readable_text(seawall):
    table = pa.table(
        {
            "small": pa.array([1, None], pa.int8()),
            "price": [Decimal("1.50"), None],
            "when": pa.array([1, None], pa.timestamp("ns", "UTC")),
            "tags": [["a", "b"], None],
            "ok": [True, None],
        }
    )
    pq.write_table(table, "in.parquet")
    seawall("sample", "in.parquet", "-n", 9, "-o", "out.parquet")
    assert pq.read_table("out.parquet").equals(pq.read_table("in.parquet"))
    seawall("sample", "in.parquet", "-n", 9, "-o", "out.tsv")
    assert Path("out.tsv").read_text().splitlines()[1:] == [
        '1\t1.50\t1970-01-01T00:00:00.000000001Z\t"[""a"", ""b""]"\ttrue',
        "\t\t\t\t",
    ]
    pq.write_table(table[:0], "empty.parquet")
    seawall("sample", "empty.parquet", "-n", 9, "-o", "out.parquet")
    assert pq.read_table("out.parquet").schema.equals(pq.read_schema("empty.parquet"))


def test_ragged_and_mixed_json_loses_nothing(seawall):
    data = b'{"a": 1, "c": {}}\n{"a": "x", "b": 2.5}\n'
    assert seawall("sample", "-", "-n", 9, stdin=data).out == "a,c,b\n1,{},\nx,,2.5\n"
    outcome = seawall("sample", "-", "-n", 9, "-o", "a.parquet", stdin=data)
    assert "written as text" in outcome.err
    assert pq.read_table("a.parquet").to_pydict() == {
        "a": ["1", "x"],
        "c": ["{}", None],
        "b": [None, 2.5],
    }


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "either -n"),
        ("-n 1 --epsilon 0.1", "either -n"),
        ("-n -1", "at least 1"),
        ("-n 1 -o a.csv", "is an input"),
        ("-n 1 -o b.xlsx", ".csv, .tsv or .parquet"),
        ("b.csv -n 1", "b.csv: the columns changed"),
    ],
)
def test_a_mistake_is_explained(seawall, arguments, cause):
    Path("a.csv").write_text("a\n1\n")
    Path("b.csv").write_text("b\n1\n")
    outcome = seawall("sample", "a.csv", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
