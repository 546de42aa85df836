"""How much a new row matters beside those before it, and whether a sample is within its bound."""

from functools import cached_property

import numpy as np

from seawall.core._jit import Array

# With the columns scaled alike, a direction this much smaller than the largest counts as absent.
NEGLIGIBLE = 1e-11
_OUTSIDE = 1e-4  # a score from the absent directions alone that rounding cannot reach


class Shape:
    """A triangular factor, and the coordinates in which it is even."""

    def __init__(self, factor: Array) -> None:
        self.factor = factor

    @cached_property
    def _even(self) -> tuple[Array, int]:
        sizes = np.maximum(np.abs(self.factor).max(axis=0), 1e-140)
        _, values, vectors = np.linalg.svd(self.factor / sizes)
        floor = NEGLIGIBLE * max(values[0], 1)
        return vectors.T / np.hypot(values, floor) / sizes[:, None], int((values > floor).sum())

    @property
    def rank(self) -> int:
        return self._even[1]

    @cached_property
    def singular(self) -> tuple[Array, Array]:
        _, values, vectors = np.linalg.svd(self.factor)
        return values, vectors

    def leverage(self, rows: Array, rank: int | None = None) -> Array:
        """Each row's score or, given a rank, its ridge score. It is infinite outside the span."""
        to_even, span = self._even
        if rank is not None and rank < span:
            values, vectors = self.singular
            ridge = np.hypot.reduce(values[rank:]) / np.sqrt(rank)
            floor = max(ridge, values[0] * 1e-16)
            scores = _squared_lengths(rows, vectors.T / np.hypot(values, floor))
        else:
            scores = _squared_lengths(rows, to_even)
        if span < len(to_even):
            scores[_squared_lengths(rows, to_even[:, span:]) > _OUTSIDE] = np.inf
        return scores

    def is_matched_by(self, sample: Array, epsilon: float, rank: int | None) -> bool:
        """Whether a sample's factor is within epsilon, in each direction or past any projection."""
        epsilon *= 0.999  # for the rounding in this check
        to_even, span = self._even
        if rank is None or rank >= span:
            exact, sampled, skipped = self.factor @ to_even, sample @ to_even, len(to_even) - 1
        else:
            values, vectors = self.singular
            unit = max(np.hypot.reduce(values[rank:]), values[0] * 1e-16)
            # Past a million times the tail, a direction's size changes nothing but the rounding.
            to_axes = vectors.T / np.maximum(unit, values * 1e-3)
            exact, sampled, skipped = self.factor @ to_axes, sample @ to_axes, rank
        truth, guess = exact.T @ exact, sampled.T @ sampled
        # By Ky Fan's theorem, the worst projection leaves the smallest eigenvalues.
        room = np.linalg.eigvalsh([(1 + epsilon) * truth - guess, guess - (1 - epsilon) * truth])
        return bool(room[:, : len(to_even) - skipped].sum(axis=1).min() >= -1e-7)


def _squared_lengths(rows: Array, basis: Array) -> Array:
    with np.errstate(over="ignore", invalid="ignore"):
        even = rows @ basis
        lengths: Array = np.einsum("ij,ij->i", even, even)
    return np.where(np.isnan(lengths), np.inf, lengths)
