"""How many registers keep a distinct count within epsilon at every moment of the stream.

With ``m`` registers, the logarithm of estimate / truth is close to a stationary Gaussian process
in the logarithm of the count, with deviation ``DEVIATION / sqrt(m)``. By Pickands' theorem the
chance that such a process ever strays ``z`` deviations has the form ``C * z * exp(-z**2 / 2)``.
``benchmarks/calibrate_distinct.py`` measures ``C`` over streams of ``HORIZON`` distinct items, and
the sizing uses four times what it finds.
"""

import functools
import math
from typing import NamedTuple

DEVIATION = 0.761
CROSSING_CONSTANT = 100.0
HORIZON = 2**60

SMALLEST_EPSILON = 0.0005
SMALLEST_DELTA = 1e-9
FEWEST_REGISTERS = 4096  # fewer have tails too far from Gaussian


class Sizing(NamedTuple):
    registers: int
    stretch: float  # the truth lies within this factor of the estimate


def straying_chance(deviations: float) -> float:
    return CROSSING_CONSTANT * deviations * math.exp(-(deviations**2) / 2)


def deviations_for(delta: float) -> float:
    too_few, enough = 1.0, 40.0
    for _ in range(50):
        middle = (too_few + enough) / 2
        too_few, enough = (middle, enough) if straying_chance(middle) > delta else (too_few, middle)
    return enough


@functools.lru_cache(maxsize=64)
def sizing(epsilon: float, delta: float) -> Sizing:
    enough, registers = deviations_for(delta), FEWEST_REGISTERS
    while (stretch := math.exp(enough * DEVIATION / math.sqrt(registers))) > 1 + epsilon:
        registers *= 2
    return Sizing(registers, stretch)
