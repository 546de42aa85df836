import datetime as dt
from collections import Counter

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seawall as sw
from tests import twins
from tests.conformance.cases import CASES

WRAPPERS = ("Window", "Decayed", "History", "SmoothHistogram")
events = st.lists(st.tuples(st.integers(0, 9), st.integers(-25, 12)), max_size=60)


def exact_window(items, times, span):
    clock = np.maximum.accumulate(times)
    on_time = times > clock - span
    return items[on_time & (times > clock[-1] - span)], int((~on_time).sum())


@settings(max_examples=60)
@given(events=events.filter(len), cut=st.integers(1, 20), panes=st.integers(1, 7))
def test_bounds_hold_for_the_exact_window_of_events_in_any_order(events, cut, panes):
    items, jumps = np.array(events).T
    times = np.cumsum(jumps.clip(0)) + jumps.clip(max=0) + 0.5 * (items % 2)
    kinds = (sw.HeavyHitters, sw.Quantiles, sw.Distinct)
    counts, ranks, distinct = windows = [sw.Window(kind(), span=20, panes=panes) for kind in kinds]
    for end in range(cut, len(items) + cut, cut):
        for window in windows:
            window.update_many(items[end - cut : end], times=times[end - cut : end])
        inside, late = exact_window(items[:end], times[:end], 20)
        assert {window.late for window in windows} == {late}
        assert 0 <= counts.current().n - len(inside) <= counts.slack
        assert distinct.estimate().lower <= len(set(inside)) <= distinct.estimate().upper
        for x in range(10):
            assert counts.count(x).lower <= (inside == x).sum() <= counts.count(x).upper
            assert ranks.rank(x).lower - 1e-9 <= (inside <= x).mean() <= ranks.rank(x).upper + 1e-9
        for q in (0, 0.3, 0.5, 1):
            _, lower, upper = ranks.quantile_bounds(q)
            assert lower <= np.quantile(inside, q, method="inverted_cdf") <= upper
    for window in windows:
        assert sw.from_bytes(window.to_bytes()).to_bytes() == window.to_bytes()


@pytest.mark.parametrize("kind", [sw.Distinct, sw.HeavyHitters])
def test_the_last_items_come_with_at_most_a_pane_more(kind):
    window = sw.Window(kind(), size=100, panes=4)
    for item in range(1, 300):
        window.update(item)
        held = window.current().n
        assert min(item, 100) <= held < 125
        assert (window.slack == 0) == (held <= 100)
        assert window.n == window.now == item


@pytest.mark.parametrize("name", [name for name in CASES if name not in WRAPPERS])
def test_any_summary_can_be_windowed(name, rng):
    case, numbers = CASES[name], rng.zipf(1.3, 700) % 1000
    window = sw.Window(case.make(), size=300, panes=3)
    for part in np.split(numbers, [150, 151, 640]):
        window.update_many(case.column(part))
        window = sw.from_bytes(window.to_bytes())
    assert (window.slack, window.current().n) == (0, 300)
    case.check(window.current(), twins.totals(numbers[-300:].tolist()))
    assert window.guarantee.epsilon == window.current().guarantee.epsilon


def test_timestamps_and_timedeltas_are_seconds():
    start, minute = dt.datetime(2024, 1, 1, tzinfo=dt.UTC), dt.timedelta(minutes=1)
    times = [start + i * minute for i in range(120)]
    naive = np.array([time.replace(tzinfo=None) for time in times], "M8[ns]")
    for column in (times, pd.Series(times), pa.array(times), naive):
        window = sw.Window(sw.Quantiles(), span=60 * minute, panes=60)
        window.update_many(range(120), times=column)
        assert (window.current().quantile(0), window.now) == (60, times[-1].timestamp())
    window.update(500, time=start + 178 * minute)
    assert window.current().n == 2
    window.advance(start + dt.timedelta(days=1))
    assert (window.current().n, window.slack, window.n) == (0, 0, 121)


