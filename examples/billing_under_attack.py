"""Bills by unique visitors, while a customer picks the visitor ids that leave the bill unmoved.

It needs DataSketches: pip install '.[demo]'
"""

import datasketches

import seawall as sw

VISITORS = 200_000


def estimate_of(counter):
    return counter.estimate().value if isinstance(counter, sw.Distinct) else counter.get_estimate()


def billed(new_counter):
    """The customer tries ids on a counter of their own, and uses those that it ignores."""
    trial, bill, sent, candidate = new_counter(), new_counter(), 0, 0
    while sent < VISITORS:
        candidate += 1
        before = estimate_of(trial)
        trial.update(candidate)
        if estimate_of(trial) == before:
            bill.update(candidate)
            sent += 1
    return estimate_of(bill)


if __name__ == "__main__":
    print(f"Visitors who came: {VISITORS:,}")
    print(f"Billed by DataSketches HLL: {billed(lambda: datasketches.hll_sketch(10)):,.0f}")
    print(f"Billed by seawall Distinct: {billed(sw.Distinct):,.0f}")
