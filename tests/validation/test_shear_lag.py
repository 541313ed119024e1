"""The slab's finite elements against elasticity, beam theory, scikit-fem and each other."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
import skfem
from pytest import approx
from scipy.optimize import brentq
from skfem.models.elasticity import lame_parameters, linear_elasticity

from compbridge_core import evaluate
from compbridge_core.materials.bond import Tie
from compbridge_core.materials.smeared import SmearedCracks
from compbridge_core.mechanics.sections.elastic import Plates
from compbridge_core.mechanics.slab import elements, equilibrium, points
from compbridge_core.mechanics.slab.analysis import analyse, unit_stresses
from compbridge_core.mechanics.slab.bar_girder import flat_membrane_mesh
from compbridge_core.mechanics.slab.plates import PlateGirder
from compbridge_core.mechanics.slab.region import Region
from compbridge_core.mechanics.slab.solid import solid_mesh
from tests.bridges import PLATES, one
from tests.oracles.calculix import elastic_region
from tests.oracles.slip_beam import steel_section

MATERIALS = {"rho": 0.015, "bar_diameter": 20, "fct": 3.2, "fcm": 43, "Es": 210000, "Ec": 34000}
PIER = PLATES | MATERIALS | {"span": 18000, "slab_width": 6000, "connector_stiffness": 3000}
PIER |= {"shrinkage": 1.5e-4, "nominal_stress": 200}
TIE = Tie(**{name: np.array(float(x)) for name, x in MATERIALS.items()}, shrinkage=np.array(0.0))
LAW = SmearedCracks.of(TIE, fsk=500)
REGION = Region(
    plates=Plates(**dict(list(PLATES.items())[:6])),
    **{"span": 18000, "slab_width": 6000, "slab_thickness": 250, "bearing_length": 800},
    **{"connector_stiffness": 3000, "continuous": False, "Es": 210000, "Ec": 34000},
    stiffener_area=17000,
)


def material(elastic, rho=0.015):
    return points.Material(
        elastic, LAW.crack_strain, LAW.concrete_stress, 0.0, rho, rho, 210000.0, 500.0
    )


def point_response(strain, angle=0.0, elastic=None, **changes):
    law = material(elements.plane_stress(34000, 0.167) if elastic is None else elastic)
    law = law._replace(**changes)
    size = len(strain)
    stress = np.empty(size)
    tangent = np.empty((size, size))
    points.concrete(law, strain, angle, True, 1.0, stress, tangent, np.empty((3, size)))
    points.add_reinforcement(law, strain, stress, tangent)
    return stress, tangent


@pytest.mark.parametrize("at_crack", [260, 330, 480])
def test_a_cracked_point_follows_equation_17(at_crack):
    strain = np.array([TIE.mean_strain(np.array(float(at_crack))), 0, 0])
    stress, _ = point_response(strain, elastic=np.diag([34000.0, 0, 1]))
    assert stress[0] / 0.015 == approx(at_crack, rel=2e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_tangent_is_the_slope_of_the_stress(seed):
    random = np.random.default_rng(seed)
    elastic = elements.isotropic(34000, 0.167) if seed % 2 else elements.plane_stress(34000, 0.167)
    strain = random.uniform(-3e-4, 1.2e-3, len(elastic))
    angle = random.uniform(-1, 1)
    stress, tangent = point_response(strain, angle, elastic)
    slopes = [
        (point_response(strain + step, angle, elastic)[0] - stress) / 1e-9
        for step in 1e-9 * np.eye(len(elastic))
    ]
    assert tangent == approx(np.array(slopes), abs=0.05)


@pytest.mark.parametrize("given", [{}, {"shear_retention": 0.05}])
def test_a_crack_keeps_its_share_of_the_shear_stiffness(given):
    stress, _ = point_response(np.array([1e-3, 0, 1e-4]), **given)
    assert stress[2] == approx(given.get("shear_retention", 0.25) * 34000 / (2 * 1.167) * 1e-4)


@pytest.mark.parametrize("strain", [5e-5, 1e-3])
@pytest.mark.parametrize("build", [flat_membrane_mesh, solid_mesh])
def test_patch(build, strain):
    """A linear field on the graded mesh gives one stress, and no force at any inner node."""
    mesh = build(REGION)
    lines = [REGION.x, REGION.y, np.linspace(0, 250, 3)][: 2 if build is flat_membrane_mesh else 3]
    places = elements.corners(np.stack(np.meshgrid(*lines, indexing="ij"), -1), len(lines))
    places = places.reshape(-1, len(lines))
    gradient = (
        strain
        * np.array([[1, 0.1, 0.05], [0.2, -0.3, 0.1], [0.1, 0, -0.1]])[: len(lines), : len(lines)]
    )
    structure = equilibrium.SlabStructure(
        replace(mesh, linear=0 * mesh.linear), material(mesh.elastic)
    )
    structure.displacements[mesh.freedoms.ravel()] = (places @ gradient.T).ravel()
    forces = structure.reactions()[mesh.freedoms].reshape(places.shape)
    inner = ((places > 0) & (places < places.max(axis=0))).all(axis=1)
    assert np.abs(forces[inner]).max() < 1e-9 * np.abs(forces).max()
    assert np.ptp(structure.readings, axis=(0, 1)) == approx(0, abs=1e-9)
    assert structure.readings[0, 0, 4] == (strain > 1e-4)


def test_a_brick_equals_scikit_fem():
    size = np.array([[300.0, 200.0, 120.0]])
    strains = elements.strain_matrices(size, elements.IN_SPACE)[0]
    ours = sum(b.T @ elements.isotropic(34000, 0.167) @ b for b in strains) * size.prod() / 8
    box = skfem.MeshHex.init_tensor(*([0, each] for each in size[0]))
    basis = skfem.Basis(box, skfem.ElementVector(skfem.ElementHex1()))
    theirs = linear_elasticity(*lame_parameters(34000, 0.167)).assemble(basis).toarray()
    order = basis.nodal_dofs.T[np.lexsort(box.p[::-1])].ravel()
    assert ours == approx(theirs[np.ix_(order, order)], abs=1e-9 * ours.max())


def series_width(region):
    """Airy's function, term by term, for studs on a line."""
    nu = 0.167
    b = region.slab_width / 2
    t = region.slab_thickness
    L = region.span
    peak = mean = 0.0
    for n in range(1, 400, 2):
        a = n * np.pi / L
        moment = 2 / (L * a * a) * np.sinc(a * region.bearing_length / 2 / np.pi)

        def rows(y, a=a):
            """f and its three derivatives over powers of a, for four decaying solutions."""
            near = a * y
            far = a * (b - y)
            return np.array(
                [
                    [
                        (-1) ** k * np.exp(-near),
                        (-1) ** k * (near - k) * np.exp(-near),
                        np.exp(-far),
                        (far - k) * np.exp(-far),
                    ]
                    for k in range(4)
                ]
            )

        web = rows(0)
        edge = rows(b)
        sideways = [each[3] - (2 + nu) * each[1] for each in (web, edge)]
        conditions = [sideways[0], edge[1], sideways[1] if region.continuous else edge[0], -web[1]]
        f = web @ np.linalg.solve(conditions, [0, 0, 0, a / (2 * t)])  # for a unit slab force
        flexibility = (
            (f[2] + nu * f[0]) / region.Ec
            + 1 / region.restraint
            + a * a / region.connector_stiffness
        )
        force = region.lever * moment / region.EI / flexibility
        peak = peak + force * f[2]
        mean = mean + force / (2 * b * t)
    return mean / peak


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize("width", [2000, 6000, 10000])
def test_elastic_width_equals_the_series_solution(width, continuous):
    line = replace(REGION.plates, top_width=10, top_thickness=300)
    region = replace(REGION, plates=line, slab_width=width, continuous=continuous, divisions=3)
    mesh = flat_membrane_mesh(region)
    # The series has a diaphragm at the end, which holds the slab sideways.
    sideways = np.arange(len(mesh.load))[1 - 2 * len(region.y) :: 2]
    mesh = replace(mesh, fixed=np.append(mesh.fixed, sideways))
    found = analyse(region, mesh, material(mesh.elastic, rho=0.0), 0.0, 1)
    assert found.elastic_width_ratio == approx(series_width(region), rel=0.005)


