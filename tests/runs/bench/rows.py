"""Made-up results for the published cases."""

from lcip_core.problem.result import relative_gap
from lcip_core.runs.bench.results import failure_row, results_frame
from lcip_core.runs.bench.suites import suite_cases


def made_up(suite, row, bound, cost, method="bc+", seconds=1.0):
    """Every case of one row with these bounds, under a limit of 20 s."""
    outcome = {
        "status": "optimal" if bound == cost else "time_limit",
        "seconds": seconds,
        "nodes": 1234,
        "dual_bound": bound,
        "cost": cost,
        "gap": relative_gap(bound, cost),
        "vertices": 70,
        "arcs": 366,
    }
    cases = [case for case in suite_cases(suite, [method], 20, [method]) if case.row == row]
    return results_frame(
        failure_row(case, "") | outcome | {"fingerprint": f"{case.network} {case.alpha}"} for case in cases
    )
