"""The protocol that every summary follows, and the loading of saved ones."""

import os
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, ClassVar, Self

from seawall.core import _catalog, _format
from seawall.core._answers import Guarantee
from seawall.core._atomic import replacing
from seawall.core._columns import Piece, known_length, pieces
from seawall.core._errors import BudgetError, FormatError, InputError, MergeError, type_name
from seawall.core._fields import Fields, require
from seawall.core._secrets import Secret
from seawall.core._weights import MAX_TOTAL, Weights, checked_weight, weighted


class Summary(ABC):
    """A small stand-in for a stream, which answers queries within a stated guarantee.

    Every summary updates, merges, saves and copies in the same way, and threads may share one.

    >>> import seawall as sw
    >>> monday = sw.Distinct()
    >>> tuesday = monday.spawn()
    >>> monday.update_many(["alice", "bob"])
    >>> tuesday.update_many(["bob", "carol"])
    >>> sw.from_bytes(monday.merge(tuesday).to_bytes()).estimate().value
    3
    """

    _kind: ClassVar[str]  # the name in saved bytes
    _holds_secret: bool = False
    _secret: Secret  # only where it holds one
    _moment_order: float | None = None  # p, if estimate() is the sum of count**p
    _item_form: str = "values"  # or "points", "rows", or "any" where a table is also taken
    _is_tracking: bool = True  # delta covers every moment at once, and not each answer by itself

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._n: int | float = 0

    @property
    @abstractmethod
    def guarantee(self) -> Guarantee:
        """What is promised, against whom, and on what basis."""

    @property
    def n(self) -> int | float:
        """The total weight seen: an exact int unless a weight had a fractional part."""
        with self._settled():
            return self._n

    @property
    def nbytes(self) -> int:
        """The memory that the summary's arrays hold."""
        with self._settled():
            return self._nbytes()

    def update(self, item: Any, weight: float = 1) -> None:
        """Add one item. A weight counts as that many repeats."""
        self.update_many([item], None if type(weight) is int and weight == 1 else [weight])

    def update_many(self, items: Any, weights: Any = None) -> None:
        """Add a list, a generator, or a NumPy, Arrow, pandas or Polars column.

        A batch that has a length is added whole or not at all. A generator cannot be read again,
        so it is added piece by piece, and an error says how many of its items went in.
        """
        self._add_batch(self._pieces(items), known_length(items), weights)

    def spawn(self) -> Self:
        """An empty summary that can merge with this one: the same parameters and hash key."""
        with self._settled():
            sibling = type(self)(**self._parameters())
            sibling._inherit(self)
            return sibling

    def merge(self, other: Self) -> Self:
        """Add what ``other`` has seen to this summary, and return it. ``other`` is untouched."""
        theirs = self._copy_to_merge(other)
        with self._settled():
            self._check_merge(theirs)
            self._absorb(theirs)
        return self

    def to_bytes(self) -> bytes:
        """The summary in the saved format, which ``seawall.from_bytes`` reads."""
        return _format.pack(self._record())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the summary to a file, atomically. One with a hash key gets mode 0600."""
        data = self.to_bytes()
        with replacing(path, private=self._holds_secret) as file:
            file.write(data)

    def __repr__(self) -> str:
        shown = self._shown_parameters()
        settings = "".join(f"{name}={value!r}, " for name, value in shown.items())
        return f"{type(self).__name__}({settings}n={self.n})"

    def __reduce__(self) -> tuple[Any, ...]:
        return from_bytes, (self.to_bytes(),)

    def __copy__(self) -> Self:
        return self._from_record(Fields(self._record(), trusted=True))

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.__copy__()

    # What a summary supplies. Each is called with the lock held.

    @abstractmethod
    def _parameters(self) -> dict[str, Any]:
        """The constructor's arguments, less any seed. Summaries merge only where they agree."""

    @abstractmethod
    def _add(self, piece: Piece, weights: Weights) -> None:
        """Add one piece and raise ``_n``, or raise an error with nothing changed."""

    @abstractmethod
    def _merge(self, other: Self) -> None:
        """Take in a private copy of a summary that has passed ``_check_merge``."""

    @abstractmethod
    def _state(self) -> dict[str, Any]:
        """Plain arrays and scalars, which later updates will not change."""

    @abstractmethod
    def _restore(self, state: Fields) -> None:
        """Check a state against ``_n``, and replace this summary's own with it."""

    @abstractmethod
    def _nbytes(self) -> int: ...

    def _pieces(self, items: Any) -> Iterator[Piece]:
        return pieces(items)

    def _checked_weight(self, weight: Any) -> int | float:
        return checked_weight(weight)

    def _inherit(self, parent: Self) -> None:  # noqa: B027
        """Take from a parent what siblings must share."""

    def _shown_parameters(self) -> dict[str, Any]:
        return self._parameters()

    def _saved_parameters(self) -> dict[str, Any]:
        """The parameters as plain values, which ``_from_parameters`` reads."""
        return self._parameters()

    @classmethod
    def _from_parameters(cls, saved: Fields) -> Self:
        return cls(**saved.mapping)

    def _under_key(self, secret: Secret) -> Self:
        """An empty summary like this one, with another hash key."""
        stranger = type(self)(**self._parameters())
        stranger._secret = secret
        return stranger

    @property
    def _key(self) -> Secret:
        return self._secret

    def _branch(self, label: bytes) -> None:
        """Give an empty summary whose coins come from a seed a stream of its own."""
        if (coins := getattr(self, "_coins", None)) is not None:
            coins.branch(label)

    def _expose_key(self) -> None:
        """Report the guarantee of a key that is no longer secret."""
        self._secret = self._secret._replace(seeded=True)

    def _snapshot(self) -> Self:
        """A copy to give answers from, while this summary goes on."""
        return self.__copy__()

    def _scale_weights(self, factor: float) -> None:
        """Multiply every weight seen so far, and ``_n``, by way of ``_weights.scaled_weights``."""
        raise NotImplementedError

    def _checkpoint(self) -> dict[str, Any]:
        """What ``_roll_back`` needs to undo the pieces of a batch that is then refused."""
        return self._record()

    def _roll_back(self, checkpoint: dict[str, Any]) -> None:
        self._load_record(Fields(checkpoint, trusted=True))

    def _settled(self) -> threading.RLock:
        """The lock, once any updates that were queued have been applied."""
        return self._lock

    def _compared_parameters(self) -> dict[str, Any]:
        return self._parameters()

    def _check_mergeable(self) -> None:  # noqa: B027
        """Raise ``MergeError`` if shards that have each seen a long stream cannot merge."""

    def _check_merge(self, other: Self) -> None:
        theirs = other._compared_parameters()
        for name, mine in self._compared_parameters().items():
            if mine != theirs[name]:
                raise MergeError(f"the summaries differ in {name}: {mine!r} and {theirs[name]!r}")
        if self._n + other._n > MAX_TOTAL:
            raise MergeError("the merged total weight would pass 2**63 - 1")

    # Shared machinery.

    def _copy_to_merge(self, other: Self) -> Self:
        """Working from a copy means that no thread ever holds two summaries' locks."""
        if other is self:
            raise MergeError("a summary cannot merge with itself: it would count everything twice")
        if not isinstance(other, Summary) or other._kind != self._kind:
            raise MergeError(f"a {self._kind} cannot merge with a {type_name(other)}")
        return other.__copy__()

    def _check_total(self, total: int | float) -> None:
        if total > MAX_TOTAL:
            raise InputError("the total weight would pass 2**63 - 1")

    def _absorb(self, other: Self) -> None:
        self._merge(other)
        self._n += other._n

    def _add_batch(self, batch: Iterator[Piece], length: int | None, weights: Any) -> None:
        parts = weighted(batch, weights, self._checked_weight)
        if length is None:
            self._add_stream(parts)
        elif (weights_length := known_length(weights)) not in (None, length):
            raise InputError(f"there are {length:,} items and {weights_length:,} weights")
        else:
            self._add_whole(parts)

    def _add_whole(self, parts: Iterator[tuple[Piece, Weights]]) -> None:
        first = list(islice(parts, 2))
        with self._settled():
            before = self._checkpoint() if len(first) > 1 else None
            try:
                for piece, weights in chain(first, parts):
                    self._add(piece, weights)
            except BaseException:
                if before is not None:
                    self._roll_back(before)
                raise

    def _add_stream(self, parts: Iterator[tuple[Piece, Weights]]) -> None:
        added = 0
        try:
            # The lock is free while the stream waits, so that other threads can query.
            for piece, weights in parts:
                with self._settled():
                    self._add(piece, weights)
                added += len(piece)
        except (InputError, BudgetError) as error:
            if not added:
                raise
            raise type(error)(f"{error} (only the first {added:,} items were added)") from None

    def _record(self) -> dict[str, Any]:
        with self._settled():
            return {
                "kind": self._kind,
                "parameters": self._saved_parameters(),
                "n": self._n,
                "state": self._state(),
            }

    def _load_record(self, record: Fields) -> None:
        self._n = record.weight("n")
        self._restore(record.part("state"))

    @classmethod
    def _from_record(cls, record: Fields) -> Self:
        record.text("kind", [cls._kind])
        parameters = record.part("parameters")
        try:
            summary = cls._from_parameters(parameters)
        except (ValueError, TypeError) as error:
            raise FormatError(f"the saved summary has impossible parameters: {error}") from None
        require(summary._saved_parameters() == parameters.mapping, "its parameters are incomplete")
        summary._load_record(record)
        return summary


