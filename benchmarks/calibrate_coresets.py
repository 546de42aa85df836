"""Measures how much of its promised error each coreset uses, against the worst query found.

Each problem meets four styles of data in two shapes at epsilon 0.2. A share above 1 is a failure.
"""

import argparse
import itertools

import numpy as np

import seawall as sw
from benchmarks.coreset_trials import STYLES, TRIALS, worst_error

SHAPES = ((2, 4), (8, 20))  # k or the rank, and the number of columns
EPSILON = 0.2
LENGTH = 100_000


def share_used(trial, style, k, width, rng):
    data = trial.data(rng, style, LENGTH, width)
    coreset = sw.Coreset(trial.problem(k), EPSILON, seed=int(rng.integers(2**32)))
    coreset.update_many(data)
    return worst_error(trial, k, data, coreset.points, coreset.weights, rng, steps=40) / EPSILON


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problem", nargs="?", default="", help="only those whose name has this")
    parser.add_argument("--repeats", type=int, default=1)
    arguments = parser.parse_args()
    rng, largest = np.random.default_rng(0), 0.0
    print("| Problem | Sizes | Median share used | Largest | Where |\n|---|--:|--:|--:|---|")
    for name, trial in TRIALS.items():
        if arguments.problem not in name or isinstance(trial.problem(1), sw.problems.KCenter):
            continue
        cases = list(itertools.product(STYLES, SHAPES)) * arguments.repeats
        used = [share_used(trial, style, *shape, rng) for style, shape in cases]
        style, (_, width) = cases[int(np.argmax(used))]
        sizes = " and ".join(
            f"{trial.problem(k).complexity(d) / EPSILON**2:,.0f}" for k, d in SHAPES
        )
        where = f"{style}, {width} columns"
        print(
            f"| {name} | {sizes} | {np.median(used):.2f} | {max(used):.2f} | {where} |", flush=True
        )
        largest = max(largest, *used)
    raise SystemExit(int(largest > 1))


if __name__ == "__main__":
    main()
