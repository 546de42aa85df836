import numpy as np
import pytest

import seawall as sw
from tests import twins
from tests.conformance.cases import CASES

DECAYING = [
    "Quantiles",
    "HeavyHitters",
    "WeightedReservoir",
    "Coreset",
    "TriangularFactor",
    "FrequentDirections",
]


@pytest.mark.parametrize("name", DECAYING)
def test_a_decayed_summary_meets_its_bound_on_the_decayed_weights(name, rng):
    case, numbers = CASES[name], rng.zipf(1.3, 6000) % 1000
    times = np.arange(6000) + rng.normal(0, 300, 6000) - 2000
    decayed = sw.Decayed(case.make(), half_life=400)
    for part in np.split(np.arange(6000), 12):
        decayed.update_many(case.column(numbers[part]), times=times[part])
        decayed = sw.from_bytes(decayed.to_bytes())
    weights = np.exp2((times - times.max()) / 400)
    assert decayed.current().n == pytest.approx(weights.sum())
    case.check(decayed.current(), twins.totals(numbers.tolist(), weights.tolist()))
    assert decayed.guarantee.adversary == case.make().guarantee.adversary


@pytest.mark.parametrize("name", DECAYING)
def test_a_million_half_lives_neither_overflow_nor_underflow(name, rng):
    case, decayed = CASES[name], sw.Decayed(CASES[name].make(), half_life=1)
    for start in [*np.cumsum(rng.choice([3, 200, 500], 40)).tolist(), 10**6]:
        decayed.update_many(case.column(np.arange(500)), times=np.full(500, start))
        assert 500 <= sw.from_bytes(decayed.to_bytes()).current().n * (1 + 1e-9) < 600
    decayed.advance(10**6 + 1)
    assert decayed.current().n == pytest.approx(250)
    decayed.advance(10**9)
    assert decayed.current().n == 0


def test_without_times_the_half_life_is_in_items_and_shards_with_times_merge():
    counted = sw.Decayed(sw.HeavyHitters(), half_life=2)
    for item in "abbb":
        counted.update(item)
    assert counted.current().count("a").value == pytest.approx(2**-1.5)
    first = sw.Decayed(sw.HeavyHitters(), half_life=2)
    second = first.spawn()
    first.update("a", 1024, time=0)
    second.update("a", 1, time=20)
    assert first.merge(second).current().count("a").value == pytest.approx(2)


@pytest.mark.parametrize("summary", [sw.Distinct(), sw.Coreset(sw.problems.KCenter(2))])
def test_what_has_no_weights_cannot_decay(summary):
    with pytest.raises(sw.InputError, match="cannot decay"):
        sw.Decayed(summary, 1)


@pytest.mark.parametrize("batch", [1, 70, 5000])
def test_history_parts_the_stream_near_any_time(batch, rng):
    length = min(5000, 300 * batch)
    weights = rng.choice([1, 1, 1, 50], length)
    history = sw.History(sw.Quantiles(), slack=0.2)
    for start in range(0, length, batch):
        history.update_many(range(length)[start : start + batch], weights[start : start + batch])
    sums = np.append(0, np.cumsum(weights))
    for time in [0, 1, 2, *rng.integers(0, length, 30).tolist(), length - 1, length]:
        before, after = history.at(time), history.since(time)
        assert before.n + after.n == sums[-1]
        assert 0 <= sums[time] - before.n <= 0.2 * min(sums[time], sums[-1] - sums[time])
        assert not before.n or sums[int(before.quantile(1)) + 1] == before.n


def test_history_grows_as_a_logarithm():
    history, blocks = sw.History(sw.HeavyHitters(0.1), slack=0.5), []
    for length in (10**3, 10**6):
        history.update_many(np.zeros(length, np.int8))
        blocks.append(len(history._blocks))
    assert blocks[1] < 3 * blocks[0] < 150


@pytest.mark.parametrize("name", ["Distinct", "Profile", "Moment", "SketchSwitching"])
def test_history_lowers_the_guarantee_of_a_keyed_summary(name):
    case = CASES[name]
    history = sw.History(case.unseeded(), slack=0.9)
    history.update_many(case.column(np.arange(50)))
    for promiser in (history, history.since(10), history.at(10)):
        assert promiser.guarantee.adversary == "oblivious"
    assert sw.History(sw.Quantiles()).guarantee.adversary == "white-box"


def test_history_refuses_what_cannot_merge_and_what_does_not_fit():
    with pytest.raises(sw.InputError, match="can merge"):
        sw.History(sw.Moment(3, 0.5))
    history = sw.History(sw.TriangularFactor())
    history.update([1, 2])
    with pytest.raises(sw.InputError, match="columns"):
        history.update([1, 2, 3])
    assert history.n == history.current().n == 1
