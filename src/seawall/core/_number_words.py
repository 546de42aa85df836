"""Kernels that give columns of floats and decimals their canonical tags and words."""

import numpy as np

from seawall.core._jit import Array, inlined, kernel
from seawall.core._tags import (
    DECIMAL,
    DECIMAL_DIGITS_LIMIT,
    DECIMAL_PLACES_LIMIT,
    FLOAT,
    INT,
    LONG_NUMBER,
    MISSING,
    UINT,
)


@kernel
def tag_floats(values: Array, tags: Array, words: Array) -> int:
    """Fill in the tags and words, and return how many values are NaN."""
    bits = values.view(np.int64)
    missing = 0
    for i in range(len(values)):
        value = values[i]
        high = value >= 2.0**63
        whole = (value == np.floor(value)) & (value >= -(2.0**63)) & (value < 2.0**64)
        wrapped = value - 2.0**64 if high else value
        words[i] = np.int64(wrapped) if whole else bits[i]
        tags[i] = (UINT if high else INT) if whole else (FLOAT if value == value else MISSING)
        missing += value != value
    return missing


@kernel
def tag_decimals(limbs: Array, scale: int, tags: Array, words: Array) -> None:
    """Tag rows of 32-bit limbs in two's complement, leaving ``LONG_NUMBER`` on the long ones."""
    size = np.empty(limbs.shape[1], np.int64)
    quotient = np.empty_like(size)
    for i in range(len(limbs)):
        negative = _load_size(limbs, i, size)
        places = scale
        while places > 0 and _divide_by_ten(size, quotient) == 0:
            size, quotient = quotient, size
            places -= 1
        upper = size[1] >> 31
        for limb in range(2, len(size)):
            upper |= size[limb]
        digits = (size[1] << 32 | size[0]) * (-1 if negative else 1)
        tags[i], words[i] = LONG_NUMBER, 0
        if upper == 0 and places == 0:
            tags[i], words[i] = INT, digits
        elif upper == 0 and 0 < places <= DECIMAL_PLACES_LIMIT:
            if abs(digits) >= DECIMAL_DIGITS_LIMIT:
                continue
            if digits % 5**places == 0:
                exact = np.float64(digits // 5**places / 2**places)
                tags[i], words[i] = FLOAT, exact.view(np.int64)
            else:
                tags[i], words[i] = DECIMAL, digits * 256 + places


@inlined
def _load_size(limbs: Array, row: int, size: Array) -> bool:
    negative = limbs[row, -1] >= 2**31
    carry = 1
    for limb in range(len(size)):
        size[limb] = limbs[row, limb]
        if negative:
            carry += size[limb] ^ 0xFFFFFFFF
            size[limb] = carry & 0xFFFFFFFF
            carry >>= 32
    return bool(negative)


@inlined
def _divide_by_ten(size: Array, quotient: Array) -> int:
    remainder = 0
    for limb in range(len(size) - 1, -1, -1):
        part = remainder << 32 | size[limb]
        quotient[limb] = part // 10
        remainder = part - 10 * quotient[limb]
    return remainder
