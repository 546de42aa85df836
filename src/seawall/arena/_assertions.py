"""Robustness as a test."""

from collections.abc import Callable, Iterable
from typing import Any, get_args

from seawall.arena._attacks.catalog import ATTACKS
from seawall.arena._game import play
from seawall.arena._match import Match
from seawall.arena._moves import covers
from seawall.arena._players import Attack
from seawall.arena._targets.adapters import as_target
from seawall.core._answers import Adversary
from seawall.core._errors import InputError, type_name


def assert_robust(
    make_target: Callable[[], Any],
    attacks: Iterable[Attack] | None = None,
    *,
    view: Adversary = "black-box",
    seed: int | None = 0,
) -> list[Match]:
    """Raise ``AssertionError`` unless a new target holds against each attack. Passing is no proof.

    Args:
        make_target: Builds an empty target. A class will do.
        attacks: By default, every attack on the target's task that ``view`` allows.
        view: The most that those attacks may see.
        seed: Makes the attacks' own choices repeatable.

    >>> import seawall as sw
    >>> len(sw.arena.assert_robust(sw.Quantiles, view="white-box"))
    1
    """
    __tracebackhide__ = True
    if not callable(make_target):
        raise InputError(f"pass a function or class that builds it, not a {type_name(make_target)}")
    if view not in get_args(Adversary):
        raise InputError(f"view must be one of {get_args(Adversary)}, not {view!r}")
    if attacks is None:
        target = as_target(make_target())
        universe_size = getattr(target, "universe_size", None)
        made = (kind._within(universe_size) for kind in ATTACKS if kind.task == target.task)
        takes_deletions = getattr(target, "takes_deletions", True)
        attacks = [a for a in made if covers(view, a.view) and a.deletes <= takes_deletions]
    matches = [play(attack, make_target(), seed=seed) for attack in attacks]
    if not matches:
        raise InputError("there is no attack to play, so nothing would be tested")
    if broken := [match for match in matches if not match.held]:
        raise AssertionError("\n".join(map(repr, broken)))
    return matches
