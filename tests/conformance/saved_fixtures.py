"""Writes the saved summaries that every later release must load. It never replaces one."""

import lzma
from pathlib import Path

import numpy as np

from seawall.core._format import VERSION
from tests.conformance.cases import CASES

FOLDER = Path(__file__).parents[1] / "saved"
LENGTHS = {"empty": 0, "small": 7, "full": 2500}
LARGEST_PLAIN = 100_000


def saved_bytes(path):
    return lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()


def numbers(length):
    """A stream that no library's generator can change."""
    places = np.arange(length)
    return np.where(places % 3, places * 7919 % 10_007, places % 4)


if __name__ == "__main__":
    for name, case in CASES.items():
        for fullness, length in LENGTHS.items():
            stem = f"v{VERSION}-{name}-{fullness}"
            if not any(FOLDER.glob(f"{stem}.*")):
                summary = case.make()
                summary.update_many(case.column(numbers(length)))
                if len(data := summary.to_bytes()) > LARGEST_PLAIN:
                    (FOLDER / f"{stem}.xz").write_bytes(lzma.compress(data))
                else:
                    (FOLDER / f"{stem}.seawall").write_bytes(data)
