import datetime as dt
import json
import math
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import seawall as sw

COLUMNS = {"city": ["Oslo", None, "Oslo"], "fare": [7.5, 3.0, None], "seats": [1, 2, 2]}


def profile_of(*batches, **arguments):
    profile = sw.Profile(**arguments)
    for batch in batches:
        profile.update_many(batch)
    return profile


def facts_of(*batches):
    """The report on one column, which must be the same whether streamed or merged."""
    streamed = profile_of(*batches)
    merged = streamed.spawn()
    for batch in batches:
        shard = streamed.spawn()
        shard.update_many(batch)
        merged.merge(shard)
    report = sw.from_bytes(streamed.to_bytes()).to_dict()
    assert json.loads(json.dumps(merged.to_dict(), allow_nan=False)) == report
    return report["columns"]["x"]


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(COLUMNS),
        pl.DataFrame(COLUMNS),
        pa.table(COLUMNS),
        pa.record_batch(COLUMNS),
        pa.table(COLUMNS).to_reader(max_chunksize=2),
    ],
    ids=lambda table: type(table).__name__,
)
def test_every_kind_of_table_gives_the_same_profile(table):
    assert profile_of(table).to_dict() == profile_of(pa.table(COLUMNS).to_pylist()).to_dict()


def test_a_structured_array_is_a_table():
    profile = profile_of(np.array([(1, "a"), (2, "b")], [("n", "i4"), ("s", "U1")]))
    assert [profile[name].type for name in profile] == ["integer", "text"]


@pytest.mark.parametrize(
    ("value", "kind", "shown"),
    [
        (True, "boolean", True),
        (2**62 + 1, "integer", 2**62 + 1),
        (2.0, "float", 2.0),
        (-math.inf, "float", "-Infinity"),
        (Decimal("1.10"), "decimal", 1.1),
        (dt.date(2024, 2, 29), "date", "2024-02-29"),
        (dt.datetime(2024, 2, 29, 1), "timestamp", "2024-02-29T01:00:00"),
        (dt.datetime(2024, 2, 29, tzinfo=dt.UTC), "zoned timestamp", "2024-02-29T00:00:00Z"),
        (dt.time(1, 2), "time", "01:02:00"),
        (dt.timedelta(seconds=1.5), "duration", "PT1.5S"),
        ("007", "text", "007"),
        (b"\xff", "binary", "0xff"),
        (uuid.UUID(int=1), "uuid", str(uuid.UUID(int=1))),
        ([1, 2], "nested", "[1,2]"),
        ({"b": 1, "a": "z"}, "nested", '{"a":"z","b":1}'),
    ],
)
def test_each_type_is_named_and_written_as_json(value, kind, shown):
    for batch in ([{"x": value}, {"x": None}], pa.table({"x": [value, None]})):
        facts = facts_of(batch)
        assert (facts["type"], facts["missing"]) == (kind, 1)
        assert repr(facts["top"][0]["item"]) == repr(shown)
        assert facts["quantiles"].get("0.5", shown) == shown


@pytest.mark.parametrize(
    ("first", "second", "kind"),
    [
        (1, 0.5, "float"),
        (1, Decimal("0.1"), "decimal"),
        (1, "1", "mixed"),
        (2**62 + 1, 0.5, "float"),
        (10**30, 1, "integer"),
        (dt.date(2024, 1, 1), dt.datetime(2024, 1, 1), "mixed"),
        (pd.Timestamp(1), dt.datetime(9999, 1, 1), "timestamp"),
        ([1], 1, "mixed"),
    ],
)
def test_a_column_whose_type_changes_loses_no_value(first, second, kind):
    early, late = [{"x": first}] * 5000, [{"x": second}]
    for batches in ((early, late), (late, early), (early + late,)):
        facts = facts_of(*batches)
        assert (facts["type"], facts["distinct"]["value"]) == (kind, 2)
        assert [hitter["count"]["value"] for hitter in facts["top"]] == [5000, 1]


def test_rounding_wide_integers_for_a_late_fraction_keeps_the_ranks():
    facts = facts_of(pa.table({"x": 2**62 + np.arange(20_000)}), pa.table({"x": [0.5]}))
    assert facts["quantiles"]["0"] == 0.5
    assert abs(facts["quantiles"]["0.5"] - (2**62 + 10_000)) <= 1024


def test_dicts_may_differ_in_their_keys():
    profile = profile_of([{"a": 1}, {"a": 2}], [{"b": "x"}])
    assert (profile["a"].missing, profile["b"].missing) == (1, 2)


def test_tables_may_differ_only_in_the_order_of_their_columns():
    profile = profile_of(pa.table({"a": [1], "b": [2]}), pa.table({"b": [2], "a": [1]}))
    before = profile.to_bytes()
    with pytest.raises(sw.InputError, match="has 2 and these rows have 3; 'c' is new"):
        profile.update_many(pa.table({"a": [1], "b": [2], "c": [3]}))
    assert profile.to_bytes() == before
    assert profile["a"].distinct.estimate().value == 1


def test_a_table_with_no_rows_keeps_its_columns():
    assert profile_of(pa.table({"a": pa.array([], pa.int8())}))["a"].type == "empty"


def test_chosen_columns():
    assert profile_of(pa.table(COLUMNS), columns=["seats", "city"]).columns == ("seats", "city")
    with pytest.raises(sw.InputError, match="no column 'Fare'; did you mean 'fare'"):
        profile_of(pa.table(COLUMNS), columns=["Fare"])
    with pytest.raises(sw.InputError, match="list of names"):
        sw.Profile("fare")


def test_each_column_has_its_own_key():
    profile = profile_of([{"a": 1, "b": 1}])
    with pytest.raises(sw.MergeError, match="hash keys"):
        profile["a"].distinct.merge(profile["b"].distinct)


def test_a_column_that_was_handed_out_is_a_copy():
    profile = profile_of(pa.table(COLUMNS))
    profile["fare"].quantiles.update(99.0)
    assert profile["fare"].quantiles.quantile(1) == 7.5