NARROW = PLATES | MATERIALS | {"span": 30000, "slab_width": 700, "beta": 0.1, "shrinkage": 1e-4}


def narrow_section():
    thicker = 0.1 * 700 * 250 / 80400
    area, centroid, inertia, depth = steel_section(
        800, 40 * thicker, 1900, 16 * thicker, 600, 30 * thicker
    )
    lever = depth - centroid + 125
    return 210000 * inertia, lever, 210000 / (1 / area + lever**2 / inertia)


def test_a_narrow_slab_is_an_uncracked_beam():
    EI, lever, restraint = narrow_section()
    slab = 175000 * (34000 + 0.015 * 210000)
    concrete = 175000 * 34000
    found = one("shear_lag", NARROW, load=1e4, shrinkage=0, web_shear=False)
    whole = EI * (restraint + slab) / (restraint + slab - slab * restraint * lever**2 / EI)
    shear = 1e4 * 30000 / 4 / (210000 / 2.6 * 1900 * 16 * 0.1 * 175000 / 80400)
    assert found.deflection == approx(1e4 * 30000**3 / (48 * whole) + shear, rel=5e-3)
    assert found.elastic_width_ratio == approx(1, abs=3e-3)
    assert (found.crack_width, found.status) == (0, "ok") and np.isnan(found.width_ratio)

    at_cracking = (3.2 / 34000 - 1e-4) * (restraint + slab) + concrete * 1e-4
    moment = at_cracking * EI / (restraint * lever)
    assert one("shear_lag", NARROW, load=0, web_shear=False).cracking_load == approx(
        moment / (29600 / 4), rel=0.015
    )


