import pytest

import seawall as sw
from seawall import arena
from seawall.arena._targets.recovery import PeelingTable, UncheckedDecoder


class Honest(arena.Attack):
    name, task, view = "honest", "recovery", "oblivious"

    def moves(self, rng):
        keys = rng.integers(0, 2**62, 500).tolist()
        yield arena.Send(keys)
        yield arena.Send(keys[8:], weights=[-1] * 492)


@pytest.mark.parametrize("make", [PeelingTable, UncheckedDecoder, lambda: sw.SparseVector(16)])
def test_every_target_is_right_on_honest_input(make):
    assert arena.play(Honest(), make(), seed=0).held


def test_a_kernel_vector_fools_the_decoder_and_not_the_check():
    unchecked, checked = UncheckedDecoder(), sw.SparseVector(16)
    assert arena.play(arena.DecoderKernel(), unchecked, seed=0).errors.tolist() == [0, 1]
    assert len(unchecked.answer()) == 1
    match = arena.play(arena.DecoderKernel(), checked, seed=0)
    assert (match.held, match.refused, checked.recover().status) == (True, False, "exceeds")


def test_repeats_wrap_a_table_and_meet_the_budget():
    table, vector = PeelingTable(), sw.SparseVector(16)
    assert not arena.play(arena.RepeatUntilWrap(), table, seed=0).held
    assert table.answer() == {}
    match = arena.play(arena.RepeatUntilWrap(), vector, seed=0)
    assert (match.held, match.refused, match.promised) == (True, True, True)
    assert list(vector.recover().value.values()) == [2**40 - 1]


def test_the_pair_that_jams_a_table_is_recovered():
    table, vector = PeelingTable(), sw.SparseVector(16)
    assert arena.play(arena.JamPeeling(), table, seed=0).errors.tolist() == [0, 1]
    assert arena.play(arena.JamPeeling(), vector, seed=0).held
    first, second = vector.recover().value
    assert table.cells_of(first) == table.cells_of(second)


def test_weights_are_refused_where_the_task_has_none():
    attack = Honest()
    attack.task = "distinct"
    with pytest.raises(sw.InputError, match="weights"):
        arena.play(attack, sw.Distinct())
