"""A test of a distribution. Each use is seeded, and would otherwise alarm falsely once in 1e6."""

from collections import Counter

from scipy.stats import chi2

FALSE_ALARM = 1e-6


def follows(outcomes, chances):
    """Whether outcomes fit a dict of their exact chances."""
    counts = Counter(outcomes)
    if counts.keys() - chances.keys():
        return False
    expected = {outcome: chance * counts.total() for outcome, chance in chances.items()}
    assert min(expected.values()) >= 5, "too few trials for a chi-squared test"
    statistic = sum((counts[outcome] - mean) ** 2 / mean for outcome, mean in expected.items())
    return chi2.sf(statistic, len(chances) - 1) > FALSE_ALARM
