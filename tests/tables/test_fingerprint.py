import datetime as dt
import hashlib
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seawall as sw

NOON = dt.datetime(2024, 2, 29, 12)
IN_OSLO = pa.array([NOON], pa.timestamp("ms", "Europe/Oslo"))

# The cells of a group are one value, and no two groups are.
GROUPS = [
    [1, 1.0, "1", " 1 ", "1.00", "1e0", "+1", Decimal("1.0"), np.array([1], np.uint8)],
    [0, -0.0, "-0", "0.0"],
    [0.1, "0.1", "0.10000000000000001", "1.000000000000000056e-01", Decimal("0.10")],
    [0.3, np.array([0.3], np.float32), pa.array([Decimal("0.300")])],
    [0.1 + 0.2, "0.30000000000000004"],
    ["0.10000000000000000001", Decimal("0.10000000000000000001")],
    ["1234567890123456.7"],
    ["1234567890123456.8", 1234567890123456.8],
    [2**53, float(2**53), "9007199254740992.0"],
    [2**53 + 1, "9007199254740993", "9007199254740993.0"],
    [2**63 - 1, "9223372036854775807"],
    [1e22, "1e22", "1E+22"],
    ["1e999"],
    ["1e-999"],
    [float("inf"), "inf", "Infinity"],
    ["01"],
    [True, "true", "TRUE", np.array([True])],
    [False, "False"],
    [None, "", "NA", "null", float("nan"), pd.NA, pd.NaT, pa.nulls(1), pa.nulls(1, pa.string())],
    [NOON, "2024-02-29 12:00", "2024-02-29T12:00:00.000", pd.Series([NOON])],
    [NOON.replace(tzinfo=dt.UTC), "2024-02-29T13:00:00+01:00", IN_OSLO],
    [NOON.date(), "2024-02-29", NOON.replace(hour=0), np.array(["2024-02-29"], "M8[D]")],
    ["2023-02-30"],
    [dt.time(1, 2, 3), "01:02:03", pa.array([dt.time(1, 2, 3)])],
    [uuid.UUID(int=5), str(uuid.UUID(int=5))],
    ["a", pd.Series(["a"], dtype="category"), pl.Series(["a"])],
    ["a "],
    [b"a", pa.array([b"a"])],
    [{"p": 1, "q": [2]}, {"q": [2.0], "p": 1}, pa.array([{"p": 1, "q": [2]}])],
]


def digest(cell, **settings):
    if isinstance(cell, pd.Series | pl.Series):
        table = (
            pd.DataFrame({"x": cell}) if isinstance(cell, pd.Series) else pl.DataFrame({"x": cell})
        )
    elif isinstance(cell, np.ndarray):
        table = np.rec.fromarrays([cell], names="x")
    else:
        table = pa.table({"x": cell}) if isinstance(cell, pa.Array) else [{"x": cell}]
    return sw.Fingerprint(1, **settings).digests(table)[0]


@pytest.mark.parametrize("group", GROUPS, ids=lambda group: str(group[0]))
def test_a_value_has_one_digest_in_every_form(group):
    assert [digest(cell) for cell in group] == [digest(group[0])] * len(group)


def test_different_values_have_different_digests_whatever_shares_their_column():
    together = sw.Fingerprint(1).digests([{"x": group[0]} for group in GROUPS])
    assert together == [digest(group[0]) for group in GROUPS]
    assert len(set(together)) == len(GROUPS)


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=20))
def test_floats_are_the_same_typed_or_printed(values):
    digests = sw.Fingerprint(1).digests
    typed = digests(pa.table({"x": values}))
    assert typed == digests(pa.table({"x": list(map(repr, values))}))
    assert len(set(typed)) == len(set(values))


def test_a_digest_is_sha256_of_the_named_cells():
    cells = b"\1\0\0\0a\x10\2\0\0\0\0\0\0\0hi" + b"\1\0\0\0b\0\7\0\0\0\0\0\0\0"
    row = {"b": 7, "gap": None, "a": "hi"}
    assert sw.Fingerprint(1).digests([row]) == [hashlib.sha256(cells).digest()]


def test_text_cannot_move_between_cells():
    rows = [{"a": "xy", "b": "z"}, {"a": "x", "b": "yz"}, {"a": "xyz"}, {"b": "xyz"}, {"ax": "yz"}]
    assert len(set(sw.Fingerprint(1).digests(rows))) == len(rows)


def test_verbatim_columns_keep_every_character():
    words = ["1", "1.0", " 1", "NA", "null", ""]
    assert len({digest(word, verbatim=["x"]) for word in words}) == len(words)


def test_chosen_columns_must_exist_and_others_are_ignored():
    fingerprint = sw.Fingerprint(1, ["a"])
    assert len(set(fingerprint.digests(pa.table({"a": [1, 1], "b": [1, 2]})))) == 1
    with pytest.raises(sw.InputError, match="no column 'a'"):
        fingerprint.update_many(pa.table({"b": [1]}))
