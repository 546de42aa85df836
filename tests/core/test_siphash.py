import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seawall.core._keys import Keys
from seawall.core._siphash import hash_keys

# SipHash-1-3 of the bytes 0, 1, ... under the key 0, 1, ..., 15, by the length of the message.
REFERENCE = {
    1: "93ca577df39bf4c9",
    2: "4dd4c74d029bcb82",
    3: "fbf7dde7b80af88b",
    4: "2883d388605775cf",
    7: "4011b19b987d92d3",
    8: "8e9a298d11959036",
    9: "e43d066cb38ea425",
    15: "5699512a6dd820d3",
    63: "a8b3bbb76290199d",
}
MASK = 2**64 - 1


def plain_siphash(key, message):
    k0, k1 = int.from_bytes(key[:8], "little"), int.from_bytes(key[8:], "little")
    text = b"somepseudorandomlygeneratedbytes"
    v = [k ^ int.from_bytes(text[8 * i : 8 * i + 8]) for i, k in enumerate((k0, k1, k0, k1))]

    def rotated(word, bits):
        return (word << bits | word >> 64 - bits) & MASK

    def mix():
        for a, b, bits in ((0, 1, 13), (2, 3, 16), (0, 3, 21), (2, 1, 17)):
            v[a] = v[a] + v[b] & MASK
            v[b] = rotated(v[b], bits) ^ v[a]
            if b == 1:
                v[a] = rotated(v[a], 32)

    padded = message + bytes(7 - len(message) % 8) + bytes([len(message) % 256])
    for word in np.frombuffer(padded, "<u8").tolist():
        v[3] ^= word
        mix()
        v[0] ^= word
    v[2] ^= 0xFF
    for _ in range(3):
        mix()
    return v[0] ^ v[1] ^ v[2] ^ v[3]


@pytest.mark.parametrize("length", REFERENCE)
def test_reference_vectors(length):
    key, message = bytes(range(16)), bytes(range(length))
    expected = int.from_bytes(bytes.fromhex(REFERENCE[length]), "little")
    keys = Keys.of(message[-1], [0], [length - 1], np.frombuffer(message[:-1], np.uint8))
    assert hash_keys(key, keys)[0] == plain_siphash(key, message) == expected


WORDS = st.tuples(st.integers(0, 12), st.integers(-(2**63), 2**63 - 1))
BLOBS = st.tuples(st.integers(16, 20), st.binary(max_size=20) | st.binary(min_size=250))


@given(st.binary(min_size=16, max_size=16), st.lists(WORDS, max_size=40) | st.lists(WORDS | BLOBS))
def test_kernels_match_the_plain_twin(key, items):
    check_against_the_plain_twin(key, items)


@pytest.mark.parametrize("longest", [1, 7, 8, 20, 300])
def test_long_columns_of_blobs_match_the_plain_twin(rng, longest):
    items = [(17, rng.bytes(size)) for size in rng.integers(0, longest + 1, 700)]
    items[100], items[400] = (0, -5), (16, rng.bytes(2000))
    check_against_the_plain_twin(rng.bytes(16), items)


def check_against_the_plain_twin(key, items):
    messages = [
        (p.to_bytes(8, "little", signed=True) if isinstance(p, int) else p) + bytes([tag])
        for tag, p in items
    ]
    expected = [plain_siphash(key, message) for message in messages]
    assert hash_keys(key, Keys.from_encoded(items)).tolist() == expected
