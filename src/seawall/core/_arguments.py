"""Checks of the arguments that constructors and queries take."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seawall.core._errors import InputError


def small_share(name: str, value: object, smallest: float) -> float:
    """Check a parameter such as epsilon, which lies in ``[smallest, 1)``."""
    if not isinstance(value, numbers.Real) or not 0 < value < 1:  # type: ignore[operator]
        raise InputError(f"{name} must be a number above 0 and below 1, not {value!r}")
    if float(value) < smallest:
        raise InputError(f"{name}={value!r} is below the smallest supported, {smallest:g}")
    return float(value)


def whole_number(name: str, value: object, smallest: int = 0, largest: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < smallest:
        raise InputError(f"{name} must be a whole number of at least {smallest}, not {value!r}")
    if largest is not None and int(value) > largest:
        raise InputError(f"{name}={int(value):,} is past the limit of {largest:,}")
    return int(value)


def positive_number(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real) or not 1e-100 <= float(value) <= 1e100:
        raise InputError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def one_of(name: str, value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def shares(name: str, value: Any) -> NDArray[np.float64]:
    """Check one share in 0..1, or an array of them."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} must be a share between 0 and 1, not {value!r}")
    outside = array[~((array >= 0) & (array <= 1))]
    if outside.size:
        bad = outside[0]
        hint = f"; for {bad:g}%, pass {bad / 100:g}" if 1 < bad <= 100 else ""
        raise InputError(f"{name} must be a share between 0 and 1, not {bad:g}{hint}")
    return array.astype(np.float64)


def share(name: str, value: Any) -> float:
    array = shares(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number, not an array")
    return float(array)
