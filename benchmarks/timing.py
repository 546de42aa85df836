"""Times rivals in turn, so that a busy moment on the machine falls on all of them alike."""

import pickle
import statistics
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import seawall as sw

REPEATS = 9
HEADER = (
    "| Job | Peer | ns | Peer's | Speed-up | Target | Error | Peer's | KiB | Peer's |\n"
    "|---|---|--:|--:|--:|---|--:|--:|--:|--:|"
)


class Finish(NamedTuple):
    """What a run ends with. Both parts are judged untimed."""

    answer: Any
    state: Any = None  # whatever it would need to go on; None if the peer does not show it


class Entrant(NamedTuple):
    name: str
    run: Callable[[], Finish]
    target: float | None = None  # the least speed-up that seawall aims for over this peer


class Race(NamedTuple):
    job: str
    items: int
    ours: Callable[[], Finish]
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


def saved(state):
    if isinstance(state, sw.Summary):
        return state.to_bytes()
    for method in ("serialize_compact", "serialize"):
        if hasattr(state, method):
            return getattr(state, method)()
    return pickle.dumps(state)


def judged(race, finish):
    size = "" if finish.state is None else f"{len(saved(finish.state)) / 1024:,.1f}"
    return f"{race.error(finish.answer):z.2%}", size


def table_rows(race):
    """A row for the fastest peer, and for any other with a target. Judging is the warm-up."""
    runs = [race.ours, *(peer.run for peer in race.peers)]
    (our_error, our_size), *verdicts = (judged(race, run()) for run in runs)
    ours, *times = (seconds * 1e9 / race.items for seconds in median_seconds(runs))
    job = race.job
    for theirs, peer, (error, size) in sorted(zip(times, race.peers, verdicts, strict=True)):
        target = ""
        if peer.target is not None:
            target = f"{peer.target:.2g}, {'met' if theirs / ours >= peer.target else 'MISSED'}"
        if job or target:
            yield (
                f"| {job} | {peer.name} | {ours:,.1f} | {theirs:,.1f} | {theirs / ours:.2f} "
                f"| {target} | {our_error} | {error} | {our_size} | {size} |"
            )
        job = ""
