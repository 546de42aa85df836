"""The workers that ``--jobs`` and ``--scheduler`` ask for."""

import contextlib
import importlib.util
import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor

from seawall.core._errors import InputError

_CONNECT_SECONDS = 10


@contextlib.contextmanager
def workers(jobs: int | None, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """A pool, and how many tasks keep it busy."""
    if scheduler is not None:
        with _dask_cluster(scheduler) as pool:
            yield pool
        return
    assert jobs is not None
    # Ctrl-C is for the parent, which may want to save before it stops.
    processes = ProcessPoolExecutor(
        jobs, multiprocessing.get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield processes, 2 * jobs
    except BrokenExecutor:
        raise InputError("a worker process died, perhaps for want of memory") from None
    except BaseException:
        for process in multiprocessing.active_children():
            process.kill()
        raise
    finally:
        processes.shutdown(cancel_futures=True)


@contextlib.contextmanager
def _dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    if importlib.util.find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask; install seawall's dask extra")
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False), 2 * max(2, sum(client.nthreads().values()))
