"""Parses the next blocks on other threads while this one is being summarised."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Block = TypeVar("Block")
Parsed = TypeVar("Parsed")

# Summarising takes about as long as parsing, so more threads would only wait.
_MOST_THREADS = 2


def parsed_ahead(
    parse: Callable[[Block], Parsed], blocks: Iterable[Block]
) -> Iterator[tuple[Block, Parsed]]:
    """Each block with its parse, in order. A fault in ``blocks`` comes after all before it."""
    threads = min(_MOST_THREADS, os.cpu_count() or 1)
    waiting: deque[tuple[Block, Future[Parsed]]] = deque()
    source, fault = iter(blocks), None
    with ThreadPoolExecutor(threads) as pool:
        while True:
            try:
                while fault is None and len(waiting) <= threads:
                    block = next(source)
                    waiting.append((block, pool.submit(parse, block)))
            except Exception as error:
                fault = error
            if not waiting:
                break
            block, parsing = waiting.popleft()
            yield block, parsing.result()
    if fault is not None and not isinstance(fault, StopIteration):
        raise fault
