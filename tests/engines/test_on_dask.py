import os
import signal
import time
from functools import partial

import numpy as np
import pytest

import seawall as sw
from tests.engines.checks import check_flights, flights

pytestmark = [pytest.mark.engines, pytest.mark.filterwarnings("ignore")]


@pytest.fixture(scope="module")
def client():
    from distributed import Client, LocalCluster

    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **settings) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def summarize(client):
    from seawall.engines.dask import summarize

    return summarize


@pytest.mark.parametrize("partitions", [1, 8, 64])
def test_the_flights(summarize, partitions):
    import dask.dataframe as dd

    check_flights(partial(summarize, dd.from_pandas(flights(), npartitions=partitions), fan_in=4))


def test_series_arrays_and_bags(summarize):
    import dask.array as da
    import dask.bag as db
    import dask.dataframe as dd

    series = dd.from_pandas(flights().distance[:1000], npartitions=3)
    assert summarize(series[series < 0], sw.Quantiles()).n == 0
    assert summarize(series, sw.Quantiles()).quantile(1) == flights().distance[:1000].max()
    matrix = np.column_stack([np.arange(100), np.ones(100), 3 * np.arange(100)])
    array = da.from_array(matrix, (7, 2))
    assert summarize(array, sw.TriangularFactor()).matrix().shape == (3, 3)
    assert summarize(array, sw.Distinct(), 0).estimate().value == 100
    assert summarize(array, sw.models.LinearRegression(), target=2).coef_[0] == pytest.approx(3)
    assert summarize(da.arange(50, chunks=9), sw.Reservoir(99)).n == 50
    bag = db.from_sequence([{"user": i % 7, "bytes": 2} for i in range(30)], npartitions=4)
    assert summarize(bag, sw.HeavyHitters(), "user", weights="bytes").count(0).value == 10
    assert summarize(bag.filter(lambda row: row["user"] < 1), sw.Profile()).n == 5


def test_no_result_is_reused_and_no_key_is_shown(summarize, client):
    import dask.array as da

    numbers, template = da.arange(20_000, chunks=5000), sw.Reservoir(20)
    assert summarize(numbers, template).sample != summarize(numbers, template).sample
    keyed = sw.Distinct()
    with pytest.raises(sw.InputError, match="negative"):
        summarize(-numbers[:, None], keyed, 0, weights=0)
    summarize(numbers, keyed)
    story = client.run_on_scheduler(lambda dask_scheduler: repr(dask_scheduler.transition_log))
    shown = story + repr(client.get_worker_logs()) + repr(client.get_scheduler_logs())
    assert "_summarized" in shown
    for spelling in (keyed._secret.key.hex(), repr(keyed._secret.key)[2:-1], "SEAWALL"):
        assert spelling not in shown


def test_a_killed_worker_changes_no_count(summarize, client, tmp_path):
    import dask.array as da

    def dying(block):
        time.sleep(0.02)
        if block[0] == 20_000 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return block % 7

    numbers = da.arange(42_000, chunks=1000).map_blocks(dying, meta=np.empty(0, int))
    result = summarize(numbers, sw.HeavyHitters(), fan_in=3)
    assert (tmp_path / "died").exists()
    assert [hitter.count.value for hitter in result.top()] == [6000] * 7


def test_the_command_line_uses_a_cluster(client, seawall, folder):
    flights()[:5000].to_parquet("flights", partition_cols=["carrier"])
    remote = seawall("profile", "flights", "--scheduler", client.scheduler.address, "--json").json
    local = seawall("profile", "flights", "--json").json
    assert remote["rows"] == 5000
    assert remote["columns"]["carrier"]["top"] == local["columns"]["carrier"]["top"]
