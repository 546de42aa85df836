"""seawall's models as River estimators, for its pipelines and its progressive validation."""

import copy
import math
import numbers
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from river import base
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from sklearn.base import clone, is_clusterer, is_regressor

from seawall import models
from seawall.core._arguments import share
from seawall.core._errors import InputError, type_name
from seawall.core._points import LARGEST_VALUE
from seawall.core._weights import checked_weight

__all__ = ["Clusterer", "Regressor"]

_MOST_WAITING = 1000


class _Adapter:
    """Rows wait in a list until they are worth a batch. An absent feature is 0, as in River."""

    def __init__(self, model: Any, lag: float) -> None:
        if not hasattr(model, "_add_features"):
            raise InputError(f"give one of seawall.models, not a {type_name(model)}")
        self.model, self.lag = model, share("lag", lag)
        self._fitted = clone(model)
        self._places: dict[Hashable, int] = {}
        self._waiting: list[tuple[dict[int, float], float | None, float]] = []
        self._learnt = self._solved = 0
        self._answer: Any = None

    @property
    def model_(self) -> Any:
        """The model, fitted to every row so far. Its features are in the order of ``features_``."""
        self._flush()
        return self._fitted

    @property
    def features_(self) -> list[Hashable]:
        """The name of each feature, in the order in which they first came."""
        return list(self._places)

    def _learn(self, x: Mapping[Hashable, Any], y: float | None, w: float) -> None:
        values, weight = _checked(x), checked_weight(w)
        for name in sorted(values.keys() - self._places.keys(), key=repr):
            self._places[name] = len(self._places)
        if weight:
            self._waiting.append(({self._places[n]: v for n, v in values.items()}, y, weight))
            self._learnt += 1
        if len(self._waiting) >= _MOST_WAITING:
            self._flush()

    def _flush(self) -> None:
        if not (self._waiting and self._places):
            return
        rows, targets, weights = zip(*self._waiting, strict=True)
        features = np.zeros((len(rows), len(self._places)))
        for at, row in enumerate(rows):
            features[at, list(row)] = list(row.values())
        if hasattr(self._fitted, "summary_"):
            self._fitted._add_features(len(self._places))
        y = None if targets[0] is None else np.array(targets)
        self._fitted.partial_fit(features, y, sample_weight=np.array(weights))
        self._waiting = []

    def _is_due(self) -> bool:
        unsolved = self._learnt - self._solved
        if not (self._places and unsolved) or unsolved < min(
            self.lag * self._solved, _MOST_WAITING
        ):
            return False
        self._solved = self._learnt
        return True

    def _vector(self, x: Mapping[Hashable, Any], width: int) -> Any:
        vector = np.zeros(width)
        for name, value in _checked(x).items():
            if (place := self._places.get(name, width)) < width:
                vector[place] = value
        return vector


class Regressor(_Adapter, base.Regressor):  # type: ignore[misc]
    """A seawall regression with ``learn_one`` and ``predict_one``. It predicts 0 at first.

    Args:
        model: Its settings are used, and it is not changed. By default ``LinearRegression()``.
        lag: The share of the rows, up to 1,000, that a prediction may not yet reflect. With 0 the
            model is solved again after every row.

    >>> from seawall.engines.river import Regressor
    >>> model = Regressor()
    >>> for hours in range(3):
    ...     model.learn_one({"hours": hours}, 5 + 2 * hours)
    >>> round(model.predict_one({"hours": 10}), 6)
    25.0
    """

    def __init__(self, model: Any = None, lag: float = 0.0) -> None:
        super().__init__(models.LinearRegression() if model is None else model, lag)
        if not is_regressor(self.model):
            raise InputError(f"a {type(self.model).__name__} is not a regression")

    def learn_one(self, x: Mapping[Hashable, Any], y: float, w: float = 1.0) -> None:
        """Add a row of features, its target and its weight."""
        self._learn(x, _checked({"the target": y})["the target"], w)

    def predict_one(self, x: Mapping[Hashable, Any]) -> float:
        """The fitted value of a row."""
        if self._is_due():
            self._answer = self.model_.coef_, self.model_.intercept_
        coef, intercept = self._answer or ((), 0.0)
        return float(self._vector(x, len(coef)) @ coef + intercept)


class Clusterer(_Adapter, base.Clusterer):  # type: ignore[misc]
    """A seawall clustering with ``learn_one`` and ``predict_one``. It predicts 0 at first.

    Each time that it is solved, the clusters keep the labels of the nearest earlier ones.

    Args:
        model: Its settings are used, and it is not changed. By default ``KMeans()``.
        lag: The share of the rows, up to 1,000, that a prediction may not yet reflect.

    >>> import seawall as sw
    >>> from seawall.engines.river import Clusterer
    >>> model = Clusterer(sw.models.KMeans(2))
    >>> for x in (0, 1, 50):
    ...     model.learn_one({"x": x})
    >>> model.centers[model.predict_one({"x": 40})]
    {'x': 50.0}
    """

    def __init__(self, model: Any = None, lag: float = 0.1) -> None:
        super().__init__(models.KMeans() if model is None else model, lag)
        if not is_clusterer(self.model):
            raise InputError(f"a {type(self.model).__name__} is not a clustering")
        self._labels = np.zeros(0, int)

    @property
    def centers(self) -> dict[int, dict[Hashable, float]]:
        """The centre of each label, as River's metrics want them."""
        self._refresh()
        centers = [] if self._answer is None else self._answer.cluster_centers_.tolist()
        pairs = sorted(zip(self._labels.tolist(), centers, strict=True))
        return {label: dict(zip(self._places, center, strict=False)) for label, center in pairs}

    def learn_one(self, x: Mapping[Hashable, Any], w: float = 1.0) -> None:
        """Add a row of features and its weight."""
        self._learn(x, None, w)

    def predict_one(self, x: Mapping[Hashable, Any]) -> int:
        """The label of a row's cluster."""
        self._refresh()
        if self._answer is None:
            return 0
        point = self._vector(x, self._answer.n_features_in_)[None]
        return int(self._labels[self._answer.predict(point)[0]])

    def _refresh(self) -> None:
        if self._is_due():
            earlier, self._answer = self._answer, copy.deepcopy(self.model_)
            centers = self._answer.cluster_centers_
            if earlier is None:
                self._labels = np.arange(len(centers))
            else:
                gaps = cdist(centers[:, : earlier.n_features_in_], earlier.cluster_centers_)
                self._labels = self._labels[linear_sum_assignment(gaps**2)[1]]


def _checked(x: Mapping[Hashable, Any]) -> dict[Hashable, float]:
    for name, value in x.items():
        is_number = isinstance(value, numbers.Real | np.bool_)
        if not is_number or not math.fabs(value) <= LARGEST_VALUE:
            raise InputError(f"{name!r} is {value!r}; it must be a finite number")
    return {name: float(value) for name, value in x.items()}
