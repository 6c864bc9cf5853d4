"""The constraint handler that adds blocking-set cuts. On integer points they are exact."""

from itertools import pairwise
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Variable

from lcip_core.methods.hybrid.blocking import NO_ANCHOR, blocking_cut, influence_cuts
from lcip_core.methods.hybrid.ladder import Ladder
from lcip_core.methods.hybrid.part import Part
from lcip_core.methods.lazy_rows import LazyRows
from lcip_core.methods.scip import Reply, Scip, guarded
from lcip_core.problem.arrays import Floats, Ints
from lcip_core.problem.cascade import spread
from lcip_core.problem.components import strong_components

ROOT_ORDERS, NODE_ORDERS = 40, 10
MIN_VIOLATION = 0.02
ARCS_A_ROUND = 200_000  # on large parts, fewer orders keep a round short

Row = tuple[Ints, Floats, float]  # variables, their factors, and the least that they may sum to


class BlockingRows(LazyRows):
    """Its variables are the levels and then, unless everybody must adopt, one for each vertex's adoption."""

    def __init__(
        self, scip: Scip, part: Part, ladder: Ladder, levels: list[Variable], adopts: list[Variable]
    ) -> None:
        super().__init__(scip, levels + adopts, [True] * len(levels) + [False] * len(adopts))
        self._part, self._ladder = part, ladder
        self._random = part.random.spawn(1)[0]
        self._levels = len(levels)
        everything = np.ones(part.size, np.bool_), np.ones(len(part.problem.out_head), np.bool_)
        self._has_cycles = strong_components(part.problem, *everything)[1] < part.size
        # Compiles now, while the clock can still be paused for it.
        blocking_cut(part.problem, ladder, np.zeros(0, np.int64), NO_ANCHOR)
        influence_cuts(part.problem, ladder, np.zeros(len(levels) + part.size))

    def amounts(self, values: Floats) -> Ints:
        amounts = np.zeros(self._part.size, np.int64)
        np.maximum.at(amounts, self._ladder.vertex, self._ladder.amount * (values[: self._levels] > 0.5))
        return amounts

    @guarded
    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> Reply:
        works = self._works(self.values_in(solution))
        return {"result": SCIP_RESULT.FEASIBLE if works else SCIP_RESULT.INFEASIBLE}

    @guarded
    def conssepalp(self, *_: Any) -> Reply:
        self.scip.beat(self._part.goal)
        return {"result": self._add(self._violated_rows(self.lp_values()), force=False)}

    @guarded
    def consenfolp(self, *_: Any) -> Reply:
        values = self.lp_values()
        if self._works(values):
            return {"result": SCIP_RESULT.FEASIBLE}
        cut = self._exact_cut(values)
        return {"result": self._add([(cut, np.ones(len(cut)), 1), *self._violated_rows(values)], force=True)}

    @guarded
    def consenfops(self, *_: Any) -> Reply:
        values = self.values_in(None)
        if self._works(values):
            return {"result": SCIP_RESULT.FEASIBLE}
        return {
            "result": SCIP_RESULT.BRANCHED
            if self.branch_on_any(self._exact_cut(values))
            else SCIP_RESULT.CUTOFF
        }

    def _works(self, values: Floats) -> bool:
        return len(spread(self._part.problem, self.amounts(values))[0]) >= self._part.problem.target

    def _exact_cut(self, values: Floats) -> Ints:
        """A cut that an integer point misses altogether, given that its cascade stalls."""
        return blocking_cut(self._part.problem, self._ladder, np.argsort(-values[: self._levels]), NO_ANCHOR)

    def _add(self, rows: list[Row], force: bool) -> int:
        if any(self.add_row(*row, force) for row in rows):
            return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED if rows else SCIP_RESULT.DIDNOTFIND

    def _violated_rows(self, values: Floats) -> list[Row]:
        problem = self._part.problem
        rows: list[Row] = []
        if not self._part.needs_everybody:
            positions, factors, ends = influence_cuts(problem, self._ladder, values)
            rows = [(positions[start:end], factors[start:end], 0) for start, end in pairwise([0, *ends])]
        # Without cycles those rows say nearly all, and are much sparser.
        if self._has_cycles or self._part.needs_everybody:
            wanted = NODE_ORDERS if self.model.getDepth() else ROOT_ORDERS
            orders = min(wanted, 2 + ARCS_A_ROUND // (1 + len(problem.out_head)))
            found = (self._blocking_row(values, turn, 0.3 * turn / orders) for turn in range(orders))
            distinct = {row[0].tobytes(): row for row in found}.values()
            rows += [row for row in distinct if values[row[0]] @ row[1] < row[2] - MIN_VIOLATION]
        return rows

    def _blocking_row(self, values: Floats, turn: int, disorder: float) -> Row:
        """One perturbed greedy order. For K < n most have an anchor, and half hold others back."""
        anchored = not self._part.needs_everybody and turn % 8 > 0
        noise = self._random.random(len(values) if anchored and turn % 2 else self._levels) * (
            disorder + 1e-6
        )
        priority = values[: len(noise)] * (1 + noise) + 0.02 * noise
        priority[self._levels :] += 0.03  # of two equal items, a level makes the stronger cut
        items = np.argsort(-priority)
        if not anchored:
            cut = blocking_cut(self._part.problem, self._ladder, items, NO_ANCHOR)
            return cut, np.ones(len(cut)), 1
        chances = values[self._levels :] ** 2
        anchor = self._random.choice(len(chances), p=chances / chances.sum())
        adopts = self._levels + anchor
        cut = blocking_cut(self._part.problem, self._ladder, items[items != adopts], anchor)
        return np.append(cut, adopts), np.append(np.ones(len(cut)), -1), 0
