"""Sums of ``weight * position**j`` modulo a prime just under a power of two, by matrix products.

Power ``g * B + b`` is a giant step ``weight * position**(g * B)`` times a baby step
``position**b``. So a key needs only about ``2 * sqrt(powers)`` modular products, and the sum over
keys is one BLAS call. A number is held as limbs of 24 bits between -2**23 and 2**23, in floats,
in which the products of ``GROUP`` keys add up without rounding.
"""

import numpy as np

from seawall.core._jit import Array, inlined, kernel

LIMB_BITS = 24
GROUP = 120

_BASE = 2.0**LIMB_BITS
_ROWS_AT_ONCE = 256
_MOST_UNCARRIED = 512  # products of up to 2**53 that an int64 has room for, with some to spare


@kernel
def add_power_sums(positions: Array, weights: Array, gap: float, sums: Array) -> None:
    """Add to ``sums[g, limb, b]``, which ends with every limb but the last in ``[0, 2**24)``.

    The prime is ``2**(24 * limbs) - gap``, and ``sums`` has ``2 * limbs`` limbs.
    """
    giants, limbs, babies = sums.shape[0], sums.shape[1] // 2, sums.shape[2]
    at_once = min(giants, max(1, _ROWS_AT_ONCE // limbs))
    position, power, weighted = np.empty((3, limbs, GROUP))
    scratch = np.empty((2 * limbs, GROUP))
    baby, giant = np.empty((limbs * babies, GROUP)), np.empty((at_once * limbs, GROUP))
    products = np.empty((len(giant), len(baby)))
    uncarried = 0
    for first in range(0, len(weights), GROUP):
        _load(positions[first:], weights[first:], position, weighted)
        _balance(position, gap)
        _balance(weighted, gap)
        power[:] = 0.0
        power[0] = 1.0
        for b in range(babies):
            _store(power, baby, b, babies)
            _multiply(power, position, gap, scratch)
        for start in range(0, giants, at_once):
            count = min(at_once, giants - start)
            for g in range(count):
                _store(weighted, giant, g * limbs, 1)
                _multiply(weighted, power, gap, scratch)
            np.dot(giant[: count * limbs], baby.T, products[: count * limbs])
            _gather(products, limbs, sums[start : start + count])
        uncarried += limbs
        if uncarried >= _MOST_UNCARRIED or first + GROUP >= len(weights):
            _carry_sums(sums)
            uncarried = 0


@kernel
def _load(positions: Array, weights: Array, position: Array, weighted: Array) -> None:
    position[:] = 0.0
    weighted[:] = 0.0
    for key in range(min(GROUP, len(weights))):
        for j in range(positions.shape[1]):
            position[j // 3, key] += np.int64(positions[key, j]) << 8 * (j % 3)
        weighted[0, key] = weights[key] & 0xFFFFFF
        weighted[1, key] = weights[key] >> LIMB_BITS & 0xFFFFFF
        weighted[2, key] = weights[key] >> 2 * LIMB_BITS


@kernel
def _store(number: Array, table: Array, first: int, step: int) -> None:
    for limb in range(len(number)):
        for key in range(GROUP):
            table[first + limb * step, key] = number[limb, key]


@kernel
def _multiply(number: Array, factor: Array, gap: float, wide: Array) -> None:
    limbs = len(number)
    for i in range(2 * limbs):
        for key in range(GROUP):
            wide[i, key] = 0.0
    for i in range(limbs):
        for j in range(limbs):
            for key in range(GROUP):
                wide[i + j, key] += number[i, key] * factor[j, key]
    for i in range(limbs - 1, 2 * limbs - 1):
        _carry(wide, i, i + 1, 1.0)
    for i in range(limbs):
        for key in range(GROUP):
            number[i, key] = wide[i, key] + gap * wide[limbs + i, key]
    _balance(number, gap)


@kernel
def _balance(number: Array, gap: float) -> None:
    for i in range(len(number) - 1):
        _carry(number, i, i + 1, 1.0)
    _carry(number, len(number) - 1, 0, gap)
    _carry(number, 0, 1, 1.0)


@inlined
def _carry(number: Array, limb: int, higher: int, worth: float) -> None:
    for key in range(GROUP):
        carried = np.rint(number[limb, key] * (1 / _BASE))
        number[limb, key] -= carried * _BASE
        number[higher, key] += carried * worth


@kernel
def _gather(products: Array, limbs: int, sums: Array) -> None:
    babies = sums.shape[2]
    for g in range(len(sums)):
        flat = sums[g].ravel()
        for i in range(limbs):
            source, target = products[g * limbs + i], flat[i * babies :]
            for place in range(len(source)):
                target[place] += np.int64(source[place])


@kernel
def _carry_sums(sums: Array) -> None:
    for g in range(len(sums)):
        for limb in range(sums.shape[1] - 1):
            for b in range(sums.shape[2]):
                sums[g, limb + 1, b] += sums[g, limb, b] >> LIMB_BITS
                sums[g, limb, b] &= 0xFFFFFF
