"""Solvers that misbehave, for worker processes to run."""

import time
from dataclasses import replace

from tests.runs.helpers import solved_ring


def unreliable(instance, method, *, on_progress, **options):
    """`method` names what goes wrong after it has reported a plan for the ring."""
    done = replace(solved_ring(), method=method)
    if instance.network.names != done.instance.network.names:  # a warm-up
        return done
    print("chatter on standard output", flush=True)
    for length in (2, 3):
        on_progress(replace(done, status="running", trace=done.trace[:length]))
    if method == "crash":
        raise MemoryError("no room for the matrix")
    if method == "deaf":
        time.sleep(600)
    return replace(done, incentives={"a": 1.0}) if method == "liar" else done
