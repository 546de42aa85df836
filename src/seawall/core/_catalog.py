"""Where the public names live, so that each is imported only when it is used."""

import importlib
from typing import Any

# Saved bytes can name these classes and no others.
SUMMARIES = {
    "Distinct": "seawall.counting._distinct",
    "HeavyHitters": "seawall.counting._heavy_hitters",
    "Profile": "seawall.tables._profile",
    "Quantiles": "seawall.counting._quantiles",
}

LAZY_NAMES = SUMMARIES | {
    "ColumnProfile": "seawall.tables._column_profile",
    "Summary": "seawall.core._summary",
    "from_bytes": "seawall.core._summary",
    "load": "seawall.core._summary",
}


def resolve(name: str) -> Any:
    return getattr(importlib.import_module(LAZY_NAMES[name]), name)
