"""``seawall pca``"""

from typing import Annotated

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._show import AsJson
from seawall.cli._terminal import inert, note, progress_bar, write, write_json


@reading.reads_tables
def pca(
    files: reading.Files,
    given: reading.Given,
    k: Annotated[
        int, typer.Option("--components", "-k", metavar="K", help="How many to find.")
    ] = 2,
    as_json: AsJson = False,
) -> None:
    """Find the exact principal components of a table's numeric columns, in one pass.

    The columns are centred and not rescaled, so those with larger numbers count for more.
    """
    import numpy as np

    from seawall.cli import _figures as figures
    from seawall.cli._text_table import wide_table_lines
    from seawall.tables._numeric_files import numeric_rows

    model, names = sw.models.PCA(k), list[str]()
    with progress_bar("Reading") as progress:
        for rows in filter(len, numeric_rows(files, given, note, progress)):
            names = list(rows.columns)
            model.partial_fit(np.column_stack(list(rows.columns.values())))
    if not names:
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
