"""Updates, queries, merges, saves, loads, copies and forks, in any order."""

import os
from collections import Counter

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import seawall as sw
from tests.conformance.cases import CASES
from tests.conformance.streams import streams
from tests.conformance.test_saving import COPIERS


class Life(RuleBasedStateMachine):
    """A summary beside the exact counts, and the copies that it has left behind."""

    def __init__(self, case, path):
        super().__init__()
        self.case, self.path = case, path
        self.summary, self.counts, self.left_behind = case.make(), Counter(), []

    @rule(number=st.integers(-5, 10**6), weight=st.sampled_from([1, 1, 7, 1000]))
    def update(self, number, weight):
        self.summary.update(self.case.item(number), weight)
        self.counts[number] += weight

    @rule(numbers=streams(most=600))
    def update_many(self, numbers):
        self.summary.update_many(self.case.column(numbers))
        self.counts.update(numbers.tolist())

    @rule()
    def offer_a_bad_item(self):
        with pytest.raises(sw.InputError):
            self.summary.update_many([self.case.item(1), self.case.bad_item])

    @rule()
    def query(self):
        self.case.check(self.summary, self.counts)

    @precondition(lambda self: self.case.merges)
    @rule(numbers=streams(most=400), into_the_shard=st.booleans())
    def merge(self, numbers, into_the_shard):
        shard = self.summary.spawn()
        shard.update_many(self.case.column(numbers))
        first, second = (shard, self.summary) if into_the_shard else (self.summary, shard)
        self.summary = first.merge(second)
        self.left_behind.append((second, second.to_bytes()))
        self.counts.update(numbers.tolist())

    @rule()
    def save_and_load(self):
        self.summary.save(self.path)
        self.summary = sw.load(self.path)

    @rule(copier=st.sampled_from(list(COPIERS)))
    def go_on_with_a_copy(self, copier):
        self.left_behind.append((self.summary, self.summary.to_bytes()))
        self.summary = COPIERS[copier](self.summary)

    @invariant()
    def nothing_is_lost(self):
        # Reading n applies the queue, so it is not done at every step.
        assert len(self.counts) % 2 or self.summary.n == self.counts.total()

    def teardown(self):
        self.query()
        assert self.summary.n == self.counts.total()
        assert all(summary.to_bytes() == data for summary, data in self.left_behind)


def test_any_order_keeps_the_guarantee(case, tmp_path):
    run_state_machine_as_test(
        lambda: Life(case, tmp_path / "saved"),
        settings=settings(max_examples=8, stateful_step_count=14),
    )


def in_a_fork(work, path):
    if not (child := os.fork()):
        try:
            path.write_bytes(work())
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    return path.read_bytes()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("is_seeded", [False, True])
@pytest.mark.parametrize("name", [name for name in CASES if CASES[name].draws_coins])
def test_forked_children_draw_different_coins_unless_seeded(name, is_seeded, tmp_path):
    case, numbers = CASES[name], np.arange(50_000)
    summary = case.make() if is_seeded else case.unseeded()
    summary.update_many(case.column(numbers))

    def go_on():
        summary.update_many(case.column(-numbers))
        return summary.to_bytes()

    outcomes = {in_a_fork(go_on, tmp_path / child) for child in "ab"} | {go_on()}
    # Fresh coins agree on 50,000 items with a chance far below 1e-6.
    assert len(outcomes) == (1 if is_seeded else 3)
