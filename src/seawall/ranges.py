"""The ranges that a sample is sized for, and those that it can count in.

A plural name is a family, which ``sized`` takes. A singular one is a range, for ``count_in``.

>>> import seawall as sw
>>> sw.Reservoir.sized(sw.ranges.Prefixes(2**32), epsilon=0.05, delta=0.01).size
21984
"""

from seawall.sampling._families import (
    Balls,
    Boxes,
    Finite,
    Halfspaces,
    Intervals,
    Prefixes,
    Ranges,
    RotatedBoxes,
    Singletons,
)
from seawall.sampling._regions import Ball, Box, Halfspace, Region, RotatedBox

__all__ = [
    "Ball",
    "Balls",
    "Box",
    "Boxes",
    "Finite",
    "Halfspace",
    "Halfspaces",
    "Intervals",
    "Prefixes",
    "Ranges",
    "Region",
    "RotatedBox",
    "RotatedBoxes",
    "Singletons",
]
