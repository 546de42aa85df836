"""What an attack can do. It yields a move and gets back a copy, so it never holds the target."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, get_args

from seawall.core._answers import Adversary


@dataclass(frozen=True)
class Send:
    """Add items to the stream, which ends a round. A count is judged on the item ``about``.

    ``weights`` are whole numbers, negative to delete, for the tasks that take them.

    >>> import seawall as sw
    >>> sw.arena.Send(["a", "b"], weights=[2, -1]).needs
    'oblivious'
    """

    items: Sequence[Any]
    about: Any = None
    weights: Sequence[int] | None = None
    needs: ClassVar[Adversary] = "oblivious"


@dataclass(frozen=True)
class Ask:
    """Get the target's answer: to ``question``, if its task takes one.

    >>> import seawall as sw
    >>> sw.arena.Ask(0.5).needs
    'black-box'
    """

    question: Any = None
    needs: ClassVar[Adversary] = "black-box"


@dataclass(frozen=True)
class Rebuild:
    """Get a new, empty target, as anyone could build it from the code and its settings.

    >>> import seawall as sw
    >>> sw.arena.Rebuild().needs
    'black-box'
    """

    needs: ClassVar[Adversary] = "black-box"


@dataclass(frozen=True)
class Inspect:
    """Get a copy of the target, with its whole state.

    >>> import seawall as sw
    >>> sw.arena.Inspect().needs
    'white-box'
    """

    needs: ClassVar[Adversary] = "white-box"


Move = Send | Ask | Rebuild | Inspect
Moves = Generator[Move, Any, None]


def covers(view: str, other: str) -> bool:
    """Whether one view shows all that another does. A bound for "nobody" covers none."""
    views = ("nobody", *get_args(Adversary))
    return views.index(view) >= views.index(other)
