"""The checks against hand calculations and second methods, and what must hold for any girder."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from compbridge_core import InputError, diagrams, evaluate
from compbridge_core.modelling.evaluation import verify
from compbridge_core.models import shipped
from compbridge_core.models.girder.outputs import CHECKS
from tests.bridges import LINEAR, PLATES, TWIN, checked, one
from tests.oracles.slip_beam import steel_section
from tests.validation.test_zoned_girder import random_girder

AREA, CENTROID, INERTIA, DEPTH = steel_section(*list(PLATES.values())[:6])
OWN = 78.5e-6 * AREA
SIMPLE = LINEAR | {"spans": [30000], "self_weight": True, "rho": 0.01, "t": 28, "checks": True}
SIMPLE |= {"studs": 20, "stud_stiffness": 1e13, "dead_load": 20}
SLAB, LEVER = 1e6 * (1 / 6 + 0.01), DEPTH - CENTROID + 125
AXIS = CENTROID + SLAB * LEVER / (AREA + SLAB)
WHOLE = INERTIA + 1e6 / 6 * 250**2 / 12 + AREA * SLAB / (AREA + SLAB) * LEVER**2
OUTPUTS = [f"{name}_utilisation" for name in CHECKS]


def records(given):
    found = verify(shipped("girder"), given | {"spans": tuple(given["spans"]), "checks": True})
    return found, {each.name: each for checks in found.groups.values() for each in checks}


def any_girder(seed):
    given = random_girder(seed, 2 + seed % 2) | {
        "cracking": "iterative",
        "shear_lag": "ec4",
        "checks": True,
    }
    given |= {
        "shrinkage": 2e-4,
        "temperature_difference": 8,
        "lorries": 1e6,
        "stiffener_spacing": 3000,
    }
    return given | {
        "zones": [each | {"rho": 0.015} for each in given["zones"]],
        "frame_spacing": 6000,
    }


@pytest.mark.parametrize("seed", range(6))
def test_no_place_between_the_stations_is_much_worse(seed):
    usual = one("girder", any_girder(seed))
    fine = one("girder", any_girder(seed), mesh_steps=160)
    assert usual[OUTPUTS].to_dict() == approx(fine[OUTPUTS].to_dict(), rel=0.01, abs=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_mirrored_girder_has_the_same_checks(seed):
    given = any_girder(seed)
    mirrored = given | {name: given[name][::-1] for name in ("spans", "zones")}
    mirrored["point_positions"] = [sum(given["spans"]) - x for x in given["point_positions"]]
    assert checked(mirrored).utilisation.to_dict() == approx(
        checked(given).utilisation.to_dict(), rel=5e-3
    )


def test_a_batch_equals_its_cases_and_the_outputs_equal_the_table():
    columns = {
        "frame_spacing": [4000, 9000, 6000],
        "segments": [3, 5, 4],
        "spans": [[30000, 40000], [45000, 38000], [40000, 40000]],
    }
    given = TWIN | {
        "traffic": "lm1",
        "live_load": 0,
        "casting": "continuous",
        "checks": True,
        "launched": True,
    }
    batch = evaluate("girder", **given | columns)
    for index, found in batch.iterrows():
        case = given | {name: x[index] for name, x in columns.items()}
        assert found[OUTPUTS].to_dict() == approx(one("girder", case)[OUTPUTS].to_dict(), rel=1e-9)
        rows = checked(case)
        worst = rows.iloc[rows.utilisation.argmax()]
        assert (worst.utilisation, worst.x) == approx((found.utilisation, found.governing_position))
        assert found[f"{found.governing_check}_utilisation"] == approx(found.utilisation)
        assert (rows.effect / rows.resistance).to_numpy() == approx(rows.utilisation)


def test_the_moment_that_acts_with_the_worst_shear():
    """Stiffeners so close that the flanges' share is large, and falls with the moment."""
    q, axle, length = 30, 4e5, 30000
    given = SIMPLE | {
        "live_load": q,
        "axle_loads": (axle,),
        "stiffener_spacing": 3800,
        "steel_allowance": 0.1,
    }
    shear = records(given)[1]["shear"]
    x, weight = shear.x[0, 3], 1.1 * OWN + 45
    reaction = q * (length - x) ** 2 / (2 * length) + axle * (length - x) / length
    assert shear.effect[0, 3] == approx(1.35 * (weight * (length / 2 - x) + reaction), rel=1e-3)
    moment = 1.35 * (weight * x * (length - x) / 2 + reaction * x)
    forces = 355 * np.array([32000, 18000])
    flanges = forces @ (2220 - forces.sum() / (4000 * 0.85 * 35 / 1.5) / 2 - np.array([20, 1955]))
    hinges = 600 * 30**2 * 355
    added = hinges / (3800 * (0.25 + 1.6 * hinges / (16 * 1900**2 * 355))) / 1.1
    assert shear.resistance[0, 0] - shear.resistance[0, 3] == approx(
        added * (moment / flanges) ** 2, rel=5e-3
    )


