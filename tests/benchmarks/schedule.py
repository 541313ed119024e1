"""Blind searches of the shipped schedule, given the seconds that compbridge took on two cores.

    .venv-bench/bin/python -m tests.benchmarks.schedule 60

The two run side by side on a core each, and so get twice as long. They have the same model, catalogues
and cells, and seven zones in each half: 52 variables.
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from compbridge_core import evaluate
from compbridge_core.study.reader import read_study
from tests.commands import ROOT

STUDY = read_study(ROOT / "studies/twin_girder_schedule.yaml")
SCHEDULE = STUDY.schedule
ZONES = 7
MEMBERS = 100
EDGES = SCHEDULE.edges(STUDY.fixed["spans"])
HALF = len(EDGES) // 2
WHOLE = {name: each.values for name, each in STUDY.search.variables.items()}
COUNTS = np.array(
    [
        *map(len, WHOLE.values()),
        *[HALF - 1] * (ZONES - 1),
        *[len(each) for each in SCHEDULE.catalogues.values()] * ZONES,
    ]
)


class Judge:
    """Returns the costs and the violations of designs [design, variable], and records the best feasible
    cost.
    """

    def __init__(self, seconds):
        self.deadline = time.monotonic() + seconds
        self.best = np.inf
        self.count = 0

    def __call__(self, designs):
        designs = np.clip(designs.astype(int), 0, COUNTS - 1)
        zones = []
        steps = []
        for design in designs[:, len(WHOLE) :]:
            changes = np.sort(design[: ZONES - 1]) + 1
            sizes = design[ZONES - 1 :].reshape(ZONES, -1)
            half = sizes[np.searchsorted(changes, np.arange(HALF), side="right")]
            zones.append(SCHEDULE.zones(EDGES, np.vstack([half, half[::-1]])))
            thicknesses = [
                x for name, x in SCHEDULE.sizes(half).items() if name.endswith("thickness")
            ]
            steps.append(
                np.maximum(np.abs(np.diff(thicknesses)) / SCHEDULE.largest_step - 1, 0).sum()
            )
        varied = {name: values[designs[:, n]] for n, (name, values) in enumerate(WHOLE.items())}
        results = evaluate("girder", **STUDY.fixed, **varied, zones=zones)
        violation = (results.filter(like="_utilisation").fillna(9) - 1).clip(lower=0).sum(
            axis=1
        ).to_numpy() + steps
        violation += np.maximum(
            1 - results.shortest_plate.fillna(0).to_numpy() / (SCHEDULE.shortest_plate - 1), 0
        )
        costs = results.cost.fillna(1e6).to_numpy()
        self.best = min([self.best, *costs[violation == 0]])
        self.count = self.count + len(costs)
        return costs, violation

    @property
    def is_late(self):
        return time.monotonic() > self.deadline


def evolution(seconds):
    from scipy.optimize import differential_evolution

    judge = Judge(seconds)

    def merit(designs):
        costs, over = judge(designs.T)
        return np.where(over > 0, 1e6 * (1 + over), costs)

    start = np.random.default_rng(0).random((MEMBERS, len(COUNTS))) * COUNTS
    options = {
        "init": start,
        "rng": 0,
        "tol": 0,
        "polish": False,
        "vectorized": True,
        "updating": "deferred",
    }
    differential_evolution(
        merit,
        [(0, each) for each in COUNTS],
        callback=lambda intermediate_result: judge.is_late,
        **options,
    )
    return judge.best, judge.count


def genetic(seconds):
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    judge = Judge(seconds)

    class Schedules(Problem):
        def _evaluate(self, designs, out, *_, **__):
            out["F"], out["G"] = judge(designs)

    problem = Schedules(n_var=len(COUNTS), n_obj=1, n_ieq_constr=1, xl=0, xu=COUNTS)
    minimize(problem, GA(pop_size=MEMBERS), TimeBasedTermination(seconds), seed=0)
    return judge.best, judge.count


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        runs = {"SciPy's differential evolution": evolution, "pymoo's GA": genetic}
        futures = {name: pool.submit(each, 2 * float(sys.argv[1])) for name, each in runs.items()}
        for name, future in futures.items():
            print("{}: {:,.0f} a metre, after {:,} designs".format(name, *future.result()))
