"""How kernels are compiled.

Numba's cache notices edits to a kernel's own file only, so a kernel calls no compiled code from
another file. Kernels check no bounds: their callers validate first.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Array = NDArray[Any]


def kernel(function: Function) -> Function:
    """Compile for the host CPU on first use, keep the result on disk, and release the GIL."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def fused_kernel(function: Function) -> Function:
    """A kernel that may reorder sums and fuse them with products, so that they vectorise."""
    compile_ = numba.njit(
        cache=True, nogil=True, error_model="numpy", fastmath={"contract", "reassoc"}
    )
    return cast(Function, compile_(function))


def inlined(function: Function) -> Function:
    """Compile a small helper into each kernel that calls it."""
    return cast(Function, numba.njit(forceinline=True, error_model="numpy")(function))


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation by the LLVM code that it emits."""
    return cast(Callable[..., Any], numba.extending.intrinsic(function))


def read_only(array: Array) -> Array:
    """A view that cannot be written. Numba would compile a second copy for a writable one."""
    view = array.view()
    view.setflags(write=False)
    return view


def kernel_input(values: Any, dtype: Any = None) -> Array:
    """The one layout that kernels are compiled for: contiguous, aligned and read-only."""
    array = np.ascontiguousarray(values, dtype)
    return read_only(array if array.flags.aligned else array.copy())
