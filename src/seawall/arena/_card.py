"""The matches that ``seawall attack`` plays.

Peers run at their recommended settings. Each attack also meets the seawall summary that should
withstand it and, where there is one, a way of using seawall that promises nothing.
"""

import importlib
import importlib.util
import secrets
from collections.abc import Callable, Iterator
from typing import Any

import seawall as sw
from seawall.arena import _local_spark
from seawall.arena._attacks.clusterers import BlindSpot, FarBatch
from seawall.arena._attacks.counters import CoverSet, Deflate, Inflate
from seawall.arena._attacks.graphs import WorstCut
from seawall.arena._attacks.matrices import FarRows, NullSpace, WorstDirection
from seawall.arena._attacks.moments import FakeHitter, LearnSigns, PileUp, Reconstruct
from seawall.arena._attacks.quantiles import WideRange
from seawall.arena._attacks.recovery import DecoderKernel, JamPeeling, RepeatUntilWrap
from seawall.arena._attacks.samplers import Bisection, PredictGenerator, PredictSkip
from seawall.arena._players import Attack
from seawall.arena._targets import textbook
from seawall.arena._targets.adapters import as_target
from seawall.arena._targets.clusterers import UniformSampleTarget
from seawall.arena._targets.matrices import SignSketch, UniformEdges, UniformRows
from seawall.arena._targets.recovery import PeelingTable, UncheckedDecoder

Pairing = tuple[Attack, Any]

_ADDRESSES = 2**32


def pairings(name: str, quick: bool) -> Iterator[Pairing]:
    """A quick card has a tenth of the probes, and shorter streams."""
    return _CARD[name](10 if quick else 1)


def _installed(module: str) -> Any:
    is_there = importlib.util.find_spec(module.partition(".")[0]) is not None
    return importlib.import_module(module) if is_there else None


def _named(summary: Any, suffix: str) -> Any:
    target: Any = as_target(summary)
    target.name += f", {suffix}"
    return target


