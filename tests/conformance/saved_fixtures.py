"""Writes the saved summaries that every later release must load. It never replaces one."""

from pathlib import Path

import numpy as np

from seawall.core._format import VERSION
from tests.conformance.cases import CASES

FOLDER = Path(__file__).parents[1] / "saved"
LENGTHS = {"empty": 0, "small": 7, "full": 2500}


def numbers(length):
    """A stream that no library's generator can change."""
    places = np.arange(length)
    return np.where(places % 3, places * 7919 % 10_007, places % 4)


if __name__ == "__main__":
    for name, case in CASES.items():
        for fullness, length in LENGTHS.items():
            if not (path := FOLDER / f"v{VERSION}-{name}-{fullness}.seawall").exists():
                summary = case.make()
                summary.update_many(case.column(numbers(length)))
                path.write_bytes(summary.to_bytes())
