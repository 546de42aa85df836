"""The races of the samplers."""

from functools import partial

import datasketches
import numpy as np

import seawall as sw
from benchmarks.counting import OfObjects, in_a_batch, one_by_one
from benchmarks.timing import Entrant, Finish, Race

SIZE = 10_000


def races(length, rng):
    values = rng.uniform(size=length)
    items = values.tolist()

    def error(sampler):
        sample = sampler.sample if isinstance(sampler, sw.Sample) else [x for x, _ in sampler]
        return np.abs(np.sort(sample) - (np.arange(SIZE) + 0.5) / SIZE).max()

    def var_opt():
        sketch = one_by_one(datasketches.var_opt_sketch(SIZE), items)
        return Finish(sketch, OfObjects(sketch, float))

    def ours(feed, source):
        reservoir = feed(sw.Reservoir(SIZE), source)
        return Finish(reservoir, reservoir)

    peers = [Entrant("DataSketches VarOpt loop", var_opt, 20)]
    yield Race("Reservoir, float64", length, partial(ours, in_a_batch, values), peers, error)
    peers = [Entrant("DataSketches VarOpt", var_opt)]
    yield Race("Reservoir.update", length, partial(ours, one_by_one, items), peers, error)
