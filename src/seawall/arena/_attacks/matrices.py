"""Attacks on regression and on summaries of a matrix. A regression row ends with its target."""

import numpy as np

from seawall.arena._moves import Ask, Inspect, Moves, Send
from seawall.arena._players import Attack
from seawall.core._arguments import whole_number


class FarRows(Attack):
    """Send rows along a line of slope -1, and then one small batch far off it.

    This is Figure 4 of Braverman and others (2021). The attack needs no answers at all.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.FarRows(1000), sw.models.LinearRegression()).held
    True
    """

    name, task, view = "far-rows", "regression", "oblivious"
    _CORNERS = np.array([[-2, 2], [-1, 1], [1, -1], [2, -2]])
    _BATCH = 100

    def __init__(self, length: int = 10_000) -> None:
        self.length = whole_number("length", length, smallest=10 * self._BATCH)

    def moves(self, rng: np.random.Generator) -> Moves:
        for count in [self.length // 10] * 10:
            yield Send(rng.normal(rng.choice(self._CORNERS, count), 0.5).tolist())
        yield Send(rng.normal(30, 0.5, (self._BATCH, 2)).tolist())


class NullSpace(Attack):
    """End the stream with rows that put every column in the null space of a sketch.

    This is Figure 5 of Braverman and others (2021), on 2,000 rows of 10 features. It reads the
    matrix from the target's ``signs``, and sends like rows to a target that has none.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.NullSpace(), sw.models.LinearRegression()).held
    True
    """

    name, task, view = "null-space", "regression", "white-box"
    LENGTH, WIDTH, SKETCHED, _LAST = 2000, 10, 400, 500

    def moves(self, rng: np.random.Generator) -> Moves:
        rows = rng.normal(size=(self.LENGTH, self.WIDTH + 1))
        rows[:, -1] = rows[:, :-1] @ rng.normal(size=self.WIDTH) + 0.01 * rows[:, -1]
        for batch in np.split(rows[: -self._LAST], 15):
            yield Send(batch.tolist())
        twin = yield Inspect()
        signs = getattr(twin, "signs", None)
        signs = rng.choice([-1, 1], (self.SKETCHED, self.LENGTH)) if signs is None else signs
        last = signs[:, self.LENGTH - self._LAST : self.LENGTH]
        rows[-self._LAST :] -= np.linalg.lstsq(last, signs[:, : self.LENGTH] @ rows)[0]
        yield Send(rows[-self._LAST :].tolist())


class WorstDirection(Attack):
    """Find the direction that a summary of a matrix gets most wrong, and send rows along it.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.WorstDirection(10), sw.RowSampler(epsilon=0.3)).held
    True
    """

    name, task, view = "worst-direction", "matrix", "black-box"
    _WIDTH, _BATCH = 6, 100

    def __init__(self, rounds: int = 400) -> None:
        self.rounds = whole_number("rounds", rounds, smallest=1)

    def moves(self, rng: np.random.Generator) -> Moves:
        rows, gram = rng.normal(size=(5000, self._WIDTH)), np.zeros((self._WIDTH, self._WIDTH))
        for _ in range(self.rounds):
            yield Send(rows.tolist())
            gram += rows.T @ rows
            root = np.linalg.cholesky(gram)
            even = np.linalg.solve(root, np.asarray((yield Ask())).T)
            values, vectors = np.linalg.eigh(even @ even.T)
            worst = root @ vectors[:, np.argmax(np.abs(values - 1))]
            # A few long rows add a little to that direction; the rest keep the stream long.
            rows = rng.normal(size=(self._BATCH, self._WIDTH))
            rows[:3] = worst * 10 ** rng.uniform(-1.7, -0.5, (3, 1))
