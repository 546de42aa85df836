"""Measures how often the numerical decoders succeed, and how long they take."""

import os
import statistics
import time
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np

import seawall as sw
from benchmarks.recovery_trials import FACTORS, OUTLIERS, low_rank, outliers


def matrix_trial(shape, rank, count, sizes, rng):
    whole = low_rank(rng, shape, rank) + outliers(rng, shape, count, sizes)
    return sw.LowRankPlusSparse(shape, rank, count), whole


def tensor_trial(shape, rank, factors, rng):
    return sw.LowRankTensor(shape, rank), low_rank(rng, shape, rank, factors)


def settings():
    for shape, rank, count, runs, kinds in (
        ((40, 40), 2, 20, 100, OUTLIERS),
        ((100, 100), 3, 100, 10, ["of every size"]),
        ((300, 300), 2, 100, 5, ["of every size"]),
    ):
        for sizes in kinds:
            trial = partial(matrix_trial, shape, rank, count, sizes)
            yield shape, f"{rank}, with {count} outliers {sizes}", runs, trial
    for shape, rank, runs, kinds in (
        ((20, 20, 20), 2, 100, FACTORS),
        ((20, 20, 20), 5, 10, ["signed"]),
        ((10, 10, 10, 10), 2, 20, ["signed"]),
        ((50, 50, 50), 2, 10, ["signed"]),
    ):
        for factors in kinds:
            trial = partial(tensor_trial, shape, rank, factors)
            yield shape, f"{rank}, with {factors} factors", runs, trial


def main():
    print("| Shape | Rank | Cells | Sums | Recovered | Median seconds |\n|---|---|--:|--:|--:|--:|")
    rng = np.random.default_rng(0)
    for shape, rank, runs, trial in settings():
        recovered, seconds = 0, []
        for _ in range(runs):
            summary, whole = trial(rng)
            summary.update_array(whole)
            start = time.perf_counter()
            status, value = summary.recover()
            seconds.append(time.perf_counter() - start)
            if status == "recovered":
                assert np.array_equal(sum(value) if len(shape) == 2 else value, whole)
                recovered += 1
        print(
            f"| {' x '.join(map(str, shape))} | {rank} | {whole.size:,} | {len(summary._sums):,} "
            f"| {recovered} of {runs} | {statistics.median(seconds):.2g} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
