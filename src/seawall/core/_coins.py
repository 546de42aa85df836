"""Fresh coins: an AES stream that lives for one call and is never part of any state."""

from typing import Any, Self

import numpy as np
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from numpy.typing import NDArray

from seawall.core._fields import Fields
from seawall.core._secrets import Secret


class Coins:
    """The AES-128 counter stream of a key. Keep it in a local variable only."""

    def __init__(self, key: bytes) -> None:
        self._stream = Cipher(algorithms.AES(key), modes.CTR(bytes(16))).encryptor()

    def words(self, count: int) -> NDArray[np.uint64]:
        return np.frombuffer(self._stream.update(bytes(8 * count)), "<u8")

    def uniform(self, count: int) -> NDArray[np.float64]:
        """Floats strictly between 0 and 1, so that their logarithms are finite."""
        return ((self.words(count) >> np.uint64(12)).view(np.int64) + 0.5) * 2.0**-52

    def below(self, limits: NDArray[np.int64]) -> NDArray[np.int64]:
        """For each limit, an exactly uniform integer in ``[0, limit)``."""
        bounds = limits.astype(np.uint64)
        words = self.words(len(bounds))
        draws = (words % bounds).view(np.int64)
        # The lowest 2**64 mod limit words would favour small results.
        doubtful = np.flatnonzero(words < bounds)
        unfair = doubtful[words[doubtful] < -bounds[doubtful] % bounds[doubtful]]
        if len(unfair):
            draws[unfair] = self.below(limits[unfair])
        return draws

    def __reduce__(self) -> Any:
        raise TypeError("coins are never copied or saved")


class CoinSource:
    """What a randomised summary keeps in place of a generator.

    Without a seed it holds nothing at all, so copies, forks and loaded summaries share no future
    coins. With one it holds a key that moves on at each use.
    """

    def __init__(self, seed: int | None = None) -> None:
        self._secret = None if seed is None else Secret.new(seed)
        self._has_merged_seeded = False

    @property
    def seeded(self) -> bool:
        """Whether any coin behind the summary came from a seed."""
        return self._secret is not None or self._has_merged_seeded

    def merge(self, other: Self) -> None:
        self._has_merged_seeded |= other.seeded and not self.seeded

    def fresh(self) -> Coins:
        """Call this only once the items that the coins decide on are fixed."""
        return Coins((self._next(b"coins") or Secret.new()).key)

    def spawn(self) -> Self:
        child = type(self)()
        child._secret = self._next(b"spawn")
        return child

    def branch(self, label: bytes) -> None:
        self._secret = self._secret and self._secret.derive(b"branch " + label)

    def _next(self, purpose: bytes) -> Secret | None:
        if self._secret is None:
            return None
        derived, self._secret = self._secret.derive(purpose), self._secret.derive(b"next")
        return derived

    def state(self) -> dict[str, Any]:
        secret = None if self._secret is None else self._secret.state()
        return {"seed": secret, "merged_seeded": self._has_merged_seeded}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        source = cls()
        source._has_merged_seeded = fields.flag("merged_seeded")
        if fields.has("seed"):
            source._secret = Secret.restore(fields.part("seed"))
        return source
