from functools import partial

import numpy as np
import pytest

import seawall as sw
from tests.engines.checks import check_flights, flights

pytestmark = [pytest.mark.engines, pytest.mark.filterwarnings("ignore")]


@pytest.fixture(scope="module")
def engine(spark):
    from seawall.engines import spark as engine

    return engine


@pytest.fixture(scope="module")
def table(spark, tmp_path_factory):
    path = tmp_path_factory.mktemp("spark") / "flights.parquet"
    flights().to_parquet(path)
    return spark.read.parquet(str(path))


@pytest.mark.parametrize("partitions", [1, 8, 64])
def test_the_flights(engine, table, partitions):
    check_flights(partial(engine.summarize, table.repartition(partitions).cache(), fan_in=4))


def test_empty_partitions_and_a_retried_task_change_nothing(engine, spark):
    def failing_once(batches):
        from pyspark import TaskContext

        yield from batches
        if TaskContext.get().attemptNumber() == 0:
            raise OSError("the first try fails after all of its rows")

    template = sw.HeavyHitters()
    template.update(3)
    rows = spark.range(5, numPartitions=9).mapInArrow(failing_once, "id long")
    result = engine.summarize(rows, template, "id")
    assert (result.n, result.count(3).value, template.n) == (6, 2, 1)
    assert engine.summarize(rows.limit(0), template, "id").n == 1


def test_a_workers_error_is_raised_as_itself(engine, spark):
    with pytest.raises(sw.InputError, match="negative"):
        engine.summarize(spark.range(-3, 3), sw.Distinct(), "id", weights="id")


def test_ml_vectors_are_points(engine, spark):
    from pyspark.ml.linalg import Vectors

    rows = spark.createDataFrame([(Vectors.dense([x, 1.0]),) for x in (0, 2, 50)], ["features"])
    centers = engine.summarize(rows, sw.models.KMeans(2), "features").cluster_centers_
    np.testing.assert_allclose(sorted(centers[:, 0]), [1, 50])


@pytest.mark.parametrize("shared_key", [False, True])
def test_one_summary_for_each_group(engine, table, shared_key):
    groups = table.repartition(3).selectExpr("nullif(carrier, 'UA') as carrier", "tailnum")
    rows = engine.summarize_by(groups, sw.Distinct(), by="carrier", shared_key=shared_key).collect()
    found = {row.carrier or "UA": sw.from_bytes(row.summary) for row in rows}
    exact = flights().groupby("carrier").tailnum.nunique().to_dict()
    assert {carrier: summary.estimate().value for carrier, summary in found.items()} == exact
    assert len({summary._secret for summary in found.values()}) == (1 if shared_key else len(exact))


def test_a_restarted_query_counts_a_replayed_batch_once(engine, spark, tmp_path):
    source, path = tmp_path / "source", tmp_path / "users.seawall"
    source.mkdir()

    def run(location="checkpoint", fails_at=None):
        sink, seen = engine.Sink(sw.Distinct(), "id", path=path), []

        def write(rows, batch_id):
            sink(rows, batch_id)
            seen.append(batch_id)
            if batch_id == fails_at:
                raise OSError("the driver dies before Spark commits the batch")

        stream = spark.readStream.schema("id long").option("maxFilesPerTrigger", 1).csv(str(source))
        writer = stream.writeStream.foreachBatch(write).trigger(availableNow=True)
        writer.option("checkpointLocation", str(tmp_path / location)).start().awaitTermination()
        return seen

    for number in range(3):
        (source / f"{number}.csv").write_text(
            "\n".join(map(str, range(50 * number, 100 + 50 * number)))
        )
    with pytest.raises(Exception, match="the driver dies"):
        run(fails_at=1)
    assert sw.load(path).n == 200
    assert run() == [1, 2]
    assert (sw.load(path).n, sw.load(path).estimate().value) == (300, 200)
    with pytest.raises(Exception, match="another query"):
        run("elsewhere")


def test_a_sink_keeps_a_model_and_refuses_another_file(engine, spark, tmp_path):
    path, rows = tmp_path / "line", spark.range(10).selectExpr("id as x", "2 * id + 1 as y")
    for batch_id in (0, 1, 1):
        sink = engine.Sink(sw.models.LinearRegression(), path=path, target="y")
        sink(rows, batch_id)
    assert (sink.summary.summary_.n, round(sink.summary.intercept_, 9)) == (20, 1)
    with pytest.raises(sw.InputError, match="does not follow"):
        sink(rows, 5)
    with pytest.raises(sw.InputError, match="not the file"):
        engine.Sink(sw.Distinct(), path=path)
