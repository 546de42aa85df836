"""Typed access to a saved state, in which nothing is taken on trust."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seawall.core._errors import FormatError
from seawall.core._weights import MAX_TOTAL


def require(condition: Any, fault: str) -> None:
    if not condition:
        raise FormatError(f"the saved summary is impossible: {fault}")


class Fields:
    """One mapping of a state. Each getter raises ``FormatError`` for a wrong type or range.

    ``trusted`` marks a state that this process has just made, for which slow checks may be left
    out.
    """

    def __init__(self, mapping: Any, trusted: bool = False) -> None:
        require(isinstance(mapping, dict), "a part of its state is not a mapping")
        self.mapping: dict[str, Any] = mapping
        self.trusted = trusted

    def _get(self, name: str, *kinds: type) -> Any:
        value = self.mapping.get(name)
        require(type(value) in kinds, f"{name!r} is absent or has the wrong type")
        return value

    def has(self, name: str) -> bool:
        require(name in self.mapping, f"{name!r} is absent")
        return self.mapping[name] is not None

    def flag(self, name: str) -> bool:
        return bool(self._get(name, bool))

    def count(self, name: str, most: int = MAX_TOTAL) -> int:
        value: int = self._get(name, int)
        require(0 <= value <= most, f"{name!r} is out of range")
        return value

    def signed(self, name: str, most: int) -> int:
        value: int = self._get(name, int)
        require(abs(value) <= most, f"{name!r} is out of range")
        return value

    def weight(self, name: str, most: float = MAX_TOTAL) -> int | float:
        value: int | float = self._get(name, int, float)
        require(0 <= value <= most, f"{name!r} is out of range")
        return value

    def number(self, name: str, most: float) -> float:
        value: float = self._get(name, float)
        require(abs(value) <= most, f"{name!r} is out of range")
        return value

    def text(self, name: str, choices: Collection[str] | None = None) -> str:
        value: str = self._get(name, str)
        require(choices is None or value in choices, f"{name!r} has an unknown value")
        return value

    def texts(self, name: str) -> list[str]:
        values: list[str] = self._get(name, list)
        require(all(type(value) is str for value in values), f"{name!r} is not a list of text")
        return list(values)

    def array(self, name: str, *dtypes: str, length: int | None = None) -> NDArray[Any]:
        """A private, writable copy of a one-dimensional array."""
        value: NDArray[Any] = self._get(name, np.ndarray)
        require(value.ndim == 1 and value.dtype in dtypes, f"{name!r} has the wrong type")
        require(length is None or len(value) == length, f"{name!r} has the wrong length")
        return value.copy()

    def part(self, name: str) -> "Fields":
        return Fields(self._get(name, dict), self.trusted)

    def parts(self, name: str) -> list["Fields"]:
        return [Fields(part, self.trusted) for part in self._get(name, list)]
