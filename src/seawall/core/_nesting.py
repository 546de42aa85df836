"""Saving and loading summaries that are held inside another."""

from collections.abc import Collection
from typing import Any, TypeVar

from seawall.core import _catalog
from seawall.core._errors import MergeError
from seawall.core._fields import Fields, require
from seawall.core._summary import Summary

Inner = TypeVar("Inner", bound=Summary)


def described(summary: Summary) -> dict[str, Any]:
    return {"kind": summary._kind, "parameters": summary._saved_parameters()}


def blank(description: Fields, kinds: Collection[str]) -> Summary:
    """An empty summary from what ``described`` gave. ``kinds`` keeps the nesting shallow."""
    kind = _catalog.resolve(description.text("kind", kinds))
    summary: Summary = kind._from_parameters(description.part("parameters"))
    return summary


def restored_like(model: Inner, record: Fields) -> Inner:
    """A saved summary that must have the model's parameters and hash key."""
    summary = type(model)._from_record(record)
    require(summary._saved_parameters() == model._saved_parameters(), "its parts do not agree")
    if model._holds_secret:
        try:
            summary._secret.check_shared(model._secret)
        except MergeError:
            require(False, "a part has the wrong hash key")
    return summary
