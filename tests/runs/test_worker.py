from contextlib import closing

import psutil
import pytest

from lcip_core.runs.worker import Worker, blank_result
from tests.runs.helpers import hard_instance, ring, solved_ring


@pytest.fixture
def worker():
    with closing(Worker("tests.runs.solvers:unreliable")) as worker:
        yield worker


def assert_keeps_plan_and_trace(result):
    assert (result.cost, result.incentives, result.trace) == (2, {"a": 2}, solved_ring().trace)


def test_a_crash_gives_its_cause_and_keeps_the_last_report(worker):
    assert worker.solve(blank_result(ring(), "bc", 5, 0)).to_dict() == solved_ring().to_dict()
    result = worker.solve(blank_result(ring(), "crash", 5, 0))
    assert result.status == "failed"
    assert "MemoryError: no room for the matrix" in result.message
    assert_keeps_plan_and_trace(result)
    assert not worker.is_reusable


def test_a_solve_that_has_found_enough_ends_and_leaves_the_worker_to_go_on():
    with closing(Worker()) as worker:
        endless = blank_result(hard_instance(), "bc", None, 0)
        result = worker.solve(endless, is_enough=lambda so_far: so_far.cost is not None)
        assert result.status == "stopped" and result.cascade.reaches_target
        assert worker.solve(blank_result(ring(), "bc", None, 0)).cost == 2


def test_a_solver_that_ignores_stop_is_killed_and_its_plan_kept(worker):
    reports = []
    result = worker.solve(blank_result(ring(), "deaf", 5, 0), reports.append, lambda: bool(reports))
    assert result.status == "stopped"
    assert_keeps_plan_and_trace(result)
    assert not psutil.pid_exists(worker.process_id)
