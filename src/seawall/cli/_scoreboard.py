"""Shows attacks, and how their matches ended."""

import sys
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from seawall.arena._match import Match
from seawall.arena._players import Attack
from seawall.cli._text_table import WIDTH, table_lines


def attack_facts(attack: Attack) -> dict[str, Any]:
    summary = (attack.__doc__ or "").partition("\n")[0]
    return {"attack": attack.name, "task": attack.task, "view": attack.view, "summary": summary}


def attack_lines(attacks: Sequence[dict[str, Any]]) -> Iterator[str]:
    for facts in attacks:
        yield f"{facts['attack']} ({facts['task']}, {facts['view']})"
        yield from textwrap.wrap(
            facts["summary"], WIDTH, initial_indent="  ", subsequent_indent="  "
        )


def match_facts(match: Match) -> dict[str, Any]:
    return {
        "attack": match.attack,
        "target": match.target,
        "error": min(match.error, sys.float_info.max),  # JSON has no infinity
        "bound": match.bound,
        "held": match.held,
        "refused": match.refused,
        "view": match.view,
        "promised": match.promised,
        "note": "" if match.promised else match.note,
    }


def scoreboard_lines(matches: Sequence[Match]) -> Iterator[str]:
    notes = list(dict.fromkeys(match.note for match in matches if not match.promised))
    rows = [["attack", "target", "error", "bound", "result"]]
    for match in matches:
        mark = "" if match.promised else f" [{notes.index(match.note) + 1}]"
        result = ("BROKE" if not match.held else "refused" if match.refused else "held") + mark
        rows.append(
            [match.attack, match.target, _figure(match.error), _figure(match.bound), result]
        )
    yield from table_lines(rows, "<<>><")
    yield ""
    yield "The error is that of the worst round, or the last if only that one is promised."
    if any(match.refused and match.held for match in matches):
        yield "A target that refused held until its budget ran out, and then raised an error."
    if notes:
        yield "A number marks an attack that is outside what its target promises:"
    for number, note in enumerate(notes, 1):
        yield from textwrap.wrap(f"[{number}] {note}", WIDTH, subsequent_indent="    ")


def _figure(value: float) -> str:
    return (
        f"{value:.4f}"
        if value < 1
        else f"{value:.3g}"
        if not 100 <= value < 1e6
        else f"{value:,.0f}"
    )
