"""What goes into a sample comes out of it, before and after saving."""

import datetime as dt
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
from seawall.core import _format
from tests.core.test_containers import RANKED, UNRANKED
from tests.core.test_items import SCALARS

COLUMNS = {"city": ["Oslo", None, "Lima"], "seats": [1, 2, 3], "stops": [[1], [], None]}
ROWS = pa.table(COLUMNS).to_pylist()
VALUES = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=3) | st.tuples(inner) | st.dictionaries(SCALARS, inner, max_size=2)
    ),
    max_leaves=5,
)


def whole(*batches):
    """A sample that keeps everything, after a trip through its saved bytes."""
    sampler = sw.Reservoir(1000)
    for batch in batches:
        sampler.update_many(batch)
    loaded = sw.from_bytes(sampler.to_bytes())
    assert loaded.sample == sampler.sample
    assert loaded.to_bytes() == sampler.to_bytes()
    return loaded


@given(st.lists(VALUES, max_size=6))
def test_any_items_come_back_equal_and_with_their_types(items):
    sample = whole(items[:3], items[3:]).sample
    assert sample == items
    assert list(map(type, sample)) == list(map(type, items))


def test_awkward_items():
    items = [True, 1, 1.0, -0.0, 2**20_000, "\ud83d\ude00", Decimal("1.50"), {"$array": 1}]
    items += [uuid.UUID(int=3), {"int": "0x1"}, (None, float("inf"))]
    singly = sw.Reservoir(99)
    for item in items:
        singly.update(item)
    for sample in (whole(items).sample, singly.sample, whole(*([item] for item in items)).sample):
        assert sample == items
        assert list(map(type, sample)) == list(map(type, items))


@pytest.mark.parametrize("name", RANKED | UNRANKED)
def test_a_column_is_sampled_as_its_values(name):
    column, values = (RANKED | UNRANKED)[name]
    sampler = whole(column, column)
    assert sampler.sample == [value for value in values if value is not None] * 2
    assert sampler.missing == 2 * list(values).count(None)


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        pa.table(COLUMNS),
        pa.record_batch(COLUMNS),
        pl.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS, dtype=object),
    ],
    ids=lambda table: type(table).__name__,
)
def test_rows_come_back_whole_with_their_gaps(table):
    sampler = whole(table, table)
    assert sampler.sample == sampler.to_arrow().to_pylist() == ROWS * 2


def test_arrow_types_survive():
    table = pa.table(
        {
            "small": pa.array([1, None], pa.int8()),
            "when": pa.array([1, 2], pa.timestamp("ns", "Asia/Tokyo")),
            "price": pa.array([Decimal("1.50"), None], pa.decimal128(9, 2)),
            "tags": pa.array([{"a": 1}, None], pa.map_(pa.string(), pa.int32())),
            "inner": pa.StructArray.from_arrays([pa.array(["a", "b"]).dictionary_encode()], ["x"]),
        }
    )
    assert whole(table, table).to_arrow().equals(pa.concat_tables([table, table]))


@pytest.mark.parametrize("kind", [sw.Reservoir, sw.WeightedReservoir])
def test_the_cells_of_a_sampled_row_stay_together(kind):
    sampler = kind(50, seed=0)
    for start in range(0, 100_000, 10_000):
        numbers = np.arange(start, start + 10_000)
        frame = pd.DataFrame({"n": numbers, "text": pd.Categorical(numbers.astype(str))})
        sampler.update_many(frame if start % 20_000 else pl.from_pandas(frame[["text", "n"]]))
    assert len({row["n"] for row in sampler.sample}) == 50
    assert all(row["text"] == str(row["n"]) for row in sampler.sample)


def test_points_are_tuples():
    sampler = whole(np.asfortranarray([[1.5, 2], [3, 4]]), np.array([[5, 6]], ">i4"))
    sampler.update(np.array([7, 8]))
    assert sampler.sample == [(1.5, 2), (3, 4), (5, 6), (7, 8)]


