"""Streaming k-means on Spark, where 100 far points follow 100,000 at the origin.

It needs Java 17 and PySpark: pip install '.[spark]'
"""

import os
import sys
import tempfile

import numpy as np
from pyspark.mllib.clustering import StreamingKMeansModel
from pyspark.sql import SparkSession
from scipy.spatial.distance import cdist

import seawall as sw
from seawall.engines.spark import Sink


def local_spark():
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    quiet = {"spark.ui.enabled": False, "spark.ui.showConsoleProgress": False}
    builder = SparkSession.builder.master("local[2]").config("spark.driver.host", "127.0.0.1")
    return builder.config(map=quiet).getOrCreate()


def with_seawall(spark, batches, folder):
    for number, batch in enumerate(batches):
        np.savetxt(f"{folder}/{number}.csv", batch, delimiter=",")
    sink = Sink(sw.models.KMeans(2), ["x", "y"], path=f"{folder}/model")
    files = spark.readStream.schema("x double, y double").option("maxFilesPerTrigger", 1)
    query = files.csv(f"{folder}/*.csv").writeStream.foreachBatch(sink).trigger(availableNow=True)
    query.option("checkpointLocation", f"{folder}/checkpoint").start().awaitTermination()
    return sink.summary.cluster_centers_


def with_streaming_k_means(spark, batches, rng):
    """The model that StreamingKMeans updates with each batch, from random centres."""
    model = StreamingKMeansModel(rng.normal(size=(2, 2)).tolist(), [0.0, 0.0])
    for batch in batches:
        model.update(spark.sparkContext.parallelize(batch.tolist()), 1.0, "batches")
    return model.centers


if __name__ == "__main__":
    rng, spark = np.random.default_rng(0), local_spark()
    batches = [*rng.normal(size=(2, 50_000, 2)), rng.normal(1000, size=(100, 2))]
    with tempfile.TemporaryDirectory() as folder:
        found = {
            "Spark StreamingKMeans": with_streaming_k_means(spark, batches, rng),
            "seawall KMeans": with_seawall(spark, batches, folder),
        }
    for name, centers in found.items():
        cost = cdist(np.concatenate(batches), centers, "sqeuclidean").min(axis=1).sum()
        print(f"{name}: cost {cost:,.0f}, centres {np.round(centers).astype(int).tolist()}")
    spark.stop()
