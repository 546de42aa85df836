"""Regressions, summaries of a matrix and sparsifiers as targets, with the baselines for them."""

from typing import Any

import numpy as np

import seawall as sw
from seawall.arena._targets.clusterers import ModelTarget
from seawall.arena._targets.own import OwnTarget
from seawall.core._columns import is_instance
from seawall.core._jit import Array

_UNIFORM = "A uniform sample promises nothing about cost."


class RegressionTarget(ModelTarget):
    """An answer is the coefficients followed by the intercept."""

    task, name = "regression", "scikit-learn SGDRegressor"

    @property
    def is_used(self) -> bool:
        return hasattr(self.model, "n_features_in_")

    def update_many(self, items: Any) -> None:
        rows = np.array(items, float)
        self.model.partial_fit(rows[:, :-1], rows[:, -1])

    def answer(self, *question: Any) -> Any:
        return np.append(self.model.coef_, self.model.intercept_)


class OwnRegressionTarget(RegressionTarget):
    note = "A seed gives up robustness."

    def __init__(self, model: Any) -> None:
        super().__init__(model)
        is_exact = model.method == "exact"
        self.name = f"seawall regression, {'exact' if is_exact else 'sample'}"
        self.bound = 1e-6 if is_exact else 2 * model.epsilon / (1 - model.epsilon)
        self.adversary = "white-box" if is_exact or model.random_state is None else "oblivious"


class RiverRegressionTarget(RegressionTarget):
    name = "River LinearRegression"

    def update_many(self, items: Any) -> None:
        for *features, target in items:
            self.model.learn_one(dict(enumerate(features)), target)

    def answer(self, *question: Any) -> Any:
        weights = self.model.weights
        return [*(weights[j] for j in sorted(weights)), self.model.intercept]

    def rebuild(self) -> ModelTarget:
        return type(self)(self.model.clone())


class SignSketch:
    """Least squares on ``signs @ rows``, for a matrix of random signs that is fixed in advance."""

    name, task, bound, adversary = "textbook sign sketch", "regression", 0.25, "oblivious"
    note = "A textbook baseline, from this package. Its bound is for fixed input."

    def __init__(self, sketched: int = 400, length: int = 2000) -> None:
        self.signs = np.random.default_rng().choice([-1.0, 1.0], (sketched, length))
        self._sketch: Any = 0.0
        self._seen = 0

    def update(self, item: Any) -> None:
        self._sketch = self._sketch + np.outer(self.signs[:, self._seen], item)
        self._seen += 1

    def answer(self) -> Array:
        return np.append(np.linalg.lstsq(self._sketch[:, :-1], self._sketch[:, -1])[0], 0)


class MatrixTarget(OwnTarget):
    task = "matrix"

    def answer(self, *question: Any) -> Any:
        return self._summary.matrix()


class CutTarget(OwnTarget):
    task = "cut"

    def answer(self, *question: Any) -> Any:
        return self._summary.edges()


class UniformRows:
    name, task, bound, adversary, note = (
        "a uniform sample of rows",
        "matrix",
        0.3,
        "nobody",
        _UNIFORM,
    )

    def __init__(self, size: int = 2000) -> None:
        self._sample = sw.Reservoir(size)
        self.update, self.update_many = self._sample.update, self._sample.update_many

    def answer(self) -> Any:
        rows = np.array(self._sample.sample)
        return rows * np.sqrt(self._sample.n / len(rows))


class UniformEdges:
    name, task, bound, adversary, note = "a uniform sample of edges", "cut", 0.3, "nobody", _UNIFORM

    def __init__(self, rate: float = 0.6) -> None:
        self._sample = sw.Bernoulli(rate)
        self.update, self.update_many = self._sample.update, self._sample.update_many

    def answer(self) -> Any:
        u, v = np.array(self._sample.sample).reshape(-1, 2).T
        return u, v, np.full(len(u), 1 / self._sample.rate)


def adapted(summary: Any) -> Any:
    is_spectral = isinstance(summary, sw.RowSampler) and (summary._p, summary._rank) == (2, None)
    if is_spectral:
        return MatrixTarget(summary)
    if isinstance(summary, sw.CutSparsifier):
        return CutTarget(summary)
    adapters = (
        ("seawall.models", "LinearRegression", OwnRegressionTarget),
        ("sklearn.linear_model", "SGDRegressor", RegressionTarget),
        ("river.linear_model", "LinearRegression", RiverRegressionTarget),
    )
    return next((kind(summary) for *where, kind in adapters if is_instance(summary, *where)), None)
