"""What must hold of any engine, on the flights."""

import functools

import numpy as np
import pandas as pd
import pytest

import seawall as sw
from tests import twins
from tests.flights import flights_path

COLUMNS = ["month", "dep_delay", "distance", "air_time", "carrier", "tailnum", "flight"]
POINTS = ["distance", "month"]


@functools.cache
def flights():
    table = pd.read_csv(flights_path(), usecols=COLUMNS)[COLUMNS]
    return table.assign(air_time=table.air_time.fillna(0))


@functools.cache
def one_pass():
    table, fingerprint, vector = (
        flights(),
        sw.Fingerprint(20, ["flight", "carrier"]),
        sw.SparseVector(20),
    )
    fingerprint.update_many(table)
    vector.update_many(table.flight)
    return fingerprint, vector


def check_flights(summarize):
    """``summarize(template, columns, **roles)`` runs over all of the flights."""
    table, (fingerprint, vector) = flights(), one_pass()
    profile = summarize(sw.Profile(seed=1), ["dep_delay", "carrier", "tailnum"])
    assert profile.n == len(table)
    assert profile["dep_delay"].missing == table.dep_delay.isna().sum()
    twins.check_quantiles(
        profile["dep_delay"].quantiles, twins.totals(table.dep_delay.dropna().tolist())
    )
    for name in ("carrier", "tailnum"):
        counts = twins.totals(table[name].dropna().tolist())
        twins.check_distinct(profile[name].distinct, counts)
        twins.check_heavy_hitters(profile[name].heavy_hitters, counts)
    assert summarize(vector.spawn(), "flight").to_bytes() == vector.to_bytes()
    assert (
        summarize(fingerprint.spawn(), ["flight", "carrier"]).to_bytes() == fingerprint.to_bytes()
    )

    line = summarize(sw.models.LinearRegression(), POINTS, target="air_time")
    direct = sw.models.LinearRegression().fit(table[POINTS], table.air_time)
    np.testing.assert_allclose(line.predict(table[POINTS][:9]), direct.predict(table[POINTS][:9]))
    coreset = summarize(sw.Coreset(sw.problems.KMeans(3), seed=1), POINTS)
    centers, points = [[200, 1], [1000, 6], [2500, 12]], table[POINTS].to_numpy(float)
    exact = coreset.problem.cost(points, np.ones(len(points)), centers)
    assert coreset.cost(centers) == pytest.approx(exact, rel=coreset.guarantee.epsilon)


def as_frame(case, numbers):
    """The items of a conformance case as a data frame, and the columns to name."""
    column = case.column(numbers)
    if hasattr(column, "to_pandas"):
        frame = column.to_pandas()
        return frame.astype({name: float for name in frame if name == "gap"}), None
    if column.ndim == 1:
        return pd.DataFrame({"x": column}), "x"
    return pd.DataFrame(column).add_prefix("x"), None
