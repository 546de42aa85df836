"""Shows the k-means clusters of a coreset."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from seawall.cli import _figures as figures
from seawall.cli._terminal import inert
from seawall.cli._text_table import shortened, wide_table_lines
from seawall.coresets._coreset import Coreset
from seawall.coresets._distances import nearest
from seawall.models._k_means import KMeans

_NAME_WIDTH = 24


def cluster_facts(coreset: Coreset) -> dict[str, Any]:
    """The largest cluster comes first, and one with no rows is left out."""
    model, held = KMeans._over(coreset), coreset._everything()
    centers = model.cluster_centers_
    sizes = np.bincount(nearest(held.points, centers)[0], held.weights, len(centers))
    order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    return {
        "rows": coreset.n,
        "columns": list(coreset.columns or (f"column_{i + 1}" for i in range(centers.shape[1]))),
        "centers": centers[order].tolist(),
        "sizes": list(map(round, sizes[order].tolist())),
        "cost": model.inertia_,
        "epsilon": coreset.guarantee.epsilon if held.length < coreset._rows else 0.0,
    }


def cluster_lines(facts: dict[str, Any]) -> Iterator[str]:
    rows = [["cluster", "rows", *(shortened(inert(n), _NAME_WIDTH) for n in facts["columns"])]]
    for number, (size, center) in enumerate(zip(facts["sizes"], facts["centers"], strict=True)):
        rows.append([str(number), figures.count(size), *map(figures.number, center)])
    yield from wide_table_lines(rows)
    total = figures.count(facts["rows"])
    yield f"{total} rows, with a sum of squared distances of {facts['cost']:.6g}."
    if epsilon := facts["epsilon"]:
        yield f"That sum is within {round(100 * epsilon, 1):g}%, 99 times in 100. Sizes are rough."
