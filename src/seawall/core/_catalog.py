"""Where the public names live, so that each is imported only when it is used."""

import importlib
from typing import Any

# Saved bytes can name these classes and no others.
SUMMARIES = {
    "Bernoulli": "seawall.sampling._bernoulli",
    "Coreset": "seawall.coresets._coreset",
    "CutSparsifier": "seawall.graphs._cut_sparsifier",
    "Distinct": "seawall.counting._distinct",
    "FrequentDirections": "seawall.linalg._frequent_directions",
    "HeavyHitters": "seawall.counting._heavy_hitters",
    "Profile": "seawall.tables._profile",
    "Quantiles": "seawall.counting._quantiles",
    "Reservoir": "seawall.sampling._reservoir",
    "RowSampler": "seawall.linalg._row_sampler",
    "TriangularFactor": "seawall.linalg._triangular_factor",
    "WeightedReservoir": "seawall.sampling._weighted_reservoir",
}

LAZY_NAMES = SUMMARIES | {
    "ColumnProfile": "seawall.tables._column_profile",
    "Router": "seawall.sampling._router",
    "Sample": "seawall.sampling._sample",
    "Summary": "seawall.core._summary",
    "from_bytes": "seawall.core._summary",
    "load": "seawall.core._summary",
}

MODULES = ("arena", "models", "problems", "ranges")


def resolve(name: str) -> Any:
    if name in MODULES:
        return importlib.import_module(f"seawall.{name}")
    return getattr(importlib.import_module(LAZY_NAMES[name]), name)
