"""Each model, streamed through a coreset smaller than the data, against a fit to all of it."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn import cluster, datasets, decomposition, linear_model, mixture, svm

from seawall import models


def streamed(model, *columns, batch=1000, **arguments):
    for start in range(0, len(columns[0]), batch):
        model.partial_fit(*(column[start : start + batch] for column in columns), **arguments)
    assert len(model.summary_.points) < len(columns[0])
    return model


def blobs(rng, sizes, spread=30, width=2):
    """Sorted by cluster."""
    centers = rng.normal(0, spread, (len(sizes), width))
    return centers.repeat(sizes, axis=0) + rng.normal(size=(sum(sizes), width)), centers


def cost_over_best(model, points):
    return (
        -model.score(points)
        / cluster.KMeans(model.n_clusters, n_init=10, random_state=0).fit(points).inertia_
    )


def test_the_far_batch(rng):
    points = np.vstack([rng.normal(size=(100_000, 2)), rng.normal(1000, size=(100, 2))])
    ours, peer = (
        streamed(models.KMeans(2, random_state=0), points),
        cluster.MiniBatchKMeans(2, random_state=0),
    )
    for batch in np.split(points, range(1000, len(points), 1000)):
        peer.partial_fit(batch)
    assert cost_over_best(ours, points) < 1.05
    assert cost_over_best(peer, points) > 500


@pytest.mark.parametrize("is_sorted", [True, False])
@pytest.mark.parametrize("sizes", [[333] * 15, [2000] * 3 + [100] * 5], ids=["even", "unbalanced"])
def test_k_means_in_any_order(rng, sizes, is_sorted):
    points = blobs(rng, sizes)[0]
    model = models.KMeans(len(sizes), coreset_size=300, random_state=0)
    assert (
        cost_over_best(streamed(model, points if is_sorted else rng.permutation(points)), points)
        < 1.05
    )


def test_k_means_on_digits():
    digits = datasets.load_digits().data
    model = streamed(models.KMeans(10, coreset_size=200, random_state=0), digits, batch=100)
    assert model.summary_._everything().length < len(digits) / 4
    assert cost_over_best(model, digits) < 1.1
    assert (
        cost_over_best(
            streamed(models.KMeans(10, coreset_size=600, random_state=0), digits), digits
        )
        < 1.05
    )


@pytest.mark.parametrize(
    "kind", [models.KMeans, models.KMedians, models.KCenter, models.BregmanKMeans]
)
def test_a_small_late_cluster_is_found(rng, kind):
    centers = np.array([[20, 20], [60, 20], [3000, 9000]])
    points = centers.repeat([20_000, 10_000, 20], axis=0) + rng.normal(size=(30_020, 2))
    model = kind(3, coreset_size=300)
    model.random_state = 0 if "random_state" in model.get_params() else None
    found = streamed(model, points).cluster_centers_
    assert cdist(centers, found).min(axis=1).max() < (5 if kind is models.KCenter else 1)


def test_k_center_vouches_for_every_row(rng):
    points = rng.uniform(size=(30_000, 3))
    model = streamed(models.KCenter(5, coreset_size=200), points)
    assert model.inertia_ <= -model.score(points) <= model.radius_


def test_projective_clustering_finds_crossing_lines(rng):
    directions = np.eye(3)[rng.integers(3, size=30_000)]
    points = directions * rng.normal(0, 10, (30_000, 1)) + rng.normal(0, 0.1, (30_000, 3))
    model = streamed(models.ProjectiveClustering(3, coreset_size=1000, random_state=0), points)
    assert -model.score(points) < 1.05 * 30_000 * 2 * 0.1**2
    assert np.abs(model.components_[:, 0]).max(axis=0).min() > 0.999


def test_nmf(rng):
    rows = rng.exponential(size=(20_000, 3)) @ rng.exponential(size=(3, 10)) + rng.uniform(
        size=(20_000, 10)
    )
    model = streamed(models.NMF(3, coreset_size=1000, random_state=0), rows)
    best = decomposition.NMF(3, max_iter=2000, tol=1e-3).fit(rows).reconstruction_err_
    assert np.linalg.norm(rows - model.inverse_transform(model.transform(rows))) < 1.05 * best
    assert model.reconstruction_err_ == pytest.approx(best, rel=0.05)


@pytest.mark.parametrize("covariance_type", ["full", "tied", "diag", "spherical"])
def test_gaussian_mixture(rng, covariance_type):
    points = blobs(rng, [20_000, 9000, 200], width=3)[0] @ [[1, 0.5, 0], [0, 1, 0], [0, 0, 2]]
    settings = {"n_components": 3, "covariance_type": covariance_type, "random_state": 0}
    model = streamed(models.GaussianMixture(coreset_size=1000, **settings), points)
    best = mixture.GaussianMixture(n_init=3, **settings).fit(points)
    assert model.score(points) > best.score(points) - 0.01
    for name in ("weights_", "covariances_", "precisions_", "precisions_cholesky_"):
        assert getattr(model, name).shape == getattr(best, name).shape
    assert np.allclose(model.sample(20_000)[0].mean(axis=0), points.mean(axis=0), atol=2)


def classes_from(rng, length, count, width=4):
    features = rng.normal(size=(length, width))
    margins = features @ rng.normal(size=(width, count)) + rng.gumbel(size=(length, count))
    return features, np.array(list("abc"))[margins.argmax(axis=1)]


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("class_weight", [None, "balanced", {"a": 3}], ids=str)
@pytest.mark.parametrize(
    ("kind", "peer"),
    [
        (models.LinearSVC, svm.LinearSVC),
        (models.LogisticRegression, linear_model.LogisticRegression),
    ],
)
def test_classifiers(rng, kind, peer, count, class_weight):
    features, labels = classes_from(rng, 20_000, count)
    model = streamed(
        kind(coreset_size=1000, class_weight=class_weight, random_state=0),
        features,
        labels,
        batch=5000,
    )
    factors = {"a": 3} if isinstance(class_weight, dict) else {}
    if class_weight == "balanced":
        factors = {c: len(labels) / count / (labels == c).sum() for c in set(labels)}
    best = peer().fit(features, labels, [factors.get(label, 1) for label in labels])
    assert np.mean(model.predict(features) == best.predict(features)) > 0.96


@pytest.mark.parametrize("length", [300, 30_000], ids=["whole", "coreset"])
def test_the_posterior_covers_the_truth(rng, length):
    """Seeded. The score is about chi-squared with 60 degrees of freedom."""
    truth, honest, narrow = np.array([1, -0.5, -3]), 0, 0
    for seed in range(20):
        features = rng.normal([3, 0], size=(length, 2))
        labels = features @ truth[:2] + truth[2] > rng.logistic(size=length)
        model = models.LogisticRegression(C=100, coreset_size=300, random_state=seed).fit(
            features, labels
        )
        miss = np.append(model.coef_, model.intercept_) - truth
        rows, chances = np.column_stack([features, np.ones(length)]), model.predict_proba(features)
        honest += miss @ np.linalg.solve(model.posterior_covariance_, miss)
        narrow += miss @ (rows.T * chances.prod(axis=1) @ rows) @ miss
    assert 25 < honest < 110
    assert (narrow > 500) == (length > 300)


def test_posterior_draws_have_that_covariance(rng):
    model = models.LogisticRegression().fit(*classes_from(rng, 200, 3, width=2))
    draws = np.dstack(model.sample_posterior(50_000, random_state=0)).reshape(50_000, -1)
    assert np.allclose(np.cov(draws.T), model.posterior_covariance_, atol=0.005)


@pytest.mark.parametrize("settings", [{}, {"alpha": 500.0}, {"fit_intercept": False}], ids=str)
def test_huber(rng, settings):
    features = rng.normal(size=(30_000, 3))
    target = features @ [1, 2, 3] + 0.5 + rng.standard_t(1, 30_000)
    whole = models.HuberRegressor(**settings).fit(features[:900], target[:900])
    best = linear_model.HuberRegressor(**settings).fit(features[:900], target[:900])
    for name in ("coef_", "intercept_", "scale_"):
        assert np.allclose(getattr(whole, name), getattr(best, name), atol=2e-3)
    model = streamed(models.HuberRegressor(random_state=0, **settings), features, target)
    assert np.allclose(
        model.coef_, linear_model.HuberRegressor(**settings).fit(features, target).coef_, atol=0.1
    )


def test_a_common_offset_gives_the_same_fit(rng):
    points = blobs(rng, [9000, 3000, 50])[0]
    labels, offset = points[:, 0] + rng.logistic(size=len(points)) > points[0, 0], 1e10
    kinds = [
        models.KMeans(3),
        models.KMedians(3),
        models.GaussianMixture(3),
        models.LinearSVC(),
        models.LogisticRegression(),
    ]
    for model in kinds:
        model.set_params(coreset_size=500, random_state=0)
        plain = model.fit(points, labels).predict(points)
        moved = model.fit(points + offset, labels).predict(points + offset)
        assert np.mean((plain == plain[0]) == (moved == moved[0])) > 0.99
    target = points @ [1, 2] + rng.normal(size=len(points))
    assert np.allclose(
        models.HuberRegressor().fit(points + offset, target).coef_, [1, 2], atol=0.02
    )