def _probe_and_replay(kind: type[Inflate | Deflate], cut: int) -> Iterator[Pairing]:
    probes = kind().probes // cut
    if datasketches := _installed("datasketches"):
        yield kind(probes), datasketches.hll_sketch(12)
        yield kind(probes), datasketches.cpc_sketch()
    else:
        yield kind(probes), textbook.HyperLogLog()
    yield kind(probes), sw.Distinct()
    yield kind(probes // 2, leaked_key=True), _named(sw.Distinct(), "key leaked")


def _cover_set(cut: int) -> Iterator[Pairing]:
    attack, epsilon, delta = CoverSet(), 0.001, 0.01
    datasketches, river = _installed("datasketches"), _installed("river.sketch")
    if datasketches:
        kind = datasketches.count_min_sketch
        shape = kind.suggest_num_hashes(1 - delta), kind.suggest_num_buckets(epsilon)
        yield attack, kind(*shape, secrets.randbits(63))
    if river and cut == 1:
        yield attack, river.Counter(epsilon, delta)
    if not datasketches:
        yield attack, textbook.CountMin()
    yield attack, sw.HeavyHitters(epsilon)


def _wide_range(cut: int) -> Iterator[Pairing]:
    attack = WideRange(WideRange().length // cut)
    if datasketches := _installed("datasketches"):
        yield attack, datasketches.tdigest_double()
        yield attack, datasketches.kll_doubles_sketch()
    else:
        yield attack, textbook.TDigest()
    yield attack, sw.Quantiles()


def _sized_reservoir(length: int, seed: int | None = None) -> Any:
    ranges = sw.ranges.Prefixes(_ADDRESSES)
    return sw.Reservoir.sized(ranges, 0.25, continuous=True, n=length, seed=seed)


def _bisection(cut: int) -> Iterator[Pairing]:
    yield Bisection(), sw.Reservoir(100)
    yield Bisection(), sw.Bernoulli(0.025)
    bounded = Bisection(8000 if cut == 1 else 5000, _ADDRESSES)
    yield bounded, _named(_sized_reservoir(bounded.length), "sized")
    bernoulli = sw.Bernoulli.sized(sw.ranges.Prefixes(_ADDRESSES), 0.3, 0.01, bounded.length)
    yield bounded, _named(bernoulli, "sized")


def _predict_generator(cut: int) -> Iterator[Pairing]:
    attack = PredictGenerator()
    ours = _sized_reservoir(attack.length)
    yield attack, textbook.Reservoir(ours.size)
    yield attack, _named(ours, "sized")
    yield attack, _sized_reservoir(attack.length, seed=1)


def _predict_skip(cut: int) -> Iterator[Pairing]:
    attack = PredictSkip(10_000 if cut == 1 else 5000)
    ours = _sized_reservoir(attack.length)
    yield attack, textbook.SkippingReservoir(ours.size)
    yield attack, _named(ours, "sized")


def _clustering(kind: type[FarBatch | BlindSpot], cut: int) -> Iterator[Pairing]:
    from sklearn.cluster import MiniBatchKMeans

    attack = kind(kind().length // min(cut, 3))
    yield attack, MiniBatchKMeans(2)
    if river := _installed("river.cluster"):
        yield attack, river.KMeans(2, halflife=0.1)  # as in River's own example
    if cut == 1 and _local_spark.is_available():
        yield attack, _local_spark.streaming_k_means(2)
    yield attack, UniformSampleTarget(2)
    yield attack, sw.models.KMeans(2)


def online_regression() -> Any:
    """River's if it is installed, and otherwise scikit-learn's."""
    from sklearn.linear_model import SGDRegressor

    river = _installed("river.linear_model")
    return river.LinearRegression() if river else SGDRegressor()


def _regression(attack: Attack, peer: Any) -> Iterator[Pairing]:
    yield attack, peer
    for method in ("exact", "sample"):
        yield attack, sw.models.LinearRegression(method=method)


def _worst_direction(cut: int) -> Iterator[Pairing]:
    attack = WorstDirection(400 // min(cut, 2))
    yield attack, UniformRows()
    yield attack, sw.RowSampler(0.3)


def _worst_cut(cut: int) -> Iterator[Pairing]:
    attack = WorstCut(600 // min(cut, 3))
    yield attack, UniformEdges()
    yield attack, sw.CutSparsifier(0.3)


def _recovery(attack: Attack, baseline: Any) -> Iterator[Pairing]:
    yield attack, baseline
    yield attack, sw.SparseVector(baseline.capacity)


def _moment(attack: Attack, epsilon: float, delta: float = 0.01) -> Iterator[Pairing]:
    yield attack, sw.classic.AMS(epsilon, delta)
    yield attack, sw.Moment(2, epsilon, flips=50 if attack.deletes else None)


def _fake_hitter(cut: int) -> Iterator[Pairing]:
    attack = FakeHitter(60_000 // min(cut, 2))
    yield attack, sw.classic.CountSketch(0.1)
    yield attack, sw.L2HeavyHitters(0.1)


_CARD: dict[str, Callable[[int], Iterator[Pairing]]] = {
    Inflate.name: lambda cut: _probe_and_replay(Inflate, cut),
    Deflate.name: lambda cut: _probe_and_replay(Deflate, cut),
    CoverSet.name: _cover_set,
    WideRange.name: _wide_range,
    Bisection.name: _bisection,
    PredictGenerator.name: _predict_generator,
    PredictSkip.name: _predict_skip,
    FarBatch.name: lambda cut: _clustering(FarBatch, cut),
    BlindSpot.name: lambda cut: _clustering(BlindSpot, cut),
    FarRows.name: lambda cut: _regression(FarRows(), online_regression()),
    NullSpace.name: lambda cut: _regression(NullSpace(), SignSketch()),
    WorstDirection.name: _worst_direction,
    WorstCut.name: _worst_cut,
    DecoderKernel.name: lambda cut: _recovery(DecoderKernel(), UncheckedDecoder()),
    RepeatUntilWrap.name: lambda cut: _recovery(RepeatUntilWrap(), PeelingTable()),
    JamPeeling.name: lambda cut: _recovery(JamPeeling(), PeelingTable()),
    LearnSigns.name: lambda cut: _moment(LearnSigns(8000 // min(cut, 4)), 0.2),
    PileUp.name: lambda cut: _moment(PileUp(16_000 // min(cut, 8)), 0.2),
    Reconstruct.name: lambda cut: _moment(Reconstruct(directions=24 // cut), 0.5, 0.5),
    FakeHitter.name: _fake_hitter,
}
