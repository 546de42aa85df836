"""What is fuzzed. Any bytes must give an answer or a SeawallError, and nothing else."""

import contextlib
import copy
import hashlib
import io
import json
import struct
import sys
from unittest import mock

import numpy as np

import seawall as sw
from seawall.core import _format
from seawall.tables._edge_lists import edge_batches
from seawall.tables._numeric_files import numeric_rows
from seawall.tables._profile_files import add_files
from seawall.tables._reading.options import ReadOptions
from seawall.tables._reading.reader import Reading
from tests.conformance.cases import CASES
from tests.conformance.saved_fixtures import FOLDER, saved_bytes
from tests.tables.test_file_forms import FORMS

_LARGEST_SEED = 40_000
_QUERIES = {
    **dict.fromkeys(["estimate", "top", "norm", "matrix", "edges", "current", "to_dict"], ()),
    **dict.fromkeys(["sample", "points", "recover", "guarantee", "nbytes", "__repr__"], ()),
    **dict.fromkeys(["quantile", "quantile_bounds", "rank", "count", "at", "since"], (1,)),
}


def without_envelope(data):
    """The header, a zero byte and the arrays. ``sealed`` makes any such bytes pass the checksum."""
    size = struct.unpack_from("<I", data, 12)[0]
    return data[24 : 24 + size].rstrip() + b"\0" + data[24 + size : -32]


def sealed(contents):
    header, _, arrays = contents.partition(b"\0")
    header += b" " * (-len(header) % 8)
    size = 24 + len(header) + len(arrays) + 32
    body = struct.pack("<8sIIQ", _format.MAGIC, 1, len(header), size) + header + arrays
    return body + hashlib.sha256(body).digest()


def saved_seeds(kind="*"):
    files = map(saved_bytes, sorted(FOLDER.glob(f"v*-{kind}-*")))
    return [without_envelope(data) for data in files if len(data) <= _LARGEST_SEED]


def file_seeds():
    forms = [form.encode() if isinstance(form, str) else form for form in FORMS.values()]
    return [*forms, b"# edges\n1 2 0.5\n2 3 1\n", b'{"a": [1, {"b": null}], "c": 1e400}\n']


def load_and_use(contents):
    """Returns whether the bytes loaded."""
    try:
        summary = sw.from_bytes(sealed(contents))
    except sw.FormatError:
        return False
    _query(summary)
    with contextlib.suppress(sw.SeawallError):
        summary.update_many(CASES[summary._kind].column(np.arange(300)))
    with contextlib.suppress(sw.SeawallError):
        summary.merge(copy.copy(summary))
    _query(summary)
    return True


def _query(summary):
    for name, arguments in _QUERIES.items():
        with contextlib.suppress(sw.SeawallError):
            if hasattr(type(summary), name) and callable(query := getattr(summary, name)):
                query(*arguments)


def read_in_every_way(data):
    """Returns whether the bytes were a table."""
    profile, results = sw.Profile(epsilon=0.2, seed=1), []

    def as_profile(reading):
        add_files(profile, reading)
        json.dumps(profile.to_dict(), allow_nan=False)

    for read in (as_profile, numeric_rows, lambda reading: edge_batches(reading, True)):
        given = ReadOptions(skip_bad_rows=len(data) % 2 == 0)
        with (
            mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(data))),
            contextlib.suppress(sw.InputError),
        ):
            list(read(Reading(["-"], given, lambda note: None)) or ())
            results.append(read)
    return as_profile in results


TARGETS = {"saved": (load_and_use, saved_seeds), "files": (read_in_every_way, file_seeds)}