def test_the_caller_shares_nothing_with_the_sample():
    row, points = {"stops": [1]}, np.zeros((1, 2))
    rows, spots = sw.Reservoir(5), whole()
    rows.update(row)
    spots.update_many(points)
    row["stops"].append(2)
    rows.sample[0]["stops"].append(3)
    points += 1
    assert (rows.sample, spots.sample) == ([{"stops": [1]}], [(0, 0)])


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        (np.ones((1, 2)), np.ones((1, 3)), "has 2 and these rows have 3"),
        (pa.table({"a": [1]}), pa.table({"a": [1], "b": [2]}), "has 1 and these rows have 2"),
        (pa.table({"a": [1]}), np.ones((1, 1)), "do not mix"),
    ],
)
def test_a_change_of_columns_is_refused(first, second, cause):
    with pytest.raises(sw.InputError, match=cause):
        whole(first).update_many(second)
    with pytest.raises(sw.MergeError, match=cause):
        whole(first).merge(whole(second))


def test_a_bad_cell_is_refused_whether_or_not_its_row_is_chosen():
    with pytest.raises(sw.InputError, match=r"column 'x'.*object"):
        sw.Bernoulli(1e-9).update_many(pd.DataFrame({"x": [1, object()]}))


@pytest.mark.parametrize("sampler", [sw.Reservoir(5), sw.Bernoulli(0.5)], ids=repr)
def test_fractions_of_a_repeat_are_refused(sampler):
    with pytest.raises(sw.InputError, match="WeightedReservoir"):
        sampler.update(1, 0.5)
    with pytest.raises(sw.InputError, match="WeightedReservoir"):
        sampler.update_many([1], [0.5])
    assert sampler.n == 0


def test_a_vast_number_of_repeats_is_counted_and_not_listed():
    sampler = sw.Bernoulli(0.5, seed=0)
    sampler.update_many(["a", "b"], [3 * 10**15, 10**15])
    assert sampler.size == pytest.approx(2e15)
    assert sampler.heavy(0.5)[0].count.value == pytest.approx(3e15)
    with pytest.raises(sw.InputError, match="can be listed"):
        sampler.to_arrow()


@pytest.mark.parametrize(
    "items", [["a", b"a"], [1, "a"], [dt.date(2024, 1, 1), dt.datetime(2024, 1, 1, 5)]]
)
def test_arrow_is_refused_where_it_would_change_a_value(items):
    with pytest.raises(sw.InputError, match="no one Arrow type"):
        whole(items).to_arrow()


def with_entry_data(sampler, change):
    tree = _format.unpack(sampler.to_bytes())
    entries = tree["state"]["entries"]
    entries["data"] = np.frombuffer(change(entries["data"].tobytes()), np.uint8)
    return _format.pack(tree)


@pytest.mark.parametrize(
    "batch",
    [pa.array(["ab", "c"]), [b"a", (1, Decimal(2)), {"k": dt.date.min}]],
    ids=["Arrow", "values"],
)
def test_damage_behind_a_valid_checksum_is_refused_or_harmless(batch):
    sampler, refused = whole(batch), 0
    size = len(_format.unpack(sampler.to_bytes())["state"]["entries"]["data"])
    for at, byte in ((at, byte) for at in range(size) for byte in b"\0\x319\xff"):
        data = with_entry_data(sampler, lambda d: d[:at] + bytes([byte]) + d[at + 1 :])  # noqa: B023
        try:
            loaded = sw.from_bytes(data)
        except sw.FormatError:
            refused += 1
        else:
            assert len(loaded.sample) == len(batch)
    assert refused > size


def test_compressed_arrow_is_refused():
    batch, sink = pa.record_batch([["ab"]], ["values"]), pa.BufferOutputStream()
    with pa.ipc.new_stream(
        sink, batch.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")
    ) as out:
        out.write(batch)
    with pytest.raises(sw.FormatError, match="compressed"):
        sw.from_bytes(with_entry_data(whole(pa.array(["ab"])), lambda _: sink.getvalue()))
