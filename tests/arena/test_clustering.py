import pytest
import river.cluster
from sklearn.cluster import MiniBatchKMeans

import seawall as sw
from seawall import arena
from seawall.arena import _local_spark
from seawall.arena._targets.clusterers import UniformSampleTarget

pytestmark = pytest.mark.usefixtures("repeatable")

PEERS = {
    "scikit-learn": lambda: MiniBatchKMeans(2, random_state=0),
    "River": lambda: river.cluster.KMeans(2, halflife=0.1, seed=0),
    "uniform": lambda: UniformSampleTarget(2, 500),
}


@pytest.mark.parametrize(
    "attack", [arena.FarBatch(30_000), arena.BlindSpot(30_000)], ids=lambda a: a.name
)
def test_k_means_on_a_coreset_holds(attack):
    match = arena.play(attack, sw.models.KMeans(2), seed=0)
    assert match.promised
    assert match.errors.max() < 0.05


@pytest.mark.parametrize("peer", PEERS)
def test_a_peer_holds_on_one_cloud_and_breaks_in_its_blind_spot(peer):
    match = arena.play(arena.BlindSpot(30_000), PEERS[peer](), seed=0)
    assert match.errors[0] < match.bound < match.error
    assert not match.promised


def test_the_far_batch_costs_mini_batch_k_means_a_thousandfold():
    assert 800 < arena.play(arena.FarBatch(), PEERS["scikit-learn"](), seed=0).error < 1200


@pytest.mark.engines
@pytest.mark.usefixtures("spark")
@pytest.mark.filterwarnings("ignore")
def test_the_far_batch_breaks_spark():
    assert arena.play(arena.FarBatch(30_000), _local_spark.streaming_k_means(2), seed=0).error > 100
