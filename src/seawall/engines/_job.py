"""What every engine does alike: spawn a summary for a partition, feed it, and merge the results."""

import copy
import hashlib
import numbers
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from seawall.core._columns import is_instance, pieces
from seawall.core._errors import InputError, MergeError, type_name
from seawall.core._points import as_points
from seawall.core._rows import Rows, is_rows, no_such_column, row_pieces
from seawall.core._summary import Summary
from seawall.core._tuples import as_tuples
from seawall.windows._timed import Timed

Columns = str | int | Sequence[str] | Sequence[int] | None


class Sealed:
    """A summary or model in transit. It cannot be changed, and prints nothing of a hash key."""

    def __init__(self, learner: Any) -> None:
        self.data = pickle.dumps(learner)

    def opened(self) -> Any:
        return pickle.loads(self.data)

    def __repr__(self) -> str:
        return "<a sealed seawall summary>"

    def __sizeof__(self) -> int:
        return len(self.data)


class Job:
    """An empty sibling of the caller's template, and the columns that feed it."""

    def __init__(self, template: Any, columns: Columns, **roles: Any) -> None:
        self.is_model = not isinstance(template, Summary)
        self._classes = roles.pop("classes")
        self._roles = {role: name for role, name in roles.items() if name is not None}
        self._is_single = isinstance(columns, str | numbers.Integral)
        self._columns: list[Any] | None = None
        if columns is not None:
            self._columns = [columns] if self._is_single else list(columns)  # type: ignore[arg-type]
        if self._columns == []:
            raise InputError("columns must name at least one column, or be None for all")
        check = self._checked_model if self.is_model else self._checked_summary
        self._blank = Sealed(check(template))

    @property
    def chooses_columns(self) -> bool:
        return self._columns is not None or bool(self._roles)

    def needed_among(self, names: Sequence[Any], apart: Sequence[Any] = ()) -> list[Any]:
        """Settle the columns against a table's own, before any work starts."""
        others = [*self._roles.values(), *apart]
        for name in (*(self._columns or ()), *others):
            if name not in names:
                raise no_such_column(str(name), list(map(str, names)))
        if self._columns is None:
            self._columns = [name for name in names if name not in others]
        return list(dict.fromkeys([*self._columns, *others]))

    def spawned(self, label: str) -> Any:
        """A seed gives each label its own coins. Without one, all coins are fresh anyway."""
        learner = self._blank.opened()
        if not self.is_model:
            learner._branch(label.encode())
        elif isinstance(seed := getattr(learner, "random_state", None), numbers.Integral):
            digest = hashlib.blake2b(f"{seed} {label}".encode(), digest_size=7).digest()
            learner.random_state = int.from_bytes(digest)
        return learner

    def summarized(self, label: str, batches: Iterable[Any]) -> Any:
        learner = self.spawned(label)
        for batch in batches:
            self.add(learner, batch)
        return self.finished(learner)

    def add(self, learner: Any, batch: Any) -> None:
        for items, given in self._parts(batch):
            if not self.is_model:
                times = {"times": given["times"]} if "times" in given else {}
                learner.update_many(_as_items(learner, items), given.get("weights"), **times)
            elif len(items):
                self._fit(learner, items, {role: _array(v) for role, v in given.items()})

    def finished(self, learner: Any) -> Any:
        """A model keeps the names of its features, as it would from a data frame."""
        names = vars(learner).pop("_names_seen", None)
        if names is not None:
            learner.feature_names_in_ = np.array(names, object)
        return learner

    def _checked_summary(self, template: Summary) -> Summary:
        if "target" in self._roles or self._classes is not None:
            raise InputError(f"target and classes are for a model, not a {template._kind}")
        if ("times" in self._roles) > isinstance(template, Timed):
            raise InputError(f"times is for a Window or a Decayed, not a {template._kind}")
        template._check_mergeable()
        if isinstance(template, Timed) and "times" not in self._roles:
            raise MergeError(f"partitions have no order, so a {template._kind} needs times=")
        return copy.copy(template).spawn()

    def _checked_model(self, template: Any) -> Any:
        if not (hasattr(template, "partial_fit") and hasattr(template, "merge")):
            raise InputError(f"give a seawall summary or model, not a {type_name(template)}")
        from sklearn.base import clone, is_classifier, is_regressor

        name, needs_target = (
            type(template).__name__,
            is_classifier(template) or is_regressor(template),
        )
        if needs_target != ("target" in self._roles) or "times" in self._roles:
            raise InputError(f"a {name} takes {'a' if needs_target else 'no'} target, and no times")
        if self._classes is None:
            self._classes = getattr(template, "classes_", None)
        if is_classifier(template) != (self._classes is not None):
            raise InputError("a classifier needs classes=, since a partition may lack some")
        blank = clone(template)
        blank._check_settings()
        if isinstance(seeds := getattr(blank, "random_state", None), np.random.RandomState):
            blank.random_state = int(seeds.randint(2**31))
        return blank

    def _parts(self, batch: Any) -> Iterator[tuple[Any, dict[str, Any]]]:
        """The items of each piece of a batch, and its weights, times or targets."""
        if not (is_rows(batch) or self.chooses_columns):
            yield batch if isinstance(batch, np.ndarray) or not self.is_model else list(batch), {}
        elif isinstance(batch, np.ndarray) and not is_rows(batch):
            assert self._columns is not None
            chosen = batch[:, self._columns[0] if self._is_single else self._columns]
            yield chosen, {role: batch[:, at] for role, at in self._roles.items()}
        else:
            for rows in row_pieces(batch):
                yield self._chosen(rows)

    def _chosen(self, rows: Rows) -> tuple[Any, dict[str, Any]]:
        def column(name: Any) -> Any:
            return rows.columns.get(str(name), [None] * len(rows) * rows.ragged)

        others = set(map(str, self._roles.values()))
        names = self._columns or [name for name in rows.columns if name not in others]
        items = Rows({str(name): column(name) for name in names}, len(rows), rows.ragged)
        given = {role: column(name) for role, name in self._roles.items()}
        return (_OneColumn(items.columns, len(rows)) if self._is_single else items), given

    def _fit(self, model: Any, items: Any, given: Mapping[str, Any]) -> None:
        if isinstance(items, Rows):
            items = _vectors(items)
        features = as_points(items[:, None] if getattr(items, "ndim", 0) == 1 else items)
        classes = {} if self._classes is None else {"classes": self._classes}
        model.partial_fit(
            features, given.get("target"), sample_weight=given.get("weights"), **classes
        )
        if isinstance(items, Rows):
            model._names_seen = list(items.columns)


