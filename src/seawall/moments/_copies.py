"""The copies of a ``SketchSwitching``: seawall's own summaries, or objects from anywhere."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any

from seawall.core._columns import Piece
from seawall.core._errors import InputError, type_name
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.core._secrets import Secret

_PROBES = 20_000


class Copies(ABC):
    def __init__(self) -> None:
        self.held: list[Any] = []

    @abstractmethod
    def new(self, generation: int) -> Any: ...

    @abstractmethod
    def add(self, first: int, piece: Piece, weights: Array) -> None:
        """Add to each copy from place ``first`` on, or raise with none changed."""

    @property
    @abstractmethod
    def nbytes(self) -> int: ...

    def read(self, place: int) -> float:
        answer = self.held[place].estimate()
        value = float(getattr(answer, "value", answer))
        if not 0 <= value < math.inf:
            raise InputError(f"a copy's estimate is {value}; it must be finite and not negative")
        return value


class OwnCopies(Copies):
    """Each has a key that is derived from its generation, so that shards agree on it."""

    def __init__(self, model: Any, secret: Secret) -> None:
        super().__init__()
        self.model, self.secret = model, secret

    def new(self, generation: int) -> Any:
        return self.model._under_key(self.secret.derive(b"copy %d" % generation))

    def add(self, first: int, piece: Keys, weights: Array) -> None:
        for held in self.held[first:]:
            held._add_prepared(piece, None, len(weights), weights)

    @property
    def nbytes(self) -> int:
        """That of a copy depends on its input, and not on its key."""
        return sum(held.nbytes for held in self.held)


class ForeignCopies(Copies):
    """One more copy is never read. It gets each item first, so that a bad one harms no other."""

    def __init__(self, factory: Callable[[], Any], taster: Any) -> None:
        super().__init__()
        self.factory, self.taster = factory, taster

    def new(self, generation: int) -> Any:
        if (made := self.factory()) is self.taster:
            raise InputError("the factory must make a new estimator each time it is called")
        return made

    def add(self, first: int, piece: Piece, weights: Array) -> None:
        for held in (self.taster, *self.held[first:]):
            feed(held, piece, weights)

    @property
    def nbytes(self) -> int:
        return int(getattr(self.taster, "nbytes", 0)) * (1 + len(self.held))

    def detached(self) -> "ForeignCopies":
        twin = ForeignCopies(self.factory, copy.deepcopy(self.taster))
        twin.held = copy.deepcopy(self.held)
        return twin

    def check_independent(self) -> None:
        """A fixed hash, as most libraries have, would make every copy the same."""
        readings = set()
        for generation in range(4):
            probe, answers = self.new(generation), []
            for start in range(0, _PROBES, _PROBES // 10):
                try:
                    _feed_once_each(probe, range(start, start + _PROBES // 10))
                    answer = probe.estimate()
                except (TypeError, ValueError, AttributeError):
                    return  # it takes items of another kind, so there is no telling
                answers.append(float(getattr(answer, "value", answer)))
            readings.add(tuple(answers))
        if len(readings) == 1 and answers[-1] != _PROBES:
            raise InputError(
                f"copies of this {type_name(self.taster)} all give the same answers, so switching "
                "would hide nothing; the factory must give each a new secret seed"
            )


def feed(estimator: Any, piece: Piece, weights: Array) -> None:
    items = piece if isinstance(piece, list) else piece.tolist()
    if (weights == 1).all():
        _feed_once_each(estimator, items)
    elif hasattr(estimator, "update_many"):
        estimator.update_many(items, weights.tolist())
    else:
        for item, weight in zip(items, weights.tolist(), strict=True):
            estimator.update(item, weight)


def _feed_once_each(estimator: Any, items: Iterable[Any]) -> None:
    if hasattr(estimator, "update_many"):
        estimator.update_many(list(items))
    else:
        for item in items:
            estimator.update(item)
