"""The kernels of the beam with slip, against its equations and against brute force."""

import numpy as np
import pytest
from pytest import approx

from compbridge_core.mechanics.beam.element import shapes
from compbridge_core.mechanics.beam.mesh import Mesh, on_parent
from compbridge_core.mechanics.beam.moving import AXLE, VEHICLE, Lines, cancelled_area
from compbridge_core.mechanics.girder.load_cases import Choice, Vehicles
from compbridge_core.mechanics.girder.quantities import Quantity
from tests.mechanics.beams import EC, ES, action, beam, effects

LENGTH = 30000.0
FIELDS = (Quantity.SLAB_FORCE, Quantity.SLIP, Quantity.DEFLECTION)
LOAD = {"distributed": 20.0, "mismatch": -3e-4}


def solved(x, spans=(LENGTH,), **options):
    state = beam(spans, stations=x, **options)
    return np.array([np.interp(x, state.mesh.x[0], y) for y in effects(state, FIELDS, **LOAD)])


def test_the_series_and_the_closed_forms_of_the_shapes_meet():
    assert shapes(0.1 - 1e-12) == approx(shapes(0.1), rel=1e-7)


@pytest.mark.parametrize("stiffness", [1e-3, 1, 300, 1e5])
def test_the_mesh_does_not_matter(stiffness):
    x = [1500, 9150, 18000, 41000]
    options = {"spans": [LENGTH, 20000], "connector_stiffness": stiffness}
    fine = solved(x, steps=97, edges=[0, 300, 9000, 9300, LENGTH, 50000], **options)
    assert fine == approx(solved(x, steps=1, **options), rel=1e-7)


@pytest.mark.parametrize("stiffness", [0.1, 300])
def test_the_differential_equations_hold(stiffness):
    step = 30.0
    x = 0.7 * LENGTH + np.array([-step, 0, step])
    force, slip, sag = solved(x, connector_stiffness=stiffness)
    lever = 1200
    EI = ES * 5e10 + EC * 5000 * 200**3 / 12
    curvature = (20 * 0.7 * 0.3 * LENGTH**2 / 2 + force[1] * lever) / EI
    rate = force[1] / (EC * 1e6) + force[1] / (ES * 1e5) - 3e-4 + lever * curvature
    assert (force[2] - force[0]) / (2 * step) == approx(stiffness * slip[1], rel=1e-4)
    assert (slip[2] - slip[0]) / (2 * step) == approx(rate, rel=1e-3)
    assert (2 * sag[1] - sag[0] - sag[2]) / step**2 == approx(curvature, rel=1e-4)


def test_a_segment_without_slab_carries_no_slab_force():
    state = beam([LENGTH], edges=[0, LENGTH / 2, LENGTH], connector_stiffness=300)
    (force,) = effects(state, [Quantity.SLAB_FORCE], modulus=[EC, 0], distributed=20.0)
    assert np.abs(force[state.mesh.x[0] > LENGTH / 2]).max() < 1e-6 * np.abs(force).max()


@pytest.mark.parametrize(
    "quantity", [Quantity.MOMENT, Quantity.STEEL_BOTTOM, Quantity.DEFLECTION, Quantity.REACTION]
)
def test_a_vehicle_on_the_lines_equals_point_loads_in_every_position(quantity):
    edges = np.arange(0, 48001, 1000)
    state = beam([16000, 16000, 16000], edges=edges, connector_stiffness=800)
    axles = np.array([[[(3e5, 0), (1e5, 3000)]]], AXLE)
    vehicles = Vehicles(np.array([[(2, 2, 1, 0)]], VEHICLE), axles, (Choice(False, None),))
    extremes = state.traffic(action(state), vehicles, [quantity])[quantity].extremes[0, 0]

    def with_front_at(x):
        loads = 3e5 * (edges == x) + 1e5 * (edges == x - 3000)
        on_beam = np.where(edges % 16000, loads, 0)[:-1]
        return effects(state, [quantity], point=on_beam, reaction=loads[::16])[0]

    scanned = np.array([with_front_at(x) for x in range(-1000, 52000, 1000)])
    expected = np.array([scanned.min(axis=0), scanned.max(axis=0)])
    assert extremes == approx(expected, abs=1e-4 * np.abs(expected).max())


def test_the_cancelled_area_of_a_shear_line_is_its_smaller_triangle():
    x = np.array([0.0, 3000, 10000])
    ordinates = np.array([[0], [-0.3], [0]], np.float32)
    lines = Lines(x, ordinates, np.array([1], np.int32), np.array([1], np.float32))
    assert cancelled_area(lines, 0, 2) == approx([0.3 * 3000 / 2], rel=1e-6)


def with_peaks(values):
    parent = np.arange(len(values), dtype=float)[None]
    mesh = Mesh(1000 * parent, np.zeros(parent.shape, int), parent, np.array([[0, len(values)]]))
    return on_parent(mesh, np.array([values], float), len(values), with_peaks=True)[0]


def test_the_peak_of_a_parabola_is_found_between_stations():
    assert with_peaks(10 - (np.arange(6) - 2.4) ** 2).max() == approx(10)


@pytest.mark.parametrize("values", [[0, 0, 0, 5, 5, 5], [0, 1, 2, 7, 6, 5], [0, 1, 2, 3, 2, 1]])
def test_a_step_or_a_kink_is_no_peak(values):
    assert with_peaks(values).tolist() == values