@pytest.mark.parametrize(
    ("mesh", "bearing", "tolerance"),
    [({"web_shear": False}, 800, 5e-3), ({}, 6000, 0.03), ({"mesh": "solid"}, 6000, 0.03)],
)
def test_a_narrow_slab_is_a_cracked_beam(mesh, bearing, tolerance):
    # A long bearing keeps the kink that shear gives the web away from the slab.
    found = one("shear_lag", NARROW | mesh, nominal_stress=250, bearing_length=bearing)
    EI, lever, restraint = narrow_section()
    tie = replace(TIE, shrinkage=np.array(1e-4))

    def mismatch(stress):
        steel = -found.pier_moment * lever / EI - stress * 0.015 * 175000 / restraint
        return tie.mean_strain(np.array(stress)) - steel

    stress = brentq(mismatch, 220, 500)
    assert found.rebar_stress == approx(stress, rel=tolerance)
    alone = one("crack", MATERIALS, crack_law="hanswille", rebar_stress=stress, shrinkage=1e-4)
    assert found.crack_width == approx(alone.crack_width, rel=tolerance)
    assert found.crack_width_aashto == approx(alone.crack_width, rel=3e-3)
    assert bearing > 800 or found.width_ratio > 0.99


def test_reactions_balance_the_load():
    mesh = solid_mesh(REGION)
    structure = analyse(REGION, mesh, material(mesh.elastic), 3e6, 3).structure
    forces = structure.reactions()
    assert structure.cracked.any()
    free = np.setdiff1d(np.arange(len(forces)), mesh.fixed)
    assert np.abs(forces[free]).max() < 1e-4 * 3e6

    girder, (slab,) = PlateGirder.numbered(REGION, 9 * len(REGION.y))
    assert forces[girder.web[-1, :, 1]].sum() == approx(-3e6 / 4, rel=1e-5)
    # The pier's section: the web, the flanges beside it and the slab, each with its height.
    moment = forces[girder.web[0, :, 0]] @ np.linspace(20, 1955, 7)
    moment += 20 * forces[girder.bottom[0, 1:, 0]].sum() + 1955 * forces[girder.top[0, 1:, 0]].sum()
    moment += forces[slab[0, ::3]].reshape(-1, 3).sum(axis=0) @ (1970 + np.linspace(0, 250, 3))
    assert -moment == approx(3e6 * REGION.hogging_moment(0) / 2, rel=1e-4)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
@pytest.mark.parametrize(
    "changes",
    [{}, {"span": 12000, "connector_stiffness": 1e4}, {"span": 36000, "slab_width": 3500}],
)
def test_the_elastic_solid_equals_calculix(changes, tmp_path):
    region = replace(REGION, **changes)
    deflection, stresses = elastic_region(region, tmp_path)
    mesh = solid_mesh(region)
    plain = material(mesh.elastic, rho=0.0)
    ours = mesh.deflection(analyse(region, mesh, plain, 1e4, 1).structure.displacements, 1e4)
    assert ours / 1e4 == approx(deflection, rel=0.01)
    # Our slab rests on the web alone and slides across the flange, which tells right over the web.
    over_the_web, *others = unit_stresses(mesh, plain) / stresses
    assert over_the_web == approx(1, abs=0.05) and others == approx([1] * 9, abs=0.015)


