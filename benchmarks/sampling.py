"""The races of the samplers."""

import datasketches
import numpy as np

import seawall as sw
from benchmarks.counting import in_a_batch, one_by_one
from benchmarks.timing import Entrant, Race

SIZE = 10_000


def races(length, rng):
    values = rng.uniform(size=length)
    items = values.tolist()

    def error(sampler):
        sample = sampler.sample if isinstance(sampler, sw.Sample) else [x for x, _ in sampler]
        return np.abs(np.sort(sample) - (np.arange(SIZE) + 0.5) / SIZE).max()

    def var_opt():
        return one_by_one(datasketches.var_opt_sketch(SIZE), items)

    peer = Entrant("DataSketches VarOpt loop", var_opt, 20)
    yield Race(
        "Reservoir, float64", length, lambda: in_a_batch(sw.Reservoir(SIZE), values), [peer], error
    )
    peer = Entrant("DataSketches VarOpt", var_opt)
    yield Race(
        "Reservoir.update", length, lambda: one_by_one(sw.Reservoir(SIZE), items), [peer], error
    )