@pytest.mark.parametrize("kind", [sw.Distinct, sw.Quantiles])
def test_windows_of_time_merge(kind, rng):
    whole = sw.Window(kind(), span=100)
    shards = [whole.spawn() for _ in range(3)]
    for shard, end in zip(shards, (40, 150, 200), strict=True):
        shard.update_many(range(1000 * end, 1001 * end), times=range(1, end + 1))
    for shard in shards:
        whole.merge(shard)
    assert (whole.now, whole.current().n, whole.n) == (200, 150, 390)


def test_two_windows_on_one_template_share_no_key():
    template = sw.Distinct()
    with pytest.raises(sw.MergeError, match="hash keys"):
        sw.Window(template, span=1).merge(sw.Window(template, span=1))


def test_a_bad_item_or_time_changes_nothing():
    window = sw.Window(sw.Quantiles(), span=10)
    window.update_many([1.5, 2.5], times=[100, 101])
    before = window.to_bytes()
    refused = [
        ([1, "a"], [102, 109], "str"),
        (["a"], [0], "str"),
        ([dt.date(2024, 1, 1)], [105], "do not fit"),
        ([1], None, "needs a time"),
        ([1, 2], [102], "fewer times"),
        ([1], [102, 103], "more times"),
        ([1], [None], "missing"),
        ([1], [np.inf], "finite"),
        ([1], ["noon"], "a time must be"),
        ([1], [1.7e18], "same unit"),
    ]
    for items, times, cause in refused:
        with pytest.raises(sw.InputError, match=cause):
            window.update_many(items, times=times)
    assert window.to_bytes() == before


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: sw.Window(sw.Quantiles()), "size"),
        (lambda: sw.Window(sw.Quantiles(), size=1, span=1), "size"),
        (lambda: sw.Window(sw.Quantiles, size=1), "wraps a summary"),
        (lambda: sw.Window(sw.Quantiles(), span="1h"), "timedelta"),
        (lambda: sw.Window(sw.Quantiles(), size=5).update(1, time=3), "takes no times"),
        (lambda: sw.Window(sw.Quantiles(), size=5).estimate(), "current"),
        (lambda: sw.Window(sw.classic.AMS(), size=5).update(1, -1), "negative"),
    ],
)
def test_mistakes_are_named(build, cause):
    with pytest.raises(sw.InputError, match=cause):
        build()


def replayed_error(window, size):
    """Learn the items that move the count, let them expire, and send them again."""
    window.update_many(np.zeros(size // 4, int))  # an answer is never more than the items seen
    moving, last = [], window.estimate().value
    for item in range(1, 3 * size // 4 + 1):
        window.update(item)
        answer = window.estimate().value
        moving += [item] * (answer != last)
        last = answer
    window.update_many(np.zeros(2 * size, int))
    window.update_many(np.resize(moving, size))
    assert window.slack == 0
    return abs(window.estimate().value / len(set(moving)) - 1)


@pytest.mark.slow
def test_items_probed_in_an_expired_pane_cannot_be_replayed(repeatable):
    ours, shared = (sw.Window(sw.Distinct(0.1), size=24_000, panes=1) for _ in range(2))
    shared._is_staggered = False
    assert ours.guarantee.adversary == "black-box"
    assert replayed_error(ours, 24_000) < 0.1
    assert replayed_error(shared, 24_000) > 0.5


def test_a_window_of_rows_read_from_text_is_cut_anywhere():
    from seawall.tables._reading.column_typing import ColumnTyping

    words = pa.array(["1", "NA", "2", "1", "3"]).dictionary_encode()
    cells = ColumnTyping("file", "x", None, ",", print).cells(words, 0).take(np.arange(1, 4))
    assert Counter(dict(zip(cells.values.to_pylist(), cells.counts, strict=True))) == Counter(
        [1, 2]
    )
    assert cells.missing == 1
