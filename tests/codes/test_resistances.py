"""The codes' functions against published values, open implementations and second methods.

"JRC" is the report EUR 25193, whose pier has flanges of 1000 and 1200 × 120 and a web of 2560 × 26.
"""

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigh

from compbridge_core.codes.aashto import buckling as aashto
from compbridge_core.codes.eurocode import (
    bending,
    buckling,
    cracks,
    fatigue,
    steel,
    stiffeners,
    studs,
    webs,
)
from compbridge_core.materials.crack_width import first_crack_stress
from compbridge_core.mechanics.sections.elastic import Plates, Shape, joined
from compbridge_core.mechanics.sections.plastic import (
    StressBlock,
    plastic_moment_and_axis,
    plate_blocks,
)

E = 210000.0


def plates(*sizes):
    names = (
        "bottom_width",
        "bottom_thickness",
        "web_height",
        "web_thickness",
        "top_width",
        "top_thickness",
    )
    return Plates(**dict(zip(names, map(np.float64, sizes), strict=True)))


PIER, SPAN = plates(1200, 120, 2560, 26, 1000, 120), plates(1200, 40, 2720, 18, 1000, 40)


def test_strength_by_grade_and_thickness():
    def strength(fy, thickness, rule):
        return steel.yield_strength(fy=np.array(fy), thickness=np.array(thickness), rule=rule)

    assert strength(355, [16, 40, 55, 80, 120], "en10025") == approx(
        [355, 345, 335, 325, 295]
    )  # JRC
    assert strength([235, 275, 355, 420, 460], 60, "en1993") == approx([215, 255, 335, 390, 430])
    assert strength(355, [40, 100, 160], "en1993") == approx([355, 315, 285])
    assert strength([345, 690], 120, "none") == approx([345, 690])
    assert 295 < strength(390, 120, "en1993") < 340


def test_the_class_limits_meet_where_table_5_2_changes_formula():
    fy = np.array(235.0)
    assert steel.elastic_web_limit(fy=fy, psi=np.array([1, -0.9999, -1])) == approx(
        [42, 124, 124], rel=5e-3
    )
    for plate_class, limits in ((1, [33, 72, 72]), (2, [38, 83, 83])):
        computed = steel.plastic_web_limit(
            fy=fy, compressed=np.array([1, 0.50001, 0.5]), plate_class=plate_class
        )
        assert computed == approx(limits, rel=2e-3)
    # An outstand begins to lose area at the limit of class 3.
    assert steel.effective_outstand(slenderness=np.array([5, 14, 28]), fy=fy) == approx(
        [1, 1, 0.582], abs=4e-3
    )


def test_the_plastic_moment_of_nsba():
    """Steel Bridge Design Handbook, Example 1, in inches and ksi."""
    blocks = plate_blocks(plates(18, 1.75, 69, 0.5, 16, 1), [50] * 3)
    soffit = blocks[-1].top + 2.5
    slab = StressBlock(soffit, soffit + 9, 0.85 * 4 * 114 * 9, 0)
    assert plastic_moment_and_axis([*blocks, slab], sagging=True)[0] == approx(197572, rel=1e-4)


def test_the_plastic_axis_of_the_jrc():
    slab = StressBlock(2875.0, 3200.0, 38.65e6, 0)
    moment, axis = plastic_moment_and_axis([*plate_blocks(SPAN, [345] * 3), slab], sagging=True)
    assert 2800 - axis == approx(12.5, abs=0.1) and moment == approx(79.6e9, rel=0.01)


def test_strong_steel_loses_plastic_moment():
    depths = np.array([0.1, 0.15, 0.4, 0.41])
    grades = np.array([[355], [356], [460], [461]])
    factors = bending.high_grade_factor(fy=grades, axis_depth=depths)
    assert factors[:3] == approx(np.array([[1] * 4, *[[1, 1, 0.85, 0.85]] * 2]))
    assert bending.high_grade_factor(fy=460, axis_depth=0.275) == approx(0.925)
    is_ductile = bending.is_ductile_in_sagging(fy=grades, axis_depth=depths)
    assert is_ductile.sum(axis=1).tolist() == [4, 3, 3, 0]


def test_the_least_reinforcement_for_class_2():
    assert bending.min_ductile_reinforcement(fy=355, fct=3.2, fsk=500) == approx(0.00967, rel=1e-3)


def test_the_slabs_force_beyond_first_yield():
    line = {"elastic_moment": 60, "elastic_force": 20, "plastic_moment": 80, "plastic_force": 40}
    computed = bending.inelastic_slab_force(moment=np.array([50, 65, 90]), **line)
    assert computed == approx([0, 5, 20])


