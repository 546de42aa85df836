"""Power sums of each anti-diagonal of a matrix modulo 2**61 - 1, and their exact decoding.

The scheme is that of M. Forbes and A. Shpilka, "On Identity Testing of Tensors, Low-rank Recovery
and Compressed Sensing", STOC 2012. The entry in row ``i`` stands at the node ``i + 1``.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from seawall.core._jit import Array, inlined, intrinsic, kernel, kernel_input

PRIME = 2**61 - 1

_NONE = -1


def diagonal_sums(shape: tuple[int, ...], rank: int, cells: Array, weights: Array) -> Array:
    sums = np.zeros((shape[0] + shape[1] - 1, 2 * rank), np.int64)
    _add_cells(kernel_input(cells), kernel_input(weights), shape[1], sums)
    return sums


def low_rank_entries(shape: tuple[int, ...], sums: Array, mass: int) -> tuple[Array, Array] | None:
    """Cells and values. It is certain to find a matrix of the sums' rank and at most this mass."""
    entries, count = _decode(kernel_input(sums), shape[0], shape[1], mass)
    return None if count == _NONE else (entries[:count, 0], entries[:count, 1])


@kernel
def _add_cells(cells: Array, weights: Array, columns: int, sums: Array) -> None:
    for at in range(len(cells)):
        i, j = divmod(cells[at], columns)
        _add_powers(weights[at] % PRIME, i + 1, sums[i + j])


@kernel
def _decode(sums: Array, rows: int, columns: int, mass: int) -> tuple[Array, int]:
    """Row-reduce the matrix while finding it, one anti-diagonal after another.

    Row ``i`` of the reduced matrix is the row itself less ``blends[i]`` times the leading rows.
    On the next anti-diagonal it can differ from zero only in the rows and columns of the leading
    entries, and in as many other places as the rank has to spare.
    """
    rank = sums.shape[1] // 2
    leads = 0
    lead_row, lead_column, lead_inverse = np.zeros((3, rank), np.int64)
    lead_entries, blends = np.zeros((columns, rank), np.int64), np.zeros((rows, rank), np.int64)
    lead_of_row, lead_of_column = np.full(rows, _NONE), np.full(columns, _NONE)
    blended, is_blended, blended_count = np.empty(rows, np.int64), np.zeros(rows, np.bool_), 0
    residual, suspects, changes = np.zeros((3, 2 * rank), np.int64)
    values, touched = np.zeros(rows, np.int64), np.empty(rows + 2 * rank, np.int64)
    entries, count = np.empty((1024, 2), np.int64), 0
    for diagonal in range(len(sums)):
        first, last = max(0, diagonal - columns + 1), min(rows - 1, diagonal)
        residual[:] = sums[diagonal]
        touches = 0
        for i in blended[:blended_count]:
            if first <= i <= last:
                for t in range(leads):
                    values[i] = _plus(
                        values[i], _times(blends[i, t], lead_entries[diagonal - i, t])
                    )
                if values[i]:
                    _add_powers(PRIME - values[i], i + 1, residual)
                    touched[touches], touches = i, touches + 1
        known = 0
        for t in range(leads):
            if first <= lead_row[t] <= last:
                suspects[known], known = lead_row[t], known + 1
            i = diagonal - lead_column[t]
            if first <= i <= last and lead_of_row[i] == _NONE:
                suspects[known], known = i, known + 1
        found = _solve(residual, suspects, known, first, last, changes)
        if found == _NONE:
            return entries, _NONE
        for at in range(found):
            i, change = suspects[at], changes[at]
            if not change:
                continue
            values[i] = _plus(values[i], change)
            touched[touches], touches = i, touches + 1
            if lead_of_row[i] != _NONE:
                continue
            t = lead_of_column[diagonal - i]
            if t == _NONE:
                if leads == rank:
                    return entries, _NONE
                lead_row[leads], lead_column[leads] = i, diagonal - i
                lead_inverse[leads] = _inverse(change)
                lead_of_row[i] = lead_of_column[diagonal - i] = leads
                leads += 1
                continue
            factor = _times(change, lead_inverse[t])
            for u in range(leads):
                blends[i, u] = _minus(blends[i, u], _times(factor, blends[lead_row[t], u]))
            blends[i, t] = _plus(blends[i, t], factor)
            if not is_blended[i]:
                blended[blended_count], is_blended[i] = i, True
                blended_count += 1
        for i in touched[:touches]:
            if not values[i]:
                continue
            if lead_of_row[i] != _NONE:
                lead_entries[diagonal - i, lead_of_row[i]] = values[i]
            value = values[i] - PRIME if values[i] > PRIME // 2 else values[i]
            values[i] = 0
            mass -= abs(value)
            if mass < 0:
                return entries, _NONE
            if count == len(entries):
                entries = np.concatenate((entries, entries))
            entries[count, 0], entries[count, 1] = i * columns + diagonal - i, value
            count += 1
    return entries, count


