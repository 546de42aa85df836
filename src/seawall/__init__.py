"""Streaming summaries that stay right when the input reacts to the answers.

>>> import seawall as sw
>>> visitors = sw.Distinct()
>>> visitors.update_many(["alice", "bob", "alice"])
>>> visitors.estimate()
Estimate(value=2, lower=2, upper=2)

The names in ``__all__`` are the public interface. Modules that start with ``_`` are private.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from seawall.core import _catalog
from seawall.core._answers import (
    CenterPoint,
    Clustering,
    Decomposition,
    Estimate,
    Guarantee,
    Hitter,
    Recovery,
)
from seawall.core._errors import BudgetError, FormatError, InputError, MergeError, SeawallError

if _TYPE_CHECKING:
    from seawall import arena, classic, models, problems, ranges
    from seawall.core._summary import Summary, from_bytes, load
    from seawall.coresets._coreset import Coreset
    from seawall.counting._distinct import Distinct
    from seawall.counting._heavy_hitters import HeavyHitters
    from seawall.counting._quantiles import Quantiles
    from seawall.graphs._cut_sparsifier import CutSparsifier
    from seawall.linalg._frequent_directions import FrequentDirections
    from seawall.linalg._row_sampler import RowSampler
    from seawall.linalg._triangular_factor import TriangularFactor
    from seawall.moments._l2_heavy_hitters import L2HeavyHitters
    from seawall.moments._moment import Moment
    from seawall.moments._sketch_switching import SketchSwitching
    from seawall.moments._switching_distinct import SwitchingDistinct
    from seawall.recovery._low_rank_matrix import LowRankMatrix
    from seawall.recovery._low_rank_plus_sparse import LowRankPlusSparse
    from seawall.recovery._low_rank_tensor import LowRankTensor
    from seawall.recovery._sis_sizing import sis_rows
    from seawall.recovery._small_matching import SmallMatching
    from seawall.recovery._sparse_vector import SparseVector
    from seawall.recovery._support_size import SupportSize
    from seawall.sampling._bernoulli import Bernoulli
    from seawall.sampling._reservoir import Reservoir
    from seawall.sampling._router import Router
    from seawall.sampling._sample import Sample
    from seawall.sampling._weighted_reservoir import WeightedReservoir
    from seawall.tables._column_profile import ColumnProfile
    from seawall.tables._fingerprint import Fingerprint
    from seawall.tables._profile import Profile
    from seawall.windows._decayed import Decayed
    from seawall.windows._history import History
    from seawall.windows._smooth_histogram import SmoothHistogram
    from seawall.windows._window import Window
else:

    def __getattr__(name: str) -> object:
        if name not in _catalog.LAZY_NAMES and name not in _catalog.MODULES:
            raise AttributeError(f"module 'seawall' has no attribute {name!r}")
        found = globals()[name] = _catalog.resolve(name)
        return found


__version__ = "0.1.0"

__all__ = [
    "Bernoulli",
    "BudgetError",
    "CenterPoint",
    "Clustering",
    "ColumnProfile",
    "Coreset",
    "CutSparsifier",
    "Decayed",
    "Decomposition",
    "Distinct",
    "Estimate",
    "Fingerprint",
    "FormatError",
    "FrequentDirections",
    "Guarantee",
    "HeavyHitters",
    "History",
    "Hitter",
    "InputError",
    "L2HeavyHitters",
    "LowRankMatrix",
    "LowRankPlusSparse",
    "LowRankTensor",
    "MergeError",
    "Moment",
    "Profile",
    "Quantiles",
    "Recovery",
    "Reservoir",
    "Router",
    "RowSampler",
    "Sample",
    "SeawallError",
    "SketchSwitching",
    "SmallMatching",
    "SmoothHistogram",
    "SparseVector",
    "Summary",
    "SupportSize",
    "SwitchingDistinct",
    "TriangularFactor",
    "WeightedReservoir",
    "Window",
    "arena",
    "classic",
    "from_bytes",
    "load",
    "models",
    "problems",
    "ranges",
    "sis_rows",
]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
