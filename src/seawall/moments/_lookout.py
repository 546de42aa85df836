"""A ring of CountSketches that watches what a table of counters drops.

The active copy is only asked whether a dropped item has grown too large. While it says no, the
stream does not depend on its randomness, so it is right about the first item that has. When it says
yes, it hands over every item that it has been watching, and is restarted.
"""

from typing import Any, NamedTuple

import numpy as np

from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.core._secrets import Secret
from seawall.core._siphash import hash_keys
from seawall.moments._buckets import Buckets
from seawall.moments._draws import draws

MOST_FLIPS = 2**14


class Watched(NamedTuple):
    keys: Keys
    weights: Array  # estimates

    def largest(self, count: int) -> "Watched":
        order = np.argsort(-self.weights, kind="stable")[:count]
        return Watched(self.keys.take(order).packed(), self.weights[order])


_NONE = Watched(Keys.from_encoded([]), np.empty(0, np.int64))


class Lookout:
    def __init__(self, secret: Secret, buckets: Buckets, copies: int, floor: int) -> None:
        self._secret, self._buckets = secret, buckets
        self._copies = np.zeros((copies, buckets.size), np.int64)
        self._missed = np.full(copies, floor, np.int64)  # of any one item, before each started
        self._watched = _NONE
        self._flips = 0

    @property
    def missed(self) -> int | None:
        """The most that the active copy has missed of any item, or None if it may not be used."""
        return int(self._missed[self._place]) if self._flips < MOST_FLIPS else None

    @property
    def nbytes(self) -> int:
        """The watched items are left out, since their number would tell of the active copy."""
        return self._copies.nbytes + self._missed.nbytes

    @property
    def _place(self) -> int:
        return self._flips % len(self._copies)

    def add(self, keys: Keys, weights: Array) -> None:
        places = np.arange(len(self._copies))
        generations = self._flips + (places - self._flips) % len(places)
        for copies, part, drawn in self._draws(keys, generations):
            self._buckets.add_to_each(self._copies[copies], drawn, weights[part])

    def read(self, keys: Keys) -> Array:
        steps, copy = self._draws(keys, np.array([self._flips])), self._copies[self._place]
        return np.concatenate([self._buckets.medians(copy, drawn[0]) for _, _, drawn in steps])

    def watch(self, keys: Keys, weights: Array, most: int) -> None:
        if keys.length:
            known = self._watched
            both = Watched(keys.followed_by(known.keys), np.append(weights, known.weights))
            latest = np.unique(hash_keys(self._secret.key, both.keys), return_index=True)[1]
            self._watched = Watched(both.keys.take(latest), both.weights[latest]).largest(most)

    def flip(self, floor: int) -> Watched:
        self._copies[self._place], self._missed[self._place] = 0, floor
        watched, self._watched, self._flips = self._watched, _NONE, self._flips + 1
        return watched

    def _draws(self, keys: Keys, generations: Array) -> Any:
        fingerprints = hash_keys(self._secret.key, keys)
        return draws(self._secret, fingerprints, generations, self._buckets.blocks)

    def state(self) -> dict[str, Any]:
        return {
            "copies": self._copies.flatten(),
            "missed": self._missed.copy(),
            "flips": self._flips,
            "watched": self._watched.keys.state(),
            "weights": self._watched.weights,
        }

    def restore(self, state: Fields, floor: int, most: int) -> None:
        flat = state.array("copies", "i8", length=self._copies.size)
        self._copies = flat.reshape(self._copies.shape)
        self._missed = state.array("missed", "i8", length=len(self._copies))
        require(((self._missed >= 0) & (self._missed <= floor)).all(), "a copy missed too much")
        self._flips = state.count("flips", MOST_FLIPS)
        keys = Keys.restore(state.part("watched"))
        self._watched = Watched(keys, state.array("weights", "i8", length=keys.length))
        require(keys.length <= most and (self._watched.weights >= 0).all(), "it watches wrongly")
        require(len(np.unique(hash_keys(self._secret.key, keys))) == keys.length, "an item repeats")
