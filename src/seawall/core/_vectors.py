"""Wide operations that no plain loop compiles to: on whole words, and on vectors of 32 bytes.

LLVM splits a vector on a processor with narrower ones. A place counts cells of a contiguous array,
whatever its shape. Numba's cache does not notice an edit here, so delete the caches after one.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from seawall.core._jit import intrinsic

_BITS = 256


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, cell: Any) -> None:
        self.cell, self.lanes = cell, _BITS // cell.bitwidth
        super().__init__(f"vector({cell})")


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Vector) -> None:
        cell = manager.lookup(kind.cell).get_value_type()
        super().__init__(manager, kind, ir.VectorType(cell, kind.lanes))


register_model(_Vector)(_Model)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, pointee: Any) -> Any:
    cells = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(cells, [arguments[1]]), pointee.as_pointer())


def _emit_store(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    address = _address(context, builder, signature, arguments, arguments[2].type)
    builder.store(arguments[2], address, align=1)


def _emit_load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = context.get_value_type(signature.return_type)
    return builder.load(_address(context, builder, signature, arguments, kind), align=1)


@intrinsic
def load(_: Any, array: Any, place: Any) -> Any:
    return _Vector(array.dtype)(array, types.int64), _emit_load


@intrinsic
def spread(_: Any, array: Any, place: Any) -> Any:
    """One cell, in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, number = context.get_value_type(signature.return_type), ir.IntType(32)
        cell = builder.load(_address(context, builder, signature, arguments, kind.element))
        first = builder.insert_element(kind(None), cell, number(0))
        return builder.shuffle_vector(first, first, ir.VectorType(number, kind.count)(None))

    return _Vector(array.dtype)(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, place: Any, vector: Any) -> Any:
    return types.void(array, types.int64, _Vector(array.dtype)), _emit_store


@intrinsic
def load_word(_: Any, data: Any, place: Any) -> Any:
    """Eight bytes from any place, aligned or not."""
    return types.int64(data, types.int64), _emit_load


@intrinsic
def multiply_add(_: Any, a: Any, b: Any, total: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = builder.fmul(*arguments[:2], flags=["contract"])
        return builder.fadd(product, arguments[2], flags=["contract"])

    return a(a, a, a), emit


@intrinsic
def difference(_: Any, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fsub(*arguments)

    return a(a, a), emit


@intrinsic
def where_less(_: Any, a: Any, b: Any, chosen: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments[:2]), *arguments[2:])

    return chosen(a, a, chosen, chosen), emit


@intrinsic
def integer_sum(_: Any, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.add(*arguments)

    return a(a, a), emit


@intrinsic
def prefer_wide_vectors(_: Any) -> Any:
    """Let the calling kernel's loops use all of AVX-512, of which LLVM takes half on Intel."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        # llvmlite's own ``add`` takes only the attributes that have no value.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')

    return types.void(), emit
