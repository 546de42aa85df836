"""How epsilon is shared out between the copies' error, the frozen output and the ring.

Errors here are logarithms of ratios. The bounds of an answer may lie ``room(epsilon)`` apart.
"""

import math
from typing import NamedTuple

from seawall.core._arguments import whole_number

LARGEST_COUNT_BITS = 63
MOST_COPIES = 100_000
USUAL_MAX_QUERIES = 1_000_000

_SHARES_FOR_PREFIX = [share / 40 for share in range(1, 21)]


class Plan(NamedTuple):
    copies: int
    over: float  # the most by which a copy overstates
    under: float  # or understates, with what it missed before it was restarted
    step: float  # how far a copy must be from the frozen output to replace it
    recycles: bool = False
    deletions: bool = False

    def bounds(self, frozen: float) -> tuple[float, float]:
        """Without deletions, the truth cannot have fallen since the output froze."""
        fall = self.over + self.step * self.deletions
        return frozen * math.exp(-fall), frozen * math.exp(self.step + self.under)


def room(epsilon: float) -> float:
    return math.log((1 + epsilon) / (1 - epsilon)) * (1 - 1e-9)


def log_errors(error: float) -> tuple[float, float]:
    """``over`` and ``under`` for a relative error."""
    return math.log1p(error), -math.log1p(-error) if error < 1 else math.inf


def ring(epsilon: float, over: float, under: float, order: float) -> Plan | None:
    """The fewest copies such that each, once restarted, misses too little to matter.

    If a prefix has a share ``r`` of a moment, then the rest has at least ``1 - r`` of it for
    an order up to 1, and ``(1 - r**(1 / order))**order`` above.
    """
    spare, power = room(epsilon) - over - under, max(1.0, order)
    if spare <= 1e-6:
        return None

    def plan(share: float) -> Plan:
        missed, step = share * spare, (1 - share) * spare
        growth = -power * math.log(-math.expm1(-missed / power)) + over + under + missed
        return Plan(math.ceil(growth / step) + 1, over, under + missed, step, recycles=True)

    return min(map(plan, _SHARES_FOR_PREFIX))


def up_to(epsilon: float, over: float, under: float, largest: float) -> Plan | None:
    """A copy for every step of a quantity that is 0 or lies between 1 and ``largest``."""
    step = room(epsilon) - over - under
    if step <= 1e-6:
        return None
    return Plan(math.ceil((math.log(largest) + over + under) / step) + 3, over, under, step)


def budgeted(epsilon: float, over: float, under: float, flips: int) -> Plan | None:
    step = (room(epsilon) - over - under) / 2
    return Plan(flips, over, under, step, deletions=True) if step > 1e-6 else None


def most_flips(step: float, order: float) -> float:
    """How often a ring can flip before the total weight passes 2**63."""
    return max(1.0, order) * LARGEST_COUNT_BITS * math.log(2) / step + 4


def checked_budget(flips: int | None, max_queries: int) -> tuple[int | None, int]:
    flips = None if flips is None else whole_number("flips", flips, 1, MOST_COPIES)
    return flips, whole_number("max_queries", max_queries, 1, 10**12)
