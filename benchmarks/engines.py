"""Times a profile of 20 million rows on one and on two workers, with Dask and with Spark."""

import os
import statistics
import sys
import tempfile
import time
from functools import partial
from types import SimpleNamespace

os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable, OMP_NUM_THREADS="1")

import dask.dataframe
import numpy as np
import pyarrow as pa
import pyarrow.parquet
from distributed import Client, LocalCluster
from pyspark.sql import SparkSession

import seawall as sw
from seawall.engines import dask as on_dask
from seawall.engines import spark as on_spark

FILES, ROWS_IN_A_FILE = 16, 1_250_000


def write_files(folder):
    rng = np.random.default_rng(0)
    for number in range(FILES):
        columns = {
            "user": rng.integers(0, 10**7, ROWS_IN_A_FILE),
            "page": rng.zipf(1.2, ROWS_IN_A_FILE) % 10**6,
            "latency": rng.lognormal(size=ROWS_IN_A_FILE),
        }
        pyarrow.parquet.write_table(pa.table(columns), f"{folder}/{number}.parquet")


def seconds(summarize, table):
    """The median of three runs after a warm-up."""
    times = []
    for _ in range(4):
        start = time.perf_counter()
        profile = summarize(table, sw.Profile())
        times.append(time.perf_counter() - start)
        assert profile.n == FILES * ROWS_IN_A_FILE
    return statistics.median(times[1:])


def with_dask(folder, workers):
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=workers, **settings) as cluster, Client(cluster):
        return seconds(on_dask.summarize, dask.dataframe.read_parquet(folder))


def with_spark(folder, workers, summarize=on_spark.summarize):
    settings = {
        "spark.master": f"local[{workers}]",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    with SparkSession.builder.config(map=settings).getOrCreate() as spark:
        return seconds(summarize, spark.read.parquet(folder))


def handed_over(table, profile):
    """What Spark itself takes to bring the rows to Python."""

    def count(batches):
        yield pa.record_batch({"rows": [sum(map(len, batches))]})

    return SimpleNamespace(
        n=sum(row.rows for row in table.mapInArrow(count, "rows long").collect())
    )


def main():
    print("| Engine | One worker, s | Two workers, s | Speed-up |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        write_files(folder)
        idle = "Spark, only handing rows to Python", partial(with_spark, summarize=handed_over)
        for name, run in (("Dask", with_dask), ("Spark", with_spark), idle):
            one, two = run(folder, 1), run(folder, 2)
            print(f"| {name} | {one:.1f} | {two:.1f} | {one / two:.2f} |", flush=True)


if __name__ == "__main__":
    main()
