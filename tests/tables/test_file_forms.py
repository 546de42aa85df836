"""An awkward file gives the same profile as the clean one."""

import bz2
import gzip
import io
import json
import lzma
import zipfile

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
import pytest

from seawall.tables._reading import options

CLEAN = (
    "id,city,fare,day\n"
    "007,Zürich,1234.5,2024-01-31\n"
    "012,São Paulo,,2024-02-15\n"
    "013,Zürich,-0.25,2024-03-01\n"
)
TABLE = pyarrow.csv.read_csv(
    io.BytesIO(CLEAN.encode()),
    convert_options=pyarrow.csv.ConvertOptions(column_types={"id": pa.string()}),
)


def with_days(*days):
    text = CLEAN
    for iso, other in zip(("2024-01-31", "2024-02-15", "2024-03-01"), days, strict=True):
        text = text.replace(iso, other)
    return text


def zipped(data, *names):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, data)
    return buffer.getvalue()


def parquet(table):
    pyarrow.parquet.write_table(table, buffer := io.BytesIO())
    return buffer.getvalue()


JSON_LINES = "".join(json.dumps(row, default=str) + "\n" for row in TABLE.to_pylist())
FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "spaces after commas": CLEAN.replace(",", ", "),
    "all quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n"),
    "empty rows at the end": CLEAN + ",,,\n,,,\n",
    "a comma ends each line": CLEAN.replace("\n", ",\n"),
    "title": "Fares by city\n\n" + CLEAN,
    "padded title": "Fares by city,,,\n" + CLEAN,
    "NA": CLEAN.replace(",,", ",NA,"),
    "NULL": CLEAN.replace(",,", ",NULL,"),
    "day first": with_days("31/01/2024", "15/02/2024", "01/03/2024"),
    "month first": with_days("1/31/2024", "2/15/2024", "3/1/2024"),
    "month names": with_days("31 Jan 2024", "15 Feb 2024", "1 March 2024"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members": gzip.compress(CLEAN[:30].encode()) + gzip.compress(CLEAN[30:].encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zstd": pa.compress(CLEAN.encode(), "zstd", asbytes=True),
    "lz4": pa.compress(CLEAN.encode(), "lz4", asbytes=True),
    "zip": zipped(CLEAN, "fares.csv", "__MACOSX/._fares.csv"),
    "JSON Lines": JSON_LINES,
    "JSON Lines with blanks and CRLF": JSON_LINES.replace("\n", "\r\n\r\n"),
    "JSON Lines with absent keys": JSON_LINES.replace('"fare": null, ', ""),
    "JSON Lines with other dates": JSON_LINES.replace("-0", "/0", 1).replace("/01-", "/01/"),
    "JSON Lines in gzip": gzip.compress(JSON_LINES.encode()),
    "Parquet": parquet(TABLE),
    "Parquet in gzip": gzip.compress(parquet(TABLE)),
}


@pytest.fixture
def clean(seawall):
    outcome = seawall("profile", "-", "--json", stdin=CLEAN.encode())
    assert outcome.err == ""
    return outcome.json


def test_the_clean_file(clean):
    columns = clean["columns"]
    assert [facts["type"] for facts in columns.values()] == ["text", "text", "float", "date"]
    assert columns["id"]["top"][0]["item"] == "007"
    assert columns["city"]["top"][0] == {
        "item": "Zürich",
        "count": {"value": 2, "lower": 2, "upper": 2},
    }
    assert (columns["fare"]["missing"], columns["fare"]["quantiles"]["1"]) == (1, 1234.5)


@pytest.mark.parametrize("form", FORMS)
def test_from_a_path_a_pipe_and_in_tiny_blocks(seawall, folder, clean, form, monkeypatch):
    data = FORMS[form].encode() if isinstance(FORMS[form], str) else FORMS[form]
    (folder / "fares").write_bytes(data)
    assert seawall("profile", "fares", "--json").json == clean
    assert seawall("profile", "-", "--json", stdin=data).json == clean
    monkeypatch.setattr(options, "BLOCK_BYTES", 7)
    assert seawall("profile", "fares", "--json").json == clean


@pytest.mark.parametrize(
    ("form", "guess"),
    [
        ("Windows-1252", "--encoding"),
        ("decimal commas", "decimal commas"),
        ("bars", "--delimiter"),
        ("title", "--header-line"),
        ("day first", "day, month, year"),
    ],
)
def test_a_guess_is_told(seawall, form, guess):
    data = FORMS[form].encode() if isinstance(FORMS[form], str) else FORMS[form]
    assert guess in seawall("profile", "-", stdin=data).err


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"\n \n", "is empty"),
        (bytes(range(256)) * 4, "is binary"),
        (b'[{"a": 1}]', "JSON array"),
        ("Фёдор".encode("cp1251"), "--encoding"),
        (FORMS["gzip"][:-9], "damaged or cut short"),
        (FORMS["zstd"][:-9], "damaged or cut short"),
        (FORMS["zip"][:-9], "damaged or cut short"),
        (FORMS["Parquet"][:-9], "damaged or cut short"),
        (zipped(CLEAN, "a.csv", "b.csv"), "holds 2 files"),
        (zipped("", "xl/workbook.xml"), "Excel"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_explained(seawall, data, cause):
    outcome = seawall("profile", "-", stdin=data)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_a_header_alone_is_a_table_with_no_rows(seawall):
    for data in (b"id,city,fare,day\n", parquet(TABLE[:0])):
        report = seawall("profile", "-", "--json", stdin=data).json
        assert (report["rows"], list(report["columns"])) == (0, TABLE.column_names)
