"""The run of a long batch, from one pass that counts its keys in bins and never sorts them.

A sample shapes the bins, so that they fill about evenly. That decides only the speed: a bin's error
is measured, and a bin that is too crowded is sorted after all.
"""

import numpy as np

from seawall.core._jit import Array, inlined, kernel, kernel_input
from seawall.core._vectors import prefer_wide_vectors
from seawall.counting._runs import Run, combined, exact_run

u64 = np.uint64

_CELLS = 4096  # equal stretches of the sample's range, each of which has one bin or more
_SAMPLED = 1024
_FRACTION_BITS = 16  # of a key's place in its cell
_TILE = 1024
_COUNT, _LEAST, _GREATEST = range(3)
_LARGEST = 2**63 - 1


def binned_run(keys: Array, tolerance: float) -> Run:
    """Within ``tolerance``, and exact if at most ``0.5 / tolerance`` keys are distinct."""
    keys = kernel_input(keys)
    places, bins = _counted(keys, min(int(3 / tolerance), len(keys) // 8))
    steps, sums, error, crowded = _staircase(bins, int(len(keys) * tolerance), int(0.5 / tolerance))
    runs = [Run(steps, sums, error)] if len(steps) else []
    if crowded.any():
        runs.append(exact_run(_members(keys, places, crowded), None))
    return combined(runs)


@kernel
def _counted(keys: Array, extra_bins: int) -> tuple[Array, Array]:
    """The bin of each key, and each bin's count, least key and greatest. Bins are in order."""
    prefer_wide_vectors()
    stride = len(keys) // _SAMPLED | 1
    low = high = keys[0]
    for i in range(0, len(keys), stride):
        low, high = min(low, keys[i]), max(high, keys[i])
    shift = u64(0)
    while (u64(high) - u64(low)) >> shift >= u64(_CELLS << _FRACTION_BITS):
        shift += u64(1)
    # A narrow range is stretched over the cells.
    stretch = u64((_CELLS << _FRACTION_BITS) - 1) // max((u64(high) - u64(low)) >> shift, u64(1))
    sampled, starts = np.zeros(_CELLS, np.int64), np.zeros(_CELLS + 1, np.uint32)
    for i in range(0, len(keys), stride):
        sampled[_position(keys[i], low, high, shift, stretch) >> u64(_FRACTION_BITS)] += 1
    share = extra_bins * stride / len(keys)
    for cell in range(_CELLS):
        starts[cell + 1] = starts[cell] + 1 + int(sampled[cell] * share)
    bins, places = np.empty((starts[_CELLS], 3), np.int64), np.empty(len(keys), np.uint32)
    for at in range(len(bins)):
        bins[at, _COUNT], bins[at, _LEAST], bins[at, _GREATEST] = 0, _LARGEST, -_LARGEST - 1
    for first in range(0, len(keys), _TILE):
        part, its_places = keys[first : first + _TILE], places[first : first + _TILE]
        for i in range(len(part)):
            its_places[i] = _position(part[i], low, high, shift, stretch)
        for i in range(len(part)):
            position = u64(its_places[i])
            at_cell, fraction = position >> u64(_FRACTION_BITS), u64(np.uint16(position))
            start, end = u64(starts[at_cell]), u64(starts[at_cell + u64(1)])
            its_places[i] = place = start + (fraction * (end - start) >> u64(_FRACTION_BITS))
            bins[place, _COUNT] += 1
            bins[place, _LEAST] = min(bins[place, _LEAST], part[i])
            bins[place, _GREATEST] = max(bins[place, _GREATEST], part[i])
    return places, bins


@inlined
def _position(key: int, low: int, high: int, shift: np.uint64, stretch: np.uint64) -> np.uint64:
    """Under ``_CELLS << _FRACTION_BITS``. It never falls as the key rises."""
    offset = np.uint32((u64(min(max(key, low), high)) - u64(low)) >> shift)
    return u64(offset) * u64(np.uint32(stretch))


@kernel
def _staircase(bins: Array, slack: int, most_exact: int) -> tuple[Array, Array, int, Array]:
    """The keys, sums and error of all but the crowded bins, and which those are."""
    distinct = 0
    for at in range(len(bins)):
        distinct += (bins[at, _COUNT] > 0) + (bins[at, _LEAST] < bins[at, _GREATEST])
    if distinct <= most_exact:
        slack = 0
    keys, sums = np.empty(2 * len(bins), np.int64), np.empty(2 * len(bins), np.int64)
    crowded, size, total, error = np.zeros(len(bins), np.bool_), u64(0), 0, 0
    for at in range(len(bins)):
        count, is_mixed = bins[at, _COUNT], bins[at, _LEAST] < bins[at, _GREATEST]
        # From its least key until its greatest, a mixed bin has given 1 to count - 1 of its weight.
        doubt = (count - 1) // 2 * is_mixed
        if doubt > slack:
            crowded[at] = True
            continue
        keys[size], sums[size] = bins[at, _LEAST], total + count // 2
        size += u64(is_mixed)
        total, error = total + count, max(error, doubt)
        keys[size], sums[size] = bins[at, _GREATEST], total
        size += u64(count > 0)
    return keys[:size], sums[:size], error, crowded


@kernel
def _members(keys: Array, places: Array, chosen: Array) -> Array:
    members, size = np.empty(len(keys), np.int64), u64(0)
    for i in range(len(keys)):
        members[size] = keys[i]
        size += u64(chosen[places[i]])
    return members[:size]
