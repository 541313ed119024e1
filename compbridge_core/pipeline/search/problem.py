"""One search's designs, judged a batch at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.modelling.columns import Columns, row
from compbridge_core.modelling.evaluation import FAILED, has_failed
from compbridge_core.study.ranges import Discrete
from compbridge_core.study.sample import domains_at
from compbridge_core.study.study import Search

Evaluate = Callable[[Columns, int], Columns]

INFEASIBLE = "infeasible: "
UNDEFINED = 1e6  # the excess of a design that has no number to compare
_SCALING_DESIGNS = 32
_NUDGE = 1e-3  # of a continuous variable's range


@dataclass(frozen=True)
class Judged:
    """Designs with their objectives, signed so that less is better, and their scaled constraints."""

    columns: Columns
    costs: Array  # [objective, design]; NaN if the design has none
    excess: Array  # [constraint, design]; met at zero or below

    @cached_property
    def violation(self) -> Array:
        return np.maximum(self.excess, 0).sum(axis=0) + UNDEFINED * np.isnan(self.costs).any(axis=0)


@dataclass(frozen=True)
class Problem:
    """The search of one case. A design is a point of the unit cube, one share a variable."""

    search: Search
    case: dict[str, Any]
    evaluate: Evaluate
    tell: Callable[[float], None] = lambda _: (
        None
    )  # the least first cost of each batch's feasible designs

    @cached_property
    def sizes(self) -> Array:
        """How many values each variable has; zero for a continuous one."""
        return np.array(
            [
                len(each) if isinstance(each, Discrete) else 0
                for each in self.search.variables.values()
            ]
        )

    @cached_property
    def signs(self) -> Array:
        return np.array([-1.0 if each.maximise else 1.0 for each in self.search.objectives])

    @property
    def cost_scales(self) -> Array:
        return self._scales[0]

    def snapped(self, shares: Array) -> Array:
        """Designs with each listed variable at the middle of its value's share."""
        sizes = np.maximum(self.sizes, 1)
        return np.where(
            self.sizes > 0, (np.minimum(shares * sizes // 1, sizes - 1) + 0.5) / sizes, shares
        )

    def judge(self, shares: Array) -> Judged:
        columns = self._columns(shares)
        costs, sides = self._measure(columns, len(shares))
        excess = np.empty((len(sides), len(shares)))
        for index, (lesser, greater) in enumerate(sides):
            with np.errstate(invalid="ignore"):
                over = (lesser - greater) / self._scales[1][index]
            if self.search.constraints[index].strict:
                over = np.where(over == 0, 1e-12, over)
            excess[index] = np.where(
                np.isnan(over), UNDEFINED, np.clip(over, -UNDEFINED, UNDEFINED)
            )
        judged = Judged(columns, costs, excess)
        if (is_met := judged.violation == 0).any():
            self.tell(float(costs[0, is_met].min()))
        return judged

    def report(self, judged: Judged) -> dict[str, Any]:
        """The row of the first design."""
        values = row(judged.columns, 0)
        values |= zip(
            self.search.objective_names, (self.signs * judged.costs[:, 0]).tolist(), strict=True
        )
        values["feasible"] = bool(judged.violation[0] == 0)
        if not values["feasible"] and not values["status"].startswith(FAILED):
            broken = self._broken(judged.excess[:, 0])
            values["status"] = INFEASIBLE + (
                f"breaks {' and '.join(broken)}" if broken else "has no objective"
            )
        return values

    def design(self, shares: Array) -> dict[str, Any]:
        """The row of a design, evaluated on its own, with the constraints that govern it.

        Those are the ones that stop a step of one variable to a better design.
        """
        judged = self.judge(shares[None])
        steps = np.diag(np.where(self.sizes > 0, 1 / np.maximum(self.sizes, 1), _NUDGE))
        near = self.judge(np.clip(shares + np.vstack([steps, -steps]), 0, 1))
        better = (near.costs < judged.costs).any(axis=0)
        excess = np.where(near.excess < UNDEFINED, near.excess, 0)[:, better].max(axis=1, initial=0)
        return self.report(judged) | {"governing": "; ".join(self._broken(excess))}

    def _broken(self, excess: Array) -> list[str]:
        order = np.argsort(-excess, kind="stable")
        return [self.search.constraints[index].text for index in order if excess[index] > 0]

    def _columns(self, shares: Array) -> Columns:
        return self.evaluate(self.case | domains_at(self.search.variables, shares), len(shares))

    def _measure(self, columns: Columns, count: int) -> tuple[Array, list[tuple[Array, Array]]]:
        costs = self.signs[:, None] * [
            each.expression.evaluate(columns, count) for each in self.search.objectives
        ]
        costs = np.where(has_failed(columns["status"]) | ~np.isfinite(costs), np.nan, costs)
        return costs, [each.sides(columns, count) for each in self.search.constraints]

    @cached_property
    def _scales(self) -> tuple[Array, list[float]]:
        """Typical sizes of the costs and the constraints, so that mm and N·mm weigh alike."""
        random = np.random.default_rng(self.search.seed)
        shares = random.random((_SCALING_DESIGNS, len(self.search.variables)))
        costs, sides = self._measure(self._columns(shares), len(shares))
        return np.array([_typical(each) for each in costs]), [
            _typical(np.concatenate(pair)) for pair in sides
        ]


def _typical(values: Array) -> float:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.median(sizes)) if len(sizes) else 1.0
