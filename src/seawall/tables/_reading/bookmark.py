"""How far some files have been read, with all that has been learnt of them on the way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from seawall.core._fields import Fields
from seawall.tables._reading.column_typing import ColumnTyping
from seawall.tables._reading.file_mark import FileMark
from seawall.tables._reading.options import Notify, ReadOptions


@dataclass
class Bookmark:
    """Readers keep their state here, and call ``on_step`` when all that they gave has been used."""

    file: int = 0
    within: FileMark = field(default_factory=FileMark)
    typings: dict[str, ColumnTyping] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)  # those that the command has settled on
    delimiters: list[str] = field(default_factory=list)  # of each file, or "" if it has none
    records: int = 0
    on_step: Callable[[], None] = lambda: None

    def next_file(self, keeps_types: bool) -> None:
        self.file, self.within = self.file + 1, FileMark()
        if not keeps_types:
            self.typings.clear()
        self.on_step()

    def state(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "within": vars(self.within),
            "typings": [typing.state() for typing in self.typings.values()],
            "columns": self.columns,
            "delimiters": self.delimiters,
            "records": self.records,
        }

    def restore(self, state: Fields, given: ReadOptions, notify: Notify) -> None:
        self.file, self.records = state.count("file"), state.count("records")
        self.columns, self.delimiters = state.texts("columns"), state.texts("delimiters")
        self.within = FileMark.restore(state.part("within"))
        for part in state.parts("typings"):
            self.typings[part.text("name")] = ColumnTyping.restored(part, given, notify)
