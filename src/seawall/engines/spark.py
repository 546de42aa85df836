"""Summaries of Spark data frames and of Structured Streaming queries."""

import contextlib
import copy
import os
import pickle
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, Generic, TypeVar

from pyspark.errors import PythonException
from pyspark.sql import functions, types

from seawall.core import _errors, _format
from seawall.core._arguments import whole_number
from seawall.core._atomic import replacing
from seawall.core._errors import BudgetError, FormatError, InputError, type_name
from seawall.core._fields import Fields
from seawall.engines import _spark_tasks as _tasks
from seawall.engines._job import Columns, Job, added_to

__all__ = ["Sink", "summarize", "summarize_by"]

_Learner = TypeVar("_Learner")

_PARTIAL = f"{_tasks.PART} long, {_tasks.DATA} binary"
_INNER_LEVELS = 2


def summarize(
    df: Any,
    summary: _Learner,
    columns: Columns = None,
    *,
    weights: str | None = None,
    times: str | None = None,
    target: str | None = None,
    classes: Any = None,
    fan_in: int = 32,
) -> _Learner:
    """A copy of ``summary`` that has also seen every row of a Spark data frame.

    The workers merge their results in three rounds, and the driver receives only the last.

    Args:
        df: A data frame.
        summary: Any summary that can merge, or any of ``seawall.models``. It is not changed.
        columns: A name or a list of names. By default, all the others. A lone column of arrays or
            of ML vectors holds points.
        weights: The column of weights.
        times: The column of event times, for a ``Window`` or a ``Decayed``.
        target: The column that a model predicts.
        classes: Every label, for a classifier.
        fan_in: How many partial results become one in each of the first two rounds.

    >>> import seawall as sw
    >>> from seawall.engines.spark import summarize
    >>> summarize(spark.range(1000), sw.Quantiles(), "id").quantile(0.5)
    499.0
    """
    job = Job(summary, columns, weights=weights, times=times, target=target, classes=classes)
    total = _reduced(df, job, "partition", whole_number("fan_in", fan_in, smallest=2))
    result: _Learner = added_to(summary, total)
    return result


def summarize_by(
    df: Any,
    summary: Any,
    columns: Columns = None,
    *,
    by: str | Sequence[str],
    shared_key: bool = False,
    weights: str | None = None,
    times: str | None = None,
    target: str | None = None,
    classes: Any = None,
) -> Any:
    """A data frame of the columns ``by``, and a binary column ``summary`` for each of their values.

    ``seawall.from_bytes`` reads a summary, and ``pickle.loads`` a model. Rows are summarised before
    the shuffle. Each group gets its own hash key, derived from the template's, so that one's
    answers cannot be used against another. With ``shared_key`` they are siblings, and can merge.
    The other arguments are those of ``summarize``.

    >>> import seawall as sw
    >>> from seawall.engines.spark import summarize_by
    >>> visits = spark.createDataFrame([("a", 1), ("a", 2), ("b", 1)], "site string, user long")
    >>> rows = summarize_by(visits, sw.Distinct(), "user", by="site").collect()
    >>> sorted((row.site, sw.from_bytes(row.summary).estimate().value) for row in rows)
    [('a', 2), ('b', 1)]
    """
    job = Job(summary, columns, weights=weights, times=times, target=target, classes=classes)
    keys = [by] if isinstance(by, str) else list(dict.fromkeys(by))
    if not keys or _tasks.DATA in keys:
        raise InputError(f"by must name at least one column, and none called {_tasks.DATA!r}")
    if hasattr(summary, "summary_") or getattr(summary, "n", None):
        raise InputError("the template has seen data, which belongs to no group; give an empty one")
    rows = _selected(df, job, keys)
    fields = [types.StructField(key, rows.schema[key].dataType) for key in keys]
    data = types.StructField(_tasks.DATA, types.BinaryType())
    part = types.StructField(_tasks.PART, types.LongType())
    label = types.StructField(_tasks.LABEL, types.StringType())
    return (
        rows.mapInArrow(
            partial(_tasks.summarized_by, job, keys, shared_key),
            types.StructType([*fields, part, data, label]),
        )
        .repartition(_tasks.LABEL)
        .sortWithinPartitions(_tasks.LABEL, _tasks.PART)
        .mapInArrow(partial(_tasks.merged_by_label, job, keys), types.StructType([*fields, data]))
    )


