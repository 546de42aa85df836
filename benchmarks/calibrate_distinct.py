"""Measures the constant behind the guarantee of ``Distinct``.

Each trial follows one set of registers, fed ideal hashes, up to 2**60 distinct items, and notes
the worst error on the way. The first items are real draws. After that only the first hit on each
level of each register matters, so those times are drawn directly.

The error is read on a grid, which misses some brief excursions. What it misses shrinks as the
square root of the step, so two grids, one four times finer, give the limit for every moment.
"""

import argparse
import math

import numpy as np

from seawall.counting._distinct_sizing import (
    CROSSING_CONSTANT,
    DEVIATION,
    HORIZON,
    straying_chance,
)
from seawall.counting._registers import Registers

STEPS_PER_DOUBLING = 128
DRAWN_PER_REGISTER = 16
FEWEST_CROSSINGS = 20  # below this a measured constant is mostly noise


def checkpoints(registers):
    first = math.log2(registers / 16)
    steps = round((math.log2(HORIZON) - first) * STEPS_PER_DOUBLING)
    return np.round(2.0 ** (first + np.arange(steps + 1) / STEPS_PER_DOUBLING))


def hashes_by_checkpoint(registers, counts, rng):
    """The hashes that matter, in order, and how many of them have come by each count."""
    drawn = DRAWN_PER_REGISTER * registers
    top = 65 - int(math.log2(registers))
    levels = np.arange(1, top + 1)
    rates = 2.0 ** -np.minimum(levels, top - 1) / registers
    high_bits = np.where(levels < top, np.uint64(1) << (64 - levels).astype(np.uint64), 0)
    late = (high_bits[:, None] | np.arange(registers, dtype=np.uint64)).ravel()
    times = drawn + (rng.standard_exponential((top, registers)) / rates[:, None]).ravel()
    steps = np.ceil(np.log2(times / counts[0]) * STEPS_PER_DOUBLING).astype(np.uint16)
    arrived = np.cumsum(np.bincount(steps, minlength=len(counts)))[: len(counts)]
    early = rng.integers(0, 2**64, drawn, np.uint64)
    hashes = np.concatenate([early, late[np.argsort(steps, kind="stable")]])
    return hashes, np.minimum(counts, drawn).astype(np.int64) + arrived


def errors_of_one_stream(registers, rng):
    """The logarithm of estimate / truth at each checkpoint, in deviations."""
    counts = checkpoints(registers)
    hashes, ends = hashes_by_checkpoint(registers, counts, rng)
    sketch = Registers(np.zeros(registers, np.uint8))
    estimates, start = [], 0
    for end in ends.tolist():
        sketch.add(hashes[start:end])
        estimates.append(sketch.estimate())
        start = end
    return np.log(estimates / counts) * math.sqrt(registers) / DEVIATION


def report(registers, trials, rng):
    fine, coarse, squares = [], [], []
    for _ in range(trials):
        errors = np.abs(errors_of_one_stream(registers, rng))
        fine.append(errors.max())
        coarse.append(errors[::4].max())
        squares.append(np.mean(errors[len(errors) // 4 :] ** 2))
    spread = DEVIATION * math.sqrt(np.mean(squares))
    print(f"\n{registers:,} registers, {trials:,} streams: deviation {spread:.3f} / sqrt(m)")
    print("deviations  streams past it  allowed  constant")
    largest = 0.0
    for z in (3.5, 3.75, 4.0, 4.25, 4.5, 4.75, 5.0, 5.5):
        past, past_coarse = (int(np.sum(np.array(worst) > z)) for worst in (fine, coarse))
        chance = straying_chance(z)
        constant = ""
        if past_coarse >= FEWEST_CROSSINGS:
            rate, coarse_rate = (-math.log1p(-count / trials) for count in (past, past_coarse))
            measured = CROSSING_CONSTANT * rate * (rate / coarse_rate) / chance
            constant, largest = f"{measured:.0f}", max(largest, measured)
        print(f"{z:10.2f}  {past:15,}  {min(1, chance) * trials:7.1f}  {constant:>8}")
    return largest


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trials", type=int, default=10_000, help="at the smallest size")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng = np.random.default_rng(arguments.seed)
    largest = max(report(4096, arguments.trials, rng), report(2**17, arguments.trials // 10, rng))
    print(f"\nLargest measured constant: {largest:.0f}. The sizing uses {CROSSING_CONSTANT:.0f}.")
    raise SystemExit(int(largest > CROSSING_CONSTANT))


if __name__ == "__main__":
    main()
