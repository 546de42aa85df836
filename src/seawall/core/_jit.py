"""How kernels are compiled.

Numba's cache notices edits to a kernel's own file only, so a kernel calls no compiled code from
another file but ``_vectors``. Kernels check no bounds: their callers validate first.
"""

import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Array = NDArray[Any]


class _Announcer(event.Listener):  # type: ignore[misc]
    """Explains the wait, once in a process."""

    has_cache, _has_spoken = True, False

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if not self._has_spoken and module.startswith("seawall."):
            self._has_spoken = True
            sequel = "later runs reuse it" if self.has_cache else "set NUMBA_CACHE_DIR to keep it"
            logging.getLogger("seawall").warning(
                "note: seawall is compiling code for this processor; %s", sequel
            )

    def on_end(self, ended: Any) -> None:
        pass


_ANNOUNCER = _Announcer()
event.register("numba:compile", _ANNOUNCER)


def _compiled(function: Function, **options: Any) -> Function:
    """Numba keeps the result beside the source or, failing that, in the user's cache folder."""
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy", **options)(function))
    except RuntimeError:
        _ANNOUNCER.has_cache = False
        return cast(Function, numba.njit(error_model="numpy", **options)(function))


def kernel(function: Function) -> Function:
    """Compile for the host CPU on first use, keep the result on disk, and release the GIL."""
    return _compiled(function, nogil=True)


def fused_kernel(function: Function) -> Function:
    """A kernel that may reorder sums and fuse them with products, so that they vectorise."""
    return _compiled(function, nogil=True, fastmath={"contract", "reassoc"})


class DirectKernel:
    """A kernel for one item, whose ``call`` keeps the GIL and does not check the types given."""

    def __init__(self, function: Callable[..., Any], *types: Any) -> None:
        self._dispatcher: Any = _compiled(function)
        self._types = types

    @functools.cached_property
    def call(self) -> Callable[..., Any]:
        return cast(Callable[..., Any], self._dispatcher.compile(self._types))


def direct_kernel(*types: Any) -> Callable[[Callable[..., Any]], DirectKernel]:
    return lambda function: DirectKernel(function, *types)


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
