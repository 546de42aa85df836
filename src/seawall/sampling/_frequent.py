"""The heavy hitters of a stream, from its sample."""

from typing import Any

import numpy as np

from seawall.core._answers import Hitter
from seawall.core._errors import InputError
from seawall.sampling._chunks import values_of
from seawall.sampling._evidence import Evidence
from seawall.sampling._values import is_missing


def heavy(evidence: Evidence, column: str | None, share: float, error: float) -> list[Hitter]:
    unsampled = evidence.scaled(0, 0, error).upper
    if unsampled and unsampled / evidence.n >= share:
        raise InputError(
            f"items with a share of {share:g} may be absent from this sample; ask for more than "
            f"{unsampled / evidence.n:.3g}, keep a larger sample, or use HeavyHitters"
        )
    values = values_of(evidence.column(column))
    firsts: dict[Any, int] = {}
    groups = np.array([firsts.setdefault(_key(v), i) for i, v in enumerate(values)], np.intp)
    weights, known = np.zeros_like(evidence.weights), np.zeros_like(evidence.known)
    np.add.at(weights, groups, evidence.weights)
    np.add.at(known, groups, evidence.known)
    hitters = []
    for i in np.argsort(-weights, kind="stable")[: len(firsts)].tolist():
        count = evidence.scaled(weights[i].item(), known[i].item(), error)
        if count.upper / evidence.n >= share and not is_missing(values[i]):
            hitters.append(Hitter(values[i], count))
        elif count.value / evidence.n + error < share:
            break
    return hitters


def _key(value: Any) -> Any:
    """Equal for equal values, with all missing ones alike."""
    if isinstance(value, dict):
        return dict, frozenset((key, _key(inner)) for key, inner in value.items())
    if isinstance(value, list | tuple):
        return type(value), *map(_key, value)
    return None if is_missing(value) else value
