"""How far one file has been read."""

from dataclasses import dataclass, field
from typing import Self

from seawall.core._fields import Fields


@dataclass
class FileMark:
    place: int = 0  # the first line of text, or row of Parquet, that is still to be read
    rows: int = 0
    bad_rows: int = 0
    keys: list[str] = field(default_factory=list)  # of JSON
    delimiter: str | None = None  # this and the width are of an edge list
    width: int = 0

    @classmethod
    def restore(cls, state: Fields) -> Self:
        return cls(
            place=state.count("place"),
            rows=state.count("rows"),
            bad_rows=state.count("bad_rows"),
            keys=state.texts("keys"),
            delimiter=state.text("delimiter") if state.has("delimiter") else None,
            width=state.count("width"),
        )
