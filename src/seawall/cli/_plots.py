"""Draws pictures. Matplotlib is an extra, so its absence is found before any long run."""

import contextlib
import importlib.util
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from seawall.cli._reading_options import check_output
from seawall.core._atomic import replacing
from seawall.core._errors import InputError

if TYPE_CHECKING:
    from seawall.arena._match import Match

_FORMATS = (".png", ".svg", ".pdf")
_OURS = ("#0072b2", "#009e73", "#56b4e9", "#000000")
_OTHERS = ("#d55e00", "#e69f00", "#cc79a7", "#999999")


def check_plot(path: str, inputs: Sequence[str] = ()) -> None:
    check_output(path, inputs)
    if PurePath(path).suffix.lower() not in _FORMATS:
        raise InputError(f"--plot takes a name that ends in {', '.join(_FORMATS)}, not {path}")
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("--plot needs Matplotlib; install it, or seawall's plot extra")


@contextlib.contextmanager
def drawing(path: str, width: float, height: float) -> Iterator[Any]:
    """A figure that is saved when the block ends. Its labels are never read as TeX."""
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False, "font.size": 9}):
        figure = Figure((width, height), dpi=130, layout="constrained")
        yield figure
        with replacing(path) as file:
            figure.savefig(file, format=PurePath(path).suffix.lower()[1:])


def plot_matches(matches: Sequence["Match"], path: str) -> None:
    attacks = list(dict.fromkeys(match.attack for match in matches))
    columns = min(3, len(attacks))
    rows = -(-len(attacks) // columns)
    with drawing(path, 3.8 * columns, 3.9 * rows) as figure:
        for place, attack in enumerate(attacks, 1):
            axes = figure.add_subplot(rows, columns, place)
            _plot_attack(axes, [match for match in matches if match.attack == attack])


def _plot_attack(axes: Any, matches: Sequence["Match"]) -> None:
    ours, others = iter(_OURS * 9), iter(_OTHERS * 9)
    # Lines get thinner, so that one does not hide another that runs along it.
    for place, match in enumerate(matches):
        colour = next(ours if match.target.startswith("seawall") else others)
        rounds = range(1, len(match.errors) + 1)
        label = f"{match.target}: {'held' if match.held else 'broke'}"
        axes.plot(
            rounds, match.errors, color=colour, label=label, linewidth=1 + 2 / (1 + 2 * place)
        )
        axes.plot(rounds, match.bounds, color=colour, linestyle="--", linewidth=0.8)
    axes.set_yscale("symlog", linthresh=1e-4, linscale=0.4)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylim(0, 2 * axes.dataLim.y1)
    axes.set(title=matches[0].attack, xlabel="round", ylabel="error (dashed: its bound)")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper left", bbox_to_anchor=(0, -0.17), frameon=False, borderaxespad=0)
