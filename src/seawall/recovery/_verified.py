"""What the recovery summaries share: the check, its budget, and the three outcomes."""

import copy
from abc import abstractmethod
from typing import Any, ClassVar, Generic, Self, TypeVar

import numpy as np

from seawall.core._answers import Guarantee, Recovery
from seawall.core._arguments import whole_number
from seawall.core._errors import BudgetError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._signed_summary import LinearSummary
from seawall.core._weights import MAX_TOTAL
from seawall.recovery._sis_check import SisMatrix
from seawall.recovery._sis_sizing import USUAL_MAX_MASS, USUAL_SECURITY_BITS, sis_rows

Value = TypeVar("Value")

_USUAL = {"security_bits": USUAL_SECURITY_BITS, "max_mass": USUAL_MAX_MASS, "public_seed": 0}


class Verified(LinearSummary[Array], Generic[Value]):
    """A decoder proposes an input, and the check says whether it is the one that was sent."""

    _sums_dtype: ClassVar[str]
    _sums: Array  # what the decoder reads

    def __init__(self, security_bits: int, max_mass: int, public_seed: int) -> None:
        super().__init__()
        rows = sis_rows(security_bits, max_mass)
        self._security_bits, self._most_mass = int(security_bits), int(max_mass)
        self._public_seed = whole_number("public_seed", public_seed, 0, 2**256 - 1)
        self._matrix = SisMatrix(rows, self._public_seed)
        self._check = np.zeros(rows, np.uint64)
        self._outcome: Recovery[Value] | None = None

    @property
    def guarantee(self) -> Guarantee:
        return verified_guarantee(self._promise(), self._security_bits)

    def recover(self) -> Recovery[Value]:
        """Decode the summary and check the result. The class says what the value is."""
        status, value = self._recovered()
        return Recovery(status, copy.copy(value) if type(value) is dict else copy.deepcopy(value))

    @abstractmethod
    def _promise(self) -> str: ...

    @abstractmethod
    def _own_parameters(self) -> dict[str, Any]: ...

    @abstractmethod
    def _decode(self) -> Recovery[Value]:
        """Say "recovered" only of a candidate for which ``_matches`` holds."""

    @abstractmethod
    def _combined(self, first: Array, second: Array, sign: int) -> Array:
        """The decoder's sums for one input plus or minus another."""

    @abstractmethod
    def _are_possible(self, sums: Array) -> bool: ...

    def _recovered(self) -> Recovery[Value]:
        with self._settled():
            if self._outcome is None:
                self._outcome = self._decode()
            return self._outcome

    def _include(self, sums: Array, check: Array, sign: int = 1) -> None:
        """Both parts change in one step, so that an interrupt cannot come between them."""
        self._sums, self._check, self._outcome = (
            self._combined(self._sums, sums, sign),
            self._check + check if sign > 0 else self._check - check,
            None,
        )

    def _matches(self, positions: Array, counts: Array) -> bool:
        """A long candidate proves nothing: only short vectors are hard to hide from the check."""
        if np.abs(counts.astype(np.float64)).sum() > MAX_TOTAL / 2:
            return False
        if int(np.abs(counts).sum()) > self._mass:
            return False
        return np.array_equal(self._matrix.times(positions, counts), self._check)

    def _check_mass(self, mass: int) -> None:
        if mass > self._most_mass:
            raise BudgetError(
                f"the total of all weights, deletions included, would be {mass:,}, and past "
                f"max_mass={self._most_mass:,} the check could be forged"
            )

    def _parameters(self) -> dict[str, Any]:
        return self._own_parameters() | {
            "security_bits": self._security_bits,
            "max_mass": self._most_mass,
            "public_seed": self._public_seed,
        }

    def _shown_parameters(self) -> dict[str, Any]:
        return unusual(self._parameters())

    def _merge(self, other: Self) -> None:
        self._include(other._sums, other._check)

    def _negate(self) -> None:
        sums, check = self._sums, self._check
        self._sums, self._check = np.zeros_like(sums), np.zeros_like(check)
        self._include(sums, check, -1)

    def _nbytes(self) -> int:
        return int(self._sums.nbytes + self._check.nbytes)

    def _state(self) -> dict[str, Any]:
        return {"sums": self._sums.ravel(), "check": self._check}

    def _restore(self, state: Fields) -> None:
        sums = state.array("sums", self._sums_dtype, length=self._sums.size)
        check = state.array("check", "u8", length=len(self._check))
        require(self._are_possible(sums.reshape(self._sums.shape)), "a sum is out of range")
        require(self._mass or not (sums.any() or check.any()), "it has sums and no mass")
        self._sums, self._check, self._outcome = sums.reshape(self._sums.shape), check, None


def verified_guarantee(promise: str, security_bits: int, also: str = "") -> Guarantee:
    return Guarantee(
        epsilon=0.0,
        delta=0.0,
        adversary="white-box",
        basis="computational",
        statement=(
            f"{promise}, unless someone {also}solves a short integer solution problem that is "
            f"estimated to take 2**{security_bits} steps."
        ),
    )


def unusual(parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters, less those of the check that are at their defaults."""
    return {k: v for k, v in parameters.items() if v is not None and v != _USUAL.get(k)}