def test_an_end_post_that_is_not_rigid():
    rigid, plain = (
        checked(SIMPLE, end_posts=each).resistance["shear"] for each in ("rigid", "non_rigid")
    )
    slenderness = 1900 / 16 / (86.4 * np.sqrt(235 / 355))
    assert plain / rigid == approx(0.83 / slenderness / (1.37 / (0.7 + slenderness)), rel=1e-3)


def envelopes(given):
    return np.array(records(given)[0].effects["moment"].envelopes[""])


@pytest.mark.usefixtures("fine_mesh")
def test_temperature_may_lead_and_weight_may_help():
    """On a girder that does not crack, each combination is an analysis with other factors."""
    given = TWIN | {
        "fct": 50,
        "live_load": 12,
        "temperature_difference": 25,
        "web_thickness": 30,
        "pier_web_thickness": 30,
    }
    each = [
        envelopes(
            given | {"gamma_G": weight, "gamma_Q": traffic, "gamma_T": heat, "gamma_T_leading": 0}
        )
        for weight in (1, 1.35)
        for traffic, heat in ((1.35, 0.9), (0.8 * 1.35, 1.5))
    ]
    least, greatest = envelopes(given)
    assert least.clip(max=0) == approx(
        np.min(each, axis=0)[0].clip(max=0), abs=1e-3 * greatest.max()
    )
    assert greatest.clip(0) == approx(np.max(each, axis=0)[1].clip(0), abs=1e-3 * greatest.max())


def test_casting_by_hand():
    given = SIMPLE | {"spans": [30000, 30000], "cracking": "fixed", "web_thickness": 24}
    area, centroid, inertia, _ = steel_section(800, 40, 1900, 24, 600, 30)
    steel, wet = 1.35 * 78.5e-6 * area, 1.35 * 25 + 1.5 * 4
    for choice, reaction in (("all", 3 / 8 * (steel + wet)), ("any", 3 / 8 * steel + 7 / 16 * wet)):
        moment = (reaction * 30000) ** 2 / (2 * (steel + wet))
        row = checked(given, wet_spans=choice).loc["top flange's buckling, casting"]
        assert row.effect == approx(moment * (1955 - centroid) / inertia, rel=5e-3)
    limit = 14 * np.sqrt(235 / (moment * (1970 - centroid) / inertia))
    assert checked(given, wet_spans="any").resistance["top flange's outstand"] == approx(
        limit, rel=5e-3
    )
    strut = 18000 + 24 * (1940 - centroid) / 3
    slenderness = np.sqrt(strut * 355 / (np.pi**2 * 210000 * 30 * 600**3 / 12 / 7500**2))
    phi = 0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)
    assert row.resistance == approx(355 / 1.1 / (phi + np.sqrt(phi**2 - slenderness**2)), rel=1e-3)


def test_girders_close_together_buckle_as_one():
    given, name = (
        TWIN | {"spans": [60000], "girder_spacing": 2000},
        "buckling of the girders as one, casting",
    )
    sideways = 30 * 600**3 / 12 + (CENTROID - 20) / (1955 - CENTROID) * 40 * 800**3 / 12
    critical = 1.1 * np.pi**2 * 2000 * 210000 * np.sqrt(sideways * INERTIA) / 60000**2
    assert checked(given).resistance[name] == approx(0.7 * critical / 2)
    assert (
        checked(given).utilisation[name] > 1 and name not in checked(given, plan_bracing=True).index
    )


def test_flexible_or_distant_frames_let_the_pier_buckle():
    found = evaluate(
        "girder",
        **TWIN,
        checks=True,
        frame_spacing=[4e3, 8e3, 8e3],
        frame_stiffness=[np.inf, np.inf, 5e3],
    )
    assert (
        found.pier_buckling_utilisation.is_monotonic_increasing
        and found.pier_buckling_utilisation.is_unique
    )


