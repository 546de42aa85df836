"""The races of the second moment."""

from functools import partial

import datasketches
import numpy as np

import seawall as sw
from benchmarks.counting import in_a_batch, one_by_one
from benchmarks.timing import Entrant, Finish, Race


def races(length, rng):
    numbers = rng.zipf(1.2, length)
    items, counts = numbers.tolist(), np.unique(numbers, return_counts=True)[1]
    truth, kind = np.square(counts, dtype=float).sum(), datasketches.count_min_sketch
    shape = kind.suggest_num_hashes(0.99), kind.suggest_num_buckets(0.001)

    def error(sketch):
        if isinstance(sketch, kind):
            return abs(sketch.get_estimate(1) - counts[0]) / length
        return abs(sketch.estimate().value / truth - 1)

    def peer():
        sketch = one_by_one(kind(*shape), items)
        return Finish(sketch, sketch)

    def ours(make):
        summary = in_a_batch(make(), numbers)
        return Finish(summary, summary)

    for job, make, target in (
        ("Moment(2)", partial(sw.Moment, 2), 1),
        ("AMS", sw.classic.AMS, None),
    ):
        peers = [Entrant("DataSketches Count-Min loop", peer, target)]
        yield Race(f"{job}, Zipf int64", length, partial(ours, make), peers, error)
