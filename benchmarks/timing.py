"""Times rivals in turn, so that a busy moment on the machine falls on all of them alike."""

import statistics
import time
from collections.abc import Callable
from typing import Any, NamedTuple

REPEATS = 9


class Entrant(NamedTuple):
    """``run`` does the whole job and gives an answer, which ``Race.error`` judges untimed."""

    name: str
    run: Callable[[], Any]
    target: float | None = None  # the least speed-up that seawall aims for over this peer


class Race(NamedTuple):
    job: str
    items: int
    ours: Callable[[], Any]
    peers: list[Entrant]
    error: Callable[[Any], float]


def median_seconds(runs):
    times = [[] for _ in runs]
    for _ in range(REPEATS):
        for run, taken in zip(runs, times, strict=True):
            start = time.perf_counter()
            run()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


HEADER = (
    "| Job | Peer | seawall, ns | Peer, ns | Speed-up | Target | Error | Peer's error |\n"
    "|---|---|--:|--:|--:|---|--:|--:|"
)


def table_rows(race):
    """A row of Markdown for each peer. The run that finds the errors is also the warm-up."""
    runs = [race.ours, *(peer.run for peer in race.peers)]
    our_error, *errors = (race.error(run()) for run in runs)
    ours, *times = (seconds * 1e9 / race.items for seconds in median_seconds(runs))
    for peer, theirs, error in zip(race.peers, times, errors, strict=True):
        target = ""
        if peer.target is not None:
            target = f"{peer.target:.2g}, {'met' if theirs / ours >= peer.target else 'MISSED'}"
        yield (
            f"| {race.job} | {peer.name} | {ours:.1f} | {theirs:.1f} | {theirs / ours:.2f} "
            f"| {target} | {our_error:.2%} | {error:.2%} |"
        )
