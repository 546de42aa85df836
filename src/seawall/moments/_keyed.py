"""Summaries that know an item only by its fingerprint: its hash under a secret key."""

from typing import Any, Self

from seawall.core import _items
from seawall.core._answers import Basis, Guarantee
from seawall.core._canonical import Present, canonical
from seawall.core._columns import Piece
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.core._secrets import Secret
from seawall.core._signed_summary import SignedSummary
from seawall.core._siphash import hash_keys


class Keyed(SignedSummary[Keys]):
    _holds_secret = True

    def __init__(self, seed: int | None) -> None:
        super().__init__()
        self._secret = Secret.new(seed)

    def _keyed_promise(
        self, epsilon: float, delta: float, promise: str, basis: Basis = "calibrated"
    ) -> Guarantee:
        statement = (
            f"With probability at least 1 - {delta:g}, {promise}, if {self._secret.condition} and "
            "SipHash-1-3 and AES are pseudorandom."
        )
        return Guarantee(epsilon, delta, self._secret.adversary, basis, statement)

    def _fingerprints(self, keys: Keys) -> Array:
        return hash_keys(self._secret.key, keys)

    def _checked_item(self, item: Any) -> Any:
        _items.encode(item)
        return item

    def _prepare(self, piece: Piece) -> tuple[Keys, Present]:
        return canonical(piece)

    def _inherit(self, parent: Self) -> None:
        self._secret = parent._secret

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        self._secret.check_shared(other._secret)
