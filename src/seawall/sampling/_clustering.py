"""k-means on a sample, scaled up to the stream."""

import numpy as np
from sklearn.cluster import KMeans

from seawall.core._answers import Clustering
from seawall.core._jit import Array
from seawall.sampling._evidence import Evidence

_STARTS = 10


def k_means(points: Array, evidence: Evidence, k: int, error: float) -> Clustering:
    """With no more than ``k`` different points, those are the centres."""
    shares = evidence.weights / evidence.weights.sum()
    centers, labels = np.unique(points, axis=0, return_inverse=True)
    if len(centers) > k:
        origin = np.median(points, axis=0)
        model = KMeans(k, n_init=_STARTS, random_state=0).fit(points - origin, sample_weight=shares)
        centers, labels = model.cluster_centers_ + origin, model.labels_
    labels = labels.ravel()
    cost = float(shares @ np.square(points - centers[labels]).sum(axis=1)) * evidence.n
    largest_first = np.argsort(-np.bincount(labels, shares, len(centers)), kind="stable")
    sizes = [evidence.count_of(labels == label, error) for label in largest_first]
    return Clustering(centers[largest_first], sizes, cost)