def test_frames_divide_each_span_evenly_within_a_zone():
    zones = ({"length": 30000}, {"length": 20000, "frame_spacing": 4000}, {"length": 30000})
    plain = {name: x for name, x in TWIN.items() if not name.startswith("pier_")}
    assert "14 cross-frames, 7.5 to 8 m" in records(plain | {"spans": [45000, 56000]})[0].details[0]
    assert "15 cross-frames, 3.57 to 7.14 m" in records(plain | {"zones": zones})[0].details[0]


def test_stiffeners_and_frames_weigh_unless_an_allowance_stands_for_them():
    bare = one("girder", TWIN)
    wide, close = (one("girder", TWIN, stiffener_spacing=each) for each in (4000, 2000))
    assert bare.cost < wide.cost < close.cost and bare.pier_reaction < wide.pier_reaction
    light, heavy = evaluate("girder", **TWIN, frame_spacing=8000, frame_weight=[0, 2e4]).steel_mass
    assert heavy - light == approx(11 * 2)
    drawn = one("girder", TWIN, spans=[40000], frame_spacing=8000).steel_mass
    unframed = one("girder", TWIN, spans=[40000], frame_spacing=8000, frame_weight=0).steel_mass
    assert drawn - unframed == approx(6 * 7.85e-9 * 25 * 500 * (6000 + 2 * 1900))
    allowed = one("girder", TWIN, stiffener_spacing=2000, frame_spacing=8000, steel_allowance=0.1)
    assert allowed.steel_mass == approx(1.1 * bare.steel_mass)


def test_launching_by_hand():
    """Without a nose, the girder is a cantilever of 40 m with a span of 20 m behind it."""
    given = SIMPLE | {"spans": [40000, 40000], "cracking": "fixed", "launched": True}
    rows, load = checked(given), 1.35 * OWN
    # The three-moment equation, for the two spans between the rollers.
    last = -load * 40000**2 / 2
    middle = (-load * 20000**2 / 2 - last) / 4
    reaction = load * 50000 + (middle - last) / 20000
    assert rows.effect["patch load, launching"] == approx(reaction, rel=2e-3)
    assert rows.effect["shear, launching"] == approx(reaction - load * 40000, rel=2e-3)
    assert rows.effect["top flange's stress, launching"] == approx(
        -last * (DEPTH - CENTROID) / INERTIA, rel=0.01
    )
    expected = (
        rows.utilisation["patch load, launching"]
        + 0.8 * rows.utilisation["bottom flange's stress, launching"]
    )
    assert rows.effect["patch load with bending, launching"] == approx(expected, rel=1e-3)


def test_fatigue_by_hand():
    zones = [{"length": 10000, "bottom_width": 790}, {"length": 30000}]
    given = SIMPLE | {
        "spans": [40000],
        "lorries": 2e6,
        "lorry_weight": 300e3,
        "design_life": "50 years",
        "zones": zones,
    }
    rows = checked(given)
    # PyCBA gives the lorry 3,936 kN·m at mid-span. Its largest moment has the second axle at 18.5 m.
    moment = 480e3 * 18.5**2 / 40 * 1e3 - 120e3 * 1200
    row = rows.loc["fatigue of the bottom flange"]
    assert row.effect == approx(2.25 * 300 / 480 * 2**0.2 * moment * AXIS / WHOLE, rel=5e-3)
    assert row.resistance == approx(80 / 1.35)
    weld = rows.loc["fatigue of the bottom flange's butt welds"]
    assert (weld.x, weld.resistance) == approx((9999, 90 * (25 / 40) ** 0.2 / 1.35))
    flow = 480e3 * (1 - 4.7 / 40) * SLAB * (DEPTH + 125 - AXIS) / WHOLE
    shear = 1.55 * 300 / 480 * 2 ** (1 / 8) * flow / (0.02 * np.pi * 121)
    assert rows.effect["fatigue of the studs"] == approx(shear, rel=0.02)
    assert np.isnan(one("girder", given, lorries=None).fatigue_utilisation)