class _OneColumn(Rows):
    """A column that was named by itself, and not in a list."""


def merged(parts: Iterable[Any]) -> Any:
    """One at a time, in order. None stands for a partition with no rows."""
    total = None
    for part in parts:
        total = part if total is None else total if part is None else total.merge(part)
    return total


def added_to(template: Any, total: Any) -> Any:
    result = copy.deepcopy(template)
    return result if total is None else result.merge(total)


def _as_items(summary: Summary, items: Any) -> Any:
    """A summary of single values takes one column, or the tuples of several."""
    form = summary._item_form
    if isinstance(items, np.ndarray) and form == "points" and items.ndim == 1:
        return items[:, None]
    if not isinstance(items, Rows) or form == "rows":
        return items
    if form == "points":
        return _vectors(items)
    if len(items.columns) == 1 and (form == "values" or isinstance(items, _OneColumn)):
        return next(iter(items.columns.values()))
    return items if form == "any" else as_tuples(items)


def _vectors(rows: Rows) -> Any:
    """A lone column of lists holds whole points."""
    column, *others = rows.columns.values()
    if others or not len(rows):
        return rows
    if is_instance(column, "pyarrow", "Array", "ChunkedArray"):
        return column.to_pylist() if "list" in str(column.type) else rows
    first = next(iter(column))
    return list(column) if isinstance(first, list | tuple | np.ndarray) else rows


def _array(column: Any) -> Any:
    parts = [np.asarray(piece) for piece in pieces(column)]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)
