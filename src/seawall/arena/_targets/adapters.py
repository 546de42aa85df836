"""Turns a summary of ours or of another library into a target. It imports no library itself."""

from typing import Any, cast

from seawall.arena._players import Target
from seawall.arena._targets import clusterers, matrices, moments, own, peers, recovery
from seawall.core._errors import InputError, type_name

_FAMILIES = (own, peers, clusterers, matrices, moments, recovery)
_MEMBERS = ("task", "bound", "update", "answer")


def as_target(summary: Any) -> Target:
    """Adapt a seawall summary, or one from DataSketches, River, scikit-learn or Spark.

    A ``Target`` is returned unchanged.

    >>> import seawall as sw
    >>> target = sw.arena.as_target(sw.Distinct())
    >>> target.task, target.bound
    ('distinct', 0.01)
    """
    if isinstance(summary, type):
        raise InputError(f"the target must be an object, not a class; pass {summary.__name__}()")
    absent = [name for name in _MEMBERS if not hasattr(summary, name)]
    if not absent:
        return cast(Target, summary)
    adapted = (family.adapted(summary) for family in _FAMILIES)
    target: Target | None = next(filter(None, adapted), None)
    if target is None:
        raise InputError(
            f"there is no adapter for a {type_name(summary)}, and as a Target it lacks "
            f"{' and '.join(absent)}"
        )
    return target
