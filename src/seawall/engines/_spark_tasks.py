"""What runs on Spark's workers. A partial result is one row: its partition, a label and bytes."""

import itertools
import pickle
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark import TaskContext

from seawall.engines._job import Job, merged

PART, LABEL, DATA = "_seawall_part", "_seawall_label", "summary"

_MOST_GROUPS = 4096
_MOST_BYTES = 256 << 20


def summarized(job: Job, stage: str, batches: Iterator[Any]) -> Iterator[Any]:
    part = _partition()
    if (first := next(batches, None)) is not None:
        learner = job.summarized(f"{stage} {part}", itertools.chain([first], batches))
        yield _row(part, pickle.dumps(learner))


def merged_in_groups(fan_in: int, batches: Iterator[Any]) -> Iterator[Any]:
    """The rows come in order of partition. Each run of ``fan_in`` partitions becomes one."""
    for group, rows in itertools.groupby(
        _rows(batches), lambda row: row[PART][0].as_py() // fan_in
    ):
        yield _row(group, pickle.dumps(merged(map(_learner_in, rows))))


def summarized_by(
    job: Job, by: list[str], shares_key: bool, batches: Iterator[Any]
) -> Iterator[Any]:
    """Groups are handed on whenever too many are held, so a group may give several rows."""
    part, held, started = _partition(), dict[str, tuple[Any, Any]](), itertools.count()

    def emptied() -> Iterator[Any]:
        while held:
            label, (key, learner) = held.popitem()
            row = _row(part, pickle.dumps(job.finished(learner)))
            yield _beside(key, row).append_column(LABEL, pa.array([label]))

    for batch in batches:
        for rows in _grouped(batch, by):
            key = rows.select(by).take([0])
            if (label := ascii(key.to_pylist())) not in held:
                learner = job.spawned(f"{label} {part} {next(started)}")
                if getattr(learner, "_holds_secret", False) and not shares_key:
                    learner = learner._under_key(learner._key.derive(label.encode()))
                held[label] = key, learner
            job.add(held[label][1], rows)
            if len(held) >= _MOST_GROUPS:
                yield from emptied()
        if not job.is_model and sum(each.nbytes for _, each in held.values()) > _MOST_BYTES:
            yield from emptied()
    yield from emptied()


def merged_by_label(job: Job, by: list[str], batches: Iterator[Any]) -> Iterator[Any]:
    for _, rows in itertools.groupby(_rows(batches), lambda row: row[LABEL][0].as_py()):
        first, total = _first_and_total(rows)
        data = pickle.dumps(total) if job.is_model else total.to_bytes()
        yield first.select(by).append_column(DATA, pa.array([data], pa.binary()))


def _first_and_total(rows: Iterator[Any]) -> tuple[Any, Any]:
    first = next(rows)
    return first, merged(map(_learner_in, itertools.chain([first], rows)))


def _partition() -> int:
    context = TaskContext.get()
    assert context is not None
    return int(context.partitionId())


def _grouped(batch: Any, by: list[str]) -> Iterator[Any]:
    places = pa.Table.from_batches([batch.select(by)]).append_column(PART, [np.arange(len(batch))])
    groups = places.group_by(by, use_threads=False).aggregate([(PART, "list")])
    return (batch.take(rows.values) for rows in groups[f"{PART}_list"])


def _row(part: int, data: bytes) -> Any:
    return pa.record_batch(
        {PART: pa.array([part], pa.int64()), DATA: pa.array([data], pa.binary())}
    )


def _beside(left: Any, right: Any) -> Any:
    return pa.record_batch(
        [*left.columns, *right.columns], [*left.schema.names, *right.schema.names]
    )


def _rows(batches: Iterable[Any]) -> Iterator[Any]:
    return (batch.slice(at, 1) for batch in batches for at in range(len(batch)))


def _learner_in(row: Any) -> Any:
    return pickle.loads(row[DATA][0].as_buffer())
