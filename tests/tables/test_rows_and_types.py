"""How rows are cut and columns are typed."""

import csv
import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from seawall.tables._reading import options
from seawall.tables._reading.reader import Reading, table_files

CELLS = st.text('ab ,"\n\ré', max_size=6)


@pytest.fixture
def column(seawall):
    """Gives the report on a column of these cells, and what was said about it."""

    def read(cells, *arguments):
        csv.writer(text := io.StringIO()).writerows([("n", "x"), *enumerate(cells)])
        outcome = seawall("profile", "-", "--json", *arguments, stdin=text.getvalue().encode())
        return outcome.json["columns"]["x"], outcome.err

    return read


def items(facts):
    return {hitter["item"]: hitter["count"]["value"] for hitter in facts["top"]}


@given(st.lists(st.tuples(CELLS, CELLS), max_size=12), st.integers(1, 60), st.booleans())
def test_cells_come_back_as_the_csv_module_wrote_them(folder, monkeypatch, rows, block, quote_all):
    rows = [(str(i), *row) for i, row in enumerate(rows)]
    with open("table.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file, quoting=int(quote_all)).writerows([("n", "a", "b"), *rows])
    monkeypatch.setattr(options, "BLOCK_BYTES", block)
    found = [
        row
        for file in table_files(Reading(["table.csv"], options.ReadOptions(), pytest.fail))
        for piece in file.pieces
        for row in zip(*(cells.to_pylist() for cells in piece.columns.values()), strict=True)
    ]
    assert found == rows


@pytest.mark.parametrize(
    ("cells", "kind", "expected"),
    [
        (["1", " 1 ", "+1", "-0"], "integer", {1: 3, 0: 1}),
        (["1", "1.0", "1e0", ".5"], "float", {1: 3, 0.5: 1}),
        (["inf", "1.5"], "float", {"Infinity": 1, 1.5: 1}),
        (["7", "007"], "text", {"7": 1, "007": 1}),
        (["+4712345678"], "text", {"+4712345678": 1}),
        (
            ["9007199254740993", "9007199254740992", "0.5"],
            "float",
            {2**53 + 1: 1, 2**53: 1, 0.5: 1},
        ),
        (["1" * 25, "1" * 24 + "2"], "text", {"1" * 25: 1, "1" * 24 + "2": 1}),
        (["1e999"], "text", {"1e999": 1}),
        (["TRUE", "true", "False"], "boolean", {True: 2, False: 1}),
        (["2024-02-30"], "text", {"2024-02-30": 1}),
        (
            ["2024-01-01T01:00+01:00", "2024-01-01 00:00Z"],
            "zoned timestamp",
            {"2024-01-01T00:00:00Z": 2},
        ),
        (["1/31/2024 12:05 AM"], "timestamp", {"2024-01-31T00:05:00": 1}),
        (["", "NA", "null"], "empty", {}),
    ],
)
def test_a_column_is_typed_only_where_no_value_changes(column, cells, kind, expected):
    facts, _ = column(cells)
    assert (facts["type"], items(facts)) == (kind, expected)


def test_a_type_that_changes_after_a_million_rows_drops_nothing(seawall):
    data = b"n,x\n" + b"1,1.50\n1,1.5\n" * 600_000 + b"1,unknown\n"
    outcome = seawall("profile", "-", "--json", stdin=data)
    facts = outcome.json["columns"]["x"]
    assert (facts["type"], facts["quantiles"]) == ("text", {})
    assert items(facts) == {"1.50": 600_000, "1.5": 600_000, "unknown": 1}
    assert "row 1,200,001 holds 'unknown'" in outcome.err


def test_an_ambiguous_date_stays_text_until_an_option_settles_it(column):
    facts, said = column(["01/02/2024", "03/04/2024"])
    assert facts["type"] == "text"
    assert "--types" in said
    assert column(["01/02/2024"], "--types", "x=%d/%m/%Y")[0]["quantiles"]["0"] == "2024-02-01"


@pytest.mark.parametrize(("other", "expected"), [("2,5", 1200), ("2.5", 1.2)])
def test_another_column_shows_what_a_point_means(seawall, other, expected):
    outcome = seawall("profile", "-", "--json", stdin=f"a;b\n1.200;{other}\n".encode())
    assert items(outcome.json["columns"]["a"]) == {expected: 1}
    assert "column 'a' is read with decimal" in outcome.err


def test_given_types(column):
    assert items(column(["007", "7"], "--types", "x=integer")[0]) == {7: 2}
    assert items(column(["NA", "1", ""], "--types", "x=text")[0]) == {"NA": 1, "1": 1}
    facts, said = column(["1", "two", "3"], "--types", "x=integer", "--skip-bad-rows")
    assert items(facts) == {1: 1, 3: 1}
    assert "row 2: 'two' in column 'x' is not integer" in said


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('a,b\n"x\ny",2\n3\n4,5\n', "line 4: the row has 1 field"),
        ("a,b\n1,2\n3,4,5\n6,7\n", "line 3: the row has 3 fields"),
        ('a,b\n1,2\n3,"open\n4,5\n', "line 3: a quote is never closed"),
        ('{"a": 1}\n{"a": \n{"a": 3}\n', "line 2: the line is not a whole JSON object"),
        ('{"a": 1}\n\n[2]\n{"a": 3}\n', "line 3: the line holds an array"),
    ],
)
def test_a_bad_row_stops_the_run_or_is_counted(seawall, text, fault):
    Path("table").write_text(text)
    stopped = seawall("profile", "table")
    assert stopped.status == 2
    assert f"table, {fault}" in stopped.err
    skipped = seawall("profile", "table", "--json", "--skip-bad-rows")
    assert skipped.json["rows"] == 2
    assert "skipped 1 bad row" in skipped.err


def test_repeated_and_empty_names_are_made_unique(seawall):
    outcome = seawall("profile", "-", "--json", stdin=b"a,a,,a_2\n1,2,3,4\n")
    assert list(outcome.json["columns"]) == ["a", "a_3", "column_3", "a_2"]
    assert "empty or repeated" in outcome.err


def test_options_that_settle_the_layout(seawall):
    data = "# note\n1:é\n2:b\n".encode("cp850")
    arguments = ["--delimiter", ":", "--encoding", "cp850", "--no-header", "--header-line", "2"]
    report = seawall("profile", "-", "--json", *arguments, stdin=data).json
    assert items(report["columns"]["column_2"]) == {"é": 1, "b": 1}


@pytest.mark.parametrize("block", [16, 1 << 20])
def test_json_values_keep_their_own_types(seawall, monkeypatch, block):
    monkeypatch.setattr(options, "BLOCK_BYTES", block)
    data = b'{"a": 1, "b": "NA"}\n' * 3 + b'{"a": 9007199254740993, "b": 1, "c": {"d": [1]}}\n'
    a, b, c = seawall("profile", "-", "--json", stdin=data).json["columns"].values()
    assert items(a) == {1: 3, 2**53 + 1: 1}
    assert (b["type"], items(b)) == ("mixed", {"NA": 3, 1: 1})
    assert (c["type"], c["missing"]) == ("nested", 3)
