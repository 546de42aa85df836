"""Where keys come from: the operating system, or a seed."""

import hashlib
import os
from typing import Any, NamedTuple, Self

import numpy as np

from seawall.core._answers import Adversary
from seawall.core._arguments import whole_number
from seawall.core._errors import MergeError
from seawall.core._fields import Fields

KEY_BYTES = 16


class Secret(NamedTuple):
    """A 128-bit key. One made from a seed can be guessed, so it earns no adaptive guarantee."""

    key: bytes
    seeded: bool

    @classmethod
    def new(cls, seed: int | None = None) -> Self:
        if seed is None:
            return cls(os.urandom(KEY_BYTES), seeded=False)
        label = b"seed %x" % whole_number("seed", seed)
        return cls(bytes(KEY_BYTES), seeded=True).derive(label)

    @property
    def adversary(self) -> Adversary:
        return "oblivious" if self.seeded else "black-box"

    @property
    def condition(self) -> str:
        """What a guarantee that rests on this key must assume."""
        if self.seeded:
            return "the input is fixed without knowledge of the seed or key"
        return "the hash key stays secret"

    def derive(self, label: bytes) -> Self:
        """An independent key for each label."""
        digest = hashlib.blake2b(label, key=self.key, digest_size=KEY_BYTES).digest()
        return self._replace(key=digest)

    def check_shared(self, other: "Secret") -> None:
        if self != other:
            raise MergeError(
                "the summaries have different hash keys; make those that will merge with spawn()"
            )

    def state(self) -> dict[str, Any]:
        return {"key": np.frombuffer(self.key, np.uint8), "seeded": self.seeded}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        return cls(fields.array("key", "u1", length=KEY_BYTES).tobytes(), fields.flag("seeded"))

    def __repr__(self) -> str:
        return f"Secret(<hidden>, seeded={self.seeded})"
