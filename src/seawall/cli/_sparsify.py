"""``seawall sparsify``"""

import sys
from typing import Annotated

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._running import CheckpointEvery, CheckpointPath, Saving, running
from seawall.cli._terminal import inert, note, standard_output
from seawall.core._atomic import replacing


@reading.reads_tables
def sparsify(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="EDGES...",
            help="Edge lists or tables, plain or compressed; - for standard input.",
        ),
    ],
    given: reading.Given,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write there, not to standard output."),
    ] = None,
    epsilon: Annotated[
        float, typer.Option(metavar="SHARE", help="The largest error in any cut.")
    ] = 0.3,
    unweighted: Annotated[
        bool, typer.Option("--unweighted", help="Ignore a third field, such as a timestamp.")
    ] = False,
    seed: reading.Seed = None,
    save: Annotated[
        str | None, typer.Option(metavar="FILE", help="Save the sparsifier, for show and merge.")
    ] = None,
    checkpoint: CheckpointPath = None,
    checkpoint_every: CheckpointEvery = None,
) -> None:
    """Write fewer, reweighted edges of a graph, in which every cut weighs about the same.

    Each line has two vertices and perhaps a weight. Edges are undirected, and repeats add. From
    a wider table, --columns chooses them.
    """
    from seawall.tables._edge_lists import edge_batches, edge_lines

    if output is not None:
        reading.check_output(output, files)
    if save is not None:
        reading.check_save(save, files)
    saving = Saving(checkpoint, checkpoint_every, [output, save])
    settings = {"epsilon": epsilon, "seed": seed, "unweighted": unweighted}
    with running("sparsify", files, given, saving, **settings) as run:
        with run.reading_into(sw.CutSparsifier(epsilon, seed=seed)) as graph:
            for batch in edge_batches(run.reading, not unweighted):
                graph.update_many(batch.ends, batch.weights)
        if not (read := run.reading.bookmark.records):
            raise sw.InputError("there are no edges")
        u, v, kept_weights = graph.edges()
        is_csv = (output or "").lower().endswith(".csv") and not any(
            "," in x for x in graph.vertices
        )
        lines = edge_lines(u, v, kept_weights, "," if is_csv else "\t")
        if output is not None:
            with replacing(output) as file:
                file.writelines(lines)
        else:
            if sys.stdout.isatty():
                shown = ("\t".join(map(inert, line.decode()[:-1].split("\t"))) for line in lines)
                lines = (f"{line}\n".encode() for line in shown)
            with standard_output():
                sys.stdout.buffer.writelines(lines)
        if save is not None:
            graph.save(save)
        note(f"kept {len(u):,} edges of the {read:,} read, among {len(graph.vertices):,} vertices")
