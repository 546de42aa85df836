import math
from collections import Counter

import numpy as np
import pytest

import seawall as sw

pytestmark = pytest.mark.usefixtures("repeatable")


def check_l2(summary, counts, share):
    norm, epsilon = math.hypot(*counts.values()), summary.guarantee.epsilon
    assert summary.norm().lower <= norm * (1 + 1e-12) <= summary.norm().upper * (1 + 1e-9)
    listed = dict(summary.heavy(share))
    assert listed.keys() >= {item for item, count in counts.items() if count >= share * norm}
    assert all(counts[item] >= (0.73 * share - epsilon) * norm for item in listed)
    for item, count in counts.most_common(30):
        _, lower, upper = summary.count(item)
        assert lower <= count <= upper <= lower + epsilon * norm


def dripped(summary, rounds):
    """Each round has so many new and larger items that the table drops the one that recurs."""
    for start in range(0, 600 * rounds, 600):
        summary.update_many(np.append(np.arange(start, start + 600), -1), [2] * 600 + [1])


def test_an_item_that_drips_in_among_larger_ones_is_found():
    summary, classic = sw.L2HeavyHitters(0.5, copies=2), sw.HeavyHitters(1 / 256)
    for each in (summary, classic):
        dripped(each, 1200)
    norm = math.sqrt(1200**2 + 1200 * 600 * 4)
    assert [hitter.item for hitter in summary.heavy(0.55)] == [-1]
    _, lower, upper = summary.count(-1)
    assert lower <= 1200 <= upper <= lower + 0.5 * norm
    assert summary._lookout._flips == 1
    assert classic.count(-1).lower < 10
    loaded = sw.from_bytes(summary.to_bytes())
    assert loaded.heavy(0.55) == summary.heavy(0.55)
    with pytest.raises(sw.MergeError, match="cannot merge"):
        loaded.merge(summary)


def test_a_skewed_stream_needs_no_sketches(rng):
    summary, counts = sw.L2HeavyHitters(0.2), Counter()
    for part in np.split(rng.zipf(1.1, 200_000) % 10**9, 10):
        summary.update_many(part)
        counts.update(part.tolist())
        check_l2(summary, counts, 0.2)
    assert summary._lookout is None


def test_when_no_copy_is_left_a_query_is_refused(monkeypatch):
    summary = sw.L2HeavyHitters(0.5, copies=2)
    monkeypatch.setattr("seawall.moments._lookout.MOST_FLIPS", 0)
    dripped(summary, 300)
    with pytest.raises(sw.BudgetError, match="copies=2"):
        summary.count(-1)


def test_a_share_that_could_be_missed_is_refused():
    summary = sw.L2HeavyHitters(0.5)
    summary.update_many(range(5000))
    assert summary.top() == []
    with pytest.raises(sw.InputError, match="smaller epsilon"):
        summary.heavy(0.001)


def test_classic_sketches_meet_their_bounds_with_deletions(rng):
    stream, gone = rng.zipf(1.3, 50_000) % 10**6, 20_000
    counts = Counter(stream[gone:].tolist())
    kinds = sw.classic.AMS, sw.classic.CountSketch, sw.classic.CountMin
    ams, *counters = sketches = [kind(delta=1e-6) for kind in kinds]
    for sketch in sketches:
        sketch.update_many(stream)
        sketch.update_many(stream[:gone], np.full(gone, -1))
        assert sketch.guarantee.adversary == "oblivious"
    assert ams.estimate().value == pytest.approx(math.hypot(*counts.values()) ** 2, rel=0.05)
    for sketch in counters:
        assert sketch.heavy(0.2, among=range(1000))[0].item == 1
        for item in range(200):
            assert sketch.count(item).lower <= counts[item] <= sketch.count(item).upper


def test_count_min_refuses_to_answer_once_a_count_is_negative():
    sketch = sw.classic.CountMin()
    sketch.update_many(["a", "b"], [5, -1])
    with pytest.raises(sw.InputError, match="CountSketch"):
        sketch.count("a")
