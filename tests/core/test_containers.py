"""A column gives the same result as a list of its values, whatever holds it."""

import datetime as dt
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest

import seawall as sw
from seawall.core import _items

NUMBERS = np.array([3.0, 1.0, 2.5, 3.0, -7.0, 0.0])
WORDS = ["b", "", "a longer word, with ü", "b", None]
DAYS = [dt.date(2020, 2, 29), dt.date(1969, 12, 31), None]
MOMENTS = [dt.datetime(2020, 2, 29, 1, 2, 3), dt.datetime(1969, 12, 31), None]
INSTANTS = [moment and moment.replace(tzinfo=dt.UTC) for moment in MOMENTS]
SPANS = [dt.timedelta(seconds=90), dt.timedelta(days=-2), None]
PRICES = [Decimal("1.50"), Decimal("-0.10"), Decimal("2.00"), None]
IDS = [uuid.UUID(int=5), None, uuid.UUID(int=2**127)]


def frozen(array):
    array = array.copy()
    array.setflags(write=False)
    return array


RANKED = {
    "float32": (NUMBERS.astype(np.float32), NUMBERS),
    "float16": (NUMBERS.astype(np.float16), NUMBERS),
    "long double": (NUMBERS.astype(np.longdouble), NUMBERS),
    "strided": (np.repeat(NUMBERS, 2)[::2], NUMBERS),
    "reversed": (NUMBERS[::-1], NUMBERS[::-1]),
    "Fortran row": (np.asfortranarray([NUMBERS, NUMBERS + 1])[0], NUMBERS),
    "read-only": (frozen(NUMBERS), NUMBERS),
    "big-endian": (NUMBERS.astype(">f8"), NUMBERS),
    "big-endian integers": (np.array([1, -300], ">i2"), [1, -300]),
    "big-endian times": (np.array(MOMENTS, ">M8[s]"), MOMENTS),
    "unaligned": (np.frombuffer(b"x" + NUMBERS.tobytes(), offset=1), NUMBERS),
    "masked": (np.ma.array([1, 2, 3], mask=[0, 1, 0]), [1, None, 3]),
    "booleans": (np.array([True, False]), [1, 0]),
    "uint64": (np.array([2**64 - 1, 1], np.uint64), [2**64 - 1, 1]),
    "objects": (np.array([1, 2.5, None], object), [1, 2.5, None]),
    "range": (range(100), list(range(100))),
    "NumPy days": (np.array(DAYS, "M8[D]"), DAYS),
    "NumPy nanoseconds": (np.array(MOMENTS, "M8[ns]"), MOMENTS),
    "NumPy durations": (np.array(SPANS, "m8[ms]"), SPANS),
    "Arrow slice": (pa.array([9, None, 1, 2, None, 9])[1:5], [None, 1, 2, None]),
    "Arrow chunks": (pa.chunked_array([[1, 2], [], [None, 3]], pa.int8()), [1, 2, None, 3]),
    "Arrow booleans": (pa.array([True, True, None, False])[1:], [1, None, 0]),
    "Arrow NaN": (pa.array([np.nan, None, 1.5]), [None, None, 1.5]),
    "Arrow nulls": (pa.nulls(3), [None] * 3),
    "Arrow runs": (pc.run_end_encode(pa.array([1, 1, None, 2, 2]))[1:], [1, None, 2, 2]),
    "Arrow decimals": (pa.array(PRICES), PRICES),
    "Arrow date32": (pa.array(DAYS), DAYS),
    "Arrow date64": (pa.array(DAYS, pa.date64()), DAYS),
    "Arrow timestamps": (pa.array(MOMENTS, pa.timestamp("s")), MOMENTS),
    "Arrow zoned": (pa.array(INSTANTS, pa.timestamp("ns", "Asia/Tokyo")), INSTANTS),
    "Arrow times": (pa.array([dt.time(1, 2)], pa.time32("s")), [dt.time(1, 2)]),
    "Arrow durations": (pa.array(SPANS, pa.duration("ns")), SPANS),
    "pandas floats": (pd.Series([1.5, None], index=[7, 3]), [1.5, None]),
    "pandas Int64": (pd.Series([2**60 + 1, None], dtype="Int64"), [2**60 + 1, None]),
    "pandas index": (pd.RangeIndex(3), [0, 1, 2]),
    "pandas sparse": (pd.Series([1.0, None], dtype="Sparse[float]"), [1, None]),
    "pandas timestamps": (pd.Series(MOMENTS), MOMENTS),
    "pandas zoned": (pd.Series(INSTANTS).dt.tz_convert("America/Lima"), INSTANTS),
    "Polars integers": (pl.Series([1, None, 2]), [1, None, 2]),
    "Polars Int128": (pl.Series([1, None], dtype=pl.Int128), [1, None]),
    "Polars dates": (pl.Series(DAYS), DAYS),
    "Polars decimals": (pl.Series(PRICES), PRICES),
}
UNRANKED = {
    "NumPy text": (np.array(WORDS[:-1]), WORDS[:-1]),
    "NumPy StringDType": (np.array(WORDS, np.dtypes.StringDType(na_object=None)), WORDS),
    "NumPy bytes": (np.array([b"a", b"bc"]), [b"a", b"bc"]),
    "Arrow text": (pa.array(["skipped", *WORDS])[1:], WORDS),
    "Arrow large text": (pa.array(WORDS, pa.large_string()), WORDS),
    "Arrow text views": (pa.array(WORDS, pa.string_view()), WORDS),
    "Arrow dictionary": (pa.array(WORDS).dictionary_encode(), WORDS),
    "Arrow null in a dictionary": (
        pa.DictionaryArray.from_arrays([0, 1], ["a", None]),
        ["a", None],
    ),
    "Arrow fixed bytes": (pa.array([b"ab", None], pa.binary(2)), [b"ab", None]),
    "Arrow UUIDs": (pa.array([id and id.bytes for id in IDS], pa.uuid()), IDS),
    "pandas text": (pd.Series(WORDS, dtype="string"), WORDS),
    "pandas objects": (pd.Series(["a", np.nan, None], dtype=object), ["a", None, None]),
    "pandas categories": (pd.Series(WORDS, dtype="category"), WORDS),
    "pandas mixed categories": (pd.Series([1, "1", None], dtype="category"), [1, "1", None]),
    "Polars text": (pl.Series(WORDS), WORDS),
    "Polars categories": (pl.Series(WORDS, dtype=pl.Categorical), WORDS),
}


