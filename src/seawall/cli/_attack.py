"""``seawall attack``"""

from typing import Annotated

import typer

import seawall as sw
from seawall.cli._show import AsJson
from seawall.cli._terminal import progress_bar, write, write_json


def attack(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME]...", help="The attacks to play. By default, all."),
    ] = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the attacks.")] = False,
    quick: Annotated[bool, typer.Option("--quick", help="Play shorter matches.")] = False,
    as_json: AsJson = False,
    plot: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Draw error against round, as PNG, SVG or PDF."),
    ] = None,
) -> None:
    """Play attacks against seawall and its peers, and print a scoreboard.

    Everything runs in this process. DataSketches, River and PySpark take part if they are
    installed; textbook baselines stand in for DataSketches.
    """
    from seawall.arena._attacks.catalog import ATTACKS
    from seawall.arena._card import pairings
    from seawall.cli import _plots, _scoreboard

    known = {kind.name: kind for kind in ATTACKS}
    chosen = list(dict.fromkeys(names or known))
    if unknown := [name for name in chosen if name not in known]:
        raise sw.InputError(f"there is no attack {unknown[0]!r}; choose from {', '.join(known)}")
    if list_only:
        facts = [_scoreboard.attack_facts(known[name]()) for name in chosen]
        return write_json(facts) if as_json else write("\n".join(_scoreboard.attack_lines(facts)))
    if plot is not None:
        _plots.check_plot(plot)
    card = [pairing for name in chosen for pairing in pairings(name, quick)]
    matches = []
    with progress_bar("Playing") as progress:
        for pairing in card:
            matches.append(sw.arena.play(*pairing))
            progress(len(matches) / len(card))
    if as_json:
        write_json(list(map(_scoreboard.match_facts, matches)))
    else:
        write("\n".join(_scoreboard.scoreboard_lines(matches)))
    if plot is not None:
        _plots.plot_matches(matches, plot)
    return None
