"""``seawall figures``"""

import os
from collections.abc import Iterator
from typing import Annotated, Any

import typer

import seawall as sw
from seawall.cli._terminal import inert, write

_COLOURS = ("#d55e00", "#0072b2", "#009e73")


def figures(
    folder: Annotated[str, typer.Argument(metavar="FOLDER", help="Where to write them.")] = ".",
) -> None:
    """Redraw Figures 3, 4 and 5 of Braverman and others (2021), from new runs.

    That is "Adversarial Robustness of Streaming Algorithms through Importance Sampling".
    """
    from seawall.cli import _plots

    os.makedirs(folder, exist_ok=True)
    for number, draw in ((3, _far_batch), (4, _far_rows), (5, _null_space)):
        _plots.check_plot(path := os.path.join(folder, f"figure-{number}.png"))
        with _plots.drawing(path, 9, 4) as figure:
            lines = list(draw(figure))
        write("\n".join([inert(path), *(f"  {line}" for line in lines)]))


def _played(attack: Any, *summaries: Any) -> tuple[Any, list[Any], list[Any]]:
    """The stream of an attack that needs no answers, the targets, and their matches."""
    import numpy as np

    targets = list(map(sw.arena.as_target, summaries))
    stream = np.concatenate([move.items for move in attack.moves(np.random.default_rng(0))])
    return stream, targets, [sw.arena.play(attack, target, seed=0) for target in targets]


def _far_batch(figure: Any) -> Iterator[str]:
    from sklearn.cluster import MiniBatchKMeans

    from seawall.arena import _local_spark

    peer = _local_spark.streaming_k_means(2) if _local_spark.is_available() else MiniBatchKMeans(2)
    points, targets, matches = _played(sw.arena.FarBatch(), peer, sw.models.KMeans(2))
    for axes, target, match in zip(figure.subplots(1, 2), targets, matches, strict=True):
        axes.scatter(*points[::10].T, 6, "#999999", label="points")
        axes.scatter(
            *target.answer().T, 90, _COLOURS[target is targets[1]], marker="x", label="centres"
        )
        axes.set_title(line := f"{match.target}: {1 + match.errors[-1]:.3g} times the best")
        axes.legend(frameon=False)
        yield line


def _far_rows(figure: Any) -> Iterator[str]:
    import numpy as np

    from seawall.arena._card import online_regression

    sampled = sw.models.LinearRegression(method="sample")
    rows, targets, matches = _played(sw.arena.FarRows(), online_regression(), sampled)
    fits, losses = figure.subplots(1, 2)
    fits.scatter(*rows[::5].T, 6, "#999999")
    ends = np.array([-5, 33])
    for target, colour in zip(targets, _COLOURS, strict=False):
        slope, intercept = target.answer()
        fits.plot(ends, slope * ends + intercept, color=colour, label=f"slope {slope:.3g}")
    fits.set(xlim=ends, ylim=ends, xlabel="x", ylabel="y", title="The fits after the last batch")
    fits.legend(frameon=False)
    yield from _loss_curves(losses, matches)


def _null_space(figure: Any) -> Iterator[str]:
    from seawall.arena._targets.matrices import SignSketch

    attack, sampled = sw.arena.NullSpace(), sw.models.LinearRegression(method="sample", epsilon=0.7)
    matches = [sw.arena.play(attack, target) for target in (SignSketch(), sampled)]
    axes = figure.subplots()
    yield from _loss_curves(axes, matches)
    sketch, sample = (
        attack.LENGTH / rows for rows in (attack.SKETCHED, len(sampled.summary_.rows))
    )
    axes.set_title(
        line := f"Reduction factors: {sketch:.1f} for the sketch, {sample:.1f} for the sample"
    )
    yield line


def _loss_curves(axes: Any, matches: list[Any]) -> Iterator[str]:
    for match, colour in zip(matches, _COLOURS, strict=False):
        ratios = (1 + match.errors).clip(max=1e300)
        axes.plot(match.lengths, ratios, ".-", color=colour, label=match.target)
        yield f"{match.target}: {ratios[-1]:.3g} times the best loss"
    axes.set(xlabel="rows", ylabel="loss over the best", yscale="log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend(frameon=False)
