"""The problems that a ``Coreset`` can be built for.

>>> import seawall as sw
>>> sw.Coreset(sw.problems.KMeans(8), epsilon=0.1)
Coreset(problem=KMeans(k=8), epsilon=0.1, n=0)
"""

from seawall.coresets._problem import Problem
from seawall.coresets._problems.bregman import Bregman
from seawall.coresets._problems.classification import SVM, LogisticRegression
from seawall.coresets._problems.clustering import KMeans, KMedian, KZClustering
from seawall.coresets._problems.covering import KCenter, TrainingBatch
from seawall.coresets._problems.factorization import NMF
from seawall.coresets._problems.mixtures import GaussianMixture
from seawall.coresets._problems.projective import KLines, ProjectiveClustering
from seawall.coresets._problems.robust import Huber, MEstimator
from seawall.coresets._problems.subspaces import (
    PCA,
    L1Embedding,
    ProjectionCost,
    Spectral,
    Subspace,
)

__all__ = [
    "NMF",
    "PCA",
    "SVM",
    "Bregman",
    "GaussianMixture",
    "Huber",
    "KCenter",
    "KLines",
    "KMeans",
    "KMedian",
    "KZClustering",
    "L1Embedding",
    "LogisticRegression",
    "MEstimator",
    "Problem",
    "ProjectionCost",
    "ProjectiveClustering",
    "Spectral",
    "Subspace",
    "TrainingBatch",
]
