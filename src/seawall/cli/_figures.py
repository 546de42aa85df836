"""Writes values, bounds and histograms in few characters."""

import json
import math
from typing import Any

import numpy as np

from seawall.cli._terminal import can_show, inert
from seawall.core._answers import Estimate
from seawall.counting._quantiles import Quantiles

_BARS, _ASCII_BARS = " ▁▂▃▄▅▆▇█", " .:-=+*#@"


def count(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.2f}"


def bounds(lower: float, upper: float) -> str:
    return count(lower) if lower == upper else f"{count(lower)}..{count(upper)}"


def estimate(answer: Estimate[Any]) -> str:
    """The value, with a margin that covers both bounds."""
    margin = max(answer.upper - answer.value, answer.value - answer.lower)
    sign = "±" if can_show("±") else "+-"
    return f"{count(answer.value)} {sign}{count(margin)}" if margin else count(answer.value)


def number(value: Any) -> str:
    """A quantile as JSON holds it. Floats keep six digits, or all of those before the point."""
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"


def item(value: Any) -> str:
    """An item as JSON holds it, in quotes if its ends could not be seen otherwise."""
    if not isinstance(value, str):
        return inert(json.dumps(value, ensure_ascii=False))
    return inert(value if value and value == value.strip() else f'"{value}"')


def histogram(quantiles: Quantiles, bins: int) -> str:
    """Bins of equal width from the least number to the greatest. Few integers get one each."""
    low, high = (float(quantiles.quantile(q)) for q in (0, 1))
    if not (math.isfinite(low) and math.isfinite(high)) or low == high:
        return ""
    steps = np.linspace(0, 1, bins + 1)[1:-1]
    edges = low * (1 - steps) + high * steps
    if high - low < bins and not np.any(quantiles.quantile(np.linspace(0, 1, 101)) % 1):
        edges = np.arange(low, high) + 0.5
    shares = np.diff([0, *quantiles.rank(edges).value, 1])
    bars = _BARS if can_show(_BARS) else _ASCII_BARS
    heights = np.ceil(shares / shares.max() * (len(bars) - 1)).astype(int)
    return "".join(bars[height] for height in heights)
