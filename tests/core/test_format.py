import hashlib
import json
import pickle
import struct

import numpy as np
import pytest

import seawall as sw
from seawall.core import _format


def sealed(header, arrays=b"", version=1):
    """Bytes built from the description in docs/format.md."""
    header += b" " * (-len(header) % 8)
    size = 24 + len(header) + len(arrays) + 32
    body = struct.pack("<8sIIQ", b"\x89SEAWALL", version, len(header), size) + header + arrays
    return body + hashlib.sha256(body).digest()


def test_the_layout_is_as_documented():
    tree = {"a": np.array([1, 2, 3], np.uint8), "b": [np.array([-1]), 0.5]}
    header = {"a": {"$array": ["u1", [3], 0]}, "b": [{"$array": ["i8", [1], 8]}, 0.5]}
    data = sealed(
        json.dumps(header, separators=(",", ":")).encode(), b"\1\2\3" + bytes(5) + b"\xff" * 8
    )
    assert _format.pack(tree) == data
    np.testing.assert_equal(_format.unpack(data), tree)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "cut short"),
        (b"name,age\n" * 20, "not a saved seawall summary"),
        (pickle.dumps(list(range(99))), "not a saved seawall summary"),
        (sealed(b"{}") + b"\0", "claims"),
        (sealed(b"{}", version=2), "version 2.*newer seawall"),
        (sealed(b'{"kind":"os.system"}'), "newer seawall"),
        (sealed(b'{"kind":"Quantiles","parameters":{"epsilon":1e-300}}'), "parameters"),
        (sealed(b'{"a":{"$array":["u8",[99999999999999],0]}}'), "larger than the file"),
        (sealed(b'{"a":{"$array":["O8",[0],0]}}'), "described wrongly"),
        (sealed(b'{"a":NaN}'), "unreadable"),
        (sealed(b"[" * 100_000), "unreadable"),
        (sealed(b"{}", bytes(8)), "belong to no array"),
        (struct.pack("<8sIIQ", b"\x89SEAWALL", 1, 8, 2**63) + bytes(64), "claims"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bytes_that_are_not_a_summary_are_refused(data, cause, tmp_path):
    with pytest.raises(sw.FormatError, match=cause):
        sw.from_bytes(data)
    (tmp_path / "saved").write_bytes(data)
    with pytest.raises(sw.FormatError, match=f"saved: .*{cause}"):
        sw.load(tmp_path / "saved")


def test_a_path_given_for_bytes_is_refused():
    with pytest.raises(sw.InputError, match=r"load\(\) takes a path"):
        sw.from_bytes("saved.seawall")


def test_a_pickle_names_nothing_private():
    assert b"seawall.core" not in pickle.dumps(sw.Quantiles())
