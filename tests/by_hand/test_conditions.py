"""Which rule applies, on both sides of each limit."""

import numpy as np
import pytest
from pytest import approx

from compbridge_core import checks, evaluate
from compbridge_core.modelling.evaluation import verify
from compbridge_core.models import shipped
from tests.bridges import one
from tests.by_hand import rolled, simple_span
from tests.by_hand.register import all_checks, product
from tests.by_hand.two_spans import BRIDGE, G_BARE, G_STEEL, M_BARE, PER_LOAD, L


def applies(name, inputs):
    return any(each.name == name and each.utilisation.any() for each in all_checks(inputs))


def test_spans_are_unequal_below_a_ratio_of_0_6():
    like, unlike = (BRIDGE | {"spans": (each, L)} for each in (19500, 19000))
    moments = [
        product("plastic moment, sagging", each, each["spans"][0] + L / 2)[1]
        for each in (like, unlike)
    ]
    assert moments[1] / moments[0] == approx(0.9)
    assert "spans so unlike" not in one("girder", like).status
    assert "spans so unlike" in one("girder", unlike).status


@pytest.mark.parametrize(("rho", "is_compact"), [(0.0090, False), (0.0092, True)])
def test_a_compact_pier_needs_reinforcement(rho, is_compact):
    """It needs 355 / 235 × 3 / 500, which is 0.906 %."""
    given = BRIDGE | {"bottom_width": 600, "web_thickness": 40, "rho": rho}
    assert applies("plastic moment, hogging", given) == is_compact


@pytest.mark.parametrize(("web", "is_compact"), [(46, False), (48, True)])
def test_a_web_that_is_all_in_compression(web, is_compact):
    """The reinforcement is stronger than the steel. Class 2 ends at 38 ε, which is 1500 / 47.1."""
    given = BRIDGE | {"bottom_width": 600, "slab_width": 12000, "rho": 0.04, "shear_lag": "none"}
    assert applies("plastic moment, hogging", given | {"web_thickness": web}) == is_compact


@pytest.mark.parametrize(("fy", "is_compact"), [(287, True), (292, False)])
def test_a_rolled_web_is_classed_between_its_fillets(fy, is_compact):
    """It is all in compression. Its c / t is (700 − 2 × 32 − 2 × 27) / 17, which is 38 ε at 289.5 MPa."""
    given = rolled.BRIDGE | {"profile": "HEB 700", "spans": (16000, 16000), "fy": fy}
    given |= {"rho": 0.04, "shear_lag": "none"}
    assert applies("plastic moment, hogging", given) == is_compact


def test_a_simple_span_may_be_checked_without_cracking():
    uncracked, usual = (
        one("girder", simple_span.BRIDGE, cracking=each) for each in ("none", "iterative")
    )
    assert uncracked.utilisation == approx(usual.utilisation)


def test_without_stiffeners_the_end_panel_reaches_to_mid_span():
    given = BRIDGE | {"end_posts": "non_rigid", "mesh_steps": 64, "web_thickness": 12}
    end, near_middle, past_middle = (product("shear", given, x)[1] for x in (0, 15500, 16500))
    assert end == approx(near_middle) and past_middle > 1.05 * end


def test_a_single_girder_has_no_system_to_buckle():
    name = "buckling of the girders as one, casting"
    assert applies(name, simple_span.BRIDGE) and not applies(name, BRIDGE)


def test_load_model_1_brings_half_a_million_heavy_vehicles():
    given, name = BRIDGE | {"traffic": "lm1"}, "fatigue of the studs"
    assert product(name, given | {"lorries": None}, 0) == product(name, given, 0)


def moments(given):
    curves = verify(shipped("girder"), given).effects["moment"]
    return curves.x, *curves.envelopes[""]


@pytest.mark.parametrize("given", [{}, {"gamma_G_inf": 0.9}])
def test_permanent_loads_that_help_have_their_lower_factor(given):
    """At mid-span, under heavy traffic on the other span."""
    x, least, _ = moments(BRIDGE | {"live_load": 400} | given)
    permanent = (G_BARE + 30) * L**2 / 8 + (M_BARE + 30 * PER_LOAD) / 2
    expected = given.get("gamma_G_inf", 1) * permanent + 1.35 * 400 * PER_LOAD / 4
    assert np.interp(L / 2, x, least) == approx(expected, rel=5e-3)


def test_that_factor_makes_no_jump_at_1():
    given = BRIDGE | {"live_load": 400, "kt": 0.4}
    assert moments(given | {"gamma_G_inf": 1 - 1e-9})[1] == approx(
        moments(given)[1], rel=1e-4, abs=1e3
    )


def test_the_steels_weight_is_not_factored_where_it_relieves_tendons():
    given = simple_span.BRIDGE | {"external_force": 13e6, "external_timing": "before"}
    name = "bottom flange's buckling, casting"
    usual, light = (product(name, given | {"gamma_G": each}, 16000)[0] for each in (1.35, 1))
    assert usual == approx(light, rel=0.01)


def test_a_pattern_of_wet_spans_that_would_lift_a_bearing_is_flagged():
    lifting = L * (1.05 * 25 + 1.5 * 12) / 16
    holding = L * G_STEEL * (0.95 * 7 - 1.05) / 16
    given = BRIDGE | {"wet_spans": "any", "formwork_load": 2e-3}
    computed = evaluate("girder", **given, hold_down=lifting - holding + np.array([-500, 500]))
    assert computed.status.str.contains("only some spans are wet").tolist() == [True, False]
    assert "are wet" not in one("girder", given, wet_spans="all").status


def test_a_greater_psi0_of_temperature_needs_a_greater_factor_at_the_uls():
    computed = evaluate(
        "girder", **BRIDGE, psi0_temperature=[0.6, 0.65, 0.8], gamma_T=[0, 0.9, 1.2]
    )
    assert computed.status.str.contains("gamma_T is below").tolist() == [False, True, False]


def test_an_annex_without_adjustment_factors_has_factors_of_1():
    given = BRIDGE | {"traffic": "lm1"}
    computed = evaluate("girder", **given, annex=[{"alpha_tandem": 0.9}, {"eta": 1.1}])
    assert computed.pier_moment[1] == approx(one("girder", given).pier_moment)


def test_plain_rolled_steel_has_a_higher_detail_category_than_at_a_cross_frame():
    (check,) = (x for x in all_checks(rolled.BRIDGE) if x.name == "fatigue of the bottom flange")
    strengths = np.interp([6000, 8000], check.x[0], check.resistance[0])
    assert strengths * 1.35 == approx([160, 80])
    unplaced = {name: x for name, x in rolled.BRIDGE.items() if name != "frame_spacing"}
    unplaced["stud_stiffness"] = 1e5
    assert checks("girder", **unplaced).set_index("check").resistance[check.name] == approx(
        80 / 1.35
    )
