"""Random routing, under which each server's share represents the whole stream."""

import copy
import math
import threading
from typing import Any

import numpy as np

from seawall.core._answers import Guarantee
from seawall.core._arguments import small_share, whole_number
from seawall.core._coins import CoinSource
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.sampling import _theorems as theorems
from seawall.sampling._families import DEFAULT, Ranges, checked_ranges
from seawall.sampling._intake import sample_pieces

MOST_SERVERS = 2**24


class Router:
    """Sends each item to a server chosen by a fresh coin.

    What each server gets is then a Bernoulli sample, so it represents the stream even if the sender
    sees every choice. Routing by a hash or in turn does not. An item must be settled before it is
    routed, and must then go where it is sent.

    Args:
        servers: How many there are. They are numbered from 0.
        ranges: The family that the guarantee covers. By default, the prefixes of 64-bit values.
        delta: The chance that the guarantee fails for any of the servers.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import seawall as sw
    >>> router = sw.Router(4, ranges=sw.ranges.Prefixes(2**32))
    >>> router.route("a query") in range(4)
    True
    >>> router.length_for(epsilon=0.05)
    472936
    """

    def __init__(
        self,
        servers: int,
        *,
        ranges: Ranges | int | None = None,
        delta: float = 0.01,
        seed: int | None = None,
    ) -> None:
        if whole_number("servers", servers, smallest=1) > MOST_SERVERS:
            raise InputError(f"servers must be at most {MOST_SERVERS:,}")
        self._ranges = DEFAULT if ranges is None else checked_ranges(ranges)
        self._delta = small_share("delta", delta, theorems.SMALLEST_DELTA)
        self._coins = CoinSource(seed)
        self._loads = np.zeros(servers, np.int64)
        self._lock = threading.Lock()

    @property
    def loads(self) -> Array:
        """How many items each server has been sent."""
        with self._lock:
            return self._loads.copy()

    @property
    def n(self) -> int:
        """How many items have been routed."""
        return int(self.loads.sum())

    @property
    def guarantee(self) -> Guarantee:
        """The promise for the items routed so far."""
        n = self.n
        epsilon = theorems.earned_epsilon(self._cost, n) if len(self._loads) > 1 else 0.0
        return Guarantee(
            epsilon=epsilon,
            delta=self._delta,
            adversary="oblivious" if self._coins.seeded else "white-box",
            basis="proved",
            statement=(
                f"With probability at least 1 - {self._delta:g}, at a length of {n:,} that was "
                f"fixed in advance, every server's share of each range in {self._ranges} is within "
                f"{epsilon:.3g} of the stream's."
            ),
        )

    def length_for(self, epsilon: float) -> int:
        """How many items it takes for the guarantee to reach this error."""
        epsilon = small_share("epsilon", epsilon, theorems.SMALLEST_EPSILON)
        return math.ceil(self._cost / epsilon**2) if len(self._loads) > 1 else 1

    def route(self, item: Any) -> int:
        """The server for one item."""
        return int(self._draw(1)[0])

    def route_many(self, items: Any) -> Array:
        """The server for each item of a batch, or for each row of a table."""
        return self._draw(sum(map(len, sample_pieces(items))))

    def __repr__(self) -> str:
        return f"Router(servers={len(self._loads)}, n={self.n})"

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            return {name: copy.copy(v) for name, v in vars(self).items() if name != "_lock"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    @property
    def _cost(self) -> float:
        servers = len(self._loads)
        return servers * theorems.bernoulli_cost(self._ranges.log_count, self._delta / servers)

    def _draw(self, count: int) -> Array:
        with self._lock:
            chosen = self._coins.fresh().below(np.full(count, len(self._loads)))
            np.add.at(self._loads, chosen, 1)
        return chosen
