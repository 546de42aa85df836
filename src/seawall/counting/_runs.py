"""Runs: sorted values with their cumulative weights, and how far those may be from the truth."""

import functools
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from seawall.core._jit import Array, inlined, intrinsic, kernel, read_only
from seawall.core._weights import Weights, scaled_weights
from seawall.counting._block_sort import sorted_block

_ROUNDING = 2.0**-52


class Run(NamedTuple):
    """The weight at or below any value is within ``error`` of what this staircase says.

    ``keys`` rise strictly, from the least value seen to the greatest. A run never changes.
    """

    keys: Array
    cumulative: Array
    error: int | float

    @property
    def total(self) -> int | float:
        total: int | float = self.cumulative[-1].item()
        return total


def exact_run(keys: Array, weights: Weights) -> Run:
    if weights is None:
        return Run(*_collapse(np.sort(keys), np.arange(1, len(keys) + 1)), 0)
    order = np.argsort(keys, kind="stable" if weights.dtype.kind == "f" else None)
    return _allowing_for_rounding(Run(*_collapse(keys[order], np.cumsum(weights[order])), 0), keys)


def block_run(keys: Array, weights: Weights, tolerance: float) -> Run:
    """The thinned run of one full block."""
    if weights is not None:
        return thinned(exact_run(keys, weights), tolerance)
    ordered = sorted_block(read_only(keys))
    kept, slack = np.empty((2, len(keys)), np.int64), int(len(keys) * tolerance)
    size, error = _thin_block(ordered, int(0.5 / tolerance), slack, kept)
    return Run(kept[0, :size].copy(), kept[1, :size].copy(), error)


def combined(runs: Iterable[Run]) -> Run:
    """One run for all that several have seen. Their errors add, and no more is lost."""
    return functools.reduce(_combine_two, runs)


def thinned(run: Run, tolerance: float) -> Run:
    """A run of about ``1 / (2 * tolerance)`` values, whose error is that share of weight more."""
    if len(run.keys) * tolerance <= 0.5:
        return run
    total = run.total
    if isinstance(total, int):
        slack: int | float = int(total * tolerance)
        step = 2 * slack + 1
    else:
        slack = max(total * tolerance, 5e-324)
        step = 2 * slack
    keys, cumulative = _thin(run.keys, run.cumulative, slack, step)
    return _allowing_for_rounding(Run(keys, cumulative, run.error + slack), keys)


def scaled(run: Run, factor: float, total: float) -> Run:
    sums = scaled_weights(run.cumulative, factor, total)
    return _allowing_for_rounding(Run(run.keys, sums, run.error * factor), sums[:0])


def _combine_two(a: Run, b: Run) -> Run:
    first, second = a.cumulative, b.cumulative
    if first.dtype != second.dtype:
        first, second = first.astype(np.float64), second.astype(np.float64)
    keys, cumulative = _merge(a.keys, first, b.keys, second)
    return _allowing_for_rounding(Run(keys, cumulative, a.error + b.error), keys)


def _allowing_for_rounding(run: Run, summed: Array) -> Run:
    if run.cumulative.dtype.kind != "f":
        return run
    return run._replace(error=run.error + (len(summed) + 2) * _ROUNDING * run.total)


@kernel
def _collapse(keys: Array, cumulative: Array) -> tuple[Array, Array]:
    """Keep the last of each stretch of equal keys."""
    size = 1
    for i in range(1, len(keys)):
        size += keys[i] != keys[i - 1]
    if size == len(keys):
        return keys, cumulative
    kept_keys, kept_cumulative = np.empty(size, keys.dtype), np.empty(size, cumulative.dtype)
    at = np.uint64(0)
    for i in range(len(keys) - 1):
        kept_keys[at], kept_cumulative[at] = keys[i], cumulative[i]
        at += np.uint64(keys[i] != keys[i + 1])
    kept_keys[at], kept_cumulative[at] = keys[-1], cumulative[-1]
    return kept_keys, kept_cumulative


