"""How many rows the check needs, by the core-SVP estimate of lattice attacks."""

import math

from seawall.core._arguments import whole_number

MODULUS_BITS = 64
USUAL_SECURITY_BITS = 128
USUAL_MAX_MASS = 2**40
LARGEST_MAX_MASS = 2**59  # so that every count has its own residue modulo 2**61 - 1

_BITS_PER_BLOCK_SIZE = 0.292


def sis_rows(security_bits: int = USUAL_SECURITY_BITS, max_mass: int = USUAL_MAX_MASS) -> int:
    """The 64-bit words in the check that every recovery summary keeps.

    To forge an answer is to find a vector of length up to ``2 * max_mass`` that the check maps
    to zero. With this many rows, the best known lattice attack takes ``2**security_bits`` steps.
    That is an estimate, and has had no outside audit.

    >>> import seawall as sw
    >>> sw.sis_rows()
    1222
    """
    security_bits = whole_number("security_bits", security_bits, 32, 256)
    length_bits = math.log2(2 * whole_number("max_mass", max_mass, 1, LARGEST_MAX_MASS))
    block_size = math.ceil(security_bits / _BITS_PER_BLOCK_SIZE)
    against_lattices = (length_bits / shortest_length_bits(block_size, 1, MODULUS_BITS)) ** 2
    # For a tiny mass, Wagner's generalised birthday search is the quicker attack.
    against_birthdays = security_bits * (length_bits + 1) / MODULUS_BITS
    return math.ceil(max(against_lattices, against_birthdays))


def shortest_length_bits(block_size: int, rows: int, modulus_bits: float) -> float:
    """The base-2 logarithm of the shortest solution that BKZ finds at this block size."""
    b = block_size
    root_hermite = (b / (2 * math.pi * math.e) * (math.pi * b) ** (1 / b)) ** (1 / (2 * (b - 1)))
    return 2 * math.sqrt(rows * modulus_bits * math.log2(root_hermite))
