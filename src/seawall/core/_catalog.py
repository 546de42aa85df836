"""Where the public names live, so that each is imported only when it is used."""

import importlib
from typing import Any

SUMMARIES = {
    "Bernoulli": "seawall.sampling._bernoulli",
    "Coreset": "seawall.coresets._coreset",
    "CutSparsifier": "seawall.graphs._cut_sparsifier",
    "Decayed": "seawall.windows._decayed",
    "Distinct": "seawall.counting._distinct",
    "Fingerprint": "seawall.tables._fingerprint",
    "FrequentDirections": "seawall.linalg._frequent_directions",
    "HeavyHitters": "seawall.counting._heavy_hitters",
    "History": "seawall.windows._history",
    "L2HeavyHitters": "seawall.moments._l2_heavy_hitters",
    "LowRankMatrix": "seawall.recovery._low_rank_matrix",
    "LowRankPlusSparse": "seawall.recovery._low_rank_plus_sparse",
    "LowRankTensor": "seawall.recovery._low_rank_tensor",
    "Moment": "seawall.moments._moment",
    "Profile": "seawall.tables._profile",
    "Quantiles": "seawall.counting._quantiles",
    "Reservoir": "seawall.sampling._reservoir",
    "RowSampler": "seawall.linalg._row_sampler",
    "SketchSwitching": "seawall.moments._sketch_switching",
    "SmallMatching": "seawall.recovery._small_matching",
    "SmoothHistogram": "seawall.windows._smooth_histogram",
    "SparseVector": "seawall.recovery._sparse_vector",
    "SupportSize": "seawall.recovery._support_size",
    "SwitchingDistinct": "seawall.moments._switching_distinct",
    "TriangularFactor": "seawall.linalg._triangular_factor",
    "WeightedReservoir": "seawall.sampling._weighted_reservoir",
    "Window": "seawall.windows._window",
}

LAZY_NAMES = SUMMARIES | {
    "ColumnProfile": "seawall.tables._column_profile",
    "Router": "seawall.sampling._router",
    "Sample": "seawall.sampling._sample",
    "Summary": "seawall.core._summary",
    "from_bytes": "seawall.core._summary",
    "load": "seawall.core._summary",
    "sis_rows": "seawall.recovery._sis_sizing",
}

# Summaries that are not robust go by the name of their module.
CLASSIC = ("AMS", "CountMin", "CountSketch")

# Saved bytes can name these classes and no others.
KINDS = (*SUMMARIES, *CLASSIC)

MODULES = ("arena", "classic", "models", "problems", "ranges")


def resolve(name: str) -> Any:
    if name in MODULES:
        return importlib.import_module(f"seawall.{name}")
    module = "seawall.classic" if name in CLASSIC else LAZY_NAMES[name]
    return getattr(importlib.import_module(module), name)
