"""Summaries of Dask data frames, arrays and bags."""

import functools
from typing import Any, TypeVar

import dask

from seawall.core._arguments import whole_number
from seawall.core._errors import InputError, type_name
from seawall.engines._job import Columns, Job, Sealed, added_to, merged

__all__ = ["summarize"]

_Learner = TypeVar("_Learner")


def summarize(
    collection: Any,
    summary: _Learner,
    columns: Columns = None,
    *,
    weights: str | int | None = None,
    times: str | int | None = None,
    target: str | int | None = None,
    classes: Any = None,
    fan_in: int = 16,
    **compute: Any,
) -> _Learner:
    """A copy of ``summary`` that has also seen every row of a Dask collection.

    Args:
        collection: A DataFrame, a Series, an array or a bag.
        summary: Any summary that can merge, or any of ``seawall.models``. It is not changed.
        columns: A name or a list of names; for an array, positions. By default, all the others.
        weights: The column of weights.
        times: The column of event times, for a ``Window`` or a ``Decayed``.
        target: The column that a model predicts.
        classes: Every label, for a classifier.
        fan_in: How many partial results one task merges.
        compute: Passed to ``dask.compute``, as ``scheduler=client`` is.

    >>> import dask.bag, seawall as sw
    >>> from seawall.engines.dask import summarize
    >>> users = dask.bag.from_sequence(["ann", "bob", "ann"], npartitions=2)
    >>> summarize(users, sw.Distinct(), scheduler="threads").estimate().value
    2
    """
    job = Job(summary, columns, weights=weights, times=times, target=target, classes=classes)
    fan_in = whole_number("fan_in", fan_in, smallest=2)
    # Impure tasks get random names, so none is made from a key or matched with an earlier result.
    task = functools.partial(dask.delayed, pure=False)
    partitions, shared = _partitions(collection, job), task(job, traverse=False)
    level = [task(_summarized)(shared, at, partition) for at, partition in enumerate(partitions)]
    while len(level) > 1:
        level = [task(_merged)(*level[at : at + fan_in]) for at in range(0, len(level), fan_in)]
    results = dask.compute(*level, **compute)
    result: _Learner = added_to(summary, merged(part.opened() for part in results))
    return result


def _partitions(collection: Any, job: Job) -> list[Any]:
    if not (dask.is_dask_collection(collection) and hasattr(collection, "to_delayed")):
        raise InputError(f"give a Dask DataFrame, array or bag, not a {type_name(collection)}")
    if hasattr(collection, "chunks"):
        if collection.ndim not in (1, 2):
            raise InputError(f"an array must have 1 or 2 dimensions, not {collection.ndim}")
        if job.chooses_columns:
            names = collection.dtype.names or range(
                collection.shape[1] if collection.ndim == 2 else 0
            )
            job.needed_among(names)
        whole_rows = collection.rechunk({1: -1}) if collection.ndim == 2 else collection
        return list(whole_rows.to_delayed().ravel())
    if getattr(collection, "ndim", None) == 1 and job.chooses_columns:
        collection = collection.to_frame()
    if getattr(collection, "ndim", None) == 2:
        collection = collection[job.needed_among(list(collection.columns))]
    return list(collection.to_delayed())


def _summarized(job: Job, number: int, partition: Any) -> Sealed:
    return Sealed(job.summarized(f"partition {number}", [partition]))


def _merged(*parts: Sealed) -> Sealed:
    """It works on copies, so a task that is run again finds its inputs as they were."""
    return Sealed(merged(part.opened() for part in parts))