def test_buckling_curves():
    slenderness = np.array([0.2, 0.5, 1.0, 2.0])  # EN 1993-1-1, Figure 6.4, as tabulated
    assert buckling.reduction_factor(slenderness=slenderness, imperfection=0.49) == approx(
        [1, 0.8430, 0.5399, 0.1962], abs=1e-4
    )
    assert buckling.reduction_factor(slenderness=slenderness, imperfection=0.76) == approx(
        [1, 0.7793, 0.4671, 0.1766], abs=1e-4
    )


@pytest.mark.parametrize("stiffness", [np.inf, 20300])
def test_the_jrcs_bottom_flange_between_cross_frames(stiffness):
    """EN 1993-2, 6.3.4.2 written out, for 1200 × 120 with 1,300 mm of a 26 mm web, over 8 m."""
    rigidity = E * 120 * 1200**3 / 12
    area = 1200 * 120 + 1300 * 26 / 3
    critical = min(np.pi**2 * rigidity / 8000**2, 2 * np.sqrt(stiffness / 8000 * rigidity))
    slenderness = np.sqrt(area * 295 / critical)
    phi = 0.5 * (1 + 0.76 * (slenderness - 0.2) + slenderness**2)
    computed = buckling.strut_reduction(
        area=buckling.strut_area(flange_area=1200 * 120, web_thickness=26, compressed_height=1300),
        critical=buckling.critical_force(
            rigidity=rigidity, spacing=8000, frame_stiffness=stiffness
        ),
        fy=295,
    )
    assert computed == approx(1 / (phi + np.sqrt(phi**2 - slenderness**2)))


def strut_on_springs(forces, panels, stiffness):
    """The factor on `forces`(x) that buckles a pinned strut of unit panels and E·I, by sine waves."""
    x, waves = (np.arange(400 * panels) + 0.5) / 400, np.pi / panels * np.arange(1, 8 * panels + 1)
    slopes, at_frames = (
        waves * np.cos(np.outer(x, waves)),
        np.sin(np.outer(np.arange(1, panels), waves)),
    )
    elastic = np.diag(waves**4 * panels / 2) + stiffness * at_frames.T @ at_frames
    return 1 / eigh(slopes.T * forces(x) @ slopes / 400, elastic, eigvals_only=True).max()


@pytest.mark.parametrize("ratio", [1, 0.75, 0.5, 0.25, 0])
def test_a_falling_force_against_its_eigenvalue(ratio):
    exact = strut_on_springs(lambda x: 1 - (1 - ratio) * x, 1, 0) / np.pi**2
    assert 0.97 < buckling.gradient_factor(end_ratio=np.array(ratio)) / exact < 1.01


@pytest.mark.parametrize("stiffness", [0.5, 2, 8, 12, 15, 20, 25, 30, 35, 4 * np.pi**2, 100])
def test_flexible_frames_against_their_eigenvalue(stiffness):
    exact = strut_on_springs(np.ones_like, 12, stiffness)
    assert buckling.critical_force(rigidity=1.0, spacing=1.0, frame_stiffness=stiffness) == approx(
        exact, rel=0.025
    )


def test_a_pair_of_girders_is_one_beam_that_warps():
    span, spacing, inertia, sideways = 45000, 2500, 5e10, 9e8
    warping = inertia * spacing**2 / 2
    classical = np.pi / span * np.sqrt(2 * E * sideways * np.pi**2 * E * warping / span**2)
    computed = aashto.system_moment(
        span=span,
        width=spacing,
        Es=E,
        inertia=inertia,
        lateral_inertia=sideways,
        is_continuous=False,
    )
    assert computed == approx(0.7 * 1.1 * classical)


def test_shear_at_the_jrcs_pier():
    web = {"fy": 345, "stiffener_spacing": 8000}
    design = {"eta": 1.2, "gamma_M1": 1.1}
    assert webs.shear_resistance(PIER, **web, **design) == approx(8.14e6, rel=2e-3)
    assert 1.2 * webs.yield_shear(PIER, 345) == approx(15.9e6, rel=1e-3)
    assert webs.critical_shear(PIER, **web) / (2560 * 26) == approx(112.6, rel=2e-3)
    # These two are from open implementations.
    assert webs.shear_resistance(PIER, **web, **design, is_anchored=False) == approx(
        7.52e6, rel=1e-3
    )
    flange = {"width": 1000, "thickness": 120, "flange_fy": 295, "gamma_M1": 1.1}
    assert webs.flange_shear(PIER, **flange, **web) == approx(1.320e6, rel=1e-3)


def test_a_patch_load():
    """The expected value is that of an open implementation."""
    computed = webs.patch_resistance(
        SPAN, fy=345, flange_fy=345, Es=E, bearing=1500, stiffener_spacing=8000, gamma_M1=1
    )
    assert computed / 1.1 == approx(2.896e6, rel=1e-3)
    stocky = plates(300, 30, 300, 40, 300, 30)  # it yields, with no m2
    computed = webs.patch_resistance(
        stocky, fy=235, flange_fy=235, Es=E, bearing=100, stiffener_spacing=np.inf, gamma_M1=1
    )
    assert computed == approx((100 + 60 * (1 + np.sqrt(7.5))) * 40 * 235)