def test_fatigue_over_a_pier_is_that_of_the_cracked_section():
    given = TWIN | {
        "girders": 1,
        "girder_spacing": None,
        "slab_width": 5500,
        "dead_load": 40,
        "lorries": 5e5,
        "cracking": "fixed",
    }
    found = records(given)[1]
    pier = np.abs(found["fatigue of the bars"].x[0] - 40000).argmin()
    lorry = -diagrams(
        "girder", **given | {"live_load": 0, "traffic": "flm3"}
    ).moment_traffic_min.min()
    area, centroid, inertia, depth = steel_section(900, 70, 1900, 22, 700, 55)
    bars, lever = 0.0135 * 5000 * 280, depth + 140 - centroid
    cracked = inertia + area * bars / (area + bars) * lever**2
    axis = centroid + bars * lever / (area + bars)
    expected = {
        "fatigue of the bottom flange": 1.8 * 445 / 480 * lorry * axis / cracked,
        "fatigue of the bars": 1.75
        * 1.25
        * 0.25 ** (1 / 9)
        * lorry
        * (depth + 140 - axis)
        / cracked,
    }
    assert {name: found[name].effect[0, pier] for name in expected} == approx(expected, rel=5e-3)


def test_a_yielding_span_needs_studs_for_its_plastic_force():
    given, name = SIMPLE | {"propped": True, "live_load": 175}, "studs where the steel yields"
    rows, moment = checked(given), 1.35 * (OWN + 220) * 30000**2 / 8
    plastic, elastic = rows.resistance["plastic moment, sagging"], 355 * WHOLE / AXIS
    assert elastic < moment == approx(rows.effect["plastic moment, sagging"])
    at_yield = elastic * SLAB * (DEPTH + 125 - AXIS) / WHOLE
    gain = (moment - elastic) / (plastic - elastic) * (0.85 * 35 / 1.5 * 1e6 - at_yield)
    assert rows.effect[name] == approx(gain, rel=0.02)
    length = 15000 * np.sqrt(1 - elastic / moment)
    assert rows.resistance[name] == approx(length * rows.resistance["studs"], rel=0.02)
    assert name not in checked(given, live_load=50).index


@pytest.mark.parametrize(
    "changes",
    [
        {"prestress": 1},
        {"fy": 690},
        {"slab_width": 500, "web_thickness": 12},
        {"fy": 460, "slab_width": 900, "web_thickness": 40},
    ],
)
def test_what_rules_out_the_plastic_moment(changes):
    assert "plastic moment, sagging" in checked(SIMPLE).index
    assert "plastic moment, sagging" not in checked(SIMPLE | changes).index


def test_a_short_span_beside_a_slender_pier_costs_a_tenth_of_the_plastic_moment():
    like, unlike = (
        checked(SIMPLE, spans=[each, 40000], cracking="iterative").resistance[
            "plastic moment, sagging"
        ]
        for each in (24000, 23000)
    )
    assert unlike / like == approx(0.9)


def test_tendons_and_decompression():
    given = SIMPLE | {"prestress": 3, "tendon_stress": 1300, "dead_load": 0}
    assert checked(given).loc["tendons' stress", ["effect", "resistance"]].tolist() == approx(
        [1300, 1395], rel=5e-3
    )
    assert "decompression" not in checked(given).index
    continuous = TWIN | {"live_load": 0, "checks": True, "decompression": True}
    found = evaluate("girder", **continuous, prestress=[4, 16])
    rows = pd.DataFrame(
        [checked(continuous, prestress=each).loc["decompression"] for each in (4, 16)]
    )
    assert rows.utilisation.iloc[0] > 1 > rows.utilisation.iloc[1]
    stress = max(found.slab_stress_permanent[1], found.slab_bottom_stress[1])
    assert rows.effect.iloc[1] - 16 == approx(stress, abs=0.02)


def test_crack_control_by_tables():
    by_width, rows = (
        checked(TWIN, psi_crack=1),
        checked(TWIN, psi_crack=1, crack_control="tables", bar_spacing=150),
    )
    assert rows.resistance["bars' stress for crack control"] == approx(280)
    assert rows.effect["bars' stress for crack control"] == approx(
        by_width.effect["bars' stress in service"], rel=5e-3
    )
    assert rows.resistance["bars' stress at first cracking"] == approx(
        240 - 40 * (20 * 2.9 / 3.21 - 16) / 9, rel=1e-3
    )
    with pytest.raises(InputError, match="by tables needs a crack_limit"):
        checked(TWIN, crack_control="tables", crack_limit=0.1)


def test_the_limit_of_deflection_can_be_switched_off():
    found = evaluate("girder", **SIMPLE, live_load=30, deflection_limit=[5000, 0])
    assert found.governing_check[0] == "deflection" and found.deflection_utilisation[1] == 0
    with pytest.raises(InputError, match="the span over the deflection"):
        checked(SIMPLE, deflection_limit=1 / 500)
