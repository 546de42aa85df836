"""``seawall regress``"""

from dataclasses import replace
from typing import Annotated, Any

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._running import CheckpointEvery, CheckpointPath, Saving, running
from seawall.cli._show import AsJson
from seawall.cli._terminal import inert, note, write, write_json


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
    checkpoint: CheckpointPath = None,
    checkpoint_every: CheckpointEvery = None,
) -> None:
    """Fit one column to the other numeric ones by exact least squares, in one pass."""
    import numpy as np

    from seawall.tables._numeric_files import numeric_rows

    if given.columns:
        given = replace(given, columns=tuple(dict.fromkeys([*given.columns, target])))
    saving = Saving(checkpoint, checkpoint_every)
    with running("regress", files, given, saving, target=target, no_intercept=no_intercept) as run:
        with run.reading_into(sw.models.Ridge(alpha, fit_intercept=not no_intercept)) as model:
            for rows in numeric_rows(run.reading, needed=target):
                if not (features := [x for name, x in rows.columns.items() if name != target]):
                    raise sw.InputError(f"there is no column of numbers to predict {target!r} from")
                if len(rows):
                    model.partial_fit(np.column_stack(features), rows.columns[target])
        names = [name for name in run.reading.bookmark.columns if name != target]
        _show(model, names, target, as_json)


def _show(model: Any, names: list[str], target: str, as_json: bool) -> None:
    import numpy as np

    from seawall.cli import _figures as figures
    from seawall.cli._text_table import table_lines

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
    terms = [("(intercept)", model.intercept_)] * model.fit_intercept + list(
        facts["coefficients"].items()
    )
    table = [["term", "coefficient"], *([inert(name), f"{value:.8g}"] for name, value in terms)]
    summary = f"{figures.count(n)} rows, R-squared {facts['r2']:.4f}, RMS error {facts['rmse']:.6g}"
    return write("\n".join([*table_lines(table, "<>"), "", summary]))
