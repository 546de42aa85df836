"""Times whole processes on all cores: start-up, and a profile beside DuckDB's SUMMARIZE."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from tests.flights import flights_path

SEAWALL = Path(sys.executable).with_name("seawall")
SUMMARIZE = (
    "import duckdb, sys; "
    "duckdb.execute(f\"SUMMARIZE FROM read_csv('{sys.argv[1]}', nullstr='NA')\").fetchall()"
)


def measured(command):
    """The seconds that a process takes, and the most memory that it holds, in MiB."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (
        2**20 if sys.platform == "darwin" else 1024
    )


def print_medians(commands, repeats):
    """The commands take turns, after one round to warm up."""
    rounds = [list(map(measured, commands.values())) for _ in range(repeats + 1)][1:]
    for name, runs in zip(commands, zip(*rounds, strict=True), strict=True):
        seconds, memory = map(statistics.median, zip(*runs, strict=True))
        print(f"| {name} | {seconds:.3f} | {memory:.0f} |", flush=True)


def flights_file(folder, copies):
    path = Path(folder, f"flights-{copies}.csv")
    with zipfile.ZipFile(flights_path()) as archive, path.open("wb") as file:
        header, rows = archive.read("flights.csv").split(b"\n", 1)
        file.writelines([header + b"\n", *[rows] * copies])
    return path


def main():
    print("| Process | Seconds | Peak MiB |\n|---|--:|--:|")
    imports = {
        f"`{line}`": [sys.executable, "-c", line] for line in ("import numpy", "import seawall")
    }
    print_medians(imports | {"`seawall --help`": [SEAWALL, "--help"]}, repeats=15)
    with tempfile.TemporaryDirectory() as folder:
        for copies, repeats in ((1, 5), (10, 5), (100, 1)):
            path, rows = flights_file(folder, copies), f"{copies * 336_776:,} rows"
            commands = {f"`seawall profile`, {rows}": [SEAWALL, "profile", path]}
            if copies <= 10:
                commands[f"DuckDB `SUMMARIZE`, {rows}"] = [sys.executable, "-c", SUMMARIZE, path]
            print_medians(commands, repeats)


if __name__ == "__main__":
    main()