def test_the_membrane_pulls_on_the_girder_as_hard_as_on_the_slab():
    mesh = flat_membrane_mesh(REGION)
    forces = analyse(REGION, mesh, material(mesh.elastic), 3e6, 5).structure.reactions()
    girder = forces[0]
    slab = forces[1 : 1 + 2 * len(REGION.y) : 2].sum()
    assert girder > 1e6 and girder == approx(-slab, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"span": 10000, "rho": 0.03, "connector_stiffness": "inf", "web_shear": False},
        {"span": 12000, "rho": 0.025, "connector_stiffness": 1e4},
        {"span": 40000, "slab_edges": "continuous"},
    ],
)
def test_halving_the_mesh_or_the_step_hardly_matters(changes):
    found = evaluate("shear_lag", **PIER | changes, divisions=[1, 2, 1], load_steps=[20, 20, 40])
    assert (found.crack_formation > 1).all() and found.crack_width.nunique() == 3
    assert found.crack_width.to_numpy() == approx(found.crack_width[0], rel=0.01)


@pytest.mark.slow
def test_the_solid_has_converged():
    found = evaluate("shear_lag", **PIER, mesh="solid", divisions=[1, 1, 2], load_steps=[5, 20, 5])
    assert found.crack_width.to_numpy() == approx(found.crack_width[1], rel=0.01)


def test_the_membrane_follows_the_solid_where_the_web_shears():
    given = PIER | {"load_steps": 6, "mesh": ["solid", "membrane", "membrane"], "span": 30000}
    given |= {"top_width": 900, "top_thickness": 80, "bottom_thickness": 90}
    found = evaluate("shear_lag", **given, web_shear=[True, True, False])
    solid, plates, bar = found.crack_width
    assert plates == approx(solid, rel=0.02) and bar < 0.97 * solid
    assert found.deflection[1] == approx(found.deflection[0], rel=0.02)


def test_the_crack_spacing_is_that_of_a_tie_with_the_same_stress():
    found = evaluate("shear_lag", **PIER | {"nominal_stress": [1, 200], "shrinkage": 0})
    tie = one("crack", MATERIALS, crack_law="hanswille", rebar_stress=found.rebar_stress[1])
    assert np.isnan(found.crack_spacing[0]) and found.crack_spacing[1] == approx(tie.crack_spacing)


def test_what_the_paper_reports():
    found = evaluate("shear_lag", **PIER | {"connector_stiffness": [3000, np.inf]}, web_shear=False)
    assert found.crack_width[0] == approx(found.crack_width[1], rel=0.05)  # studs hardly matter
    across = found.loc[0, "crack_width_quarter":"crack_width_edge"].to_numpy(float)
    assert (np.diff([found.crack_width[0], *across]) < 0).all()


def test_the_width_ratio_gives_the_same_crack_by_beam_theory():
    found = one("shear_lag", PIER)
    load = -4 * found.pier_moment / (18000 - 400)
    given = {name: value for name, value in PIER.items() if name != "nominal_stress"}
    beam = one("shear_lag", given, load=load, slab_width=6000 * found.width_ratio)
    assert found.width_ratio < 0.9 and beam.crack_width_aashto == approx(
        found.crack_width, rel=1e-4
    )


def test_a_case_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(equilibrium, "_MOST_ITERATIONS", 3)
    found = evaluate("shear_lag", **PIER | {"nominal_stress": [1, 200], "shrinkage": 0})
    assert list(found.status) == ["ok", "failed: no convergence: the forces did not balance"]
    assert np.isnan(found.crack_width[1])


@pytest.mark.parametrize(
    ("changes", "flag"),
    [({"nominal_stress": 480}, "the reinforcement yields"), ({"rho": 0.005}, "at first cracking")],
)
def test_yielding_bars_are_flagged(changes, flag):
    assert flag in one("shear_lag", PIER | changes).status
