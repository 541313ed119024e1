"""The formula for the cracked width and its design value, against our elements and OpenSees's."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from compbridge_core import evaluate, fit, load
from compbridge_core.mechanics.slab.cracked_width import (
    DESIGN_FACTOR,
    WidthTerms,
    cracked_width_ratio,
)
from tests.bridges import PLATES, TWIN, one
from tests.commands import ROOT
from tests.oracles import opensees
from tests.validation import opensees_widths
from tests.validation.opensees_widths import (
    CRACK_MODELS,
    DERIVING,
    GIRDERS,
    NOT_UNIQUE,
    inputs,
    widths,
)
from tests.validation.test_shear_lag import MATERIALS, PIER

STORED = pd.read_csv(opensees_widths.TABLE)


@pytest.fixture(scope="module")
def compared():
    """OpenSees's widths, with the formula's beside them. The quickest mesh will do for those."""
    quick = {"nominal_stress": opensees_widths.STRESSES, "web_shear": False, "load_steps": 1}
    ours = [evaluate("shear_lag", **inputs(number) | quick) for number in range(len(GIRDERS))]
    return STORED.assign(design=pd.concat(ours, ignore_index=True).width_ratio_design)


@pytest.mark.filterwarnings("ignore:design values")
def test_the_design_factor_is_annex_ds_characteristic_value(compared):
    tests = compared[compared.girder < DERIVING]
    tests = pd.DataFrame(
        {"narrower": tests[list(CRACK_MODELS)].min(axis=1), "formula": tests.design / DESIGN_FACTOR}
    )
    values = fit(tests, target="narrower", formula="formula").design_values
    assert values["characteristic"] == approx(DESIGN_FACTOR, abs=5e-4)


def test_the_design_width_is_safe_for_95_percent_of_opensees(compared):
    is_safe = compared[list(CRACK_MODELS)].ge(compared.design, axis=0)
    assert is_safe.mean(axis=None) >= 0.95
    assert is_safe[compared.girder >= DERIVING].mean(axis=None) >= 0.95


@pytest.mark.slow
@opensees.needed
@pytest.mark.parametrize("number", range(len(GIRDERS)))
def test_opensees_and_the_solid_give_the_stored_widths(number):
    keys = ["girder", "nominal_stress"]
    stored, found = (
        table.set_index(keys).stack().drop((*NOT_UNIQUE, "rotating"), errors="ignore")
        for table in (STORED[STORED.girder == number], opensees_widths.rows(number))
    )
    assert len(stored) >= 7 and found.to_dict() == approx(stored.to_dict(), rel=0.01)


@pytest.mark.slow
@opensees.needed
@pytest.mark.parametrize("cracks", CRACK_MODELS)
@pytest.mark.parametrize("number", [5, 9])
def test_opensees_has_converged(number, cracks):
    usual = STORED[cracks][STORED.girder == number].to_numpy()
    stricter = widths(number, cracks, steps=3, tolerance=1e-4)
    finer = widths(number, cracks, fineness=2.25)
    print(number, cracks, stricter / usual, finer / usual)
    assert stricter == approx(usual, rel=0.005)
    assert finer == approx(usual, rel=0.03)


@pytest.mark.slow
def test_the_formula_is_that_which_its_study_fits(run_stages):
    folder = run_stages(ROOT / "studies/effective_width_full.yaml")
    best = json.loads(folder.fit.read_text())["formulas"][0]
    table = load(folder.path).query("status == 'ok'")
    errors = np.log(table.width_ratio_cracked / table.width_ratio)
    assert best["name"] == "proposed" and abs(errors.mean()) < 0.005
    assert errors.std() <= best["errors"]["scatter"]


@pytest.mark.slow
def test_the_design_width_is_safe_for_95_percent_of_fresh_solids(run_stages):
    table = load(run_stages(ROOT / "studies/effective_width_check.yaml").path)
    assert table.width_ratio.notna().all()
    assert (table.width_ratio_design <= table.width_ratio).mean() >= 0.95


def test_the_formula_follows_the_shear_retention_and_its_design_value_does_not():
    given = PIER | {"nominal_stress": 260, "rho": 0.02, "load_steps": 6}
    found = evaluate("shear_lag", **given, shear_retention=[0.25, 0.05])
    assert found.width_ratio[1] < 0.92 * found.width_ratio[0]
    assert list(found.width_ratio_cracked) == approx(list(found.width_ratio), rel=0.1)
    assert found.width_ratio_design.nunique() == 1
    assert (found.crack_width_design > found.crack_width).all()


@pytest.mark.parametrize("name", WidthTerms._fields)
def test_no_term_widens_the_slab_beyond_its_range(name):
    terms = WidthTerms(aspect=0.4, slip=0.5, depth=0.2, kink=0.3)._replace(
        **{name: np.array([3, 30])}
    )
    near, far = cracked_width_ratio(terms, tension=np.array(2.0))
    assert 0 < far <= near < 1


@pytest.mark.parametrize("spacing", [4000, 6000, 8500])
def test_a_twin_girder_has_the_design_width_of_its_own_slab(spacing):
    """Its cracks are no narrower than the softest elements', under the moment with the codes' width."""
    shared = PLATES | MATERIALS | {"rho": 0.02, "beta": 0.08}
    fck = shared.pop("fcm") - 8
    deck = {"girders": 2, "slab_width": 12000, "girder_spacing": spacing, "fck": fck}
    deck |= {"spans": [40000, 40000], "dead_load": 240, "t": 28, "connector_stiffness": 1e4}
    deck |= {"crack_law": "hanswille", "kt": 0.57}
    rules = ["ec4", "cracked", "cracked_design"]
    code, fitted, design = evaluate("girder", **shared | deck, shear_lag=rules).itertuples()
    region = {"span": 20000, "slab_width": 6000, "overhang": 6000 - spacing / 2, "load_steps": 6}
    region |= {"connector_stiffness": 5000, "shear_retention": [0.25, 0.05]}
    loads = [-2 * each.pier_moment / (20000 - 400) for each in (fitted, code)]
    usual, softest = evaluate("shear_lag", **shared | region, load=loads).crack_width
    assert fitted.crack_width == approx(usual, rel=0.05)
    assert design.crack_width > softest


def test_checks_with_the_best_estimate_are_flagged():
    found = evaluate("girder", **TWIN, checks=True, shear_lag=["cracked", "cracked_design"])
    assert list(found.status.str.contains("best estimate")) == [True, False]


@pytest.mark.parametrize("slab_width", [5000, 7500])
def test_the_girder_with_the_fitted_width_agrees_with_the_elements(slab_width):
    shared = (
        PLATES
        | MATERIALS
        | {"slab_width": slab_width, "rho": 0.02, "connector_stiffness": 1e4, "beta": 0.08}
    )
    fck = shared.pop("fcm") - 8
    options = {
        "spans": [40000, 40000],
        "dead_load": 0.02 * slab_width,
        "t": 28,
        "crack_law": "hanswille",
    }
    options["kt"] = 0.57  # the tension stiffening of the bond-slip theory
    fitted, whole = (
        one("girder", shared | options, fck=fck, shear_lag=rule) for rule in ("cracked", "none")
    )
    region = one("shear_lag", shared, span=20000, load=-4 * fitted.pier_moment / (20000 - 400))
    assert fitted.crack_width == approx(region.crack_width, rel=0.05)
    assert whole.crack_width < 0.95 * fitted.crack_width
    assert region.crack_width_cracked == approx(region.crack_width, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "flag"),
    [
        ({}, None),
        ({"connector_stiffness": "inf"}, None),
        ({"spans": [15000, 15000], "slab_width": 12000}, "the slab is wider"),
        ({"web_height": 600}, "thicker relative to the web"),
        ({"connector_stiffness": 100}, "studs are softer"),
        ({"top_thickness": 150, "top_width": 1500, "web_thickness": 12}, "bends the slab more"),
    ],
)
def test_a_girder_outside_the_formulas_range_is_flagged(changes, flag):
    twin = PLATES | {"spans": [40000, 40000], "girders": 2, "slab_width": 10000, "rho": 0.015}
    twin |= {"connector_stiffness": 6000, "dead_load": 100, "shear_lag": "cracked"}
    status = one("girder", twin | changes).status
    assert flag in status if flag else "cracked width" not in status


def test_two_girders_have_the_cracked_width_of_one():
    single = PLATES | {"spans": [40000, 40000], "rho": 0.015, "shear_lag": "cracked"}
    found = evaluate(
        "girder",
        **single | {"slab_width": [6000, 12000], "girders": [1, 2], "dead_load": [80, 160]},
        connector_stiffness=[3000, 6000],
    )
    assert found.crack_width[0] > 0.1 and found.crack_width[1] == approx(found.crack_width[0])
