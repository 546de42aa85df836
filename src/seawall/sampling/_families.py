"""Families of ranges. Against an adversary, a sample's size grows with the log of their number."""

import dataclasses
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from seawall.core._arguments import whole_number
from seawall.core._errors import InputError, type_name
from seawall.core._fields import Fields, require
from seawall.core._rows import MOST_COLUMNS

_LOG_2 = math.log(2)
_VALUES_IN_64_BITS = 2**64


@dataclass(frozen=True, repr=False)
class Ranges(ABC):
    """A family of ranges over a universe that is fixed before the stream starts.

    >>> import seawall as sw
    >>> round(sw.ranges.Prefixes(2**32).log_count, 2)
    22.18
    """

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, whole_number(name, value, smallest=1))
        if getattr(self, "dimensions", 1) > MOST_COLUMNS:
            raise InputError(f"dimensions must be at most {MOST_COLUMNS:,}")

    @property
    @abstractmethod
    def log_count(self) -> float:
        """The natural logarithm of the number of different ranges, or an upper bound on it."""

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(_written, vars(self).values()))})"


@dataclass(frozen=True, repr=False)
class Finite(Ranges):
    """Any ``count`` ranges. Every query's bounds then take its range to be one of them.

    >>> import seawall as sw
    >>> round(sw.ranges.Finite(1000).log_count, 1)
    6.9
    """

    count: int

    @property
    def log_count(self) -> float:
        return math.log(self.count)


@dataclass(frozen=True, repr=False)
class _OnLine(Ranges):
    universe_size: int

    @property
    def log_count(self) -> float:
        return math.log(self.universe_size)


class Prefixes(_OnLine):
    """The values up to some value, among ``universe_size`` of them. Quantiles need these.

    >>> import seawall as sw
    >>> round(sw.ranges.Prefixes(2**32).log_count, 1)
    22.2
    """


class Singletons(_OnLine):
    """Each of ``universe_size`` values alone. Heavy hitters need these.

    >>> import seawall as sw
    >>> round(sw.ranges.Singletons(2**32).log_count, 1)
    22.2
    """


class Intervals(_OnLine):
    """The values between two values, among ``universe_size`` of them.

    >>> import seawall as sw
    >>> round(sw.ranges.Intervals(2**32).log_count, 1)
    43.7
    """

    @property
    def log_count(self) -> float:
        return math.log(self.universe_size * (self.universe_size + 1) // 2)


@dataclass(frozen=True, repr=False)
class _OnGrid(Ranges):
    side: int
    dimensions: int

    @property
    def _log_points(self) -> float:
        return self.dimensions * math.log(self.side)


class Boxes(_OnGrid):
    """Axis-parallel boxes, over points whose every coordinate is one of ``side`` values.

    >>> import seawall as sw
    >>> round(sw.ranges.Boxes(1000, 2).log_count, 1)
    26.2
    """

    @property
    def log_count(self) -> float:
        return self.dimensions * Intervals(self.side).log_count


class Halfspaces(_OnGrid):
    """Halfspaces, over points whose every coordinate is one of ``side`` values.

    >>> import seawall as sw
    >>> round(sw.ranges.Halfspaces(1000, 2).log_count, 1)
    28.3
    """

    @property
    def log_count(self) -> float:
        # Hyperplanes cut N points in at most 2 * N**d ways (Cover, 1965).
        return _LOG_2 + self.dimensions * self._log_points


class Balls(_OnGrid):
    """Balls, over points whose every coordinate is one of ``side`` values.

    >>> import seawall as sw
    >>> round(sw.ranges.Balls(1000, 2).log_count, 1)
    42.1
    """

    @property
    def log_count(self) -> float:
        # A ball is a halfspace in one more dimension.
        return _LOG_2 + (self.dimensions + 1) * self._log_points


class RotatedBoxes(_OnGrid):
    """Boxes at any angle, over points whose every coordinate is one of ``side`` values.

    >>> import seawall as sw
    >>> round(sw.ranges.RotatedBoxes(1000, 2).log_count, 1)
    88.4
    """

    @property
    def log_count(self) -> float:
        # A box is d slabs, and a slab is 2 * N linear conditions on d + 2 numbers.
        return self.dimensions * (_LOG_2 + (self.dimensions + 1) * (_LOG_2 + self._log_points))


DEFAULT = Prefixes(_VALUES_IN_64_BITS)
_FAMILIES: dict[str, type[Ranges]] = {
    family.__name__: family
    for family in (Finite, Prefixes, Singletons, Intervals, Boxes, Halfspaces, Balls, RotatedBoxes)
}


def checked_ranges(ranges: Any) -> Ranges:
    if type(ranges) in _FAMILIES.values():
        family: Ranges = ranges
        return family
    if hasattr(ranges, "__index__"):
        return Finite(ranges)
    raise InputError(
        "ranges must be a family such as sw.ranges.Prefixes(2**32), or a number of ranges, not "
        f"{type_name(ranges)}"
    )


def log_count_of(needed: type[Ranges], declared: Ranges | None, dimensions: int = 1) -> float:
    """For the family that a query needs, over the universe of the one that was declared."""
    if isinstance(declared, Finite):
        return declared.log_count
    side = _VALUES_IN_64_BITS if declared is None else next(iter(vars(declared).values()))
    return (needed(side, dimensions) if issubclass(needed, _OnGrid) else needed(side)).log_count  # type: ignore[call-arg]


def ranges_state(ranges: Ranges) -> dict[str, Any]:
    return {"family": type(ranges).__name__, "sizes": list(map(hex, vars(ranges).values()))}


def restored_ranges(fields: Fields) -> Ranges:
    family, sizes = _FAMILIES[fields.text("family", _FAMILIES)], fields.texts("sizes")
    require(len(sizes) == len(dataclasses.fields(family)), "its ranges are malformed")
    return family(*(int(size, 16) for size in sizes))


def _written(number: int) -> str:
    if number > 2**16 and number.bit_count() == 1:
        return f"2**{number.bit_length() - 1}"
    return str(number) if number < 10**24 else f"2**{math.log2(number):.2f}"
