"""Follows the 99th percentile of the last five minutes' latency, through a slow spell."""

import numpy as np

import seawall as sw

REQUESTS_PER_MINUTE = 60_000
SLOW_MINUTES = range(8, 10)

if __name__ == "__main__":
    rng = np.random.default_rng()
    latency = sw.Window(sw.Quantiles(epsilon=0.001), span=300, panes=30)
    for minute in range(20):
        seconds = 60 * minute + np.sort(rng.uniform(0, 60, REQUESTS_PER_MINUTE))
        typical = 200 if minute in SLOW_MINUTES else 20
        latency.update_many(typical * rng.lognormal(0, 0.3, REQUESTS_PER_MINUTE), times=seconds)
        value, lower, upper = latency.quantile_bounds(0.99)
        print(f"minute {minute:2}: p99 is {value:3.0f} ms, and surely {lower:.0f} to {upper:.0f}")
