from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from seawall.core import _draws
from seawall.core._coins import Coins
from tests.statistics import FALSE_ALARM, follows


@pytest.fixture
def coins():
    return Coins(bytes(16))


def test_hypergeometric_counts(coins):
    counts = [_draws.hypergeometric(coins, 10, 6, 4) for _ in range(5000)]
    assert follows(counts, {k: stats.hypergeom.pmf(k, 10, 6, 4) for k in range(5)})
    assert not follows(counts, {k: stats.binom.pmf(k, 4, 0.6) for k in range(5)})


def test_every_subset_is_equally_likely(coins):
    subsets = [tuple(sorted(_draws.subset(coins, 6, 3).tolist())) for _ in range(5000)]
    assert follows(subsets, dict.fromkeys(combinations(range(6), 3), 1 / 20))


@given(st.integers(1, 300) | st.integers(1, 2**62), st.integers(0, 300))
def test_floyds_kernel_matches_the_plain_twin(first_limit, size):
    draws, expected = Coins(bytes(16)).below(first_limit + np.arange(size)), []
    for step, draw in enumerate(draws.tolist()):
        expected.append(first_limit + step - 1 if draw in expected else draw)
    assert _draws._floyd(draws, first_limit).tolist() == expected


@pytest.mark.parametrize("trials", [1, 2, 3, 7])
def test_small_binomials(coins, trials):
    counts = _draws.binomial(coins, np.full(200_000, trials), 0.3).tolist()
    assert follows(counts, {k: stats.binom.pmf(k, trials, 0.3) for k in range(trials + 1)})
    assert not follows(counts, {k: stats.binom.pmf(k, trials, 0.31) for k in range(trials + 1)})


@pytest.mark.parametrize(("trials", "chance"), [(10**9, 0.01), (2**62, 1e-12), (2**63 - 1, 0.5)])
def test_huge_binomials(coins, trials, chance):
    counts = _draws.binomial(coins, np.full(20_000, trials), chance)
    scores = (counts - trials * chance) / np.sqrt(trials * chance * (1 - chance))
    assert stats.kstest(scores, "norm").pvalue > FALSE_ALARM
