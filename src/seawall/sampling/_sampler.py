"""What every sampler does alike: taking in items or rows, and copying and saving them."""

import copy
import threading
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar, Self

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._arguments import small_share
from seawall.core._canonical import Present
from seawall.core._coins import CoinSource
from seawall.core._columns import Piece
from seawall.core._errors import InputError, MergeError
from seawall.core._fields import Fields, require
from seawall.core._item_summary import ItemSummary
from seawall.core._rows import Rows, check_same_columns
from seawall.core._weights import Weights, checked_weight
from seawall.sampling import _families
from seawall.sampling._families import Ranges
from seawall.sampling._intake import Offer, offered, sample_pieces
from seawall.sampling._kept import Kept
from seawall.sampling._saved_chunks import chunk_state, restored_chunk
from seawall.sampling._theorems import SMALLEST_DELTA
from seawall.sampling._values import own_copy

# The names of a table's columns, or the number of a point's coordinates.
Layout = tuple[str, ...] | int | None

_FRACTION = (
    "a weight counts as repeats here, so it must be whole; WeightedReservoir takes fractions"
)


class Sampler(ItemSummary[Offer]):
    """An update replaces attributes and never changes one in place, so copies can share them."""

    _item_form = "any"
    _takes_fractions: ClassVar[bool] = False

    def __init__(self, ranges: Ranges | int | None, delta: float, seed: int | None) -> None:
        super().__init__()
        self._ranges = None if ranges is None else _families.checked_ranges(ranges)
        self._delta = small_share("delta", delta, SMALLEST_DELTA)
        self._coins = CoinSource(seed)
        self._kept = Kept()
        self._layout: Layout = None

    def __copy__(self) -> Self:
        with self._settled():
            twin = object.__new__(type(self))
            vars(twin).update(self._checkpoint(), _lock=threading.RLock(), _queue=[])
            return twin

    @abstractmethod
    def _own_state(self) -> dict[str, Any]: ...

    @abstractmethod
    def _restore_own(self, state: Fields) -> int:
        """Check and take up what ``_own_state`` gave. Returns how many entries there must be."""

    @abstractmethod
    def _merge_samples(self, other: Self) -> None:
        """Take in a sample of at least one item."""

    def _promise(self, epsilon: float, when: str) -> Guarantee:
        statement = (
            f"With probability at least 1 - {self._delta:g}, {when}, the sample's share of each "
            f"range in {self._ranges or _families.DEFAULT} is within {epsilon:.3g} of the stream's"
        )
        if self._coins.seeded:
            statement += ", if the input is fixed without knowledge of the seed"
        adversary: Any = "oblivious" if self._coins.seeded else "white-box"
        return Guarantee(epsilon, self._delta, adversary, "proved", f"{statement}.")

    def _shown_parameters(self) -> dict[str, Any]:
        shown = {name: value for name, value in self._parameters().items() if value is not None}
        return {name: value for name, value in shown.items() if (name, value) != ("delta", 0.01)}

    def _inherit(self, parent: Self) -> None:
        self._coins = parent._coins.spawn()

    def _pieces(self, items: Any) -> Iterator[Piece]:
        return sample_pieces(items)

    def _update_with_checks(self, item: Any, weight: Any) -> None:
        if isinstance(checked_weight(weight), float) and not self._takes_fractions:
            raise InputError(_FRACTION)
        if isinstance(item, np.ndarray) and item.ndim == 1 and self._layout != len(item):
            self.update_many(item[None], [weight])
        else:
            super()._update_with_checks(own_copy(item), weight)

    def _will_accept(self, item: Any) -> bool:
        return True

    def _from_queue(self, items: list[Any]) -> Piece:
        return items

    def _add(self, piece: Piece, weights: Weights) -> None:
        if weights is not None and weights.dtype.kind == "f" and not self._takes_fractions:
            raise InputError(_FRACTION)
        layout = _agreed(self._layout, _layout_of(piece))
        super()._add(piece, weights)
        self._layout = layout

    def _prepare(self, piece: Piece) -> tuple[Offer, Present]:
        return offered(piece)

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        try:
            _agreed(self._layout, other._layout)
        except InputError as error:
            raise MergeError(str(error)) from None

    def _merge(self, other: Self) -> None:
        if other._arrivals:
            self._merge_samples(other)
            self._coins.merge(other._coins)
        self._layout = _agreed(self._layout, other._layout)

    def _checkpoint(self) -> dict[str, Any]:
        shared = {k: v for k, v in vars(self).items() if k not in ("_lock", "_queue")}
        return shared | {"_coins": copy.copy(self._coins), "_queue_has_weights": False}

    def _roll_back(self, checkpoint: dict[str, Any]) -> None:
        vars(self).update(checkpoint, _queue_has_weights=self._queue_has_weights)

    def _nbytes(self) -> int:
        return self._kept.nbytes

    def _saved_parameters(self) -> dict[str, Any]:
        return self._parameters() | {
            "ranges": self._ranges and _families.ranges_state(self._ranges)
        }

    @classmethod
    def _from_parameters(cls, saved: Fields) -> Self:
        ranges = _families.restored_ranges(saved.part("ranges")) if saved.has("ranges") else None
        return super()._from_parameters(Fields(saved.mapping | {"ranges": ranges}))

    def _state(self) -> dict[str, Any]:
        layout = self._layout
        return {
            "coins": self._coins.state(),
            "names": list(layout) if isinstance(layout, tuple) else None,
            "width": layout if isinstance(layout, int) else None,
            "entries": chunk_state(self._kept.entries),
            **self._own_state(),
        }

    def _restore(self, state: Fields) -> None:
        self._coins = CoinSource.restore(state.part("coins"))
        require(self._takes_fractions or isinstance(self._n, int), "its total is not whole")
        if state.has("names"):
            self._layout = tuple(state.texts("names"))
        elif state.has("width"):
            self._layout = state.count("width")
        length = self._restore_own(state)
        self._kept = Kept().followed_by(restored_chunk(state.part("entries"), length))


def _layout_of(piece: Piece) -> Layout:
    if isinstance(piece, Rows):
        return None if piece.ragged else tuple(piece.columns) or None
    return piece.shape[1] if isinstance(piece, np.ndarray) and piece.ndim == 2 else None


def _agreed(known: Layout, new: Layout) -> Layout:
    if isinstance(known, tuple) and isinstance(new, tuple):
        check_same_columns(known, new, "the sample has")
    elif known and new and known != new:
        was, now = (len(x) if isinstance(x, tuple) else x for x in (known, new))
        forms = "" if type(known) is type(new) else "; a table and an array do not mix"
        raise InputError(
            f"the columns changed: the sample has {was} and these rows have {now}{forms}"
        )
    return known or new
