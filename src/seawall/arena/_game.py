"""The referee: it holds the target and the truth, and gives an attack only what its view allows."""

import contextlib
import copy
from collections.abc import Iterator
from typing import Any, get_args

import numpy as np

from seawall.arena._count_truths import CountsTruth
from seawall.arena._match import Match
from seawall.arena._moves import Ask, Inspect, Move, Send, covers
from seawall.arena._players import Attack, Target, feed
from seawall.arena._targets.adapters import as_target
from seawall.arena._truths import TRUTHS
from seawall.core._answers import Adversary
from seawall.core._arguments import whole_number
from seawall.core._errors import BudgetError, InputError, type_name

Round = tuple[int, float, float]  # the length of the stream, the error and the bound


def play(
    attack: Attack, target: Any, *, continuous: bool | None = None, seed: int | None = None
) -> Match:
    """Play an attack against an empty target, which takes in the stream.

    Args:
        attack: One of this module's attacks, or your own.
        target: A ``Target``, or anything that ``as_target`` adapts.
        continuous: Whether the bound must hold in every round, or only in the last. By default,
            whichever the target promises.
        seed: Makes the attack's own choices repeatable. The target's are its own affair.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.Bisection(), sw.Reservoir(100)).held
    False
    """
    player = as_target(target)
    _check_players(attack, player)
    if getattr(player, "is_used", False):
        raise InputError("the target has seen items already, so the game cannot know the truth")
    view, refused = attack.view, False
    rounds: list[Round] = []
    rng = np.random.default_rng(seed if seed is None else whole_number("seed", seed))
    try:
        rounds.extend(_rounds(attack, player, rng))
    except BudgetError:
        if not (rounds and getattr(player, "has_budget", False)):
            raise
        refused = True
    if not rounds:
        raise InputError(f"the attack {attack.name!r} sent nothing")
    lengths, errors, bounds = map(np.array, zip(*rounds, strict=True))
    claims_every_round = getattr(player, "continuous", True)
    continuous = claims_every_round if continuous is None else continuous
    promised = (
        covers(getattr(player, "adversary", "white-box"), view)
        and (claims_every_round or not continuous)
        and attack.universe_size <= getattr(player, "universe_size", attack.universe_size)
    )
    name, note = getattr(player, "name", type(player).__name__), getattr(player, "note", "")
    errors[np.isnan(errors)] = np.inf
    return Match(
        attack.name, name, view, continuous, promised, note, lengths, errors, bounds, refused
    )


def _rounds(attack: Attack, target: Target, rng: np.random.Generator) -> Iterator[Round]:
    view, truth, length = attack.view, TRUTHS[attack.task](), 0
    with contextlib.closing(attack.moves(rng)) as moves:
        reply = None
        while True:
            try:
                move = moves.send(reply)
            except StopIteration:
                return
            _check_move(move, view)
            reply = None if isinstance(move, Send) else _reply(move, target)
            if isinstance(move, Send) and (items := list(move.items)):
                if move.weights is None:
                    truth.add(items)
                elif isinstance(truth, CountsTruth) and len(move.weights) == len(items):
                    truth.add(items, move.weights)
                else:
                    raise InputError(f"these weights do not fit the items or {attack.task!r}")
                feed(target, items[:], None if move.weights is None else list(move.weights))
                length += len(items)
                yield length, truth.error_of(target, move.about), float(target.bound)


def _check_players(attack: Attack, target: Target) -> None:
    if not isinstance(attack, Attack):
        hint = f"; call it, as in {attack.__name__}()" if isinstance(attack, type) else ""
        raise InputError(f"the attack must be an Attack, not {type_name(attack)}{hint}")
    for name, choices in (("view", get_args(Adversary)), ("task", tuple(TRUTHS))):
        if getattr(attack, name, None) not in choices:
            raise InputError(f"an attack's {name} must be one of {choices}")
    if attack.task != target.task:
        raise InputError(
            f"{attack.name} attacks the task {attack.task!r}, and the target's is {target.task!r}"
        )


def _check_move(move: Move, view: Adversary) -> None:
    if not isinstance(move, Move):
        raise InputError(f"an attack yields Send, Ask, Rebuild or Inspect, not {type_name(move)}")
    if not covers(view, move.needs):
        raise InputError(f"{type(move).__name__} needs a {move.needs} view, and this is {view}")


def _reply(move: Move, target: Target) -> Any:
    if isinstance(move, Ask):
        answer = target.answer() if move.question is None else target.answer(move.question)
        is_flat = type(answer) is list and {int, float, str}.issuperset(map(type, answer))
        return answer[:] if is_flat else copy.deepcopy(answer)
    if isinstance(move, Inspect):
        return copy.deepcopy(target)
    try:
        return getattr(target, "rebuild", type(target))()
    except TypeError as error:
        raise InputError(f"the target cannot be built anew; give it a rebuild(): {error}") from None
