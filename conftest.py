"""What the tests share with the examples in docstrings. Spark and Dask need ``--engines``."""

import importlib.util
import os
import random
import sys

import pytest

_NEEDS = {"spark": "pyspark", "_spark_tasks": "pyspark", "dask": "dask"}

collect_ignore = [
    f"src/seawall/engines/{name}.py"
    for name, needed in _NEEDS.items()
    if importlib.util.find_spec(needed) is None
]
collect_ignore.append("tests/fuzzing/run.py")  # a script, which sets up Numba in its own way


def pytest_addoption(parser):
    parser.addoption("--engines", action="store_true", help="also run Spark and Dask")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.path.parent.name == "engines" and item.path.stem in _NEEDS:
            item.add_marker("engines")
        if item.get_closest_marker("engines") and not config.getoption("--engines"):
            item.add_marker(pytest.mark.skip(reason="starts Spark or Dask: make test-engines"))


@pytest.fixture(scope="session")
def spark():
    """Two threads on loopback, and two tries for each task."""
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    from pyspark.sql import SparkSession

    settings = {
        "spark.master": "local[2,2]",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "4",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "OFF",
    }
    session = SparkSession.builder.config(map=settings).getOrCreate()
    yield session
    session.stop()


@pytest.fixture
def repeatable(monkeypatch):
    """Stands in for the system's entropy, so that unseeded summaries cannot fail by chance."""
    monkeypatch.setattr(os, "urandom", random.Random(0).randbytes)


@pytest.fixture(autouse=True)
def _settings_of_examples(request):
    if request.path.parent.name == "_attacks":
        request.getfixturevalue("repeatable")
    if request.path.name == "spark.py":
        request.getfixturevalue("doctest_namespace")["spark"] = request.getfixturevalue("spark")
