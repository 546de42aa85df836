"""Draws pictures. Matplotlib is an extra, so its absence is found before any long run."""

import contextlib
import importlib.util
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from seawall.cli._reading_options import check_output
from seawall.cli._terminal import inert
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


def plot_clusters(points: Any, weights: Any, facts: dict[str, Any], path: str) -> None:
    """More than two columns are seen along the two axes in which the coreset varies most."""
    import numpy as np

    from seawall.coresets._distances import nearest
    from seawall.coresets._flats import best_flat

    centers, names = np.array(facts["centers"]), list(map(inert, facts["columns"]))
    labels = nearest(points, centers)[0]
    if len(names) > 2:
        mean, axes = best_flat(points, weights, 2)
        points, centers = (points - mean) @ axes.T, (centers - mean) @ axes.T
        names = ["first principal axis", "second principal axis"]
    elif len(names) == 1:
        points = np.column_stack([points, labels])
        centers, names = np.column_stack([centers, range(len(centers))]), [*names, "cluster"]
    with drawing(path, 6, 5) as figure:
        plot = figure.add_subplot()
        areas = 2 + 8 * np.minimum(weights / np.median(weights), 5)
        plot.scatter(*points.T, areas, labels % 20, cmap="tab20", vmin=0, vmax=19, linewidths=0)
        plot.scatter(*centers.T, 50, "black", marker="x")
        plot.set(xlabel=names[0], ylabel=names[1], title="The coreset, by weight, and the centres")
