"""Finds a maximum matching of a graph whose edges come and go."""

from collections import Counter
from typing import Any

import numpy as np

from seawall.core._answers import Recovery
from seawall.core._arguments import whole_number
from seawall.core._canonical import Present
from seawall.core._columns import Piece
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.recovery._on_diagonals import OnDiagonals
from seawall.recovery._sis_sizing import USUAL_MAX_MASS, USUAL_SECURITY_BITS

Edges = list[tuple[int, int]]

_MOST_VERTICES = 2**24


class SmallMatching(OnDiagonals[Edges]):
    """A maximum matching of a general graph, whenever it has at most ``size`` edges.

    An item is an edge ``(u, v)``, in either order. A weight of 1 inserts it and -1 deletes it;
    repeats add, and loops are ignored. ``recover()`` gives a sorted list of edges, or the status
    ``"exceeds"``. It raises ``InputError`` if it finds an edge that was deleted more often than
    inserted. The summary takes ``8 * size * vertices`` words, and 10 KiB for the check.

    Args:
        vertices: How many there are. They are the whole numbers below this.
        size: The largest matching to find. ``SparseVector`` describes the other arguments.

    >>> import seawall as sw
    >>> pairs = sw.SmallMatching(vertices=6, size=2)
    >>> pairs.update_many([(0, 1), (1, 2), (2, 3), (4, 5)])
    >>> pairs.recover().status
    'exceeds'
    >>> pairs.update((5, 4), -1)
    >>> pairs.recover().value
    [(0, 1), (2, 3)]

    Reference: Theorem 4.7 of Y. Feng and D. P. Woodruff, "Improved Algorithms for White-Box
    Adversarial Streams", ICML 2023.
    """

    _kind = "SmallMatching"

    def __init__(
        self,
        vertices: int,
        size: int,
        *,
        security_bits: int = USUAL_SECURITY_BITS,
        max_mass: int = USUAL_MAX_MASS,
        public_seed: int = 0,
    ) -> None:
        super().__init__(security_bits, max_mass, public_seed)
        vertices = whole_number("vertices", vertices, 1, _MOST_VERTICES)
        self._size = whole_number("size", size, 1)
        # An edge is a cell above the diagonal. Cells in distinct rows and columns form paths, at
        # least half of whose edges are a matching, so the rank is at most twice the matching.
        self._start((vertices, vertices), 2 * self._size)

    def _promise(self) -> str:
        return (
            "If no edge is deleted more often than inserted, a maximum matching is found when it "
            f"has at most {self._size:,} edges, and is otherwise said to exceed that"
        )

    def _own_parameters(self) -> dict[str, Any]:
        return {"vertices": self._shape[0], "size": self._size}

    def _prepare(self, piece: Piece) -> tuple[Array, Present]:
        return super()._prepare(np.sort(piece, axis=1))

    def _fold(self, values: Array, weights: Array) -> None:
        is_loop = values % (self._shape[0] + 1) == 0
        super()._fold(values, np.where(is_loop, 0, weights))

    def _decode(self) -> Recovery[Edges]:
        import networkx as nx

        if (entries := self._verified_entries()) is None:
            return Recovery("exceeds")
        cells, counts = entries
        edges: Edges = [divmod(cell, self._shape[0]) for cell in cells.tolist()]
        if (counts < 0).any():
            edge = edges[int(counts.argmin())]
            raise InputError(f"the edge {edge} was deleted more often than it was inserted")
        graph = nx.Graph(_enough_edges(edges, self._size + 1))
        matching = sorted((min(edge), max(edge)) for edge in nx.max_weight_matching(graph, True))
        return (
            Recovery("exceeds") if len(matching) > self._size else Recovery("recovered", matching)
        )


def _enough_edges(edges: Edges, size: int) -> Edges:
    """A few of the edges, among which the largest matching of up to ``size`` is as large."""
    greedy: Edges = []
    cover: set[int] = set()
    for edge in edges:
        if cover.isdisjoint(edge):
            greedy.append(edge)
            cover.update(edge)
            if len(greedy) == size:
                return greedy
    # Of 2 * size neighbours, the rest of such a matching always leaves one free.
    kept, outward = [], Counter[int]()
    for u, v in edges:
        inner, is_outward = (u, v not in cover) if u in cover else (v, True)
        outward[inner] += is_outward
        if not is_outward or outward[inner] <= 2 * size:
            kept.append((u, v))
    return kept
