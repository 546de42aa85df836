"""Python values as a sample keeps them: private copies that keep their types and can be saved."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from seawall.core import _items, _tags
from seawall.core._errors import FormatError, InputError
from seawall.core._jit import Array

# Values of these types never change, so they need no copy.
PLAIN = frozenset({str, int, float, bool, bytes, type(None)})


def own_copy(value: Any, depth: int = 0) -> Any:
    """The value in built-in types. An array becomes a tuple, and a zoned time moves to UTC."""
    if type(value) in PLAIN or type(value) is Decimal:
        return value
    if isinstance(value, np.ndarray) and value.ndim:
        value = tuple(value)
    if isinstance(value, Mapping | list | tuple):
        if depth >= _items.MAX_NESTING:
            raise InputError(f"a value nested more than {_items.MAX_NESTING} deep cannot be kept")
        if isinstance(value, Mapping):
            return {own_copy(k, depth + 1): own_copy(v, depth + 1) for k, v in value.items()}
        members = [own_copy(member, depth + 1) for member in value]
        return members if isinstance(value, list) else tuple(members)
    item = _items.decode(*_items.encode(value))
    if isinstance(value, float | np.floating):
        return float(value)
    return bool(value) if isinstance(value, np.bool_) else item


def own_copies(values: list[Any]) -> list[Any]:
    return values[:] if PLAIN.issuperset(map(type, values)) else list(map(own_copy, values))


def is_missing(value: Any) -> bool:
    """For a value that ``own_copy`` gave."""
    return value is None or (value.is_nan() if type(value) is Decimal else value != value)


def to_saved(values: list[Any]) -> Array:
    """JSON text, in which an object of one key stands for each type that JSON lacks."""
    return np.frombuffer(json.dumps(_tagged(values), separators=(",", ":")).encode(), np.uint8)


def from_saved(data: Array) -> list[Any]:
    try:
        values = json.loads(data.tobytes().decode("ascii"), object_hook=_untagged)
        if type(values) is not list:
            raise ValueError
        return own_copies(values)
    except (ValueError, TypeError, ArithmeticError, RecursionError):
        raise FormatError("the saved summary is impossible: a value is malformed") from None


def _tagged(value: Any) -> Any:
    kind = type(value)
    if kind is str and not value.isascii() and not value.isprintable():
        # JSON would join two lone surrogates into one character.
        return {"item": [_tags.TEXT, value.encode("utf-8", "surrogatepass").hex()]}
    if kind is int and value.bit_length() > 64:
        return {"int": hex(value)}
    if kind in PLAIN and kind is not bytes:
        return value
    if kind is list:
        return list(map(_tagged, value))
    if kind is tuple:
        return {"tuple": list(map(_tagged, value))}
    if kind is dict:
        return {"dict": [[_tagged(key), _tagged(inner)] for key, inner in value.items()]}
    if kind is Decimal:
        return {"decimal": str(value)}
    tag, payload = _items.encode(value)
    return {"item": [tag, payload.hex() if isinstance(payload, bytes) else payload]}


def _untagged(tagged: dict[str, Any]) -> Any:
    match list(tagged.items()):
        case [("int", str(digits))]:
            return int(digits, 16)
        case [("decimal", str(digits))]:
            return Decimal(digits)
        case [("tuple", list(members))]:
            return tuple(members)
        case [("dict", list(pairs))]:
            return dict(pairs)
        case [("item", [int(tag), int() | str() as written])]:
            payload = bytes.fromhex(written) if isinstance(written, str) else written
            if _items.is_canonical(tag, payload):
                return _items.decode(tag, payload)
    raise ValueError
