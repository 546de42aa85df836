"""Weights: checked, added up exactly, and lined up with the pieces of a batch."""

import numbers
from collections.abc import Callable, Iterable, Iterator, Sized
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from seawall.core._buffers import plain_numbers
from seawall.core._columns import Piece, pieces
from seawall.core._errors import InputError, type_name

# int64 where every weight is whole, float64 otherwise, and None where every weight is 1.
Weights = NDArray[Any] | None
WeightCheck = Callable[[Any], int | float]
Part = TypeVar("Part", bound=Sized)

MAX_TOTAL = 2**63 - 1
_NEGLIGIBLE = 1e-60


def checked_weight(weight: Any) -> int | float:
    """One weight, as an int if it is whole."""
    number = _as_number(weight)
    if not 0 <= number < float("inf"):
        raise InputError(f"a weight must be finite and not negative, not {number}")
    if number > MAX_TOTAL:
        raise InputError("a weight must be at most 2**63 - 1")
    return int(number) if number == int(number) else float(number)


def signed_weight(weight: Any) -> int:
    """One weight of a summary that takes deletions, which must cancel insertions exactly."""
    number = _as_number(weight)
    if not abs(number) < float("inf") or number != int(number):
        raise InputError(f"a weight must be a whole number here, not {number}")
    if abs(number) > MAX_TOTAL:
        raise InputError("a weight must be at most 2**63 - 1 in size")
    return int(number)


def _as_number(weight: Any) -> Any:
    if isinstance(weight, np.timedelta64) or not isinstance(
        weight, numbers.Real | Decimal | np.bool_
    ):
        raise InputError(f"a weight must be a number, not {type_name(weight)}")
    if isinstance(weight, Decimal) and weight.is_nan():
        return float("nan")
    return weight.item() if isinstance(weight, np.generic) else weight


def total_weight(weights: Weights, count: int) -> int | float:
    if weights is None or not count:
        return count
    if weights.dtype.kind == "f":
        return float(weights.sum())
    if max(int(weights.max()), -int(weights.min())) * count <= MAX_TOTAL:
        return int(weights.sum())
    return (int((weights >> 32).sum()) << 32) + int((weights & 0xFFFFFFFF).sum())


def whole_if_possible(weights: NDArray[Any]) -> NDArray[Any]:
    if weights.dtype.kind == "f" and (weights != np.floor(weights)).any():
        return np.ascontiguousarray(weights, np.float64)
    return np.ascontiguousarray(weights, np.int64)


def weighted(
    parts: Iterable[Part], weights: Any, check: WeightCheck = checked_weight
) -> Iterator[tuple[Part, Weights]]:
    """Pair each piece of a batch with its own stretch of the weights."""
    if weights is None:
        for part in parts:
            yield part, None
        return
    source = (_checked_piece(piece, check) for piece in pieces(weights, "weights"))
    waiting: NDArray[Any] = np.empty(0, np.int64)
    for part in parts:
        while len(waiting) < len(part):
            more = next(source, None)
            if more is None:
                raise InputError("there are fewer weights than items")
            waiting = np.concatenate([waiting, more]) if len(waiting) else more
        yield part, whole_if_possible(waiting[: len(part)])
        waiting = waiting[len(part) :]
    if len(waiting) or next(source, None) is not None:
        raise InputError("there are more weights than items")


def _checked_piece(piece: Piece, check: WeightCheck) -> NDArray[Any]:
    typed = plain_numbers(piece)
    if typed is None:
        values = piece.to_pylist() if hasattr(piece, "to_pylist") else piece
        kinds = set(map(type, values))
        if kinds == {float} or (kinds == {int} and max(map(abs, values)) <= MAX_TOTAL):
            typed = np.array(values), None
        else:
            return np.array([check(value) for value in values])
    array, present = typed
    if present is not None:
        raise InputError("a weight is missing")
    check(array.min())
    check(array.max())
    array = whole_if_possible(array)
    if array.dtype.kind == "f":
        check(array[np.argmax(array != np.floor(array))])
    return array


def scaled_weights(weights: Any, factor: float, total: float) -> Any:
    """Floats that stay positive, since none falls below a negligible share of the new total."""
    return np.where(weights > 0, np.maximum(weights * factor, total * _NEGLIGIBLE), 0.0)
