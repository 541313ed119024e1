"""Rolled sections as the girders of a bridge, under both design codes."""

import pytest
from pytest import approx

from compbridge_core import InputError, evaluate, inputs, load, tables
from compbridge_core.mechanics.sections.rolled import profiles_named
from tests.bridges import one
from tests.by_hand import rolled

BEAM = rolled.BRIDGE | {"stud_stiffness": 1e5}
PLATES = {"top_width": 300, "top_thickness": 36, "web_height": 928, "web_thickness": 19}
PLATES |= {"bottom_width": 300, "bottom_thickness": 36}
WELDED = {name: x for name, x in BEAM.items() if name != "profile"}
AASHTO = {"code": "aashto", "lorries": 1e5}


@pytest.mark.parametrize("code", [{}, AASHTO])
def test_a_batch_of_rolled_and_welded_zones_equals_its_single_cases(code):
    rows = [
        [{"length": 4000, "profile": "HEA 1000"}, {"length": 12000, "profile": "HL 1000 B"}],
        [{"length": 4000, **PLATES}, {"length": 12000, "profile": "HEB 1000"}],
        [{"length": 4000, **PLATES}, {"length": 12000, **PLATES}],
    ]
    batch = evaluate("girder", **WELDED | code, zones=rows).select_dtypes(float)
    for number, zones in enumerate(rows):
        alone = evaluate("girder", **WELDED | code, zones=zones).select_dtypes(float)
        assert batch.iloc[number].to_dict() == approx(
            alone.iloc[0].to_dict(), rel=1e-5, nan_ok=True
        )


def test_a_rolled_beam_has_its_own_price_and_no_fillet_welds():
    rates = {"steel_allowance": 0, "frame_spacing": None, "fillet_weld_price": 400, "checks": False}
    beam, dearer = (one("girder", BEAM | rates, rolled_price=x) for x in (None, 3000))
    assert beam.steel_mass == approx(2 * 16 * 0.314, rel=1e-3)
    assert dearer.steel_cost - beam.steel_cost == approx(500 * 2 * 0.314, rel=1e-3)
    plates = one("girder", WELDED | PLATES | rates, rolled_price=3000)
    assert beam.weld_cost == 0 < plates.weld_cost
    assert plates.steel_cost == approx(2500 * plates.steel_mass / 16)


def test_the_bill_names_the_section():
    zones = [{"length": 4000, **PLATES}, {"length": 12000}]
    bill = tables("girder", **BEAM, zones=zones)["plates"]
    assert list(bill.plate) == ["top flange", "web", "bottom flange", "HEB 1000"]
    assert list(bill.length) == [4000, 4000, 4000, 12000]
    assert bill.mass.iloc[-1] == approx(2 * 12 * 0.314, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"profile": "HEB 1001"}, "Did you mean 'HEB 100"),
        ({"profile": "HEB"}, "a family of 24"),
        ({"profile": "oak"}, "not in the catalogue"),
        ({"top_width": 400}, "a profile has its own dimensions"),
        ({"beta": 0.05}, "for welded girders"),
        (
            {"zones": [{"length": 16000, "profile": "HEA 900", "top_width": 400}]},
            "either a profile",
        ),
        ({"zones": [{"length": 16000, "top_width": 400}]}, "needs bottom_width"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        evaluate("girder", **BEAM | changes)


SITE = """
model: girder
fixed: {
  code: aashto, checks: true, self_weight: true, spans: [60 ft], girders: 5, slab_width: 37 ft,
  slab_thickness: 8 in, carriageway_width: 34 ft, frame_spacing: 15 ft, rho: 1 %, studs: 30 /ft, fy: 50 ksi}
"""


@pytest.mark.slow
def test_a_search_finds_the_lightest_of_a_family(write, run_stages):
    search = (
        "{minimise: steel_mass, vary: {profile: W33}, subject_to: [utilisation <= 1], trials: 2}"
    )
    folder = run_stages(write(f"{SITE}optimise: {search}"), report=True).path
    every = evaluate("girder", **inputs(folder) | {"profile": profiles_named("W33")})
    passing = every[every.utilisation <= 1]
    assert 1 < len(passing) < len(every)
    assert load(folder).profile[0] == passing.profile[passing.steel_mass.idxmin()]
    assert load(folder).profile[0] in (folder / "sheet.html").read_text()


@pytest.mark.slow
def test_a_zone_keeps_its_sections_name_in_the_results(write, run_stages):
    write("length [ft];profile\n20;w36 x 150\n40;W36x170\n", "zones.csv")
    folder = run_stages(write(f"{SITE}grid: {{zones: [zones.csv]}}"), report=True).path
    zones = inputs(folder)["zones"]
    assert [each["profile"] for each in zones] == ["W36x150", "W36x170"]
    assert evaluate("girder", **inputs(folder)).utilisation[0] == load(folder).utilisation[0]
