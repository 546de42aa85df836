"""Python's equality decides which items are the same."""

import datetime as dt
import enum
import uuid
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seawall as sw
from seawall.core import _items
from seawall.core._canonical import canonical

ZONES = st.sampled_from([None, dt.UTC, dt.timezone(dt.timedelta(hours=5, minutes=30))])
NUMBERS = (
    st.integers(-3, 3)
    | st.integers(-(2**70), 2**70)
    | st.floats(allow_nan=False)
    | st.decimals(allow_nan=False)
    | st.decimals(-100, 100, places=2)
    | st.booleans()
)
SCALARS = (
    NUMBERS
    | st.text(st.characters(), max_size=20)
    | st.binary(max_size=20)
    | st.uuids()
    | st.dates()
    | st.times()
    | st.datetimes(dt.datetime(2, 1, 1), dt.datetime(9998, 1, 1), timezones=ZONES)
    | st.timedeltas(dt.timedelta(days=-(10**6)), dt.timedelta(days=10**6))
)
ITEMS = st.recursive(SCALARS, lambda inner: st.lists(inner, max_size=3).map(tuple), max_leaves=4)


class Level(enum.IntEnum):
    LOW = 1


def distinct(items):
    in_a_batch, singly = sw.Distinct(), sw.Distinct()
    in_a_batch.update_many(items)
    for item in items:
        singly.update(item)
    assert in_a_batch.estimate() == singly.estimate()
    return singly.estimate().value


@pytest.mark.parametrize(
    "group",
    [
        [1, 1.0, np.int32(1), True, np.True_, np.float32(1), Decimal("1.00"), Level.LOW],
        [0.0, -0.0, 0, False, Decimal("-0")],
        [2**64, 2.0**64, Decimal(2**64)],
        [2**63, np.uint64(2**63), 2.0**63, pa.scalar(2**63, pa.uint64())],
        [0.5, Decimal("0.50"), np.float16(0.5)],
        ["é", np.str_("é"), pa.scalar("é")],
        [(1, "a"), (1.0, "a"), (True, np.str_("a"))],
        [dt.datetime(2020, 1, 2), pd.Timestamp("2020-01-02"), np.datetime64("2020-01-02", "ns")],
        [dt.datetime(2020, 1, 2, tzinfo=dt.UTC), pd.Timestamp("2020-01-02 01:00+01:00")],
        [dt.timedelta(days=1), pd.Timedelta(hours=24), np.timedelta64(86_400, "s")],
    ],
)
def test_equal_values_are_one_item(group):
    assert distinct(group) == 1


@pytest.mark.parametrize(
    "group",
    [
        [1, "1", b"1", (1,), ((1,),)],
        [(1, 23), (12, 3), ("1", "23"), ("12", "3"), ("123",), ("", "123")],
        [2**53, 2**53 + 1],
        [2.0**53, 2**53 + 1, 0.5],
        [-1, 2**64 - 1, 2**64, 2**128 - 1, -(2**63), 2**63],
        ["", b"", (), "\0", "\0\0", "\ud800"],
        [0.1, Decimal("0.1"), np.float32(0.1)],
        [0, dt.date(1970, 1, 1), dt.datetime(1970, 1, 1), dt.timedelta(0), dt.time(0)],
        [dt.datetime(2020, 1, 2), dt.datetime(2020, 1, 2, tzinfo=dt.UTC)],
        [pd.Timestamp(1), pd.Timestamp(2)],
        [uuid.UUID(int=1), uuid.UUID(int=1).bytes, str(uuid.UUID(int=1))],
    ],
)
def test_unequal_values_are_different_items(group):
    assert distinct(group) == len(group)


@pytest.mark.parametrize("kind", [sw.Distinct, sw.HeavyHitters, sw.Quantiles])
def test_missing_values_are_skipped_and_counted(kind):
    gaps = [None, float("nan"), np.float32("nan"), pd.NA, pd.NaT, np.datetime64("NaT", "s")]
    gaps += [Decimal("NaN"), pa.scalar(None, pa.int64())]
    summary = kind()
    summary.update_many([*gaps, 7])
    for gap in gaps:
        summary.update(gap, 10)
    assert (summary.n, summary.missing) == (1, 11 * len(gaps))


@pytest.mark.parametrize("item", [object(), [1], {1}, {"a": 1}, 1j, Fraction(1, 3), np.zeros(2)])
def test_an_unknown_type_is_refused_by_name(item):
    with pytest.raises(sw.InputError, match=type(item).__name__):
        sw.Distinct().update(item)


def test_a_tuple_nested_without_end_is_refused():
    item = ()
    for _ in range(5000):
        item = (item,)
    with pytest.raises(sw.InputError, match="nested"):
        sw.Distinct().update(item)


@given(st.lists(ITEMS, max_size=12))
def test_items_are_equal_exactly_when_python_says_so(items):
    assert distinct(items) == len(set(items))


@given(NUMBERS)
def test_a_number_is_the_same_item_in_every_type_that_holds_it(number):
    forms = [number, Decimal(number), float(number)]
    assert len({_items.encode(form) for form in forms}) == len(set(forms))


@given(ITEMS)
def test_an_item_comes_back_equal(item):
    assert _items.decode(*_items.encode(item)) == item
    assert _items.is_canonical(*_items.encode(item))


@given(st.lists(st.floats(allow_nan=False), min_size=1))
def test_the_float_kernel_matches_the_definition(values):
    keys, _ = canonical(np.array(values))
    assert [keys.encoded(i) for i in range(len(values))] == list(map(_items.encode, values))


@pytest.mark.parametrize(
    "kind", [pa.decimal32(9, 2), pa.decimal64(18, 6), pa.decimal128(38, 10), pa.decimal256(60, 30)]
)
@given(data=st.data())
def test_the_decimal_kernel_matches_the_definition(kind, data):
    limit = 10**kind.precision - 1
    round_numbers = st.builds(
        lambda n, zeros: n * 5**zeros, st.integers(-99, 99), st.integers(0, 9)
    )
    digits = data.draw(st.lists(st.integers(-limit, limit) | round_numbers, min_size=1))
    values = [Decimal(f"{d}e{-kind.scale}") for d in digits]
    keys, _ = canonical(pa.array(values, kind))
    assert [keys.encoded(i) for i in range(len(values))] == list(map(_items.encode, values))
