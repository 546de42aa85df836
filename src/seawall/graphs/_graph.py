"""The arrays of a sampled graph, which grow as vertices and edges come."""

from typing import Any

import numpy as np

from seawall.core import _tags
from seawall.core._errors import InputError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array, kernel_input
from seawall.core._keys import Keys
from seawall.core._secrets import Secret
from seawall.core._siphash import hash_keys
from seawall.counting._counters import Counters
from seawall.graphs import _kernels as kernels

MOST_VERTICES = MOST_EDGES = 2**28


class Graph:
    def __init__(self) -> None:
        self._key = Secret.new().key  # only speed depends on it, so it is never saved
        self.names = Counters(keep=MOST_VERTICES)  # never full, so it only numbers the vertices
        self.edge_count = 0
        self.vertices = kernels.Vertices(*(np.zeros(0, t) for t in ("u8", "i8", "f8", "f8", "f8")))
        self.kept = kernels.Kept(*(np.zeros(0, t) for t in ("i8", "f8", "f8", "u8", "i4")))

    @property
    def vertex_count(self) -> int:
        return len(self.names.seen)

    @property
    def nbytes(self) -> int:
        return self.names.nbytes + sum(array.nbytes for array in (*self.vertices, *self.kept))

    def edges(self) -> tuple[Array, Array, Array]:
        pairs = self.kept.pairs[: self.edge_count]
        return pairs >> 32, pairs & 0xFFFFFFFF, self.kept.weights[: self.edge_count].copy()

    def check_room(self, vertices: int, edges: int) -> None:
        if self.vertex_count + vertices > MOST_VERTICES or self.edge_count + edges > MOST_EDGES:
            raise InputError(f"the graph would pass the limit of {MOST_EDGES:,} vertices or edges")

    def numbers_of(self, names: Keys) -> Array:
        """Vertices are numbered as they first come."""
        numbers = self.names.find(names)
        if len(new := np.flatnonzero(numbers < 0)):
            self.names.add(names.take(new), None)
            numbers[new] = self.names.find(names.take(new))
        if self.vertex_count > len(self.vertices.ranks):
            room = 2 * self.vertex_count
            grown = kernels.Vertices(*(_grown(array, room) for array in self.vertices))
            self.vertices = grown._replace(ranks=self._hashes(np.arange(room)))
        return numbers

    def add(
        self, u: Array, v: Array, weights: Array, draws: Array, rule: tuple[float, float, bool]
    ) -> None:
        """``rule`` is the last three arguments of the kernel."""
        pairs = kernel_input(np.minimum(u, v) << 32 | np.maximum(u, v))
        hashes, weights = self._hashes(pairs), kernel_input(weights, float)
        start = 0
        while start < len(pairs):
            # Few of the edges may be kept, so room is made for only some at a time.
            self._make_room(self.edge_count + min(len(pairs) - start, 1024))
            part = slice(start, start + len(self.kept.pairs) - self.edge_count)
            edges = pairs[part], hashes[part], weights[part], draws[part]
            self.edge_count = kernels.add(self.vertices, self.kept, self.edge_count, *edges, *rule)
            start = part.stop

    def state(self) -> dict[str, Any]:
        vertices, edges = slice(self.vertex_count), slice(self.edge_count)
        return {
            "vertices": self.names.keys.state(),
            "degrees": self.vertices.degrees[vertices].copy(),
            "kept_degrees": self.vertices.kept_degrees[vertices].copy(),
            **{
                name: getattr(self.kept, name)[edges].copy()
                for name in ("pairs", "weights", "levels")
            },
        }

    def restore(self, fields: Fields) -> None:
        names = Keys.restore(fields.part("vertices"))
        count = names.length
        require((names.tags != _tags.MISSING).all(), "a vertex is missing")
        require((self.numbers_of(names) == np.arange(count)).all(), "a vertex is named twice")
        for name in ("degrees", "kept_degrees"):
            degrees = fields.array(name, "f8", length=count)
            require((np.abs(degrees) < 2.0**70).all(), "a degree is out of range")
            getattr(self.vertices, name)[:count] = degrees
        pairs = fields.array("pairs", "i8")
        weights, levels = (fields.array(n, "f8", length=len(pairs)) for n in ("weights", "levels"))
        lower, higher = pairs >> 32, pairs & 0xFFFFFFFF
        require(((lower >= 0) & (lower < higher) & (higher < count)).all(), "an edge is impossible")
        require(all(((a > 0) & (a < 2.0**70)).all() for a in (weights, levels)), "a weight is bad")
        self.kept = kernels.Kept(pairs, weights, levels, self._hashes(pairs), self.kept.slots)
        self.edge_count = len(pairs)
        require(self._make_room(len(pairs) + 1), "an edge is listed twice")
        kernels.replant(self.vertices, pairs, levels)

    def _make_room(self, edges: int) -> bool:
        if edges <= len(self.kept.pairs):
            return True
        room = edges + edges // 2
        slots = np.zeros(1 << (2 * room).bit_length(), np.int32)
        pairs, weights, levels, hashes = (_grown(array, room) for array in self.kept[:4])
        self.kept = kernels.Kept(pairs, weights, levels, hashes, slots)
        return kernels.reindex(self.kept, self.edge_count)

    def _hashes(self, numbers: Array) -> Array:
        return hash_keys(self._key, Keys.of(_tags.INT, numbers))


def _grown(array: Array, length: int) -> Array:
    larger = np.zeros(length, array.dtype)
    larger[: len(array)] = array
    return larger
