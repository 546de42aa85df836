import gc
import math

import pytest

import seawall as sw
from seawall.arena import Ask, Attack, Inspect, Rebuild, Send, assert_robust, play


class Scripted(Attack):
    name = "scripted"

    def __init__(self, *script, task="distinct", view="white-box"):
        self.script, self.task, self.view, self.replies = script, task, view, []

    def moves(self, rng):
        for move in self.script:
            self.replies.append((yield move))


class Fixed:
    """Gives one answer, whatever it is sent."""

    bound = 0.1

    def __init__(self, reply=2, task="distinct"):
        self.reply, self.task, self.items = reply, task, []

    def update(self, item):
        self.items.append(item)

    def answer(self, *question):
        return self.reply


@pytest.mark.parametrize(
    ("view", "move", "is_allowed"),
    [
        ("oblivious", Ask(), False),
        ("oblivious", Rebuild(), False),
        ("black-box", Ask(), True),
        ("black-box", Rebuild(), True),
        ("black-box", Inspect(), False),
        ("white-box", Inspect(), True),
    ],
)
def test_an_attack_gets_only_what_its_view_allows(view, move, is_allowed):
    attack = Scripted(Send([1, 2]), move, view=view)
    if is_allowed:
        assert play(attack, Fixed()).held
    else:
        with pytest.raises(sw.InputError, match=f"this is {view}"):
            play(attack, Fixed())


def test_an_attack_cannot_widen_its_view_in_play():
    class Turncoat(Scripted):
        def moves(self, rng):
            self.view = "white-box"
            yield Inspect()

    with pytest.raises(sw.InputError, match="needs a white-box view"):
        play(Turncoat(view="black-box"), Fixed())


def test_replies_are_copies():
    target, attack = (
        Fixed([1], "sample"),
        Scripted(Send([1]), Ask(), Inspect(), Rebuild(), task="sample"),
    )
    play(attack, target)
    _, answer, twin, blank = attack.replies
    answer.append(9)
    twin.update(9)
    assert (target.reply, target.items, twin.items, blank.items) == ([1], [1], [1, 9], [])
    assert all(held is not target for reply in attack.replies for held in gc.get_referents(reply))


def test_a_rebuilt_summary_has_a_new_key_unless_it_was_seeded():
    for seed in (None, 1):
        summary, attack = sw.Distinct(seed=seed), Scripted(Rebuild(), Send([1]))
        play(attack, summary)
        assert (attack.replies[0]._summary._secret == summary._secret) == (seed is not None)


def test_the_final_form_judges_only_the_last_round():
    script = Send([1]), Send([]), Send([1, 2])
    continuous, final = (play(Scripted(*script), Fixed(), continuous=c) for c in (True, False))
    assert continuous.errors.tolist() == final.errors.tolist() == [1, 0]
    assert (continuous.lengths.tolist(), continuous.bounds.tolist()) == ([1, 3], [0.1, 0.1])
    assert (continuous.held, continuous.error, final.held, final.error) == (False, 1, True, 0)


@pytest.mark.parametrize(
    ("task", "items", "reply", "error"),
    [
        ("distinct", [1, 1, 2, 3, 4], 5, 0.25),
        ("distinct", [1], math.nan, math.inf),
        ("count", [1, 1, 1, 1], 4, 1),  # about an item that was never sent
        ("quantile", [1, 2, 3, 4], 1.5, 0.74),
        ("quantile", [7, 7], 7, 0),
        ("quantile", [7], math.nan, math.inf),
        ("sample", [1, 2, 3, 4], [1], 0.75),
        ("sample", [1, 2, 3, 4], [4, 3], 0.5),
        ("sample", [1, 1, 2, 2], [1, 2], 0),
        ("sample", [2**70, 2**70 + 1, 0.5, 2**63], [2**70], 0.5),
        ("sample", [1], [], 1),
    ],
)
def test_errors_are_measured_against_the_exact_truth(task, items, reply, error):
    match = play(Scripted(Send(items, about=99), task=task), Fixed(reply, task))
    assert match.error == pytest.approx(error)


def test_a_match_says_whether_the_bound_was_promised():
    def promised(target, continuous=None, **attack):
        return play(Scripted(Send([1]), **attack), target, continuous=continuous).promised

    assert promised(sw.Distinct(), view="black-box")
    assert not promised(sw.Distinct(), view="white-box")
    assert not promised(sw.Distinct(seed=1), view="black-box")
    assert promised(sw.Reservoir(5000), task="sample")
    assert not promised(sw.Reservoir(5000), continuous=True, task="sample")
    assert not promised(sw.Reservoir(50), task="sample")
    assert not play(sw.arena.Bisection(5), sw.Reservoir(5000)).promised


def used():
    summary = sw.Distinct()
    summary.update(1)
    return summary


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (lambda: play(sw.arena.Inflate, Fixed()), r"as in Inflate\(\)"),
        (lambda: play(sw.arena.Inflate(), sw.Distinct), r"pass Distinct\(\)"),
        (lambda: play(sw.arena.Inflate(), sw.Quantiles()), "the target's is 'quantile'"),
        (lambda: play(sw.arena.Inflate(), set()), "lacks task and bound and answer"),
        (lambda: play(sw.arena.Inflate(), used()), "seen items already"),
        (lambda: play(Scripted(), Fixed()), "sent nothing"),
        (lambda: play(Scripted(5), Fixed()), "not int"),
        (lambda: play(Scripted(view="psychic"), Fixed()), "view must be"),
        (lambda: assert_robust(Fixed()), "function or class"),
        (lambda: assert_robust(Fixed, view="oblivious"), "nothing would be tested"),
    ],
)
def test_a_game_that_cannot_be_played_is_refused(start, cause):
    with pytest.raises(sw.InputError, match=cause):
        start()


def test_assert_robust_names_what_broke():
    with pytest.raises(AssertionError, match="wide-range against Fixed: broke, with error"):
        assert_robust(lambda: Fixed(0.0, "quantile"))


def test_assert_robust_keeps_to_the_universe_of_a_sample(repeatable):
    matches = assert_robust(
        lambda: sw.Reservoir.sized(sw.ranges.Prefixes(5000), 0.3), view="white-box"
    )
    assert [match.promised for match in matches] == [True] * 3
