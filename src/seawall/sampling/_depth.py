"""Deep points. A point's depth is the least share of weight in a closed halfspace that holds it."""

import numpy as np

from seawall.core._jit import Array
from seawall.sampling._plane_depth import deepest_in_plane
from seawall.sampling._space_depth import deep_in_space
from seawall.sampling._weighted_order import weighted_median


def deep_point(points: Array, weights: Array) -> tuple[Array, float, float]:
    """A point, and the least and the most that its depth can be."""
    points, groups = np.unique(points + 0.0, axis=0, return_inverse=True)
    weights = np.bincount(groups.ravel(), weights)
    center = np.array([weighted_median(column, weights) for column in points.T])
    varies = (points != points[0]).any(axis=0)
    points, start = points[:, varies], center[varies]
    if varies.sum() <= 1:
        least = most = min(
            weights[side.all(1)].sum() for side in (points <= start, points >= start)
        )
    elif varies.sum() == 2:
        center[varies], least = deepest_in_plane(points, weights, start)
        most = least
    else:
        center[varies], least, most = deep_in_space(points, weights, start)
    return center, float(least / weights.sum()), float(most / weights.sum())