class Sink(Generic[_Learner]):
    """A function for ``foreachBatch`` that keeps one summary of a whole stream in a file.

    The summary and the number of its last batch are replaced together, so a batch that is replayed
    after a restart is counted once. ``seawall.load`` reads a summary's file at any time.

    Args:
        summary: The template. If the file exists, what is in it takes the template's place.
        columns: As for ``summarize``, and so are the keyword arguments.
        path: A file on the driver that outlives it, as the query's ``checkpointLocation`` does.

    >>> import tempfile, seawall as sw
    >>> from seawall.engines.spark import Sink
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sink = Sink(sw.Distinct(), "id", path=f"{folder}/users.seawall")
    ...     for batch_id in (0, 1, 1):  # as writeStream.foreachBatch(sink) would
    ...         sink(spark.range(10), batch_id)
    ...     sink.summary.n
    20
    """

    def __init__(
        self,
        summary: _Learner,
        columns: Columns = None,
        *,
        path: str | os.PathLike[str],
        weights: str | None = None,
        times: str | None = None,
        target: str | None = None,
        classes: Any = None,
    ) -> None:
        self._template, self._columns = copy.deepcopy(summary), columns
        self._path = os.path.abspath(path)
        self._roles = {"weights": weights, "times": times, "target": target, "classes": classes}
        Job(self.summary, columns, **self._roles)
        if not os.path.isdir(os.path.dirname(self._path)):
            raise InputError(f"cannot write {self._path}: its folder does not exist")

    @property
    def summary(self) -> _Learner:
        """The summary of every batch so far."""
        summary: _Learner = self._saved()[0]
        return summary

    def __call__(self, df: Any, batch_id: int) -> None:
        summary, last, known = self._saved()
        query = _query_of(df) or known
        advice = "keep the file and the checkpointLocation together, or start anew with both"
        if known not in (None, query):
            raise InputError(f"{self._path} was written by another query; {advice}")
        if not last <= batch_id <= last + 1:
            raise InputError(
                f"batch {batch_id} does not follow the {last + 1} in {self._path}; {advice}"
            )
        if batch_id > last:
            job = Job(summary, self._columns, **self._roles)
            summary = added_to(summary, _reduced(df, job, f"batch {batch_id}", 32))
            if not job.is_model:
                # Readers of the file then get a frozen answer, and expose no copy that is in use.
                with contextlib.suppress(BudgetError):
                    summary = summary._snapshot()
            record = summary._record() | {"stream": {"batch": batch_id, "query": query}}
            with replacing(self._path, private=True) as file:
                file.write(_format.pack(record))

    def _saved(self) -> tuple[Any, int, str | None]:
        template: Any = copy.deepcopy(self._template)
        if not os.path.exists(self._path):
            return template, -1, None
        try:
            record = Fields(_format.unpack(_format.read_file(self._path)))
            if record.mapping.get("stream") is None or record.text("kind") != template._kind:
                raise InputError(f"{self._path} is not the file of a sink of {template._kind}")
            stream, summary = record.part("stream"), template._from_record(record)
            last, query = (
                stream.count("batch"),
                stream.text("query") if stream.has("query") else None,
            )
        except FormatError as error:
            raise FormatError(f"{self._path}: {error}") from None
        if summary._saved_parameters() != template._saved_parameters():
            raise InputError(f"{self._path} holds {summary!r}, which has other parameters")
        return summary, last, query


def _selected(df: Any, job: Job, apart: Sequence[str] = ()) -> Any:
    if not hasattr(df, "mapInArrow"):
        raise InputError(f"give a Spark data frame, not a {type_name(df)}")
    if df.isStreaming:
        raise InputError("this data frame is a stream; pass a Sink to its foreachBatch")
    chosen = []
    for name in job.needed_among(df.columns, apart):
        column = functions.col("`" + name.replace("`", "``") + "`")
        if type(df.schema[name].dataType).__name__ == "VectorUDT":
            from pyspark.ml.functions import vector_to_array

            column = vector_to_array(column)
        chosen.append(column.alias(name))
    return df.select(*chosen)


def _reduced(df: Any, job: Job, stage: str, fan_in: int) -> Any:
    """The depth is fixed, since asking for the number of partitions can run a query twice."""
    level = _selected(df, job).mapInArrow(partial(_tasks.summarized, job, stage), _PARTIAL)
    for _ in range(_INNER_LEVELS):
        level = level.repartition(functions.floor(functions.col(_tasks.PART) / fan_in))
        level = _merging(level, fan_in)
    with _as_our_errors():
        rows = _merging(level.repartition(1), 2**62).collect()
    return pickle.loads(rows[0][_tasks.DATA]) if rows else None


def _merging(level: Any, fan_in: int) -> Any:
    in_order = level.sortWithinPartitions(_tasks.PART)
    return in_order.mapInArrow(partial(_tasks.merged_in_groups, fan_in), _PARTIAL)


def _query_of(df: Any) -> str | None:
    """The id stays the same for as long as a query keeps its checkpoint. Spark Connect hides it."""
    context = getattr(df.sparkSession, "_sc", None)
    query: str | None = context and context.getLocalProperty("sql.streaming.queryId")
    return query


@contextlib.contextmanager
def _as_our_errors() -> Iterator[None]:
    try:
        yield
    except PythonException as error:
        found = re.findall(r"seawall\.core\._errors\.(\w+Error): (.*)", str(error))
        if not found:
            raise
        raise getattr(_errors, found[-1][0])(found[-1][1]) from None
