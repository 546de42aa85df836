"""``seawall regress``"""

from dataclasses import replace
from typing import Annotated

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._show import AsJson
from seawall.cli._terminal import inert, note, progress_bar, write, write_json


@reading.reads_tables
def regress(
    files: reading.Files,
    given: reading.Given,
    target: Annotated[str, typer.Option(metavar="NAME", help="The column to predict.")],
    alpha: Annotated[float, typer.Option(metavar="A", help="A ridge penalty.")] = 0.0,
    no_intercept: Annotated[
        bool, typer.Option("--no-intercept", help="Fit no constant term.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Fit one column to the other numeric ones by exact least squares, in one pass."""
    import numpy as np

    from seawall.cli import _figures as figures
    from seawall.cli._text_table import table_lines
    from seawall.tables._numeric_files import numeric_rows

    if given.columns:
        given = replace(given, columns=tuple(dict.fromkeys([*given.columns, target])))
    model, names = sw.models.Ridge(alpha, fit_intercept=not no_intercept), list[str]()
    with progress_bar("Reading") as progress:
        for rows in numeric_rows(files, given, note, progress, needed=target):
            if not (names := [name for name in rows.columns if name != target]):
                raise sw.InputError(f"there is no column of numbers to predict {target!r} from")
            if len(rows):
                model.partial_fit(
                    np.column_stack([rows.columns[n] for n in names]), rows.columns[target]
                )
    if not hasattr(model, "summary_"):
        raise sw.InputError("there are no rows to fit")
    if model.rank_ < len(names):
        note("some columns are constant or depend on others, so this is the shortest of many fits")
    factor, n = model._factor_and_mean()[0], model.summary_.n
    loss, total = (
        float(np.square(part).sum()) for part in (factor @ [*model.coef_, -1], factor[:, -1])
    )
    facts = {
        "rows": n,
        "target": target,
        "intercept": model.intercept_,
        "coefficients": dict(zip(names, model.coef_.tolist(), strict=True)),
        "r2": 1 - loss / total if total else 1.0,
        "rmse": (loss / n) ** 0.5,
    }
    if as_json:
        return write_json(facts)
    terms = [("(intercept)", model.intercept_)] * (not no_intercept) + list(
        facts["coefficients"].items()
    )
    table = [["term", "coefficient"], *([inert(name), f"{value:.8g}"] for name, value in terms)]
    summary = f"{figures.count(n)} rows, R-squared {facts['r2']:.4f}, RMS error {facts['rmse']:.6g}"
    return write("\n".join([*table_lines(table, "<>"), "", summary]))
