"""Shows a saved summary that is not a profile."""

import dataclasses
import textwrap
from collections.abc import Iterator
from typing import Any

import seawall as sw
from seawall.cli import _figures as figures
from seawall.cli._terminal import inert
from seawall.cli._text_table import WIDTH, shortened, table_lines
from seawall.core._summary import Summary
from seawall.tables._column_profile import LEVELS
from seawall.tables._plain_values import plain


def summary_facts(summary: Summary) -> dict[str, Any]:
    facts: dict[str, Any] = {
        "kind": type(summary).__name__,
        "n": summary.n,
        "guarantee": dataclasses.asdict(summary.guarantee),
    }
    if isinstance(summary, sw.Distinct):
        facts["distinct"] = summary.estimate()._asdict()
    if isinstance(summary, sw.Quantiles):
        facts["quantiles"] = {f"{q:g}": plain(summary.quantile(q)) for q in LEVELS if summary.n}
    if isinstance(summary, sw.HeavyHitters):
        facts["top"] = [{"item": plain(h.item), "count": h.count._asdict()} for h in summary.top()]
    if (
        isinstance(summary, sw.Coreset)
        and summary.n
        and type(summary.problem) is sw.problems.KMeans
    ):
        from seawall.cli._cluster_view import cluster_facts

        facts |= cluster_facts(summary)
    return facts


def summary_lines(summary: Summary) -> Iterator[str]:
    facts = summary_facts(summary)
    yield inert(repr(summary))
    yield from textwrap.wrap(str(summary.guarantee), WIDTH)
    if "distinct" in facts:
        yield from ["", f"distinct items: {figures.estimate(sw.Estimate(**facts['distinct']))}"]
    if "centers" in facts:
        from seawall.cli._cluster_view import cluster_lines

        yield from ["", *cluster_lines(facts)]
    if facts.get("quantiles"):
        rows = [[q, figures.number(value)] for q, value in facts["quantiles"].items()]
        yield from ["", *table_lines([["share", "quantile"], *rows], "<>")]
    if facts.get("top"):
        rows = [
            [
                shortened(figures.item(h["item"]), WIDTH),
                figures.bounds(*list(h["count"].values())[1:]),
            ]
            for h in facts["top"]
        ]
        yield from ["", *table_lines([["item", "count"], *rows], "<>")]
