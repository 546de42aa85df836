"""Single ranges, in which a sample can count. Each includes its boundary."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.sampling import _families


class Region(ABC):
    """A range of points. Calling it on an array with a point in each row says which lie inside.

    >>> import seawall as sw
    >>> sw.ranges.Ball([0, 0], radius=5)([[3, 4], [4, 4]]).tolist()
    [True, False]
    """

    _family: ClassVar[type[_families.Ranges]]
    _dimensions: int

    def __call__(self, points: Any) -> Array:
        array = np.asarray(points)
        if array.shape[-1:] != (self._dimensions,):
            raise InputError(
                f"the range has {self._dimensions} dimensions, and the points have shape "
                f"{array.shape}"
            )
        return np.asarray(self._contains(array))

    def __repr__(self) -> str:
        parts = (f"{k}={np.asarray(v).tolist()}" for k, v in vars(self).items() if k[0] != "_")
        return f"{type(self).__name__}({', '.join(parts)})"

    @abstractmethod
    def _contains(self, points: Array) -> Any: ...

    def _first(self, name: str, value: Any, finite: bool = True) -> Array:
        vector = _numbers(name, value, None, finite)
        self._dimensions = len(vector)
        return vector


class Box(Region):
    """The points between two corners. A coordinate may be infinite.

    >>> import seawall as sw
    >>> sw.ranges.Box([0, 0], [3, 4])([[3, 4], [4, 4]]).tolist()
    [True, False]
    """

    _family = _families.Boxes

    def __init__(self, low: Any, high: Any) -> None:
        self.low = self._first("low", low, finite=False)
        self.high = _numbers("high", high, self.low.shape, finite=False)
        if (self.low > self.high).any():
            raise InputError("low must not be above high")

    def _contains(self, points: Array) -> Any:
        return ((points >= self.low) & (points <= self.high)).all(axis=-1)


class Ball(Region):
    """The points within ``radius`` of ``center``.

    >>> import seawall as sw
    >>> sw.ranges.Ball([0, 0], radius=5)([[3, 4], [4, 4]]).tolist()
    [True, False]
    """

    _family = _families.Balls

    def __init__(self, center: Any, radius: float) -> None:
        self.center = self._first("center", center).astype(float)
        self.radius = float(_lengths("radius", radius, ()))

    def _contains(self, points: Array) -> Any:
        return np.hypot.reduce(np.abs(points - self.center), axis=-1) <= self.radius


class Halfspace(Region):
    """The points ``x`` with ``normal @ x <= offset``.

    >>> import seawall as sw
    >>> sw.ranges.Halfspace([1, 1], offset=7)([[3, 4], [4, 4]]).tolist()
    [True, False]
    """

    _family = _families.Halfspaces

    def __init__(self, normal: Any, offset: float) -> None:
        self.normal = self._first("normal", normal).astype(float)
        self.offset = float(_numbers("offset", offset, ()))

    def _contains(self, points: Array) -> Any:
        return points @ self.normal <= self.offset


class RotatedBox(Region):
    """The points within ``half_widths`` of ``center`` along each row of ``axes``.

    >>> import seawall as sw
    >>> slanted = sw.ranges.RotatedBox([0, 0], [5, 1], axes=[[0.6, 0.8], [-0.8, 0.6]])
    >>> slanted([[2, 3], [4, 4]]).tolist()
    [True, False]
    """

    _family = _families.RotatedBoxes

    def __init__(self, center: Any, half_widths: Any, axes: Any) -> None:
        self.center = self._first("center", center).astype(float)
        self.half_widths = _lengths("half_widths", half_widths, self.center.shape)
        directions = _numbers("axes", axes, self.center.shape * 2)
        if not directions.any(axis=1).all():
            raise InputError("each row of axes must be a direction, not zero")
        self.axes = directions / np.linalg.norm(directions, axis=1, keepdims=True)

    def _contains(self, points: Array) -> Any:
        return (np.abs((points - self.center) @ self.axes.T) <= self.half_widths).all(axis=-1)


def _numbers(name: str, value: Any, shape: tuple[int, ...] | None, finite: bool = True) -> Array:
    """A private array of the given shape, or else of one dimension."""
    try:
        array = np.array(value)
    except ValueError:
        array = np.array(None)
    fits = array.ndim == 1 and array.size if shape is None else array.shape == shape
    if array.dtype.kind not in "iuf" or not fits:
        wanted = "a number" if shape == () else f"numbers of shape {shape or '(dimensions,)'}"
        raise InputError(f"{name} must be {wanted}, not {value!r}")
    if np.isnan(array).any() or (finite and np.isinf(array).any()):
        raise InputError(f"{name} must be finite, not {value!r}")
    return array


def _lengths(name: str, value: Any, shape: tuple[int, ...]) -> Array:
    array = _numbers(name, value, shape)
    if (array < 0).any():
        raise InputError(f"{name} must not be negative")
    return array
