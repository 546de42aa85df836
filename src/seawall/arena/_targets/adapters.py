"""Turns a summary of ours or of another library into a target. It imports no library itself."""

from typing import Any

from seawall.arena._players import Target
from seawall.arena._targets import own, peers
from seawall.core._errors import InputError, type_name

_MEMBERS = ("task", "bound", "update", "answer")


def as_target(summary: Any) -> Target:
    """Adapt a seawall summary, or a sketch from DataSketches or River. A ``Target`` is unchanged.

    An adapter's ``name`` and ``bound`` can be set afterwards.

    >>> import seawall as sw
    >>> target = sw.arena.as_target(sw.Distinct())
    >>> target.task, target.bound
    ('distinct', 0.01)
    """
    if isinstance(summary, type):
        raise InputError(f"the target must be an object, not a class; pass {summary.__name__}()")
    absent = [name for name in _MEMBERS if not hasattr(summary, name)]
    target: Target | None = own.adapted(summary) or peers.adapted(summary) if absent else summary
    if target is None:
        raise InputError(
            f"there is no adapter for a {type_name(summary)}, and as a Target it lacks "
            f"{' and '.join(absent)}"
        )
    return target
