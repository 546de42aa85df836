"""``seawall sparsify``"""

import sys
from typing import Annotated

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._terminal import inert, note, progress_bar, standard_output
from seawall.core._atomic import replacing


def sparsify(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="EDGES...", help="Edge lists, plain or compressed; - for standard input."
        ),
    ],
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
    delimiter: reading.Delimiter = None,
    encoding: reading.Encoding = None,
    no_header: reading.NoHeader = False,
    skip_bad_rows: reading.SkipBadRows = False,
) -> None:
    """Write fewer, reweighted edges of a graph, in which every cut weighs about the same.

    Each line has two vertices and perhaps a weight. Edges are undirected, and repeats add.
    """
    from seawall.tables._edge_lists import edge_batches, edge_lines

    given = reading.read_options(None, delimiter, encoding, no_header, None, None, skip_bad_rows)
    if output is not None:
        reading.check_output(output, files)
    if save is not None:
        reading.check_save(save, files)
    graph, read = sw.CutSparsifier(epsilon, seed=seed), 0
    with progress_bar("Reading") as progress:
        for ends, weights in edge_batches(files, given, not unweighted, note, progress):
            graph.update_many(ends, weights)
            read += len(ends)
    if not read:
        raise sw.InputError("there are no edges")
    u, v, kept_weights = graph.edges()
    is_csv = (output or "").lower().endswith(".csv") and not any("," in x for x in graph.vertices)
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
