"""Counts the vector instructions in the code that Numba generates for each hot loop."""

import importlib
import re
import sys

import numba
import numpy as np
import pyarrow as pa

import seawall as sw

KERNELS = {
    "core._siphash": ["_hash_words", "_hash_group"],
    "core._points": ["_are_moderate"],
    "core._ordered": ["_float_keys"],
    "counting._binning": ["_counted"],
    "counting._counter_kernels": ["purge"],
    "coresets._quick_nearest": ["_by_product"],
    "coresets._distances": ["_nearest"],
    "linalg._narrow_products": ["gram_of", "lengths_and_gram"],
    "recovery._sis_check": ["_add_columns"],
}
# Arithmetic, and not mere moves, on the registers of AVX, AVX-512 or NEON.
VECTOR = re.compile(
    r"^\s+(?!v?mov|vp?broadcast|vxorps|ld|st)\w+\s.*(%[yz]mm|\bv\d+\.)", re.MULTILINE
)


def exercise():
    rng = np.random.default_rng(0)
    numbers, points = rng.integers(0, 10**9, 70_000), rng.normal(size=(70_000, 16))
    sw.Distinct().update_many(numbers)
    sw.HeavyHitters().update_many(pa.array(numbers.astype(str)))
    sw.Quantiles().update_many(points[:, 0])
    sw.SparseVector(10).update_many(numbers[:100])
    sw.models.KMeans(20).fit(points)
    for summary in (sw.TriangularFactor(), sw.RowSampler()):
        summary.update_many(points)


def assembly(kernel):
    """Cached code has no listing, so it is compiled again with the same options."""
    options = {name: value for name, value in kernel.targetoptions.items() if name != "nopython"}
    again, signature = numba.njit(**options)(kernel.py_func), kernel.signatures[0]
    again.compile(signature)
    return again.inspect_asm(signature)


def main():
    exercise()
    # These two are called only from compiled code, which may have come from the cache.
    for module, name in (("core._siphash", "_hash_mixed"), ("counting._counter_kernels", "add")):
        assembly(getattr(importlib.import_module(f"seawall.{module}"), name))
    print("| Kernel | Vector instructions |\n|---|--:|")
    counts = []
    for module, names in KERNELS.items():
        for name in names:
            kernel = getattr(importlib.import_module(f"seawall.{module}"), name)
            counts.append(len(VECTOR.findall(assembly(kernel))))
            print(f"| `{module}.{name}` | {counts[-1]} |", flush=True)
    sys.exit(0 if all(counts) else "a hot loop is not vectorised")


if __name__ == "__main__":
    main()