def from_bytes(data: bytes | bytearray | memoryview) -> Summary:
    """Rebuild a summary from ``to_bytes()``. The bytes are checked, and never run as code.

    >>> import seawall as sw
    >>> sw.from_bytes(sw.Quantiles().to_bytes())
    Quantiles(epsilon=0.01, n=0)
    """
    if not isinstance(data, bytes | bytearray | memoryview):
        raise InputError(f"from_bytes takes bytes, not {type_name(data)}; load() takes a path")
    record = Fields(_format.unpack(data))
    kind = record.text("kind")
    if kind.startswith("models."):
        raise FormatError("this holds a model; a Sink with the same model and path reads it")
    if kind == "Checkpoint":
        raise FormatError("this is the checkpoint of a run; the same command goes on from it")
    if kind not in _catalog.KINDS:
        raise FormatError(f"the saved summary is a {kind[:40]!r}, which needs a newer seawall")
    summary: Summary = _catalog.resolve(kind)._from_record(record)
    return summary


# Pickles name this function, so it must go by its public address.
from_bytes.__module__ = "seawall"


def load(path: str | os.PathLike[str]) -> Summary:
    """Read a summary that ``save`` wrote.

    >>> import tempfile, seawall as sw
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sw.Quantiles().save(f"{folder}/latency.seawall")
    ...     sw.load(f"{folder}/latency.seawall")
    Quantiles(epsilon=0.01, n=0)
    """
    try:
        return from_bytes(_format.read_file(path))
    except FormatError as error:
        raise FormatError(f"{os.fspath(path)}: {error}") from None
