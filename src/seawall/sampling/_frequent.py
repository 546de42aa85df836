"""The heavy hitters of a stream, from its sample."""

import copy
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
    hitters = []
    for value, weight, known in evidence.memo.get(
        ("heavy", column), lambda: _tally(evidence, column)
    ):
        count = evidence.scaled(weight, known, error)
        if count.upper / evidence.n >= share and not is_missing(value):
            hitters.append(Hitter(copy.deepcopy(value), count))
        elif count.value / evidence.n + error < share:
            break
    return hitters


def _tally(evidence: Evidence, column: str | None) -> list[tuple[Any, float, float]]:
    """Each different value with its weight and its known weight, heaviest first."""
    values = values_of(evidence.column(column))
    firsts: dict[Any, int] = {}
    groups = np.array([firsts.setdefault(_key(v), i) for i, v in enumerate(values)], np.intp)
    weights, known = np.zeros_like(evidence.weights), np.zeros_like(evidence.known)
    np.add.at(weights, groups, evidence.weights)
    np.add.at(known, groups, evidence.known)
    order = np.argsort(-weights, kind="stable")[: len(firsts)].tolist()
    return [(values[i], weights[i].item(), known[i].item()) for i in order]


def _key(value: Any) -> Any:
    """Equal for equal values, with all missing ones alike."""
    if isinstance(value, dict):
        return dict, frozenset((key, _key(inner)) for key, inner in value.items())
    if isinstance(value, list | tuple):
        return type(value), *map(_key, value)
    return None if is_missing(value) else value