def fed(summary, batch):
    summary.update_many(batch)
    return summary


@pytest.mark.parametrize("name", RANKED | UNRANKED)
def test_a_column_counts_as_its_values(name):
    column, values = (RANKED | UNRANKED)[name]
    for make in (lambda: sw.Distinct(seed=1), sw.HeavyHitters):
        assert fed(make(), column).to_bytes() == fed(make(), list(values)).to_bytes()
    hitters = fed(sw.HeavyHitters(), column)
    assert hitters.missing == list(values).count(None)
    assert {hitter.item for hitter in hitters.top(100)} == set(values) - {None}


@pytest.mark.parametrize("name", [name for name in RANKED if name != "Arrow nulls"])
def test_a_column_ranks_as_its_values(name):
    column, values = RANKED[name]
    present = sorted(float(v) if isinstance(v, Decimal) else v for v in values if v is not None)
    quantiles = fed(sw.Quantiles(), column)
    assert [quantiles.quantile((i + 0.5) / len(present)) for i in range(len(present))] == present


@pytest.mark.parametrize(
    "name",
    [n for n in RANKED | UNRANKED if n.startswith("Arrow") or n in ("Polars text", "masked")],
)
def test_a_typed_column_is_not_read_item_by_item(name, monkeypatch):
    column, values = (RANKED | UNRANKED)[name]
    monkeypatch.setattr(_items, "encode", pytest.fail)
    summary = fed(sw.Distinct(), column)
    assert summary.n + summary.missing == len(values)


@pytest.mark.parametrize(
    ("batch", "cause"),
    [
        (np.zeros((2, 2)), r"shape \(2, 2\)"),
        (np.array([1j]), "complex"),
        (pd.DataFrame({"a": [1]}), "pass one of its columns"),
        (pa.table({"a": [1]}), "pass one of its columns"),
        (pa.array([[1]]), "list"),
    ],
)
def test_a_batch_that_holds_no_items_is_refused(batch, cause):
    with pytest.raises(sw.InputError, match=cause):
        sw.Distinct().update_many(batch)


@pytest.mark.parametrize("container", [list, iter, np.array, pa.array, pd.Series, pl.Series])
def test_weights_line_up_with_items_across_pieces(container):
    items = pa.chunked_array([np.arange(70_001) % 3, np.arange(70_001, 140_000) % 3])
    hitters = sw.HeavyHitters()
    hitters.update_many(items, container((np.arange(140_000) % 3 * 10).tolist()))
    assert [hitters.count(item).value for item in range(3)] == [0, 466_670, 933_320]
