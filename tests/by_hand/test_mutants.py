"""Changing any constant of a clause or a check by a tenth, either way, fails a test."""

import json
import subprocess
import sys

import pytest

from tests.commands import ROOT

SOURCE = ROOT / "compbridge_core"
CHECKS = SOURCE / "models/girder/design/eurocode"
# These only describe the checks, or estimate them for a search whose answer is then checked.
NO_CHECKS = ("by_action", "loading", "resizing", "scope", "symbols", "verdict")
FILES = [
    *sorted((SOURCE / "codes").rglob("[a-z]*.py")),
    *sorted(each for each in CHECKS.glob("[a-z]*.py") if each.stem not in NO_CHECKS),
    SOURCE / "models/girder/inputs/parameters.py",
]
# By reason, the constants that no test can hold, each as its file, its function and its value.
UNHELD = {
    "It is a count, or is compared with one, and a tenth does not change the outcome.": [
        ("effective_width", "equivalent_lengths", 1),
        ("effective_width", "effective_widths", 1),
        ("effective_width", "effective_widths", 2),
        ("traffic", "rail_dynamic_factor", 1),
        ("traffic", "rail_dynamic_factor", 1),
        ("buckling", "_as_one", 1),
        ("buckling", "_as_one", 1),
        ("buckling", "_as_one", 1),
        ("buckling", "has_frames", 1),
        ("code", "checked", 1),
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
    ],
    "The result is the same on that side of the limit, or the value is never used.": [
        ("steel", "effective_outstand", 0.748),
        ("steel", "effective_outstand", 1),
        ("traffic", "design_lanes", 20),
        ("webs", "ineffective_web", 3),
        ("buckling", "_gradient", 1),
        ("combinations", "surfacing", 1),
        ("connection", "_NEVER", 2),
        ("connection", "_at_nearer_end", 2),
        ("limit_states", "_gain_if_favourable", 1),
    ],
    "It is part of a numerical method, and of no clause.": [
        ("bending", "flange_classes", 1),
        ("bending", "flange_classes", 1),
        ("buckling", "_ABOUT_THE_PEAK", 1.01),
        ("buckling", "_FARTHEST", 2),
        ("buckling", "_to_frames", 1),
        ("combinations", "fatigue", 1),
        ("detailing", "_AT_SUPPORT", 2),
        ("fatigue", "_ROUNDING", 1000),
        ("limit_states", "effects", 1),
        ("shear", "_in_panels", 2),
        ("shear", "_in_panels", 2),
        ("stations", "_CREPT", 3),
        ("stations", "_crept_slab", 1),
        ("stations", "launched", 2),
        ("stations", "tributary", 2),
    ],
    "It keeps a depth above zero where the cover takes the whole slab.": [
        ("detailing", "_stud_layout", 1),
        ("slab", "_punching", 1),
        ("slab", "depth", 1),
    ],
}


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(SOURCE)))
def test_every_constant_is_held_by_a_test(path):
    command = [sys.executable, "-m", "tests.by_hand.mutants", str(path)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    allowed = [each for listed in UNHELD.values() for each in listed]
    for each in json.loads(done.stdout):
        key = path.stem, each["owner"], each["value"]
        assert key in allowed, f"no test holds {each}"
        allowed.remove(key)
