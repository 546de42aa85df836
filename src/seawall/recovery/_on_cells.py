"""Recovery summaries whose items are the cells of an array."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from seawall.core._canonical import Present
from seawall.core._columns import Piece, is_instance
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.core._signed_summary import added_up
from seawall.recovery._indices import Shape, checked_index, index_pieces
from seawall.recovery._positions import positions_of_integers
from seawall.recovery._verified import Value, Verified


class OnCells(Verified[Value]):
    """A cell is known by its number in row-major order."""

    _shape: Shape
    _sums_dtype = "i8"

    @abstractmethod
    def _sums_of(self, cells: Array, weights: Array) -> Array: ...

    _item_form = "rows"

    def _pieces(self, items: Any) -> Iterator[Piece]:
        return index_pieces(items, self._shape)

    def _checked_item(self, item: Any) -> Any:
        return checked_index(item, self._shape)

    def _from_queue(self, items: list[Any]) -> Piece:
        return np.array(items, np.int64)

    def _prepare(self, piece: Piece) -> tuple[Array, Present]:
        return np.ravel_multi_index(piece.T, self._shape), None

    def _fold(self, values: Array, weights: Array) -> None:
        cells, weights = added_up(values, weights)
        check = self._matrix.times(positions_of_integers(cells), weights)
        self._include(self._sums_of(cells, weights), check)

    def _is_input(self, cells: Array, counts: Array) -> bool:
        return self._matches(positions_of_integers(cells), counts)


class OnArray(OnCells[Value]):
    @property
    def shape(self) -> Shape:
        """The size of each axis."""
        return self._shape

    def update_array(self, array: Any) -> None:
        """Add a whole array of this shape, dense or from ``scipy.sparse``."""
        is_sparse = is_instance(array, "scipy.sparse", "sparray", "spmatrix")
        try:
            array = array.tocoo() if is_sparse else np.asanyarray(array)
        except ValueError as error:
            raise InputError(f"the array is not rectangular: {error}") from None
        if array.shape != self._shape:
            raise InputError(f"the array has the shape {array.shape}, not {self._shape}")
        if is_sparse:
            self.update_many(np.column_stack(array.coords), array.data)
        else:
            is_set = np.ma.filled(array != 0, True)
            self.update_many(np.argwhere(is_set), array[is_set])

    def _shown_parameters(self) -> dict[str, Any]:
        return super()._shown_parameters() | {"shape": self._shape}
