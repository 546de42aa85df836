"""The two sides of the game."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, Protocol, Self

import numpy as np

from seawall.arena._moves import Moves
from seawall.core._answers import Adversary


class Target(Protocol):
    """Anything with a ``task``, a ``bound``, ``update(item)`` and ``answer``.

    The task says what ``answer`` gives, and so which error ``bound`` limits:

    - ``"distinct"``: ``answer()`` is the distinct count, and its error is relative.
    - ``"count"``: ``answer(item)`` is its count, and its error is a share of the stream.
    - ``"quantile"``: ``answer(q)`` is the quantile, and its error is in rank.
    - ``"sample"``: ``answer()`` is a list of the sample, and its error is the worst in rank.
    - ``"clustering"``: ``answer()`` is the centres, and its error is their k-means cost over the
      best, less 1.
    - ``"regression"``: ``answer()`` is the coefficients and then the intercept, judged likewise.
    - ``"matrix"``: ``answer()`` is a short matrix, and its error is the worst in any direction.
    - ``"cut"``: ``answer()`` is ``(u, v, weight)``, and its error is that of the worst cut found.
    - ``"moment"``: ``answer()`` is the sum of the squared counts, and its error is relative.
      Here and below, ``update`` also takes a weight.
    - ``"l2-count"``: ``answer(item)`` is its count, and its error is a share of the L2 norm.
    - ``"recovery"``: ``answer()`` is a dict of the counts that are not zero, or None if there are
      more than its ``capacity``. The error is 0 or 1.

    It may also have ``update_many(items)``; ``rebuild()``, if ``type(target)()`` does not make a
    new one; a ``name``; a ``note`` on what it promises; the strongest ``adversary`` that its bound
    is meant for; and ``continuous = False`` if the bound is only for the end of the stream.
    With ``has_budget = True``, raising ``BudgetError`` ends the match and is no break. One that
    refuses negative weights has ``takes_deletions = False``.

    >>> import seawall as sw
    >>> class Exact(set):
    ...     task, bound = "distinct", 0.0
    ...     update, update_many, answer = set.add, set.update, set.__len__
    >>> sw.arena.play(sw.arena.Inflate(probes=1000), Exact()).held
    True
    """

    @property
    def task(self) -> str: ...

    @property
    def bound(self) -> float: ...

    def update(self, item: Any) -> None: ...

    def answer(self, *question: Any) -> Any: ...


class Attack(ABC):
    """A strategy, written as a generator of moves. The game refuses a move beyond its ``view``.

    >>> import seawall as sw
    >>> class Echo(sw.arena.Attack):
    ...     name, task, view = "echo", "distinct", "black-box"
    ...     def moves(self, rng):
    ...         for _ in range(100):
    ...             answer = yield sw.arena.Ask()
    ...             yield sw.arena.Send([answer])
    >>> sw.arena.play(Echo(), sw.Distinct()).error
    0.0
    """

    name: str
    task: str
    view: Adversary
    deletes: bool = False  # so ``assert_robust`` plays it only on a target that takes deletions
    universe_size: int = 0  # how many values it may send, where a sample's promise turns on that

    @abstractmethod
    def moves(self, rng: np.random.Generator) -> Moves:
        """Yield moves, taking any randomness from ``rng``."""

    @classmethod
    def _within(cls, universe_size: int | None) -> Self:
        """The attack at its usual strength, kept to a universe that a target has declared."""
        return cls()


def feed(target: Any, items: Iterable[Any], weights: Iterable[int] | None = None) -> None:
    columns = (items,) if weights is None else (items, weights)
    if (update_many := getattr(target, "update_many", None)) is not None:
        update_many(*columns)
    else:
        for arguments in zip(*columns, strict=True):
            target.update(*arguments)
