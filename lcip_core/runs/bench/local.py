"""Solving cases on this machine. A cluster's machines each do the same."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from lcip_core.problem.result import Result
from lcip_core.runs.worker import Worker

# Starting and warming a worker takes longer than many a case, so each solver's workers are kept.
_idle: defaultdict[str, list[Worker]] = defaultdict(list)
_lock = threading.Lock()


class Machines(NamedTuple):
    """Somewhere to solve cases."""

    submit: Callable[[Result, str], Future[Result]]  # takes a blank result and the name of its solver
    slots: Callable[[], int]  # how many cases can run at once just now


@contextmanager
def this_machine(jobs: int) -> Iterator[Machines]:
    """Leaving the context stops whatever still runs."""
    stop = threading.Event()
    threads = ThreadPoolExecutor(jobs)
    try:
        yield Machines(
            lambda blank, solver: threads.submit(solve_case, blank, solver, stop.is_set), lambda: jobs
        )
    finally:
        stop.set()
        threads.shutdown(cancel_futures=True)
        close_idle_workers()


def solve_case(blank: Result, solver: str, should_stop: Callable[[], bool]) -> Result:
    with _lock:
        worker = _idle[solver].pop() if _idle[solver] else Worker(solver)
    try:
        worker.warm_up(blank.method)
        result = worker.solve(blank, should_stop=should_stop)
    except BaseException:
        worker.close()
        raise
    if worker.is_reusable and result.status != "stopped":
        _idle[solver].append(worker)
    else:
        worker.close()
    return result


def close_idle_workers() -> None:
    with _lock:
        for workers in _idle.values():
            while workers:
                workers.pop().close()
