"""A sample of a graph's edges that keeps its cuts."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from seawall.core import _tags
from seawall.core._answers import Guarantee
from seawall.core._arguments import small_share
from seawall.core._canonical import canonical
from seawall.core._coins import CoinSource
from seawall.core._columns import Piece, pieces
from seawall.core._errors import InputError, MergeError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._keys import Keys
from seawall.core._memo import Memo
from seawall.core._summary import Summary
from seawall.core._weights import Weights, total_weight
from seawall.graphs._edges import Edges, edge_pieces
from seawall.graphs._graph import Graph


def sampling_rate(vertices: int, epsilon: float) -> float:
    """An edge's chance over its share of its connectivity. calibrate_cuts.py tries it."""
    return max(8, math.log(vertices) + 1.5) / epsilon**2


class CutSparsifier(Summary):
    """Reweighted edges of an undirected graph, in which every cut weighs about what it should.

    An item is a pair ``(u, v)`` of integers, text or other items. An edge is kept with a chance in
    proportion to its weight over its ends' connectivity so far, by a fresh coin, so a bridge is
    always kept. Repeats add, and loops affect no cut. Nothing is dropped until vertices are joined
    by about ``8 / epsilon**2`` times an edge's weight, so it saves room only on dense graphs.

    Args:
        epsilon: The largest relative error in a cut.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import seawall as sw
    >>> graph = sw.CutSparsifier(epsilon=0.3)
    >>> graph.update_many([("a", "b"), ("b", "c"), ("b", "a")], weights=[1, 5, 2])
    >>> graph.cut(["a"]), graph.cut(["b"])
    (3.0, 8.0)

    Reference: V. Braverman and others, "Adversarial Robustness of Streaming Algorithms through
    Importance Sampling", NeurIPS 2021, Algorithm 2.
    """

    _kind = "CutSparsifier"
    _item_form = "rows"

    def __init__(self, epsilon: float = 0.3, *, seed: int | None = None) -> None:
        super().__init__()
        self._epsilon = small_share("epsilon", epsilon, 0.001)
        self._coins = CoinSource(seed)
        self._graph, self._memo = Graph(), Memo()

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee(
            epsilon=self._epsilon,
            delta=0.01,
            adversary="oblivious" if self._coins.seeded else "white-box",
            basis="calibrated",
            statement=(
                f"With probability 0.99, at any one moment, every cut is within a share "
                f"{self._epsilon:g} of its weight in the stream; that around a vertex always is."
            ),
        )

    @property
    def vertices(self) -> Array:
        """Every vertex, in order if they have one. This is the order of ``to_scipy``'s rows."""
        with self._lock:
            return np.asarray(self._names()[self._order()])

    def edges(self) -> tuple[Array, Array, Array]:
        """The arrays ``(u, v, weight)``, with each pair of vertices at most once."""
        with self._lock:
            names, (u, v, weights) = self._names(), self._edges()
        return names[u], names[v], weights.copy()

    def cut(self, vertices: Any) -> float:
        """The weight of the edges that leave a set of vertices. One never seen has no edges."""
        with self._lock:
            is_inside = np.zeros(self._graph.vertex_count + 1, bool)
            for piece in pieces(vertices, "vertices"):
                keys, present = canonical(piece)
                if present is not None:
                    raise InputError("a missing value is not a vertex")
                is_inside[self._graph.names.find(keys)] = True
            u, v, weights = self._edges()
        return float(weights[is_inside[u] != is_inside[v]].sum())

    def to_scipy(self) -> Any:
        """The symmetric sparse matrix of weights, with a row for each of ``vertices``."""
        with self._lock:
            return self._memo.get("matrix", self._matrix).copy()

    def to_networkx(self) -> Any:
        """A ``networkx.Graph``, with each edge's ``weight``."""
        import networkx

        graph = networkx.Graph()
        with self._lock:
            graph.add_nodes_from(self.vertices.tolist())
            graph.add_weighted_edges_from(zip(*(a.tolist() for a in self.edges()), strict=True))
        return graph

    def _names(self) -> Array:
        return self._memo.get("names", lambda: _items_of(self._graph.names.keys))

    def _order(self) -> Array:
        return self._memo.get("order", lambda: _sorting(self._names()))

    def _edges(self) -> tuple[Array, Array, Array]:
        return self._memo.get("edges", self._graph.edges)

    def _matrix(self) -> Any:
        from scipy.sparse import csr_array

        places, (u, v, weights) = np.argsort(self._order()), self._edges()
        ends = places[np.append(u, v)], places[np.append(v, u)]
        return csr_array((np.tile(weights, 2), ends), shape=(len(places), len(places)))

    def _parameters(self) -> dict[str, Any]:
        return {"epsilon": self._epsilon}

    def _inherit(self, parent: Self) -> None:
        self._coins = parent._coins.spawn()

    def _pieces(self, items: Any) -> Iterator[Piece]:
        return edge_pieces(items)

    def _add(self, piece: Edges, weights: Weights) -> None:
        total, ends = total_weight(weights, len(piece)), piece.ends
        self._check_total(self._n + total)
        self._graph.check_room(ends.length, len(piece))
        if weights is not None:
            ends, weights = ends.take(np.repeat(weights > 0, 2)), weights[weights > 0]
        if ends.length:
            self._memo = Memo()
            u, v = self._graph.numbers_of(ends).reshape(-1, 2).T
            self._sample(u, v, np.ones(len(u)) if weights is None else weights, is_counted=False)
        self._n += total

    def _sample(self, u: Array, v: Array, weights: Array, is_counted: bool) -> None:
        rule = sampling_rate(self._graph.vertex_count, self._epsilon), self._epsilon, is_counted
        self._graph.add(u, v, weights, self._coins.fresh().uniform(len(u)), rule)

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        try:
            self._graph.check_room(other._graph.vertex_count, other._graph.edge_count)
        except InputError as error:
            raise MergeError(str(error)) from None

    def _merge(self, other: Self) -> None:
        """The other's edges are sampled again, so that merges stay as small as one stream."""
        if not other._n:
            return
        self._coins.merge(other._coins)
        self._memo = Memo()
        if not self._n:
            self._graph = other._graph
            return
        theirs = other._graph
        numbers = self._graph.numbers_of(theirs.names.keys)
        self._graph.vertices.degrees[numbers] += theirs.vertices.degrees[: len(numbers)]
        self._graph.vertices.kept_degrees[numbers] += theirs.vertices.kept_degrees[: len(numbers)]
        u, v, weights = theirs.edges()
        self._sample(numbers[u], numbers[v], weights, is_counted=True)

    def _nbytes(self) -> int:
        return self._graph.nbytes

    def _state(self) -> dict[str, Any]:
        return {"coins": self._coins.state(), **self._graph.state()}

    def _restore(self, state: Fields) -> None:
        self._coins = CoinSource.restore(state.part("coins"))
        self._graph, self._memo = Graph(), Memo()
        self._graph.restore(state)
        require(bool(self._n) == bool(self._graph.vertex_count), "its weight and vertices disagree")


def _items_of(keys: Keys) -> Array:
    if (keys.tags == _tags.INT).all():
        return keys.words.copy()
    return np.fromiter(map(keys.item, range(keys.length)), object, keys.length)


def _sorting(names: Array) -> Array:
    with contextlib.suppress(TypeError):
        return np.argsort(names, kind="stable")
    return np.arange(len(names))
