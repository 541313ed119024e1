"""Whole searches, from the study file to the stored answer."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import bisect

from compbridge_core import evaluate, load
from compbridge_core.report.text import reasons
from tests.bridges import BRIDGE, one

SIZES = {
    "slab_thickness": [160, 180, 200, 220, 240, 260],
    "web_height": list(range(1400, 2601, 100)),
    "web_thickness": [10, 12, 14, 16],
    "top_width": list(range(300, 601, 50)),
    "top_thickness": [16, 20, 25, 30, 35],
    "bottom_width": list(range(400, 1001, 50)),
    "bottom_thickness": [20, 25, 30, 35, 40, 50, 60],
}
SECTION = {"girders": 2, "slab_width": 4400, "fyd": 295, "fcd": 19.5}
LIMITS = [
    "moment_resistance >= 30e9",
    "0.99 <= strength_ratio <= 1.01",
    "web_height <= 150 * web_thickness",
    "top_width <= 24 * top_thickness",
]


@cache
def exhaustive_optimum():
    grids = np.meshgrid(*SIZES.values(), indexing="ij")
    found = evaluate(
        "section",
        **SECTION,
        **{name: grid.ravel() for name, grid in zip(SIZES, grids, strict=True)},
    )
    assert len(found) == 993_720
    return found.query(" and ".join(LIMITS)).cost.min()


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.slow
def test_a_million_sections(seed, write, run_stages):
    search = {"minimise": "cost", "vary": SIZES, "subject_to": LIMITS, "seed": seed}
    best = load(run_stages(write(f"model: section\nfixed: {SECTION}\noptimise: {search}")).path)
    assert best.cost[0] == approx(exhaustive_optimum(), rel=1e-3)
    again = evaluate("section", **SECTION, **best[list(SIZES)].to_dict("list"))
    assert best.feasible[0] and len(again.query(" and ".join(LIMITS))) == 1


@pytest.mark.parametrize("stress", ["slab_stress", "slab_stress_permanent"])
@pytest.mark.slow
def test_least_prestress_equals_bisection(stress, write, run_stages):
    fixed = BRIDGE | {"jacking": 60, "live_load": 5, "dead_load": 15, "temperature_difference": 2}
    del fixed["prestress"]
    folder = run_stages(
        write(f"""
        model: girder
        fixed: {fixed}
        grid: {{beta: [0.09, 0.1], t1: [14, 90]}}
        optimise:
          minimise: prestress
          vary: {{prestress: {{from: 0, to: 15}}}}
          subject_to: [{stress} <= fct_eff]
          trials: 15
          refinement: 1000
    """)
    )
    best = pd.read_parquet(folder.table("optimum"))
    trials = pd.read_parquet(folder.table("trials"))
    assert list(trials.trial) == list(range(15)) * 4 and list(trials.case.unique()) == [0, 1, 2, 3]
    assert best.feasible.all()
    for case in best.itertuples():

        def margin(prestress, case=case):
            found = one("girder", fixed, beta=case.beta, t1=case.t1, prestress=prestress)
            return found[stress] - found.fct_eff

        assert case.prestress == approx(bisect(margin, 0, 15, xtol=1e-6), abs=1e-4)
        assert margin(case.prestress) <= 0


HYDRATION = """
model: hydration
grid: {wanted: [1.5 MPa, 4 MPa]}
optimise:
  maximise: beta
  vary: {beta: {from: 0.02, to: 0.2}, delta_T: [30, 20, 25]}
  subject_to: [fct_eff >= wanted, beta >= 0.01]
  trials: 20
"""


def test_the_nearest_design_is_given_when_none_is_feasible(write, run_stages):
    folder = run_stages(write(HYDRATION))
    met, unmet = load(folder.path).itertuples()
    assert (met.feasible, met.delta_T, met.fct_eff) == (True, 20, approx(1.5))
    assert (unmet.feasible, unmet.delta_T, unmet.beta) == (False, 20, approx(0.02))
    assert unmet.status == "infeasible: breaks fct_eff >= wanted"
    told = reasons(folder.description()["statuses"])
    assert told == ["  1 with no feasible design: the nearest breaks fct_eff >= wanted"]


def test_the_same_seed_gives_the_same_search(write, run_stages):
    first, second = (run_stages(write(HYDRATION), out) for out in "ab")
    other = run_stages(write(HYDRATION + "  seed: 1"), "c")
    for name in ("optimum", "trials"):
        assert pd.read_parquet(first.table(name)).equals(pd.read_parquet(second.table(name)))
    assert not pd.read_parquet(first.table("trials")).equals(pd.read_parquet(other.table("trials")))


def test_choices_can_be_varied_and_impossible_designs_are_avoided(write, run_stages):
    best = load(
        run_stages(
            write("""
        model: crack
        fixed: {rebar_stress: 260, rho: 2 %, cover: 40, bar_spacing: 21}
        optimise:
          maximise: bar_diameter + crack_spacing / 1000
          vary: {bar_diameter: [16, 20, 25], crack_law: [jsce, ec2]}
          trials: 5
    """)
        ).path
    )
    assert (best.bar_diameter[0], best.crack_law[0]) == (20, "ec2")
    assert best.objective[0] == approx(20.476)
