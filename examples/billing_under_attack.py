"""Bills by unique visitors, while a customer picks the visitor ids that leave the bill unmoved.

It needs DataSketches: pip install '.[demo]'
"""

import itertools

import datasketches

import seawall as sw

VISITORS = 200_000
FIRST_IDS = range(20_000)
TRIES = 5_000


def estimate_of(counter):
    return counter.estimate().value if isinstance(counter, sw.Distinct) else counter.get_estimate()


def fed(counter, ids):
    for visitor in ids:
        counter.update(visitor)
    return counter


def unnoticed_ids(new_counter):
    """The customer tries ids on counters of their own, and keeps those that move nothing."""
    candidates = itertools.count(len(FIRST_IDS))
    while True:
        trial = fed(new_counter(), FIRST_IDS)
        for visitor in itertools.islice(candidates, TRIES):
            before = estimate_of(trial)
            trial.update(visitor)
            if estimate_of(trial) == before:
                yield visitor


def billed(new_counter):
    ids = itertools.chain(FIRST_IDS, unnoticed_ids(new_counter))
    return estimate_of(fed(new_counter(), itertools.islice(ids, VISITORS)))


if __name__ == "__main__":
    # Both counters are set for an error of about 4%.
    print(f"Visitors who came: {VISITORS:,}")
    print(f"Billed by DataSketches HLL: {billed(lambda: datasketches.hll_sketch(12)):,.0f}")
    print(f"Billed by seawall Distinct: {billed(lambda: sw.Distinct(0.04)):,.0f}")
