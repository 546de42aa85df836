"""Prints the time per item of each summary beside its peers', each on one thread."""

import argparse
import os

os.environ.update(POLARS_MAX_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np

from benchmarks import clustering, counting, matrices, moments, recovery, sampling
from benchmarks.timing import HEADER, table_rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", nargs="?", default="", help="run only jobs whose name has this")
    parser.add_argument("--items", type=int, default=2_000_000)
    arguments = parser.parse_args()
    print(HEADER)
    for family in (counting, sampling, moments, clustering, matrices, recovery):
        for race in family.races(arguments.items, np.random.default_rng(0)):
            if arguments.job in race.job:
                print(*table_rows(race), sep="\n", flush=True)


if __name__ == "__main__":
    main()
