"""Sorts a block of int64 whose length is a power of two.

NumPy's sort is used wherever it is quick. Its AVX-512 version partitions with an instruction
that AMD's Zen 4 runs in microcode, which makes it several times slower there than the bitonic
network below; so the network is used wherever AVX-512 is.

The network sees the block as rows of eight lanes. It sorts down all the lanes at once, eight rows
to a step, then merges neighbouring lanes. The result is in order lane by lane.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types

from seawall.core._jit import Array, inlined, intrinsic, kernel

_LANES = 8
_ROW = ir.VectorType(ir.IntType(64), _LANES)


def _has_avx512() -> bool:
    try:
        return bool(binding.get_host_cpu_features().get("avx512f"))
    except RuntimeError:
        return False


_USE_NETWORK = _has_avx512()


def sorted_block(block: Array) -> Array:
    """A matrix that is in order when read column by column."""
    return network_sorted(block) if _USE_NETWORK else np.sort(block)[:, None]


def _row_address(context: Any, builder: Any, signature: Any, arguments: Any, row: Any) -> Any:
    cells = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(cells, _ROW.as_pointer()), [row])


def _ordered(builder: Any, a: Any, b: Any) -> tuple[Any, Any]:
    a_first = builder.icmp_signed("<", a, b)
    return builder.select(a_first, a, b), builder.select(a_first, b, a)


def _shuffled(builder: Any, a: Any, b: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(ir.IntType(32), _LANES), lanes))


def _exchange_rows(*masks: int) -> Callable[..., Any]:
    """An operation on four rows from ``low`` and four from ``high``, ``step`` rows apart.

    For each mask in turn, it orders every pair of those rows whose numbers differ by that mask.
    """

    def define(_: Any, cells: Any, low: Any, high: Any, step: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            numbers = [
                builder.add(first, builder.mul(arguments[3], first.type(i)))
                for first in arguments[1:3]
                for i in range(4)
            ]
            places = [_row_address(context, builder, signature, arguments, n) for n in numbers]
            rows = [builder.load(place, align=8) for place in places]
            for mask in masks:
                for a in (a for a in range(8) if a < a ^ mask):
                    rows[a], rows[a ^ mask] = _ordered(builder, rows[a], rows[a ^ mask])
            for row, place in zip(rows, places, strict=True):
                builder.store(row, place, align=8)

        return types.void(cells, types.int64, types.int64, types.int64), emit

    return intrinsic(define)


def _exchange_lanes(width: int) -> Callable[..., Any]:
    """An operation on a row and its mirror row that starts to merge groups of ``width`` lanes."""

    def define(_: Any, cells: Any, top: Any, bottom: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            def exchanged(row: Any, partner: Any, mask: int) -> Any:
                facing = _shuffled(builder, partner, partner, [i ^ mask for i in range(_LANES)])
                picks = [i if i < i ^ mask else i + _LANES for i in range(_LANES)]
                return _shuffled(builder, *_ordered(builder, row, facing), picks)

            places = [
                _row_address(context, builder, signature, arguments, n) for n in arguments[1:]
            ]
            rows = [builder.load(place, align=8) for place in places]
            for row, mirror, place in zip(rows, rows[::-1], places, strict=True):
                row = exchanged(row, mirror, width - 1)
                for mask in (mask for mask in (2, 1) if mask <= width // 4):
                    row = exchanged(row, row, mask)
                builder.store(row, place, align=8)

        return types.void(cells, types.int64, types.int64), emit

    return intrinsic(define)


_sort_eight = _exchange_rows(1, 3, 1, 7, 2, 1)
_mirror_and_halve = _exchange_rows(7, 2, 1)
_halve_thrice = _exchange_rows(4, 2, 1)
_halve_twice = _exchange_rows(2, 1)
_halve_once = _exchange_rows(1)
_join_two_lanes = _exchange_lanes(2)
_join_four_lanes = _exchange_lanes(4)
_join_eight_lanes = _exchange_lanes(8)


@kernel
def network_sorted(block: Array) -> Array:
    """The length must be a power of two, and at least 64."""
    rows = len(block) // _LANES
    spare = np.empty(len(block) + _LANES, np.int64)
    cells = spare[-np.int64(spare.ctypes.data) % 64 // 8 :]  # rows on cache lines
    for i in range(len(block)):
        cells[i] = block[i]
    for first in range(0, rows, 8):
        _sort_eight(cells, first, first + 4, 1)
    span = 16
    while span <= rows:
        step = span // 8
        for first in range(0, rows, span):
            for i in range(step):
                _mirror_and_halve(cells, first + i, first + 5 * step - 1 - i, step)
        _finish_merges(cells, rows, step)
        span *= 2
    for width in (2, 4, 8):
        for top in range(rows // 2):
            if width == 2:
                _join_two_lanes(cells, top, rows - 1 - top)
            elif width == 4:
                _join_four_lanes(cells, top, rows - 1 - top)
            else:
                _join_eight_lanes(cells, top, rows - 1 - top)
        _finish_merges(cells, rows, rows)
    return cells[: len(block)].reshape(rows, _LANES)


@inlined
def _finish_merges(cells: Array, rows: int, span: int) -> None:
    """Sort each stretch of ``span`` rows, given that it rises and then falls."""
    while span >= 8:
        step = span // 8
        for first in range(0, rows, span):
            for i in range(first, first + step):
                _halve_thrice(cells, i, i + 4 * step, step)
        span = step
    for first in range(0, rows if span > 1 else 0, 8):
        if span == 4:
            _halve_twice(cells, first, first + 4, 1)
        else:
            _halve_once(cells, first, first + 4, 1)
