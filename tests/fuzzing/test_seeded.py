"""A quick and repeatable version of ``make fuzz``."""

import io
import random
import re
import zipfile

import pytest

from tests.conformance.cases import CASES
from tests.fuzzing import targets

NUMBERS = [b"0", b"1", b"-1", b"2", b"255", b"0.5", b"1e308", b"1e-300", b"%d" % 2**62, b"null"]
MARKS = [b'"', b",", b";", b"\n", b"\r", b"\0", b"\xff", b"{", b"[", b"-", b".", b"9" * 30]


def mutated(data, chance):
    for _ in range(chance.randint(1, 3)):
        at, way = chance.randrange(len(data) + 1), chance.randrange(6)
        numbers = list(re.finditer(rb"-?\d[\d.e-]*", data.partition(b"\0")[0]))
        if way < 2 and numbers:
            start, end = chance.choice(numbers).span()
            data = data[:start] + chance.choice(NUMBERS) + data[end:]
        elif way < 5:
            data = data[:at] + chance.choice([chance.randbytes(1), *MARKS[:7]]) + data[at + 1 :]
        else:
            data = data[:at] + chance.choice(MARKS) + data[at + chance.randrange(9) :]
    return data


def outcomes(target, seeds, trials, seed=0):
    chance = random.Random(seed)
    return [target(mutated(chance.choice(seeds), chance)) for _ in range(trials)]


@pytest.mark.parametrize("kind", CASES)
def test_saved_bytes_are_refused_or_usable(kind):
    seeds = targets.saved_seeds(kind)
    assert all(map(targets.load_and_use, seeds))
    assert not all(outcomes(targets.load_and_use, seeds, 100))


def test_files_are_refused_or_read():
    assert set(outcomes(targets.read_in_every_way, targets.file_seeds(), 600)) == {False, True}


def test_a_zip_of_an_unknown_version_is_refused():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("table.csv", "a,b\n1,2\n")
        archive.filelist[0].extract_version = 111
    assert not targets.read_in_every_way(file.getvalue())
