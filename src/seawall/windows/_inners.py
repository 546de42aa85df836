"""How a wrapper feeds and merges the summaries inside it."""

import copy
from typing import Any

from seawall.core._columns import Piece
from seawall.core._errors import InputError, MergeError
from seawall.core._summary import Summary
from seawall.core._weights import Weights


def add_to(inner: Summary, piece: Piece, weights: Weights) -> None:
    with inner._settled():
        inner._add(piece, weights)
    inner._settled()


def check_follows(earlier: Summary | None, later: Summary) -> None:
    """Items that one summary would have refused must not get in by way of a new one."""
    try:
        if earlier is not None and earlier is not later:
            earlier._check_merge(later)
    except MergeError as error:
        raise InputError(f"these items do not fit the earlier ones: {error}") from None


def merged(template: Summary, inners: list[Any]) -> Any:
    total = copy.copy(inners[0] if inners else template)
    for inner in inners[1:]:
        total.merge(inner)
    return total