@kernel
def _merge(a_keys: Array, a_sums: Array, b_keys: Array, b_sums: Array) -> tuple[Array, Array]:
    keys = np.empty(len(a_keys) + len(b_keys), a_keys.dtype)
    sums = np.empty(len(keys), a_sums.dtype)
    a_end, b_end = np.uint64(len(a_keys)), np.uint64(len(b_keys))
    a = b = size = np.uint64(0)
    a_sum = b_sum = a_sums.dtype.type(0)
    a_key, b_key, one = a_keys[0], b_keys[0], np.uint64(1)
    while a < a_end and b < b_end:
        # Loading both successors first keeps memory out of the chain of comparisons.
        a_after, b_after = a_keys[min(a + one, a_end - one)], b_keys[min(b + one, b_end - one)]
        takes_a, takes_b = a_key <= b_key, b_key <= a_key
        a_sum, b_sum = _either(takes_a, a_sums[a], a_sum), _either(takes_b, b_sums[b], b_sum)
        keys[size], sums[size] = min(a_key, b_key), a_sum + b_sum
        a_key, b_key = _either(takes_a, a_after, a_key), _either(takes_b, b_after, b_key)
        a, b, size = a + np.uint64(takes_a), b + np.uint64(takes_b), size + one
    for i in range(a, a_end):
        keys[size], sums[size] = a_keys[i], a_sums[i] + b_sum
        size += np.uint64(1)
    for i in range(b, b_end):
        keys[size], sums[size] = b_keys[i], b_sums[i] + a_sum
        size += np.uint64(1)
    return keys[:size].copy(), sums[:size].copy()


@intrinsic
def _either(_: Any, condition: Any, first: Any, second: Any) -> Any:
    """A choice that is marked unpredictable, so that it is not compiled to a branch."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return first(condition, first, first), emit


@kernel
def _thin_block(ordered: Array, most_exact: int, slack: int, kept: Array) -> tuple[int, int]:
    """What ``_collapse`` and ``_thin`` make of a sorted block, reading only the keys kept.

    Fills the rows of ``kept`` with keys and sums, and returns their length and the error.
    """
    rows, columns = ordered.shape
    cells, greatest, bits = ordered.ravel(), ordered[-1, -1], int(np.log2(rows))
    below = cells[columns:]
    distinct = 1
    for i in range(len(below)):
        distinct += cells[i] != below[i]
    for column in range(1, columns):
        distinct += ordered[0, column] != ordered[-1, column - 1]
    if distinct <= most_exact:
        slack = 0
    ceiling = len(cells)
    while ceiling and _in_place(ordered, bits, ceiling - 1) == greatest:
        ceiling -= 1
    at = reached = size = 0
    while at < ceiling:
        key = _in_place(ordered, bits, at)
        at += 1
        while _in_place(ordered, bits, at) == key:
            at += 1
        if size == 0 or slack == 0:
            reached = at
        while at - reached > slack:
            reached = min(reached + 2 * slack + 1, ceiling)
        kept[0, size], kept[1, size] = key, reached
        size += 1
        at = reached + slack
    kept[0, size], kept[1, size] = greatest, len(cells)
    return size + 1, slack


@inlined
def _in_place(ordered: Array, bits: int, place: int) -> Any:
    return ordered[np.uint64(place & ((1 << bits) - 1)), np.uint64(place >> bits)]


@kernel
def _thin(keys: Array, sums: Array, slack: Any, step: Any) -> tuple[Array, Array]:
    """Round the staircase to multiples of ``step``, keeping its first and last values."""
    kept_keys, kept_sums = np.empty_like(keys), np.empty_like(sums)
    last = len(keys) - 1
    ceiling = sums[last - 1]
    reached = sums[0]
    kept_keys[0], kept_sums[0] = keys[0], reached
    size = 1
    for i in range(1, last):
        if sums[i] - reached > slack:
            while sums[i] - reached > slack:
                reached += min(step, ceiling - reached)
            kept_keys[size], kept_sums[size] = keys[i], reached
            size += 1
    kept_keys[size], kept_sums[size] = keys[last], sums[last]
    return kept_keys[: size + 1].copy(), kept_sums[: size + 1].copy()
