"""The races of Distinct, Quantiles and HeavyHitters."""

from functools import partial

import datasketches
import duckdb
import numpy as np
import polars as pl
import pyarrow as pa

import seawall as sw
from benchmarks.timing import Entrant, Race

HLL_BITS = 17  # as many registers as Distinct has at its defaults
SHARES = np.linspace(0.01, 0.99, 99)
TOP = 10


def in_a_batch(summary, column):
    summary.update_many(column)
    return summary


def one_by_one(sketch, items):
    update = sketch.update
    for item in items:
        update(item)
    return sketch


def duckdb_query(column, aggregate):
    """A query on one thread, over a table that DuckDB already holds in its own format."""
    connection = duckdb.connect(config={"threads": 1})
    connection.register("source", pa.table({"x": column}))
    connection.execute("CREATE TABLE items AS FROM source")
    return lambda: connection.execute(f"SELECT {aggregate} FROM items").fetchone()[0]


def distinct_races(numbers, words):
    truth = len(np.unique(numbers))

    def error(answer):
        return abs(answer / truth - 1)

    def hll(items):
        return one_by_one(
            datasketches.hll_sketch(HLL_BITS, datasketches.HLL_8), items
        ).get_estimate()

    def ours(feed, items):
        return feed(sw.Distinct(), items).estimate().value

    for name, column, loop_target in (("int64", numbers, 10), ("text", words, None)):
        items = pa.array(column).to_pylist()
        peers = [
            Entrant("DataSketches HLL loop", partial(hll, items), loop_target),
            Entrant("DuckDB", duckdb_query(column, "approx_count_distinct(x)"), 1),
            Entrant("Polars", pl.Series(column).approx_n_unique),
        ]
        yield Race(f"Distinct, {name}", len(items), partial(ours, in_a_batch, column), peers, error)
        peers = [Entrant("DataSketches HLL", partial(hll, items), 1 / 3)]
        job = f"Distinct.update, {name}"
        yield Race(job, len(items), partial(ours, one_by_one, items), peers, error)


def quantile_races(values):
    ordered, items = np.sort(values), values.tolist()

    def error(answers):
        return np.abs(np.searchsorted(ordered, answers) / len(values) - SHARES).max()

    def kll(batches):
        return one_by_one(datasketches.kll_doubles_sketch(400), batches).get_quantiles(SHARES)

    def ours(feed, source):
        return feed(sw.Quantiles(), source).quantile(SHARES)

    peers = [Entrant("DataSketches KLL array", partial(kll, [values]), 3)]
    yield Race("Quantiles, float64", len(items), partial(ours, in_a_batch, values), peers, error)
    peers = [Entrant("DataSketches KLL", partial(kll, items), 1 / 3)]
    yield Race("Quantiles.update", len(items), partial(ours, one_by_one, items), peers, error)


def heavy_hitter_races(numbers, words):
    values, counts = np.unique(numbers, return_counts=True)
    truth = set(map(str, values[np.argsort(-counts)[:TOP]]))

    def error(found):
        return len(truth - {str(item).removeprefix("user-") for item in found}) / TOP

    def frequent(items):
        sketch = one_by_one(datasketches.frequent_items_sketch(12), items)
        found = sketch.get_frequent_items(datasketches.frequent_items_error_type.NO_FALSE_POSITIVES)
        return [row[0] for row in found[:TOP]]

    def ours(feed, items):
        return [hitter.item for hitter in feed(sw.HeavyHitters(), items).top(TOP)]

    for name, column, target in (("Zipf int64", numbers, 2), ("Zipf text", words, None)):
        items = pa.array(column).to_pylist()
        peers = [Entrant("DuckDB", duckdb_query(column, f"approx_top_k(x, {TOP})"), target)]
        job = f"HeavyHitters, {name}"
        yield Race(job, len(items), partial(ours, in_a_batch, column), peers, error)
        peers = [Entrant("DataSketches frequent items", partial(frequent, items), 1 / 3)]
        job = f"HeavyHitters.update, {name}"
        yield Race(job, len(items), partial(ours, one_by_one, items), peers, error)


def as_words(numbers):
    return pa.array([f"user-{number}" for number in numbers.tolist()])


def races(length, rng):
    # With no repeats, Distinct would gain accuracy from knowing how many items it has seen.
    uniform = rng.choice(rng.integers(0, 2**40, length), length)
    zipf = rng.zipf(1.2, length)
    yield from distinct_races(uniform, as_words(uniform))
    yield from quantile_races(rng.lognormal(size=length))
    yield from heavy_hitter_races(zipf, as_words(zipf))
