"""What every estimator does alike: keep a summary, merge it, and solve only when asked."""

import copy
import numbers
from abc import ABCMeta, abstractmethod
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.utils import check_random_state
from sklearn.utils.validation import validate_data

from seawall.core._errors import InputError, MergeError, type_name
from seawall.core._fields import Fields
from seawall.core._jit import Array
from seawall.core._points import as_points
from seawall.models._saved import model_record, restore_model

Solution = dict[str, Any]

_NO_WEIGHT = "there is nothing to fit: every sample weight is zero"


class Solved:
    """A fitted attribute, which is worked out when it is first read after new data."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, model: Any, owner: type | None = None) -> Any:
        return self if model is None else model._solution()[self._name]


class StreamingEstimator(BaseEstimator, metaclass=ABCMeta):  # type: ignore[misc]
    random_state: Any
    n_features_in_: int

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Forget all earlier data, and fit to this. A refused batch leaves the model as it was."""
        fresh = type(self)(**self.get_params(deep=False))
        fresh._learn(X, y, sample_weight)
        fresh._finish_fit(X)
        self._become(fresh)
        return self

    def partial_fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Add a batch of any size. The model is solved when it is next used."""
        return self._partial_fit(X, y, sample_weight)

    def merge(self, other: Self) -> Self:
        """Add what another model with the same settings has seen. ``other`` is untouched."""
        if other is self or type(other) is not type(self):
            what = "itself" if other is self else f"a {type_name(other)}"
            raise MergeError(f"a {type(self).__name__} cannot merge with {what}")
        theirs = other.get_params(deep=False)
        for name, mine in self.get_params(deep=False).items():
            if name != "random_state" and not np.array_equal(mine, theirs[name]):
                raise MergeError(f"the models differ in {name}: {mine!r} and {theirs[name]!r}")
        if self.__sklearn_is_fitted__() and other.__sklearn_is_fitted__():
            self._merge(other)
        elif other.__sklearn_is_fitted__():
            self._become(copy.deepcopy(other))
        self.__dict__.pop("labels_", None)
        return self

    def __sklearn_is_fitted__(self) -> bool:
        return "summary_" in vars(self)

    @abstractmethod
    def _new_summary(self, width: int, seed: int | None) -> Any: ...

    @abstractmethod
    def _solved(self) -> Solution:
        """The fitted attributes, from the summary as it stands."""

    def _check_settings(self) -> None:
        """Refuse a bad setting before any data is taken, since solving comes much later."""

    def _rows(self, X: Any, y: Any, is_first: bool) -> Array:
        return np.asarray(self._checked(X, reset=is_first))

    def _finish_fit(self, X: Any) -> None:
        self._solution()

    def _partial_fit(self, X: Any, y: Any, sample_weight: Any, **first_facts: Any) -> Self:
        if self.__sklearn_is_fitted__():
            self._learn(X, y, sample_weight)
            self.__dict__.pop("labels_", None)
        else:
            fresh = type(self)(**self.get_params(deep=False))
            fresh.__dict__.update(first_facts)
            fresh._learn(X, y, sample_weight)
            self._become(fresh)
        return self

    def _learn(self, X: Any, y: Any, sample_weight: Any) -> None:
        is_first = not self.__sklearn_is_fitted__()
        if is_first:
            self._check_settings()
        rows = self._rows(X, y, is_first)
        if is_first:
            self.summary_: Any = self._new_summary(rows.shape[1], _seed(self.random_state))
            self._cache: dict[str, Any] = {}
        self.summary_.update_many(rows, checked_weights(sample_weight, rows.shape[0]))

    def _merge(self, other: Self) -> None:
        names = [getattr(model, "feature_names_in_", None) for model in (self, other)]
        if all(each is not None for each in names) and not np.array_equal(*names):  # type: ignore[arg-type]
            raise MergeError(f"the models differ in their features: {names[0]} and {names[1]}")
        self.summary_.merge(self._aligned(other))

    def _aligned(self, other: Self) -> Any:
        """The other's summary, in this model's coordinates."""
        return other.summary_

    def _become(self, other: Self) -> None:
        def is_learnt(name: str) -> bool:
            return name.endswith("_") or name == "_cache"

        for name in list(filter(is_learnt, vars(self))):
            delattr(self, name)
        self.__dict__.update({name: v for name, v in vars(other).items() if is_learnt(name)})

    def _add_features(self, width: int) -> None:
        """Take more features, which were 0 in every row so far."""
        if width > self.n_features_in_:
            self._insert_zeros(self.n_features_in_, width - self.n_features_in_)
            self.n_features_in_, self._cache = width, {}

    def _insert_zeros(self, place: int, count: int) -> None:
        self.summary_._insert_zeros(place, count)

    # As much of a summary's form as checkpoints and sinks need.

    @property
    def _kind(self) -> str:
        return f"models.{type(self).__name__}"

    def _saved_parameters(self) -> dict[str, Any]:
        return {}

    def _record(self) -> dict[str, Any]:
        return model_record(self)

    def _from_record(self, record: Fields) -> Self:
        model = type(self)(**self.get_params(deep=False))
        restore_model(model, record)
        return model

    def _solution(self) -> Solution:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(f"this {type(self).__name__} has seen no data; call fit first")
        version = self.summary_._rows, self.summary_.n
        if self._cache.get("version") != version:
            if not self.summary_.n:
                raise InputError(_NO_WEIGHT)
            self._cache.update(solution=self._solved(), version=version)
        solution: Solution = self._cache["solution"]
        return solution

    def _checked(self, X: Any, reset: bool = False, **more: Any) -> Any:
        """scikit-learn checks names and shapes. The values are checked later, in one pass."""
        is_plain = type(X) is np.ndarray and X.dtype == np.float64 and not (reset or "y" in more)
        is_as_before = is_plain and X.shape[1:] == (self.n_features_in_,)
        if is_as_before and not hasattr(self, "feature_names_in_"):
            return X
        return validate_data(
            self,
            X,
            reset=reset,
            dtype=np.float64,
            ensure_all_finite=False,
            ensure_min_samples=int(reset),
            **more,
        )

    def _points(self, X: Any) -> Array:
        self._solution()
        return as_points(self._checked(X))

    def _solver_seed(self) -> int:
        """The solver sees only the summary, so its coins need not be secret."""
        return (
            int(self.random_state) % 2**32 if isinstance(self.random_state, numbers.Integral) else 0
        )


def check_tolerance(value: object, name: str = "tol") -> None:
    if not isinstance(value, numbers.Real) or not 0 <= float(value) < np.inf:
        raise InputError(f"{name} must be a number that is not negative, not {value!r}")


def checked_weights(sample_weight: Any, length: int) -> Array | None:
    if sample_weight is None:
        return None
    weights = np.asarray(sample_weight)
    if weights.shape not in ((), (length,)):
        raise InputError(f"sample_weight must have the shape ({length},), not {weights.shape}")
    return np.broadcast_to(weights, length)


def _seed(random_state: Any) -> int | None:
    if random_state is None:
        return None
    if isinstance(random_state, numbers.Integral):
        return int(random_state)
    return int(check_random_state(random_state).randint(2**31))
