"""scikit-learn estimators that learn from a stream through a summary.

>>> import seawall as sw
>>> model = sw.models.KMeans(n_clusters=2)
>>> for batch in ([[0.0], [2.0]], [[100.0]]):
...     model = model.partial_fit(batch)
>>> sorted(model.cluster_centers_.round(6).ravel().tolist())
[1.0, 100.0]
"""

from seawall.models._bregman import BregmanKMeans
from seawall.models._decomposition import PCA, TruncatedSVD
from seawall.models._huber import HuberRegressor
from seawall.models._k_center import KCenter
from seawall.models._k_means import KMeans
from seawall.models._k_medians import KMedians
from seawall.models._lad import LADRegression
from seawall.models._least_squares import LinearRegression, Ridge
from seawall.models._logistic import LogisticRegression
from seawall.models._mixture import GaussianMixture
from seawall.models._nmf import NMF
from seawall.models._projective import ProjectiveClustering
from seawall.models._svc import LinearSVC

__all__ = [
    "NMF",
    "PCA",
    "BregmanKMeans",
    "GaussianMixture",
    "HuberRegressor",
    "KCenter",
    "KMeans",
    "KMedians",
    "LADRegression",
    "LinearRegression",
    "LinearSVC",
    "LogisticRegression",
    "ProjectiveClustering",
    "Ridge",
    "TruncatedSVD",
]
