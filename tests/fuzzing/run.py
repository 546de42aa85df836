"""Fuzzes with Atheris: ``python -m tests.fuzzing.run saved|files [libFuzzer's flags]``.

Kernels are compiled with bounds checks here, so a stray index is an error and not silent damage.
What it finds, and the inputs that it has grown, go to ``build/fuzz``.
"""

import os
import sys
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "build" / "fuzz"
os.environ.update(NUMBA_BOUNDSCHECK="1", NUMBA_CACHE_DIR=str(FOLDER / "kernels"))

import atheris  # noqa: E402

from tests.fuzzing.targets import TARGETS  # noqa: E402


def instrument():
    """Plain Python only, since Numba cannot compile instrumented code."""
    for name, module in list(sys.modules.items()):
        if name.startswith("seawall."):
            classes = [value for value in vars(module).values() if isinstance(value, type)]
            for holder in (module, *classes):
                for value in vars(holder).values():
                    function = getattr(value, "__func__", value)
                    if type(function) is type(instrument) and function.__module__ == name:
                        atheris.instrument_func(function)


def main():
    name, *flags = sys.argv[1:]
    target, seeds = TARGETS[name]
    (corpus := FOLDER / name).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
        target(seed)  # which also imports and compiles all that is needed
    instrument()
    limits = ["-timeout=60", "-rss_limit_mb=4096", f"-artifact_prefix={FOLDER}/"]
    atheris.Setup([sys.argv[0], str(corpus), *limits, *flags], target)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
