"""The entries of a sample. Adding or dropping some does not copy the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seawall.core._jit import Array
from seawall.sampling._chunks import Chunk, joined, nbytes_of, taken


@dataclass(frozen=True, eq=False)
class Kept:
    """``live`` picks the entries from the chunks laid end to end. None picks them all."""

    chunks: tuple[Chunk, ...] = ()
    live: Array | None = None

    def __len__(self) -> int:
        return self._stored if self.live is None else len(self.live)

    @cached_property
    def entries(self) -> Chunk:
        whole = joined(self.chunks)
        return whole if self.live is None else taken(whole, self.live)

    @property
    def nbytes(self) -> int:
        return sum(map(nbytes_of, self.chunks)) + (0 if self.live is None else self.live.nbytes)

    def followed_by(self, chunk: Chunk) -> "Kept":
        if not len(chunk):
            return self
        live = self.live
        if live is not None:
            live = np.concatenate([live, self._stored + np.arange(len(chunk))])
        return Kept(stacked(self.chunks, chunk), live)

    def at(self, chosen: Array) -> "Kept":
        """The entries at a mask or at some positions. Dropped ones never outnumber the rest."""
        live = (np.arange(self._stored) if self.live is None else self.live)[chosen]
        kept = Kept(self.chunks, live)
        return kept if self._stored <= 2 * len(live) else Kept((kept.entries,))

    @cached_property
    def _stored(self) -> int:
        return sum(map(len, self.chunks))


def stacked(chunks: tuple[Chunk, ...], chunk: Chunk) -> tuple[Chunk, ...]:
    """Each chunk stays over twice as long as the next, so there are few and joins are cheap."""
    count, length = len(chunks), len(chunk)
    while count and len(chunks[count - 1]) <= 2 * length:
        count -= 1
        length += len(chunks[count])
    return (*chunks[:count], joined([*chunks[count:], chunk]))
