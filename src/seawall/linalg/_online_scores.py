"""How much a new row matters beside those before it, and whether a sample is within its bound."""

from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from seawall.core._jit import Array, fused_kernel, kernel_input
from seawall.linalg import _narrow_products as narrow
from seawall.linalg._triangular import extended

# With the columns scaled alike, a direction this much smaller than the largest counts as absent.
NEGLIGIBLE = 1e-11
_TILE = 256
_WELL_CONDITIONED = 1e7
_OUTSIDE = 1e-4  # a score from the absent directions alone that rounding cannot reach


class Shape:
    """A triangular factor, and the coordinates in which it is even."""

    def __init__(self, factor: Array) -> None:
        self.factor = factor

    @cached_property
    def _inverse(self) -> Array | None:
        """The factor's inverse, unless rounding would spoil it. It makes most steps quicker."""
        inverse, failure = dtrtri(self.factor)
        with np.errstate(all="ignore"):
            condition = np.abs(np.abs(self.factor).max(axis=0)[:, None] * inverse).sum()
        return np.asarray(inverse) if not failure and condition < _WELL_CONDITIONED else None

    @cached_property
    def _even(self) -> tuple[Array, int]:
        if self._inverse is not None:
            return self._inverse, len(self.factor)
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

    def scored(self, rows: Array, rank: int | None) -> tuple[Array, Array]:
        """The rows' ``leverage``, and the factor with them added."""
        if rank is None and self._inverse is not None:
            factors = kernel_input(rows), kernel_input(self._inverse)
            is_narrow = narrow.suits(rows)
            scores, gram = (
                narrow.lengths_and_gram(*factors) if is_narrow else _in_basis(*factors, True)
            )
            if scores.sum() < 1e4:
                return scores, dpotrf(gram + np.eye(len(gram)))[0] @ self.factor
        return self.leverage(rows, rank), extended(self.factor, rows)

    def matching(
        self, earlier: Array, sample: Array, epsilon: float, rank: int | None
    ) -> tuple[Array, bool]:
        """The factor of an ``earlier`` factor and more of a sample, and whether it is in bounds."""
        if rank is None and self._inverse is not None:
            even = np.concatenate([earlier, sample]) @ self._inverse
            gram, unit = even.T @ even, np.eye(len(earlier))
            margin = 0.999 * epsilon * unit
            if not any(dpotrf(margin + sign * (gram - unit))[1] for sign in (1, -1)):
                return dpotrf(gram)[0] @ self.factor, True
        factor = extended(earlier, sample)
        return factor, self._is_matched_by(factor, epsilon, rank)

    def _is_matched_by(self, sample: Array, epsilon: float, rank: int | None) -> bool:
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
        # Absent directions hold only rounding, so they get the same allowance as the others.
        allowed = epsilon * (np.eye(len(truth)) if rank is None or rank >= span else truth)
        # By Ky Fan's theorem, the worst projection leaves the smallest eigenvalues.
        room = np.linalg.eigvalsh([allowed + truth - guess, allowed - truth + guess])
        return bool(room[:, : len(to_even) - skipped].sum(axis=1).min() >= -1e-7)


def _squared_lengths(rows: Array, basis: Array) -> Array:
    return _in_basis(kernel_input(rows), kernel_input(basis), False)[0]


@fused_kernel
def _in_basis(rows: Array, basis: Array, wants_gram: bool) -> tuple[Array, Array]:
    """The squared lengths of ``rows @ basis``, and its Gram matrix, in tiles that stay in cache."""
    width = basis.shape[1]
    lengths, gram = np.empty(len(rows)), np.zeros((width, width))
    even, twin, ones = np.empty((_TILE, width)), np.empty((_TILE, width)), np.ones(width)
    for first in range(0, len(rows), _TILE):
        part, its_lengths = rows[first : first + _TILE], lengths[first : first + _TILE]
        moved, squares = even[: len(part)], twin[: len(part)]
        np.dot(part, basis, moved)
        if wants_gram:
            gram += np.dot(moved.T, moved)
        cells, squared_cells = moved.ravel(), squares.ravel()
        for i in range(len(cells)):
            squared_cells[i] = cells[i] * cells[i]
        np.dot(squares, ones, its_lengths)
    for i in range(len(lengths)):
        lengths[i] = lengths[i] if lengths[i] < np.inf else np.inf
    return lengths, gram
