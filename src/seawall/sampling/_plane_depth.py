"""The deepest point in the plane, by cutting planes, and its exact depth.

A polygon holds every point deeper than the best so far. The lightest halfplane through its centre
cuts off a constant share of it, until nothing is left.
"""

from fractions import Fraction

import numpy as np

from seawall.core._jit import Array
from seawall.sampling._weighted_order import least_above

_MOST_CUTS = 200
_NEAR_TIE = 1e-12  # in radians; rounding moves an angle by about 1e-15
_COARSE_TIE = 1e-10
_SLACK = 2.0**-48


def deepest_in_plane(points: Array, weights: Array, start: Array) -> tuple[Array, float]:
    """``points`` are all different, and ``start`` is their median in each coordinate."""
    best, (depth, _) = start, lightest_halfplane(points, weights, start)
    offsets, normals = points - start, [*np.eye(2), *-np.eye(2)]
    (x0, x1), (y0, y1) = (
        (least_above(axis, weights, depth), -least_above(-axis, weights, depth))
        for axis in offsets.T
    )
    polygon = np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
    for _ in range(_MOST_CUTS):
        trial = start + _centroid(polygon)
        found, normal = lightest_halfplane(points, weights, trial)
        # Where the polygon is a sliver along a line of points, only a coarser look cuts across it.
        latest = [normal, lightest_halfplane(points, weights, trial, tie=_COARSE_TIE)[1]]
        normals += latest
        cuts = normals if found > depth else latest
        if found > depth:
            best, depth = trial, found
        before = polygon
        for cut in cuts:
            polygon = _clipped(polygon, cut, least_above(offsets @ cut, weights, depth))
        if not len(polygon) or np.array_equal(before, polygon):
            break
    # The deepest region may be a lone point or a segment, which a centroid misses by rounding.
    snapped = [near for spot in (trial, *start + before) for near in _snapped(spot, points)]
    trials = dict.fromkeys(map(tuple, (trial, best, start, *snapped)))
    exact = {t: lightest_halfplane(points, weights, np.array(t), exact=True)[0] for t in trials}
    deepest = max(trials, key=exact.__getitem__)
    return np.array(deepest), exact[deepest]


def lightest_halfplane(
    points: Array, weights: Array, center: Array, exact: bool = False, tie: float = 0
) -> tuple[float, Array]:
    """Its weight, and a normal such that it holds the ``x`` with ``normal @ (x - center) <= 0``."""
    is_away = (points != center).any(axis=1)
    at_center = weights[~is_away].sum()
    points, weights = points[is_away], weights[is_away]
    x, y = (points - center).T
    is_upper = (y > 0) | ((y == 0) & (x > 0))
    angles = np.arctan2(np.abs(y), np.where(is_upper, x, -x))
    order = np.argsort(angles)
    angles = angles[order]
    is_gap = np.append(np.diff(angles) > (_NEAR_TIE if exact else tie), True)
    # The last angle and the first are neighbours too.
    is_gap[-1] = not tie or not is_gap[:-1].any() or angles[0] + np.pi - angles[-1] > tie
    if exact:
        _settle_near_ties(points, center, order, is_gap)
    # The weight to the right of a line through the centre, as the line turns past each point.
    signed = np.where(is_upper, weights, -weights)[order]
    right = (weights[~is_upper].sum() + np.cumsum(signed))[is_gap]
    sides = np.stack([right, weights.sum() - right])
    side, gap = np.unravel_index(np.argmin(sides), sides.shape)
    turn = ((angles + np.append(angles[1:], angles[0] + np.pi)) / 2)[is_gap][gap]
    normal = np.array([-np.sin(turn), np.cos(turn)]) * (1, -1)[side]
    return float(at_center + max(0, sides[side, gap])), normal


def _settle_near_ties(points: Array, center: Array, order: Array, is_gap: Array) -> None:
    """Put nearly equal angles in their true order, with a gap wherever they differ."""
    cx, cy = map(Fraction, center.tolist())

    def angle_key(i: int) -> tuple[bool, Fraction]:
        x, y = map(Fraction, points[i].tolist())
        return (True, (cx - x) / (y - cy)) if y != cy else (False, Fraction(0))

    ends = np.flatnonzero(is_gap) + 1
    starts = np.append(0, ends[:-1])
    for start, end in zip(starts[ends - starts > 1], ends[ends - starts > 1], strict=True):
        keyed = sorted((angle_key(i), i) for i in order[start:end].tolist())
        order[start:end] = [i for _, i in keyed]
        is_gap[start : end - 1] = [keyed[j][0] != keyed[j + 1][0] for j in range(len(keyed) - 1)]


def _clipped(polygon: Array, normal: Array, limit: float) -> Array:
    """The part with ``normal @ x >= limit``, give or take rounding."""
    heights = polygon @ normal - limit + _SLACK * (np.abs(polygon) @ np.abs(normal)).max(initial=0)
    corners = []
    for i in range(len(polygon)):
        if (heights[i - 1] < 0) != (heights[i] < 0):
            share = heights[i - 1] / (heights[i - 1] - heights[i])
            corners.append(polygon[i - 1] + share * (polygon[i] - polygon[i - 1]))
        if heights[i] >= 0:
            corners.append(polygon[i])
    return np.array(corners).reshape(-1, 2)


def _centroid(polygon: Array) -> Array:
    a, b = polygon[1:-1] - polygon[0], polygon[2:] - polygon[0]
    areas = np.abs(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0])
    center: Array = polygon.mean(axis=0)
    if areas.sum() > 0:
        center = polygon[0] + (areas / areas.sum()) @ (a + b) / 3
    return center


def _snapped(trial: Array, points: Array) -> list[Array]:
    """The nearest of the points, and the trial with its last bits rounded away."""
    scale = 2.0 ** np.frexp(np.abs(points).max(axis=0))[1]
    nearest = points[np.argmin(np.abs((points - trial) / scale).sum(axis=1))]
    return [nearest, *(np.round(trial / scale * 2.0**b) / 2.0**b * scale for b in (12, 36))]
