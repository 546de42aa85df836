"""Centre points, against depths found by brute force in exact arithmetic."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import seawall as sw
from seawall.sampling._space_depth import surrounds


def center_of(points, weights=None):
    sampler = sw.WeightedReservoir(len(points))
    sampler.update_many(np.array(points), weights)
    return sampler.center_point()


def spoke_to(point, center):
    """Only its direction matters, so it is stretched to whole numbers, which multiply faster."""
    x, y = (Fraction(p) - Fraction(c) for p, c in zip(point, center, strict=True))
    return x.numerator * y.denominator, y.numerator * x.denominator


def plane_depth(points, center):
    """Tries each line through the centre and a point, turned a hair either way."""
    spokes = [spoke_to(point, center) for point in points]
    counts = [
        sum((side * (x * v - y * u), turn * (x * u + y * v)) >= (0, 0) for u, v in spokes)
        for x, y in set(spokes) - {(0, 0)}
        for side in (1, -1)
        for turn in (1, -1)
    ]
    return min(counts, default=len(points))


def greatest_plane_depth(points):
    """The deepest region has a corner at one of the points, or where two lines cross."""
    corners = set(points)
    for ((ax, ay), (bx, by)), ((cx, cy), (dx, dy)) in combinations(combinations(points, 2), 2):
        if across := (bx - ax) * (dy - cy) - (by - ay) * (dx - cx):
            t = Fraction((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx), across)
            corners.add((ax + t * (bx - ax), ay + t * (by - ay)))
    depths = {corner: plane_depth(points, corner) for corner in corners}
    greatest = max(depths.values())
    return [corner for corner in corners if depths[corner] == greatest], greatest


def spots(limit):
    return st.lists(st.tuples(st.integers(0, limit), st.integers(0, limit)), min_size=1, max_size=8)


@settings(max_examples=120)
@given(spots(3) | spots(1000))
@example([(0, 1), (0, 47), (0, 436), (93, 0), (93, 0), (93, 0)])
def test_in_the_plane_the_point_is_deepest_and_its_depth_is_exact(points):
    point, depth = center_of(points)
    found = plane_depth(points, point.tolist())
    assert depth == (found / len(points),) * 3
    corners, greatest = greatest_plane_depth(points)
    if found < greatest:
        # Only a region with no area may be missed, and a lone point only if no float is on it.
        (ax, ay), (bx, by) = min(corners), max(corners)
        assert all((bx - ax) * (y - ay) == (by - ay) * (x - ax) for x, y in corners)
        assert len(corners) > 1 or (float(ax), float(ay)) != (ax, ay)


SHAPES = {
    "three heaps": lambda rng: (
        np.array([[0, 0], [9, 1], [1, 9]]).repeat(30, 0) + rng.normal(0, 1e-3, (90, 2))
    ),
    "line": lambda rng: np.outer(rng.permutation(90), [1, 3]),
    "needle": lambda rng: np.outer(rng.normal(size=90), [1, 1]) + rng.normal(0, 1e-9, (90, 2)),
    "arc": lambda rng: np.linspace(1, 2, 90)[:, None] ** [1, 30],
    "offset": lambda rng: 1e12 + rng.normal(size=(90, 2)),
    "outliers": lambda rng: rng.normal(size=(90, 2)) * 10.0 ** rng.choice([0, 0, 140], (90, 1)),
    "unlike axes": lambda rng: rng.exponential(size=(90, 2)) * [1e-9, 1e12],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_third_is_always_reached(rng, shape):
    points = SHAPES[shape](rng)
    point, depth = center_of(points)
    assert depth.value == plane_depth(points.tolist(), point.tolist()) / 90 >= 1 / 3


def test_on_a_line_it_is_the_weighted_median():
    point, depth = center_of([1.0, 2.0, 9.0], [1, 1, 3])
    assert (point.tolist(), depth.value) == ([9], 0.6)


def test_the_depth_in_the_stream_is_within_the_bounds(rng):
    points = rng.integers(0, 30, (300_000, 2)) ** 2
    sampler = sw.Reservoir.sized(sw.ranges.Halfspaces(30, 2), 0.05, seed=0)
    sampler.update_many(points)
    point, depth = sampler.center_point()
    truth = min(np.mean((points - point) @ normal >= 0) for normal in rng.normal(size=(300, 2)))
    assert 1 / 3 < depth.lower <= truth <= depth.upper


@pytest.mark.parametrize("dimensions", [3, 6])
@pytest.mark.parametrize("shape", ["skewed", "simplex", "grid", "flat", "heaped"])
def test_in_more_dimensions_the_depth_shown_is_real(rng, dimensions, shape):
    points = rng.exponential(size=(600, dimensions))
    if shape == "simplex":
        points = np.eye(dimensions + 1, dimensions)[np.arange(600) % (dimensions + 1)] + points / 99
    elif shape == "heaped":
        points[:350] = 3
    elif shape != "skewed":
        points = np.round(points * 3)
        points[:, 0] = points[:, 1:].sum(axis=1) if shape == "flat" else points[:, 0]
    point, depth = center_of(points)
    lightest = np.mean((points - point) @ rng.normal(size=(dimensions, 20_000)) >= 0, axis=0).min()
    assert 0.6 / (dimensions + 1) <= depth.lower <= min(lightest, depth.upper)


def test_a_simplex_is_not_credited_with_a_point_just_outside_it():
    corners = np.eye(4, 3)
    assert surrounds(corners, np.array([0.25, 0.25, 0.5]))
    assert not surrounds(corners, np.array([0.25, 0.25, np.nextafter(0.5, 1)]))
    assert not surrounds(corners[:3], np.array([0.25, 0.25, np.nextafter(0.5, 0)]))
