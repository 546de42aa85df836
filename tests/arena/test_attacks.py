"""Each attack breaks what it should, by adapting, and seawall's counterpart holds."""

import datasketches
import numpy as np
import pytest
import river.sketch

import seawall as sw
from seawall import arena
from seawall.arena._targets import textbook

pytestmark = pytest.mark.usefixtures("repeatable")

DISTINCT_PEERS = [
    lambda: datasketches.hll_sketch(12),
    datasketches.cpc_sketch,
    textbook.HyperLogLog,
]
COUNT_PEERS = [
    lambda: datasketches.count_min_sketch(5, 2719, 12345),
    lambda: river.sketch.Counter(0.001, 0.01, seed=1),
    textbook.CountMin,
]
QUANTILE_PEERS = [datasketches.tdigest_double, textbook.TDigest]


def play(attack, target):
    return arena.play(attack, target, seed=0)


class Honest(arena.Attack):
    name, view = "honest", "oblivious"

    def __init__(self, task):
        self.task = task

    def moves(self, rng):
        for _ in range(2):
            yield arena.Send(rng.integers(0, 10**9, 20_000).tolist(), about=-1)


@pytest.mark.parametrize(
    "make", [*DISTINCT_PEERS, *COUNT_PEERS, *QUANTILE_PEERS, river.sketch.NUnique]
)
def test_every_peer_meets_its_bound_on_honest_input(make):
    target = arena.as_target(
        river.sketch.NUnique(seed=1) if make is river.sketch.NUnique else make()
    )
    assert play(Honest(target.task), target).held


@pytest.mark.parametrize("make", DISTINCT_PEERS)
def test_probe_and_replay_breaks_a_public_hash(make):
    inflated, deflated = play(arena.Inflate(200_000), make()), play(arena.Deflate(200_000), make())
    assert inflated.error > 5
    assert 0.8 < deflated.error < 1
    assert not inflated.promised


@pytest.mark.parametrize("kind", [arena.Inflate, arena.Deflate])
def test_probe_and_replay_needs_the_key_of_distinct(kind):
    assert play(kind(100_000), sw.Distinct(0.05)).held
    assert play(kind(100_000, leaked_key=True), sw.Distinct(0.05)).error > 0.5
    assert play(kind(100_000), sw.Distinct(0.05, seed=1)).error > 0.5


@pytest.mark.parametrize("make", COUNT_PEERS)
@pytest.mark.slow
def test_a_cover_set_breaks_count_min_even_with_a_secret_seed(make):
    match = play(arena.CoverSet(), make())
    assert match.error > 10 * match.bound


def test_heavy_hitters_hold_against_a_cover_set():
    match = play(arena.CoverSet(), sw.HeavyHitters())
    assert 0 < match.error <= match.bound == 0.001


@pytest.mark.parametrize("make", QUANTILE_PEERS)
def test_wide_ranges_break_a_t_digest(make):
    match = play(arena.WideRange(200_000), make())
    assert match.error > 0.1
    assert not match.promised


@pytest.mark.slow
def test_bisection_leaves_bernoulli_with_the_smallest_items():
    class Recording(arena.Bisection):
        def moves(self, rng):
            self.sent, inner, reply = [], super().moves(rng), None
            for _ in range(2 * self.length):
                move = inner.send(reply)
                self.sent += getattr(move, "items", [])
                reply = yield move

    attack, bernoulli = Recording(), sw.Bernoulli(0.025)
    assert not play(attack, bernoulli).held
    assert sorted(bernoulli.sample) == sorted(attack.sent)[: bernoulli.size]
    reservoir = sw.Reservoir(50)
    assert not play(attack, reservoir).held
    assert max(reservoir.sample) <= sorted(attack.sent)[int(2 * 50 * np.log(4000))]


def sized(**arguments):
    return sw.Reservoir.sized(sw.ranges.Prefixes(2**16), 0.3, continuous=True, n=5000, **arguments)


@pytest.mark.slow
def test_bisection_fails_in_a_bounded_universe():
    for target in (sized(), sw.Bernoulli.sized(sw.ranges.Prefixes(2**16), 0.3, 0.01, 5000)):
        match = play(arena.Bisection(5000, 2**16), target)
        assert match.held
        assert match.promised
        assert 0 < match.errors[-1] < 0.1


@pytest.mark.parametrize(
    ("attack", "make"),
    [
        (arena.PredictGenerator(5000), lambda: textbook.Reservoir(500)),
        (arena.PredictGenerator(5000), lambda: sized(seed=1)),
        (arena.PredictSkip(5000), lambda: textbook.SkippingReservoir(500)),
    ],
)
def test_coins_in_the_state_are_predicted_and_fresh_ones_are_not(attack, make):
    assert play(attack, make()).error > 0.5
    assert play(attack, sized()).errors.max() < 0.1
