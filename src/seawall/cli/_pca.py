"""``seawall pca``"""

from typing import Annotated, Any

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._running import CheckpointEvery, CheckpointPath, Saving, running
from seawall.cli._show import AsJson
from seawall.cli._terminal import inert, write, write_json


@reading.reads_tables
def pca(
    files: reading.Files,
    given: reading.Given,
    k: Annotated[
        int, typer.Option("--components", "-k", metavar="K", help="How many to find.")
    ] = 2,
    as_json: AsJson = False,
    checkpoint: CheckpointPath = None,
    checkpoint_every: CheckpointEvery = None,
) -> None:
    """Find the exact principal components of a table's numeric columns, in one pass.

    The columns are centred and not rescaled, so those with larger numbers count for more.
    """
    import numpy as np

    from seawall.tables._numeric_files import numeric_rows

    with running("pca", files, given, Saving(checkpoint, checkpoint_every), components=k) as run:
        with run.reading_into(sw.models.PCA(k)) as model:
            for rows in filter(len, numeric_rows(run.reading)):
                model.partial_fit(np.column_stack(list(rows.columns.values())))
        _show(model, run.reading.bookmark.columns, k, as_json)


def _show(model: Any, names: list[str], k: int, as_json: bool) -> None:
    from seawall.cli import _figures as figures
    from seawall.cli._text_table import wide_table_lines

    if not hasattr(model, "summary_"):
        raise sw.InputError("there are no rows to analyse")
    if as_json:
        parts = ("mean", "components", "explained_variance", "explained_variance_ratio")
        arrays = {name: getattr(model, f"{name}_").tolist() for name in parts}
        return write_json({"rows": model.summary_.n, "columns": names, **arrays})
    table = [
        ["component", *(str(number + 1) for number in range(k))],
        ["variance", *map(figures.number, model.explained_variance_.tolist())],
        ["share", *(f"{share:.1%}" for share in model.explained_variance_ratio_)],
    ]
    for name, loadings in zip(names, model.components_.T, strict=True):
        table.append([inert(name), *(f"{loading:z.4f}" for loading in loadings)])
    return write("\n".join([*wide_table_lines(table), f"{figures.count(model.summary_.n)} rows"]))
