"""Each attack takes a classic sketch past five times its epsilon, and sketch switching holds."""

import pytest

import seawall as sw
from seawall import arena

pytestmark = pytest.mark.usefixtures("repeatable")


def play(attack, target):
    return arena.play(attack, target, seed=0)


@pytest.mark.parametrize(
    ("attack", "make"),
    [
        (arena.LearnSigns(), lambda: sw.classic.AMS(0.2)),
        (arena.PileUp(), lambda: sw.classic.AMS(0.2)),
        (arena.Reconstruct(), lambda: sw.classic.AMS(0.5, 0.5)),
        (arena.FakeHitter(), lambda: sw.classic.CountSketch(0.1)),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
@pytest.mark.slow
def test_a_classic_sketch_breaks(attack, make):
    match = play(attack, make())
    assert match.error > 5 * match.bound
    assert not match.promised


@pytest.mark.parametrize(
    ("attack", "make"),
    [
        (arena.PileUp(8000), lambda: sw.Moment(2, 0.2)),
        (arena.FakeHitter(), lambda: sw.L2HeavyHitters(0.1)),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
@pytest.mark.slow
def test_under_insertions_every_round_is_within_the_bound(attack, make):
    match = play(attack, make())
    assert (match.promised, match.refused) == (True, False)
    assert (match.errors <= match.bounds).all()
    assert match.error > 0  # so it was past the phase in which it counts exactly


@pytest.mark.parametrize(
    ("attack", "make"),
    [
        (arena.LearnSigns(), lambda: sw.Moment(2, 0.2, flips=20)),
        (arena.Reconstruct(), lambda: sw.Moment(2, 0.5, 0.5, flips=2)),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_under_deletions_it_holds_until_it_refuses(attack, make):
    match = play(attack, make())
    assert (match.promised, match.refused) == (True, True)
    assert (match.errors <= match.bounds).all()


def test_an_attack_that_deletes_needs_a_target_that_takes_deletions():
    with pytest.raises(sw.InputError, match="delet"):
        play(arena.LearnSigns(10), sw.Moment(2, 0.5))
