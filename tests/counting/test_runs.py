"""The kernels under Quantiles, against plain twins."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seawall.core._jit import read_only
from seawall.counting import _block_sort
from seawall.counting._binning import binned_run
from seawall.counting._block_sort import network_sorted
from seawall.counting._run_tree import RunTree
from seawall.counting._runs import block_run, combined, exact_run, thinned
from tests.conformance.streams import SHAPES

PAIRS = st.lists(st.tuples(st.integers(-40, 40), st.integers(1, 1000)), min_size=1, max_size=80)
PROBES = range(-41, 42)


def run_of(pairs):
    return exact_run(*np.array(pairs).T.copy())


def staircase(run):
    return np.append(0, run.cumulative)[np.searchsorted(run.keys, PROBES, side="right")]


def plain_staircase(pairs):
    return [sum(weight for key, weight in pairs if key <= probe) for probe in PROBES]


@given(PAIRS, PAIRS)
def test_combining_loses_nothing(first, second):
    run = combined([run_of(first), run_of(second)])
    assert staircase(run).tolist() == plain_staircase(first + second)
    assert run.keys.tolist() == sorted({key for key, _ in first + second})


@given(PAIRS, st.floats(0.01, 0.4))
def test_thinning_loses_no_more_than_it_reports(pairs, tolerance):
    run = thinned(run_of(pairs), tolerance)
    assert np.abs(staircase(run) - plain_staircase(pairs)).max() <= run.error
    assert run.error <= tolerance * run.total
    assert (run.keys[0], run.keys[-1]) == (min(pairs)[0], max(pairs)[0])


@pytest.mark.parametrize("tolerance", [0.0013, 0.02, 0.12])
@pytest.mark.parametrize("uses_network", [False, True])
def test_the_short_cut_for_a_block_gives_the_same_run(rng, monkeypatch, tolerance, uses_network):
    monkeypatch.setattr(_block_sort, "_USE_NETWORK", uses_network)
    blocks = [shape(rng, 4096) for shape in SHAPES.values()]
    for block in blocks + [rng.integers(0, count, 4096) for count in (1, 2, 384, 385, 900)]:
        expected = thinned(exact_run(block, None), tolerance)
        np.testing.assert_equal(block_run(block, None, tolerance), expected)


LONG_SHAPES = SHAPES | {
    "extremes": lambda rng, n: rng.choice([-(2**63), -1, 0, 2**63 - 1], n),
    "full range": lambda rng, n: rng.integers(-(2**63), 2**63, n),
    "one outlier": lambda rng, n: np.append(2**62, rng.integers(0, 10**6, n - 1)),
    "few values": lambda rng, n: rng.integers(0, 300, n) ** 7,
    "unlike its sample": lambda rng, n: rng.integers(1, 10**6, n) * (np.arange(n) % 17 > 0),
}


@pytest.mark.parametrize("tolerance", [1e-5, 0.0013, 0.1])
@pytest.mark.parametrize("shape", LONG_SHAPES)
def test_binning_loses_no_more_than_it_reports(rng, shape, tolerance):
    keys = LONG_SHAPES[shape](rng, 16_384)
    run, (values, counts) = binned_run(keys, tolerance), np.unique(keys, return_counts=True)
    assert np.isin(run.keys, values).all()
    assert (np.diff(run.cumulative, prepend=0) > 0).all()
    assert (run.keys[0], run.keys[-1], run.total) == (values[0], values[-1], len(keys))
    found = run.cumulative[np.searchsorted(run.keys, values, side="right") - 1]
    assert np.abs(found - np.cumsum(counts)).max() <= run.error <= tolerance * len(keys)
    assert run.error == 0 or len(values) > 0.5 / tolerance


def test_the_tolerances_of_all_levels_add_up_to_less_than_epsilon():
    assert sum(map(RunTree(0.01).tolerance, range(64))) < 0.01


@pytest.mark.parametrize("length", [64, 128, 256, 512, 1024, 4096, 2**16])
def test_the_sorting_network_matches_numpy(rng, length):
    blocks = [shape(rng, length) for shape in SHAPES.values()]
    for block in [*blocks, rng.choice([-(2**63), 0, 2**63 - 1], length)]:
        assert (network_sorted(read_only(block)).T.ravel() == np.sort(block)).all()
