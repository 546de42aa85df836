"""Regression and PCA, against batch fits and exact arithmetic."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from sklearn import decomposition, linear_model

import seawall as sw
from seawall import models
from tests.flights import flights_path


def streamed(model, *columns, batch=1000):
    for start in range(0, columns[0].shape[0], batch):
        model.partial_fit(*(column[start : start + batch] for column in columns))
    return model


def exact_least_squares(features, target):
    rows = np.vectorize(Fraction)(np.column_stack([np.ones(len(target)), features, target]))
    system = (rows.T @ rows)[:-1]
    for step in range(len(system)):
        system[step] /= system[step, step]
        for other in set(range(len(system))) - {step}:
            system[other] -= system[other, step] * system[step]
    return system[:, -1].astype(float)


@pytest.mark.parametrize("kind", ["polynomial", "large squares", "trends"])
def test_hard_problems_fed_one_row_at_a_time_keep_nine_digits(rng, kind):
    steps = np.arange(21.0)[:, None]
    features = {
        "polynomial": steps ** np.arange(1, 6),
        "large squares": (150_000 * (steps + 1)) ** np.arange(1, 3),
        "trends": 1e5 + steps * [1, 2e4, 3, 50] + rng.normal(size=(21, 4)) * [0.1, 300, 1, 0.5],
    }[kind]
    target = 1 + (features / features.max(axis=0)).sum(axis=1) + rng.normal(0, 1e-3, 21)
    model = streamed(models.LinearRegression(), features, target, batch=1)
    assert np.allclose(
        np.append(model.intercept_, model.coef_), exact_least_squares(features, target), 1e-9, 0
    )


def test_on_the_flights_it_equals_a_batch_fit():
    flights = pd.read_csv(flights_path()).select_dtypes("number").dropna()
    features, target = flights.drop(columns="arr_delay"), flights["arr_delay"]
    model = streamed(models.LinearRegression(), features, target, batch=10_000)
    centered = (features - features.mean()).to_numpy()
    expected, _, rank, _ = np.linalg.lstsq(centered, target - target.mean(), 1e-12)
    assert model.rank_ == rank == features.shape[1] - 2
    assert np.allclose(model.coef_, expected, rtol=1e-7, atol=1e-10)
    assert np.allclose(model.predict(features), centered @ expected + target.mean())


@pytest.mark.parametrize("fit_intercept", [True, False])
@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
@pytest.mark.parametrize("alpha", [None, 30.0, [1.0, 900.0]], ids=str)
def test_several_targets_with_weights_across_merged_shards(rng, alpha, form, fit_intercept):
    features, weights = (
        rng.normal(5, size=(3000, 4)) + np.arange(3000)[:, None] / 300,
        rng.uniform(size=3000),
    )
    targets = features @ rng.normal(size=(4, 2)) + rng.normal(3, size=(3000, 2))
    name, settings = ("LinearRegression", {}) if alpha is None else ("Ridge", {"alpha": alpha})
    first, second, best = (
        getattr(m, name)(fit_intercept=fit_intercept, **settings)
        for m in (models, models, linear_model)
    )
    first.partial_fit(form(features[:900]), targets[:900], weights[:900])
    first.merge(second.partial_fit(features[900:], targets[900:], weights[900:]))
    best.set_params(**({} if alpha is None else {"alpha": np.array(alpha)[()]})).fit(
        features, targets, weights
    )
    assert np.allclose(first.coef_, best.coef_)
    assert np.allclose(first.predict(form(features)), best.predict(features))


@pytest.mark.parametrize("method", ["exact", "sample"])
def test_a_large_offset_and_a_far_last_batch(rng, method):
    features = np.append(rng.normal(size=(100_000, 2)), rng.normal(300, size=(20, 2)), axis=0)
    target = features[:, 0] * np.where(np.arange(100_020) < 100_000, -1, 1) + rng.normal(
        size=100_020
    )
    halves = [models.LinearRegression(method=method) for _ in range(2)]
    model = streamed(halves[0], features[:50_000] + 1e12, target[:50_000])
    model.merge(streamed(halves[1], features[50_000:] + 1e12, target[50_000:]))
    best = linear_model.LinearRegression().fit(features, target)
    losses = [
        np.square(fit - target).sum()
        for fit in (model.predict(features + 1e12), best.predict(features))
    ]
    assert losses[0] <= losses[1] * (1.0001 if method == "exact" else 1.1 / 0.9)
    assert len(model.summary_.matrix()) < 20_000


def test_least_absolute_deviations(rng):
    features = rng.normal(1e6, size=(60_000, 3))
    target = (features - 1e6) @ [1, 2, 3] + 4 + rng.standard_t(1, 60_000)
    model = streamed(models.LADRegression(epsilon=0.2, random_state=0), features, target)
    assert len(model.summary_.rows) < 10_000
    assert np.allclose(model.coef_, [1, 2, 3], atol=0.15)
    small = features[:300] - 1e6, target[:300]
    best = linear_model.QuantileRegressor(alpha=0).fit(*small)
    assert np.allclose(
        models.LADRegression().fit(*small).predict(small[0]), best.predict(small[0]), atol=1e-5
    )


@pytest.mark.parametrize("batch", [1, 3, 500])
@pytest.mark.parametrize(
    "settings", [{}, {"n_components": 2, "whiten": True}, {"n_components": 0.9}], ids=str
)
def test_pca(rng, batch, settings):
    rows = rng.normal(size=(500, 5)) @ rng.normal(size=(5, 5)) + 1e6
    model = streamed(models.PCA(**settings), rows, batch=batch)
    best = decomposition.PCA(svd_solver="full", **settings).fit(rows)
    for name in (
        "components_",
        "explained_variance_",
        "explained_variance_ratio_",
        "noise_variance_",
        "mean_",
    ):
        assert np.allclose(getattr(model, name), getattr(best, name), atol=1e-7)
    assert np.allclose(model.transform(rows), best.transform(rows), atol=1e-5)
    assert np.allclose(
        model.inverse_transform(model.transform(rows)), best.inverse_transform(best.transform(rows))
    )


@pytest.mark.parametrize("is_sparse", [False, True])
def test_truncated_svd(rng, is_sparse):
    rows = scipy.sparse.random_array((400, 8), density=0.6, rng=rng, format="csr")
    model = streamed(models.TruncatedSVD(3), rows if is_sparse else rows.toarray(), batch=7)
    best = decomposition.TruncatedSVD(3, algorithm="arpack").fit(rows)
    for name in (
        "components_",
        "singular_values_",
        "explained_variance_",
        "explained_variance_ratio_",
    ):
        assert np.allclose(getattr(model, name), getattr(best, name))


def test_a_change_of_targets_or_a_gap_in_them_is_refused():
    model = models.Ridge().partial_fit(np.eye(2), np.ones(2))
    with pytest.raises(sw.InputError, match="has 1 and y has 2"):
        model.partial_fit(np.eye(2), np.eye(2))
    with pytest.raises(sw.InputError, match="row 1, column 2 is missing"):
        model.partial_fit(np.eye(2), np.array([1, np.nan]))
    assert model.summary_.n == 2
