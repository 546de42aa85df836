"""scikit-learn's own checks, on every estimator."""

import pytest
from sklearn.utils.estimator_checks import parametrize_with_checks

import seawall as sw

ESTIMATORS = [getattr(sw.models, name)() for name in sw.models.__all__]
ESTIMATORS.append(sw.models.BregmanKMeans(divergence="mahalanobis"))


def exemptions(estimator):
    if getattr(estimator, "divergence", None) == "kl":
        return {"check_clustering": "it ignores the positive_only tag, and sends negative values"}
    return {}


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@parametrize_with_checks(ESTIMATORS, expected_failed_checks=exemptions)
def test_estimator_checks(estimator, check):
    check(estimator)
