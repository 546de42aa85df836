"""Spark's StreamingKMeans on a Spark of its own, which listens on loopback only."""

import importlib.util
import os
import shutil
import sys
from typing import Any

import numpy as np


def is_available() -> bool:
    has_java = shutil.which("java") is not None or "JAVA_HOME" in os.environ
    return has_java and importlib.util.find_spec("pyspark") is not None


def streaming_k_means(k: int) -> Any:
    """An untrained model with random centres in the plane, as ``setRandomCenters`` makes one."""
    from pyspark import SparkConf, SparkContext
    from pyspark.mllib.clustering import StreamingKMeansModel

    os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    settings = {
        "spark.master": "local[2]",
        "spark.app.name": "seawall arena",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
    }
    SparkContext.getOrCreate(SparkConf().setAll(list(settings.items())))
    return StreamingKMeansModel(np.random.default_rng().normal(size=(k, 2)).tolist(), [0.0] * k)
