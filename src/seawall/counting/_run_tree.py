"""Merge-and-reduce over runs, with an error budget that no stream can use up.

Values wait in a buffer. A full buffer becomes a run on level 0, and four runs on one level become
one on the next. Making a run on level ``l`` may add ``tolerance(l)`` times its weight to its
error, and the tolerances of all levels add up to less than epsilon. The shape depends only on
how many values have come, so merges in any order meet the same bounds on error and on size. A long
batch goes straight to level 1 or 2, within the tolerances of the levels that it skips.
"""

import math
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._weights import Weights, scaled_weights, total_weight
from seawall.counting._binning import binned_run
from seawall.counting._runs import Run, block_run, combined, exact_run, scaled, thinned

_FAN_IN = 4
_EVEN_LEVELS = 6  # enough for 16 million values at the default epsilon
_EVEN_SHARE = 0.13
_WORTH_BINNING = 16_384
_NO_KEYS = np.empty(0, np.int64)


class RunTree:
    def __init__(self, epsilon: float) -> None:
        self._epsilon = epsilon
        self.block = max(256, 1 << math.ceil(math.log2(40 / epsilon)))
        self._levels: list[list[Run]] = []
        self._keys = _NO_KEYS
        self._weights: Weights = None
        self._waiting = 0
        self._all_runs: list[Run] | None = None  # the levels as at most one run
        self._view: Run | None = None

    def tolerance(self, level: int) -> float:
        if level < _EVEN_LEVELS:
            return self._epsilon * _EVEN_SHARE
        # The sum of 4 / ((j + 4) * (j + 5)) over all j is 1.
        j = level - _EVEN_LEVELS
        return self._epsilon * (1 - _EVEN_LEVELS * _EVEN_SHARE) * 4 / ((j + 4) * (j + 5))

    def add(self, keys: Array, weights: Weights) -> None:
        self._view = None
        start = self._add_long_stretches(keys) if weights is None else 0
        while start < len(keys):
            end = start + self.block - self._waiting
            part = keys[start:end], None if weights is None else weights[start:end]
            start = end
            if len(part[0]) < self.block:
                self._hold(*part)
                if self._waiting < self.block:
                    return
                part = self._buffer()
                self._keys, self._weights, self._waiting = _NO_KEYS, None, 0
            self._place(block_run(*part, self.tolerance(0)), 0)

    def _add_long_stretches(self, keys: Array) -> int:
        """Returns how many keys went in."""
        start = 0
        for level in (2, 1):
            length = self.block * _FAN_IN**level
            while len(keys) - start >= max(length, _WORTH_BINNING):
                run = binned_run(keys[start : start + length], self.tolerance(0))
                self._place(thinned(run, self.tolerance(level)), level)
                start += length
        return start

    def merge(self, other: Self) -> None:
        for level, runs in enumerate(other._levels):
            for run in runs:
                self._place(run, level)
        self.add(*other._buffer())

    def view(self) -> Run:
        """Everything as one run. The tree must not be empty."""
        if self._all_runs is None:
            self._all_runs = [combined(self._runs())] if self._runs() else []
        if self._view is None:
            waiting = [exact_run(*self._buffer())] if self._waiting else []
            self._view = combined(self._all_runs + waiting)
        return self._view

    def held_keys(self) -> Array:
        return np.concatenate([self._buffer()[0], *(run.keys for run in self._runs())])

    def rekey(self, change: Callable[[Array], Array]) -> None:
        """Pass every key through a function that never reverses two of them."""
        self._keys = change(self._buffer()[0])
        for runs in self._levels:
            for i, run in enumerate(runs):
                keys = change(run.keys)
                last_of_equals = np.append(keys[1:] != keys[:-1], True)
                runs[i] = Run(keys[last_of_equals], run.cumulative[last_of_equals], run.error)
        self._weights = self._buffer()[1]
        self._all_runs = self._view = None

    def scale(self, factor: float, total: float) -> None:
        self._levels = [[scaled(run, factor, total) for run in runs] for runs in self._levels]
        self._keys, weights = self._buffer()
        weights = np.ones(self._waiting) if weights is None else weights
        self._weights = scaled_weights(weights, factor, total)
        self._all_runs = self._view = None

    @property
    def nbytes(self) -> int:
        buffer = self._keys.nbytes + (0 if self._weights is None else self._weights.nbytes)
        return buffer + sum(run.keys.nbytes + run.cumulative.nbytes for run in self._runs())

    def _runs(self) -> list[Run]:
        return [run for runs in self._levels for run in runs]

    def _buffer(self) -> tuple[Array, Weights]:
        weights = None if self._weights is None else self._weights[: self._waiting]
        return self._keys[: self._waiting], weights

    def _hold(self, keys: Array, weights: Weights) -> None:
        start, end = self._waiting, self._waiting + len(keys)
        if end > len(self._keys):
            room = min(self.block, 2 * end)
            self._keys = np.resize(self._keys, room)
            self._weights = None if self._weights is None else np.resize(self._weights, room)
        if weights is not None:
            earlier = np.ones(len(self._keys), np.int64) if self._weights is None else self._weights
            self._weights = earlier.astype(np.result_type(earlier, weights), copy=False)
        self._keys[start:end] = keys
        if self._weights is not None:
            self._weights[start:end] = 1 if weights is None else weights
        self._waiting = end

    def _place(self, run: Run, level: int) -> None:
        self._all_runs = self._view = None
        while len(self._levels) <= level:
            self._levels.append([])
        runs = self._levels[level]
        runs.append(run)
        if len(runs) == _FAN_IN:
            pairs = combined(runs[:2]), combined(runs[2:])
            self._levels[level] = []
            self._place(thinned(combined(pairs), self.tolerance(level + 1)), level + 1)

    def state(self) -> dict[str, Any]:
        keys, weights = self._buffer()
        runs = [
            {"level": level, **run._asdict()}
            for level, runs in enumerate(self._levels)
            for run in runs
        ]
        has_weights = weights is not None and (weights != 1).any()
        return {
            "keys": keys.copy(),
            "weights": weights.copy() if weights is not None and has_weights else None,
            "runs": runs,
        }

    def restore(self, fields: Fields, n: int | float, arrivals: int) -> None:
        """Fill an empty tree from a state that should hold this weight and this many values."""
        keys = fields.array("keys", "i8", length=arrivals % self.block)
        weights = None
        if fields.has("weights"):
            weights = fields.array("weights", "i8", "f8", length=len(keys))
            require(((weights > 0) & (weights <= 2.0**63)).all(), "a weight is out of range")
        total = total_weight(weights, len(keys))
        blocks = arrivals // self.block
        while _FAN_IN ** len(self._levels) <= blocks:
            self._levels.append([])
        for part in fields.parts("runs"):
            level = part.count("level", most=len(self._levels) - 1)
            self._levels[level].append(run := self._restore_run(part))
            total += run.total
        for level, runs in enumerate(self._levels):
            require(len(runs) == blocks // _FAN_IN**level % _FAN_IN, "it has the wrong runs")
        agrees = total == n if isinstance(total, int) and isinstance(n, int) else None
        require(
            math.isclose(total, n, rel_tol=1e-3) if agrees is None else agrees,
            "its weights do not add up to its total",
        )
        self._hold(keys, weights)

    def _restore_run(self, fields: Fields) -> Run:
        keys = fields.array("keys", "i8")
        sums = fields.array("cumulative", "i8", "f8", length=len(keys))
        require(len(keys) and (keys[1:] > keys[:-1]).all(), "a run's values are out of order")
        rising = sums[0] > 0 and (sums[1:] >= sums[:-1]).all() and sums[-1] <= 2.0**63
        require(rising, "a run's weights are out of order")
        run = Run(keys, sums, fields.weight("error"))
        require(run.error <= self._epsilon * run.total, "a run's error is beyond epsilon")
        return run
