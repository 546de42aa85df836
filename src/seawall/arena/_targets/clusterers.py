"""Streaming k-means models as targets: seawall's, scikit-learn's, River's and Spark's."""

import copy
from typing import Any

import numpy as np

import seawall as sw
from seawall.core._columns import is_instance

# What seawall's KMeans earns at its default size, rounded up. The others state no bound.
USUAL_EXCESS = 0.25
_NO_BOUND = "This model states no bound. It is judged by a cost a quarter above the best."


class ModelTarget:
    task, bound = "clustering", USUAL_EXCESS
    adversary, note = "nobody", _NO_BOUND
    name: str

    def __init__(self, model: Any) -> None:
        self.model = model

    def update(self, item: Any) -> None:
        self.update_many([item])

    def update_many(self, items: Any) -> None:
        self.model.partial_fit(np.array(items, float))

    def answer(self, *question: Any) -> Any:
        return self.model.cluster_centers_

    def rebuild(self) -> "ModelTarget":
        from sklearn.base import clone

        return type(self)(clone(self.model))


class MiniBatchTarget(ModelTarget):
    name = "scikit-learn MiniBatchKMeans"

    @property
    def is_used(self) -> bool:
        return hasattr(self.model, "cluster_centers_")


class CoresetTarget(ModelTarget):
    """The bound is what the coreset's error allows, if the solver finds the coreset's optimum."""

    name, note = "seawall KMeans", "A seed gives up robustness."

    @property
    def is_used(self) -> bool:
        return hasattr(self.model, "summary_")

    @property
    def adversary(self) -> str:  # type: ignore[override]
        return str(self.model.summary_.guarantee.adversary)

    @property
    def bound(self) -> float:  # type: ignore[override]
        epsilon = min(0.99, self.model.summary_.guarantee.epsilon) if self.is_used else 0.99
        return float(2 * epsilon / (1 - epsilon))

    def kept(self) -> Any:
        return self.model.summary_.points


class UniformSampleTarget(ModelTarget):
    name, note = "k-means on a uniform sample", "A uniform sample promises nothing about cost."

    def __init__(self, k: int = 2, size: int = 2000) -> None:
        super().__init__(sw.Reservoir(size))
        self._k = k

    def update_many(self, items: Any) -> None:
        self.model.update_many(np.array(items, float))

    def answer(self, *question: Any) -> Any:
        return self.model.cluster(self._k).centers

    def kept(self) -> Any:
        return self.model.sample


class RiverTarget(ModelTarget):
    name = "River KMeans"

    def update_many(self, items: Any) -> None:
        for item in items:
            self.model.learn_one(dict(enumerate(item)))

    def answer(self, *question: Any) -> Any:
        return [[center[j] for j in sorted(center)] for center in self.model.centers.values()]

    def rebuild(self) -> ModelTarget:
        return type(self)(self.model.clone())


class SparkTarget(ModelTarget):
    """A ``StreamingKMeansModel`` that forgets nothing, on the Spark context that is running."""

    name = "Spark StreamingKMeans"

    def __init__(self, model: Any) -> None:
        super().__init__(model)
        self._start = copy.deepcopy(model)

    def update_many(self, items: Any) -> None:
        from pyspark import SparkContext
        from pyspark.mllib.linalg import Vectors

        batch = SparkContext.getOrCreate().parallelize(list(map(Vectors.dense, items)), 2)
        self.model.update(batch, decayFactor=1.0, timeUnit="batches")

    def answer(self, *question: Any) -> Any:
        return np.array(self.model.centers)

    def rebuild(self) -> ModelTarget:
        return type(self)(copy.deepcopy(self._start))


def adapted(model: Any) -> Any:
    adapters = (
        ("seawall.models", "KMeans", CoresetTarget),
        ("sklearn.cluster", "MiniBatchKMeans", MiniBatchTarget),
        ("river.cluster", "KMeans", RiverTarget),
        ("pyspark.mllib.clustering", "StreamingKMeansModel", SparkTarget),
    )
    return next((kind(model) for *where, kind in adapters if is_instance(model, *where)), None)