@kernel
def _solve(sums: Array, rows: Array, known: int, first: int, last: int, values: Array) -> int:
    """The vector with these power sums that is sparse outside ``rows[:known]``.

    It lengthens ``rows``, fills ``values`` to match, and gives their length.
    """
    if not sums.any():
        return 0
    # Filtering by a polynomial with the known nodes as roots leaves the sums of the others.
    filtered = sums.copy()
    for at in range(known):
        for j in range(len(sums) - at - 1):
            filtered[j] = _minus(filtered[j + 1], _times(rows[at] + 1, filtered[j]))
    locator = _shortest_recurrence(filtered[: len(sums) - known])
    count = known + len(locator) - 1
    if 2 * count - known > len(sums):
        return _NONE
    found = known
    for i in range(first, last + 1 if count > known else first):
        if not _evaluate(locator, i + 1) and not (rows[:found] == i).any():
            rows[found], found = i, found + 1
    if found != count:
        return _NONE
    _solve_vandermonde(rows[:count], sums, values)
    return count


@kernel
def _shortest_recurrence(sequence: Array) -> Array:
    """Berlekamp and Massey's polynomial, with its highest coefficient first."""
    current, previous = np.zeros((2, len(sequence) + 1), np.int64)
    current[0] = previous[0] = 1
    length, shift, inverse = 0, 1, 1
    for n in range(len(sequence)):
        miss = 0
        for j in range(length + 1):
            miss = _plus(miss, _times(current[j], sequence[n - j]))
        if miss:
            before, factor = current.copy(), _times(miss, inverse)
            for j in range(shift, len(current)):
                current[j] = _minus(current[j], _times(factor, previous[j - shift]))
            if 2 * length <= n:
                length, previous, inverse, shift = n + 1 - length, before, _inverse(miss), 0
        shift += 1
    return current[: length + 1]


@kernel
def _solve_vandermonde(rows: Array, sums: Array, values: Array) -> None:
    count = len(rows)
    product = np.zeros(count + 1, np.int64)
    product[0] = 1
    for at in range(count):
        for j in range(at + 1, 0, -1):
            product[j] = _minus(product[j], _times(rows[at] + 1, product[j - 1]))
    for at in range(count):
        coefficient = top = bottom = 0
        for j in range(count):  # the product without this node, by synthetic division
            coefficient = _plus(product[j], _times(coefficient, rows[at] + 1))
            top = _plus(top, _times(coefficient, sums[count - 1 - j]))
            bottom = _plus(_times(bottom, rows[at] + 1), coefficient)
        values[at] = _times(top, _inverse(bottom)) if top else 0


@inlined
def _evaluate(coefficients: Array, node: int) -> int:
    value = 0
    for coefficient in coefficients:
        value = _plus(_times(value, node), coefficient)
    return value


@inlined
def _add_powers(value: int, node: int, sums: Array) -> None:
    for j in range(len(sums)):
        sums[j] = _plus(sums[j], value)
        value = _times(value, node)


@kernel
def _inverse(value: int) -> int:
    result, exponent = 1, PRIME - 2
    while exponent:
        if exponent & 1:
            result = _times(result, value)
        value, exponent = _times(value, value), exponent >> 1
    return result


@inlined
def _plus(a: int, b: int) -> int:
    return a + b - PRIME if a + b >= PRIME else a + b


@inlined
def _minus(a: int, b: int) -> int:
    return a - b + PRIME if a < b else a - b


@inlined
def _times(a: int, b: int) -> int:
    return _plus(a * b & PRIME, _high_bits(a, b))


@intrinsic
def _high_bits(_: Any, a: Any, b: Any) -> Any:
    """A 128-bit product without its lowest 61 bits."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.trunc(builder.lshr(product, wide(61)), ir.IntType(64))

    return types.int64(types.int64, types.int64), emit
