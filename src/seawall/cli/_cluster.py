"""``seawall cluster``"""

from typing import Annotated

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._running import CheckpointEvery, CheckpointPath, Saving, running
from seawall.cli._show import AsJson
from seawall.cli._terminal import note, write, write_json


@reading.reads_tables
def cluster(
    files: reading.Files,
    given: reading.Given,
    k: Annotated[int, typer.Option("--clusters", "-k", metavar="K", help="How many clusters.")],
    epsilon: Annotated[
        float, typer.Option(metavar="SHARE", help="The coreset's largest error in a cost.")
    ] = 0.1,
    seed: reading.Seed = None,
    as_json: AsJson = False,
    save: Annotated[
        str | None, typer.Option(metavar="FILE", help="Save the coreset, for show and merge.")
    ] = None,
    plot: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Draw the coreset and the centres, as PNG, SVG or PDF."),
    ] = None,
    checkpoint: CheckpointPath = None,
    checkpoint_every: CheckpointEvery = None,
) -> None:
    """Find k-means clusters in a table's numeric columns, in one pass.

    The columns are used as they are, so those with larger numbers count for more.
    """
    from seawall.cli import _cluster_view as view
    from seawall.cli import _plots
    from seawall.tables._numeric_files import numeric_rows

    if save is not None:
        reading.check_save(save, files)
    if plot is not None:
        _plots.check_plot(plot, files)
    coreset = sw.Coreset(sw.problems.KMeans(k), epsilon, seed=seed)
    saving = Saving(checkpoint, checkpoint_every, [save, plot])
    with running("cluster", files, given, saving, clusters=k, epsilon=epsilon, seed=seed) as run:
        with run.reading_into(coreset) as coreset:
            for rows in numeric_rows(run.reading):
                coreset.update_many(rows)
        if not coreset.n:
            raise sw.InputError("there are no rows to cluster")
        facts = view.cluster_facts(coreset)
        if len(facts["centers"]) < k:
            note(f"the table has too few different rows for {k:,} clusters")
        try:
            if save is not None:
                coreset.save(save)
        finally:
            # A pipe cannot be read again, so the answers are shown even if the save fails.
            write_json(facts) if as_json else write("\n".join(view.cluster_lines(facts)))
        if plot is not None:
            _plots.plot_clusters(coreset.points, coreset.weights, facts, plot)
