"""The races of Distinct, Quantiles and HeavyHitters."""

from functools import partial
from typing import NamedTuple

import datasketches
import duckdb
import numpy as np
import polars as pl
import pyarrow as pa

import seawall as sw
from benchmarks.timing import Entrant, Finish, Race

HLL_BITS = 17  # as many registers as Distinct has at its defaults
SHARES = np.linspace(0.01, 0.99, 99)
TOP = 10


class OfObjects(NamedTuple):
    """A sketch of Python objects, which needs to be told how to write them."""

    sketch: object
    kind: type

    def serialize(self):
        writers = {
            str: datasketches.PyStringsSerDe,
            int: datasketches.PyLongsSerDe,
            float: datasketches.PyDoublesSerDe,
        }
        return self.sketch.serialize(writers[self.kind]())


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
    return lambda: Finish(connection.execute(f"SELECT {aggregate} FROM items").fetchone()[0])


def polars_query(column, query):
    series = pl.Series("x", column)
    return lambda: Finish(query(series))


def new_hll():
    return datasketches.hll_sketch(HLL_BITS, datasketches.HLL_8)


def adaptive_race(items):
    truth = len(set(items))

    def rounds(sketch, ask):
        update = sketch.update
        for item in items:
            update(item)
            ask()
        return ask()

    def ours():
        summary = sw.Distinct()
        return Finish(rounds(summary, summary.estimate).value, summary)

    def peer():
        sketch = new_hll()
        return Finish(rounds(sketch, sketch.get_estimate), sketch)

    peers = [Entrant("DataSketches HLL", peer, 0.1)]
    job = "Distinct.update, then estimate"
    return Race(job, len(items), ours, peers, lambda answer: abs(answer / truth - 1))


def distinct_races(numbers, words):
    truth = len(np.unique(numbers))

    def error(answer):
        return abs(answer / truth - 1)

    def hll(items):
        sketch = one_by_one(new_hll(), items)
        return Finish(sketch.get_estimate(), sketch)

    def ours(feed, items):
        summary = feed(sw.Distinct(), items)
        return Finish(summary.estimate().value, summary)

    for name, column, loop_target, polars_target in (
        ("int64", numbers, 10, 1),
        ("text", words, None, None),
    ):
        items = pa.array(column).to_pylist()
        peers = [
            Entrant("DataSketches HLL loop", partial(hll, items), loop_target),
            Entrant("DuckDB", duckdb_query(column, "approx_count_distinct(x)"), 1),
            Entrant("Polars", polars_query(column, pl.Series.approx_n_unique), polars_target),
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
        sketch = one_by_one(datasketches.kll_doubles_sketch(400), batches)
        return Finish(sketch.get_quantiles(SHARES), sketch)

    def t_digest():
        sketch = one_by_one(datasketches.tdigest_double(200), [values])
        return Finish([sketch.get_quantile(share) for share in SHARES], sketch)

    def by_sorting():
        everything = np.sort(values)
        return Finish(everything[(SHARES * len(values)).astype(int)], everything)

    def ours(feed, source):
        summary = feed(sw.Quantiles(), source)
        return Finish(summary.quantile(SHARES), summary)

    peers = [
        Entrant("DataSketches KLL array", partial(kll, [values]), 5),
        Entrant("DataSketches t-digest array", t_digest),
        Entrant("DuckDB", duckdb_query(values, f"approx_quantile(x, {SHARES.tolist()}::FLOAT[])")),
        Entrant("NumPy's sort, exact", by_sorting),
    ]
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
        return Finish([row[0] for row in found[:TOP]], OfObjects(sketch, type(items[0])))

    def ours(feed, items):
        summary = feed(sw.HeavyHitters(), items)
        return Finish([hitter.item for hitter in summary.top(TOP)], summary)

    def by_counting(series):
        return series.value_counts().top_k(TOP, by="count")["x"]

    for name, column in (("Zipf int64", numbers), ("Zipf text", words)):
        items = pa.array(column).to_pylist()
        peers = [
            Entrant("DuckDB", duckdb_query(column, f"approx_top_k(x, {TOP})"), 2),
            Entrant("Polars, exact", polars_query(column, by_counting)),
        ]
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
    yield adaptive_race(uniform[: length // 2].tolist())
    yield from quantile_races(rng.lognormal(size=length))
    yield from heavy_hitter_races(zipf, as_words(zipf))
