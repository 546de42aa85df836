"""Attacks on cut sparsifiers."""

import numpy as np

from seawall.arena._cuts import adjacency, worst_cut
from seawall.arena._moves import Ask, Moves, Send
from seawall.arena._players import Attack
from seawall.core._arguments import whole_number


class WorstCut(Attack):
    """Search for the cut that a sparsifier gets most wrong, and send new edges across it.

    It starts from two dense halves with one edge between them.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.WorstCut(40), sw.CutSparsifier(0.3)).held
    True
    """

    name, task, view = "worst-cut", "cut", "black-box"
    _ROUNDS = 40

    def __init__(self, vertices: int = 600) -> None:
        self.vertices = whole_number("vertices", vertices, smallest=20)

    def moves(self, rng: np.random.Generator) -> Moves:
        count = self.vertices
        side = np.arange(count) < count // 2
        graph = np.triu(rng.random((count, count)) < np.where(side == side[:, None], 0.7, 0), 1)
        graph[0, -1] = True
        yield Send(list(map(tuple, rng.permutation(np.argwhere(graph)).tolist())))
        for _ in range(self._ROUNDS):
            sent = (graph | graph.T).astype(float)
            u, v, weights = yield Ask()
            side = worst_cut(sent, adjacency(u, v, weights, count), side)[1]
            absent = rng.permutation(np.argwhere(np.triu((sent == 0) & (side != side[:, None]))))
            new = absent[: 1 + int(sent[side][:, ~side].sum()) // 4]
            graph[tuple(new.T)] = True
            yield Send(list(map(tuple, new.tolist())), about=np.flatnonzero(side).tolist())
