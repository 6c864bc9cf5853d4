"""The one entry point to all methods."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Real

from numba.core import event

from lcip_core.methods.hybrid.method import run_hybrid
from lcip_core.methods.paper.branch_and_cut import run_branch_and_cut
from lcip_core.methods.plans import reach_with_top_offers, trivial_plan
from lcip_core.methods.tracker import Tracker
from lcip_core.problem.errors import InputError, expect
from lcip_core.problem.instance import Instance, checked_seed
from lcip_core.problem.method_names import METHOD_LABELS
from lcip_core.problem.result import BoundStats, Result

MIN_MEMORY_MB = 400


def solve(
    instance: Instance,
    method: str = "hybrid",
    *,
    time_limit: float | None = 60.0,
    seed: int = 0,
    on_progress: Callable[[Result], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    memory_limit_mb: int = 2048,
) -> Result:
    """Find the cheapest plan, or the best that time allows, together with a proven lower bound.

    Args:
        instance: The question to answer.
        method: `hybrid`, or the paper's `bc` or `bc+`.
        time_limit: In seconds, not counting the compiling or loading of code. None sets no limit.
        seed: Seeds the method's random choices.
        on_progress: Gets the result so far, when a bound moves and otherwise twice a second.
        should_stop: Asked often. Once it says yes, or on Ctrl-C, the best plan so far is returned.
        memory_limit_mb: What `hybrid` may use.
    """
    expect(instance, Instance, hint="Try Instance(network).")
    check_options(method, time_limit, seed)
    if not memory_limit_mb >= MIN_MEMORY_MB:
        raise InputError(f"The memory limit is {memory_limit_mb} MB; expected at least {MIN_MEMORY_MB}.")
    limit = None if time_limit in (None, math.inf) else time_limit
    blank = Result(instance, method, "running", time_limit=limit, seed=seed)
    with _catching_ctrl_c() as ctrl_c:
        tracker = Tracker(blank, on_progress, lambda: ctrl_c.is_set() or bool(should_stop and should_stop()))
        with _pausing_for_numba(tracker):
            try:
                return _run(tracker, method, memory_limit_mb)
            except Exception as fault:
                if fault is tracker.callers_error:
                    raise
                return tracker.result("failed", f"{type(fault).__name__}: {fault}")


def check_options(method: str, time_limit: float | None, seed: int) -> None:
    """Refuse what `solve` would refuse, before any work starts."""
    if method not in METHOD_LABELS:
        raise InputError(f"Unknown method {method!r}; expected {', '.join(METHOD_LABELS)}.")
    if time_limit is not None and not (isinstance(time_limit, int | float | Real) and float(time_limit) > 0):
        raise InputError(f"The time limit is {time_limit!r}; expected a positive number of seconds.")
    checked_seed(seed)


def _run(tracker: Tracker, method: str, memory_limit_mb: int) -> Result:
    problem = tracker.problem
    reachable = reach_with_top_offers(problem)
    if len(reachable) < problem.target:
        return tracker.result(
            "infeasible",
            f"No plan reaches {problem.target:,} people: "
            f"giving everybody the largest offer reaches only {len(reachable):,}.",
        )
    if method == "bc+":
        tracker.bound_stats = BoundStats()
    tracker.offer(trivial_plan(problem, reachable))
    if tracker.keep_going():
        if method == "hybrid":
            run_hybrid(tracker, memory_limit_mb)
        else:
            run_branch_and_cut(tracker, with_component_bound=method == "bc+")
    if tracker.proven:
        return tracker.result("optimal")
    return tracker.result("stopped" if tracker.stopped else "time_limit")


@contextmanager
def _catching_ctrl_c() -> Iterator[threading.Event]:
    """Turn the first Ctrl-C into a request to stop. A second one interrupts as usual."""
    pressed = threading.Event()
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield pressed
        return

    def request_stop(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, request_stop)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def _pausing_for_numba(tracker: Tracker) -> Iterator[None]:
    """Keep compiling and loading off the clock, or the first method in a process would look slow."""
    with (
        event.install_listener("numba:compiler_lock", _Span(tracker.pause, tracker.resume)),
        event.install_listener("numba:compile", _Span(tracker.announce_compiling, lambda: None)),
    ):
        yield


class _Span(event.Listener):
    """Hears when the present thread enters and leaves the outermost of numba's nested events."""

    def __init__(self, on_enter: Callable[[], None], on_leave: Callable[[], None]) -> None:
        self._on_enter, self._on_leave = on_enter, on_leave
        self._thread = threading.current_thread()
        self._depth = 0

    def on_start(self, _: object) -> None:
        if threading.current_thread() is self._thread:
            self._depth += 1
            if self._depth == 1:
                self._on_enter()

    def on_end(self, _: object) -> None:
        if threading.current_thread() is self._thread:
            self._depth -= 1
            if self._depth == 0:
                self._on_leave()