@pytest.mark.parametrize(("spacing", "force"), [(1000, 0), (8000, 0), (8000, 2e6), (8000, 16e6)])
def test_stiffeners_are_the_narrowest_that_serve(spacing, force):
    needed = 1.5 * 2560**3 * 26**3 / spacing**2 if spacing < 2560 * 2**0.5 else 0.75 * 2560 * 26**3
    assert stiffeners.least_inertia(PIER, spacing=spacing) == approx(needed)
    flats = stiffeners.sized(PIER, inertia=needed, force=np.array(force), fy=345, Es=E)

    def serves(width):
        thickness = max(np.ceil(width / np.sqrt(E / (5.3 * 345))), 8)
        area = 2 * width * thickness + (30 * 0.8253 * 26 + thickness) * 26
        inertia = thickness * (2 * width + 26) ** 3 / 12
        slenderness = 0.75 * 2560 / np.sqrt(inertia / area) / (93.9 * 0.8253)
        return (
            inertia >= needed
            and area * 345 * buckling.reduction_factor(slenderness=slenderness, imperfection=0.49)
            >= force
        )

    assert serves(flats.width) and not serves(flats.width - 10)


def test_the_jrcs_fatigue_factors():
    where = {"length": np.array([80, 60, 70]), "at_pier": np.array([False, False, True])}
    assert fatigue.steel_factor(fatigue.HeavyVehicles(5e5, 407e3, 100), **where) == approx(
        [1.568, 1.738, 1.780], abs=1e-3
    )
    assert fatigue.steel_factor(fatigue.HeavyVehicles(2e7, 480e3, 100), **where) == approx(
        [2, 2, 2.52]
    )
    assert fatigue.HeavyVehicles(5e5, 445e3, 100).severity(5) == approx(0.927, abs=1e-3)


def test_fatigue_factors_follow_miners_sum():
    usual, busy = fatigue.HeavyVehicles(5e5, 480e3, 100), fatigue.HeavyVehicles(2e6, 480e3, 50)
    assert fatigue.stud_factor(usual) == 1.55 and (fatigue.stud_factor(busy) / 1.55) ** 8 == approx(
        2
    )
    assert (
        fatigue.rebar_factor(busy, at_pier=True) / fatigue.rebar_factor(usual, at_pier=True)
    ) ** 9 == approx(2)


def test_the_jrcs_studs_and_bars():
    one = studs.stud_resistance(
        diameter=22, height=200, fu=450, fck=35, Ec=34077, gamma_V=1.25, gamma_V_concrete=1.25
    )
    assert one == approx(109.5e3, rel=1e-3)
    assert first_crack_stress(rho=9000 / 1.95e6, fct=3.2) == approx(500, rel=2e-3)
    # Where its bars lie is not known, so they are at mid-slab.
    bars = Shape(0.0122 * 1.95e6, 3200 - 325 / 2, 0)
    assert cracks.stiffening_ratio(
        steel=PIER.shape(), cracked=joined(PIER.shape(), bars)
    ) == approx(1.23, rel=0.02)


@pytest.mark.parametrize(
    ("width", "diameters"),
    [
        (0.2, [25, 16, 12, 8, 6, 5, 4]),
        (0.3, [32, 25, 16, 12, 10, 8, 6]),
        (0.4, [40, 32, 20, 16, 12, 10, 8]),
    ],
)
def test_the_table_of_diameters(width, diameters):
    """The expected values are those of structuralcodes 0.7.2."""
    computed = cracks.stress_by_diameter(
        bar_diameter=np.multiply(diameters, 3.5 / 2.9), fct=3.5, width=width
    )
    assert computed == approx(np.arange(160, 401, 40))


def test_beyond_the_tables():
    assert cracks.stress_by_diameter(bar_diameter=np.array(36), fct=2.9, width=0.2) == approx(
        160 * 5 / 6
    )
    assert cracks.stress_by_spacing(bar_spacing=np.array([30, 150, 301]), width=0.3) == approx(
        [360, 280, 0]
    )
    assert cracks.stress_by_spacing(bar_spacing=np.array(150), width=0.25) == approx(240)


def test_a_rolled_web_buckles_in_shear_beyond_72_epsilon_over_eta():
    # In S235 with η = 1.2, that is a slenderness of 60.
    flanges = {"top_width": 300, "top_thickness": 30, "bottom_width": 300, "bottom_thickness": 30}
    plates = Plates(**flanges, web_height=np.array([590.0, 610.0]), web_thickness=10)
    given = {"area": 25000, "radius": 30, "fy": np.array(235.0), "eta": 1.2, "gamma_M0": 1}
    _, is_stocky = webs.rolled_shear_resistance(plates, **given)
    assert list(is_stocky) == [True, False]
