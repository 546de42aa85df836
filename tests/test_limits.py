"""Past a limit, the refusal names it, and comes before any large allocation."""

import gzip
import json
import resource
import subprocess
import sys

import pytest

CAP = 4 << 30

# What is asked for, and what the error must say.
CALLS = {
    "sw.Distinct(1e-9)": "0.0005",
    "sw.Profile(epsilon=1e-9)": "0.0005",
    "sw.Quantiles(1e-12)": "1e-05",
    "sw.HeavyHitters(1e-12)": "1e-07",
    "sw.Reservoir(10**12)": "2,147,483,648",
    "sw.Reservoir.sized(sw.ranges.Prefixes(2**64), 1e-9, 0.01)": "0.0001",
    "sw.Coreset(sw.problems.KMeans(2), size=10**12)": "10,000,000",
    "sw.Coreset(sw.problems.KMeans(2), 1e-9)": "0.001",
    "sw.Coreset(sw.problems.KMeans(2)).update([0.0] * 20_000)": "16,384",
    "sw.Coreset(sw.problems.KMeans(2)).update([1e200])": "1e+100",
    "sw.TriangularFactor().update([0.0] * 16_000)": "4,096",
    "sw.RowSampler(0.5).update([0.0] * 16_000)": "4,096",
    "sw.RowSampler(1e-9)": "0.001",
    "sw.FrequentDirections(2, 1e-12)": "1e-06",
    "sw.CutSparsifier(1e-9)": "0.001",
    "sw.Moment(2, 0.002)": "2 GiB",
    "sw.Moment(2, 1e-9)": "0.001",
    "sw.Moment(2, flips=10**9)": "100,000",
    "sw.L2HeavyHitters(0.001)": "2 GiB",
    "sw.classic.AMS(1e-7)": "2 GiB",
    "sw.classic.CountMin(1e-12)": "1e-08",
    "sw.Window(sw.Distinct(), size=10**12, panes=10**9)": "10,000",
    "sw.SparseVector(10**12)": "1,000,000",
    "sw.SparseVector(1, key_bytes=10**9)": "256",
    "sw.SparseVector(1).update('longer than a word')": "key_bytes",
    "sw.LowRankMatrix((10**6, 10**6), 2)": "134,217,728",
    "sw.LowRankTensor((10**4,) * 3, 2)": "2,097,152",
    "sw.Profile().update({str(name): 1 for name in range(20_000)})": "16,384",
    "sw.Distinct().update(functools.reduce(lambda inner, _: (inner,), range(10**4), 1))": "32",
    "sw.HeavyHitters().update_many([1, 2], [2**62, 2**62])": "2**63",
}

PROGRAM = """
import functools, json, sys, seawall as sw
said = {}
for call in json.load(sys.stdin):
    try:
        said[call] = f"accepted: {eval(call)!r}"
    except (sw.InputError, MemoryError) as error:
        said[call] = f"{type(error).__name__}: {error}"
print(json.dumps(said))
"""


def capped(*arguments, **settings):
    return subprocess.run(
        [sys.executable, *arguments],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
        capture_output=True,
        text=True,
        **settings,
    )


def test_each_limit_of_the_library_is_named():
    run = capped("-c", PROGRAM, input=json.dumps(list(CALLS)), check=True)
    said = json.loads(run.stdout)
    assert list(said) == list(CALLS)
    unnamed = {
        call: message
        for call, message in said.items()
        if not message.startswith("InputError") or CALLS[call] not in message
    }
    assert not unnamed


def endless_line(start):
    """Six gigabytes with no line end, in a few megabytes."""
    return gzip.compress(start) + gzip.compress(b"x" * (16 << 20)) * 384


FILES = {
    "a long header": (lambda: endless_line(b""), "64 MiB"),
    "a long row": (lambda: endless_line(b"a,b\n" + b"1,2\n" * 100), "64 MiB"),
    "a long JSON line": (lambda: endless_line(b'{"a": 1}\n{"a": "'), "64 MiB"),
    "many columns": (lambda: (b"1," * 100_000 + b"1\n") * 2, "16,384"),
    "deep JSON": (lambda: b'{"a":' + b"[" * 10**6 + b"]" * 10**6 + b"}\n", "nested too deeply"),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_limit_of_a_file_is_named(folder, kind):
    contents, limit = FILES[kind]
    (folder / "data").write_bytes(contents())
    run = capped("-m", "seawall", "profile", "data")
    assert (run.returncode, run.stdout) == (2, "")
    assert limit in run.stderr
