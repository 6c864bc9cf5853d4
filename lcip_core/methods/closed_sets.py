"""Moves between closed sets: pay one vertex, let the cascade stall, and take it back again.

One array holds the state. A vertex is active exactly when its shortfall is not positive.
"""

from lcip_core.problem.arrays import Ints
from lcip_core.problem.compiled import inner
from lcip_core.problem.scaled import Scaled

PAID = 2**60  # taken off a paid vertex's shortfall


@inner
def pay(problem: Scaled, shortfall: Ints, order: Ints, count: int, vertex: int) -> int:
    """Activate `vertex` after the `count` vertices in `order`, run the cascade, and return the new count."""
    shortfall[vertex] -= PAID
    order[count] = vertex
    done, count = count, count + 1
    while done < count:
        tail = order[done]
        done += 1
        for arc in range(problem.out_start[tail], problem.out_start[tail + 1]):
            head, weight = problem.out_head[arc], problem.out_weight[arc]
            before = shortfall[head]
            shortfall[head] = before - weight
            if (before > 0) & (before <= weight):
                order[count] = head
                count += 1
    return count


@inner
def take_back(problem: Scaled, shortfall: Ints, order: Ints, count: int, reached: int) -> None:
    """Undo the payment that took the number of active vertices from `count` to `reached`."""
    shortfall[order[count]] += PAID
    for position in range(count, reached):
        tail = order[position]
        for arc in range(problem.out_start[tail], problem.out_start[tail + 1]):
            shortfall[problem.out_head[arc]] += problem.out_weight[arc]
