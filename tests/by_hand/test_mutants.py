"""Changing any constant of a clause or a check by a tenth, either way, fails a test."""

import os
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

from tests.by_hand.mutants import constants, survivors
from tests.commands import ROOT

SOURCE = ROOT / "compbridge_core"
GIRDER = SOURCE / "models/girder"
# These only declare or describe the checks, or estimate them for a search whose answer is then checked.
NO_CHECKS = ("by_action", "description", "loading", "resizing", "scope", "symbols", "verdict")
FILES = [
    *sorted((SOURCE / "codes").rglob("[a-z]*.py")),
    *sorted(path for path in GIRDER.glob("design/**/[a-z]*.py") if path.stem not in NO_CHECKS),
    GIRDER / "actions/distribution_formulas.py",
    GIRDER / "inputs/parameters.py",
]
FILES = [path for path in FILES if constants(path)]
# By reason, the constants that no test can hold, each as its file, its function and its value.
UNHELD = {
    "It is a count, or is compared with one, and a tenth does not change the outcome.": [
        ("effective_width", "equivalent_lengths", 1),
        ("effective_width", "effective_widths", 1),
        ("effective_width", "effective_widths", 2),
        ("traffic", "rail_dynamic_factor", 1),
        ("traffic", "rail_dynamic_factor", 1),
        ("unbraced", "_system_check", 1),
        ("unbraced", "_system_check", 1),
        ("unbraced", "_system_check", 1),
        ("unbraced", "has_frames", 1),
        ("code", "run_checks", 1),
        ("code", "flags", 1),
        ("shear", "_worst_pair", 2),
        ("shear", "_worst_pair", 4),
        ("slab", "_wider_side", 1),
        ("slab_moments", "transverse_moments", 1),
        ("slab_moments", "transverse_moments", 1),
        ("slab_moments", "transverse_moments", 2),
        ("traffic", "design_lanes", 1),
        ("uplift", "_check", 2),
        ("uplift", "_loss_of_share", 2),
        ("bending", "in_sagging", 2),
        ("casting", "_MAX_SYSTEM_GIRDERS", 3),
        ("service", "steel_in_service", 2),
        ("service", "uplift", 2),
        ("distribution", "MIN_GIRDERS", 4),
        ("distribution", "inner_lever", 1),
        ("distribution", "inner_lever", 2),
        ("distribution", "inner_lever", 2),
        ("distribution_formulas", "lengths", 2),
        ("distribution_formulas", "Kg", 2),
        ("distribution_formulas", "is_fitted", 3),
        ("distribution_formulas", "factors", 1),
    ],
    "The result is the same on that side of the limit, or the value is never used.": [
        ("steel", "effective_outstand", 0.748),
        ("steel", "effective_outstand", 1),
        ("webs", "ineffective_web", 3),
        ("buckling", "_gradient", 1),
        ("combinations", "surfacing", 1),
        ("connection", "_NO_YIELD", 2),
        ("connection", "_at_nearer_end", 2),
        ("limit_states", "_gain_if_favourable", 1),
        ("appendix_a6", "_web_fraction", 1),
        ("appendix_a6", "local_buckling", 2),
        ("flexure", "local_buckling", 2),
        ("stiffeners", "_MIN_THICKNESS", 2),
        ("stiffeners", "bearing", 1),
        ("braced_flange", "by_appendix", 1),
        ("braced_flange", "_is_prismatic", 1),
        ("braced_flange", "_is_prismatic", 1),
        ("braced_flange", "Cb", 1),
        ("connection", "stud_layout", 1),
    ],
    "It is part of a numerical method, and of no clause.": [
        ("bending", "flange_classes", 1),
        ("bending", "flange_classes", 1),
        ("buckling", "_PEAK_TOLERANCE", 1.01),
        ("buckling", "_MAX_MOMENT_RATIO", 2),
        ("buckling", "_to_frames", 1),
        ("combinations", "fatigue", 1),
        ("stations", "_AT_SUPPORT", 2),
        ("fatigue", "_ROUNDING", 1000),
        ("limit_states", "effects", 1),
        ("shear", "_mixed_panels", 2),
        ("shear", "_mixed_panels", 2),
        ("stations", "_LONG_TERM", 3),
        ("stations", "_long_term_slab", 1),
        ("stations", "launched", 2),
        ("stations", "tributary", 2),
        ("analysis", "_ROUNDING", 1),
        ("analysis", "_meshed", 1),
        ("analysis", "_meshed", 1),
        ("braced_flange", "_at", 1),
        ("braced_flange", "_at", 1),
        ("flexure", "compressed_web", 1000),
        ("flexure", "lateral_amplification", 1000),
        ("plastic", "steel_blocks", 2),
        ("shear", "is_end", 1),
        ("shear", "is_end", 1),
        ("shear", "_least", 1),
        ("stations", "web_beside", 1000),
        ("stiffeners", "bearing_resistance", 1000),
    ],
    "It keeps a depth above zero where the cover takes the whole slab.": [
        ("detailing", "_stud_layout", 1),
        ("slab", "_punching", 1),
        ("slab", "depth", 1),
    ],
}


def test_every_exemption_names_a_constant_that_exists():
    existing = {(path.stem, each.owner, each.value) for path in FILES for each in constants(path)}
    assert {key for listed in UNHELD.values() for key in listed} <= existing


@pytest.fixture(scope="session")
def mutator():
    """One process for all the files, because it has to run the unchanged tests before it starts."""
    with ProcessPoolExecutor(1, get_context("spawn"), os.chdir, (ROOT,)) as pool:
        yield pool


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(SOURCE)))
def test_every_constant_is_held_by_a_test(path, mutator):
    def key(constant):
        return path.stem, constant.owner, constant.value

    exempt = Counter(each for listed in UNHELD.values() for each in listed)
    # A survivor takes a whole run of the tests, so those that are exempt for certain are not tried.
    to_hold = Counter(map(key, constants(path))) - exempt
    candidates = [each for each in constants(path) if key(each) in to_hold]
    unheld = mutator.submit(survivors, path, candidates).result()
    assert not Counter(map(key, unheld)) - exempt, f"no test holds some of {unheld}"
