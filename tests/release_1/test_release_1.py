"""What the release 5c03f66 offers must go on working. Never write its files here again.

`surface.json` and `girders.json` were written by that release, and `workflow/` is what its `init` copied.
"""

import json
import shutil
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import pytest
from pytest import approx

from compbridge_core import load
from tests.bridges import accuracy, one
from tests.release_1.surface import breaks, surface

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "surface.json").read_text(encoding="utf-8"))


def test_every_released_name_keeps_its_meaning():
    assert breaks(RELEASED, surface()) == []


def test_a_break_would_be_seen():
    changed = json.loads(json.dumps(RELEASED))
    inputs = changed["models"]["girder"]["inputs"]
    inputs["new"] = inputs.pop("spans")
    inputs["kt"]["default"] = "0.6"
    inputs["cracking"]["choices"].remove("fixed")
    del changed["commands"]["run"]["--dry-run"]
    inputs["deflection_limit"]["possible"] = "at least 11"
    assert len(breaks(RELEASED, changed)) == 6


@pytest.mark.parametrize("case", json.loads((HERE / "girders.json").read_text()))
def test_girders_keep_their_numbers(case):
    found = one("girder", case["inputs"])
    expected = dict(case["outputs"])
    if (
        case["inputs"].get("kt") == 0
    ):  # it also took the stiffening out of the crack law, which was wrong
        tie = {"rho": 0.015, "bar_diameter": 20, "cover": 40, "Es": 210000}
        expected["crack_width"] = one(
            "crack", tie, rebar_stress=expected["rebar_stress"]
        ).crack_width
    for name, value in expected.items():
        assert found[name] == approx(
            value, rel=accuracy(name), abs=0.01 * name.startswith("slab")
        ), name


def test_the_stored_results_are_those_of_the_release():
    files = sorted(each for each in (HERE.parent / "format_1").rglob("*") if each.is_file())
    digest = sha256(b"".join(each.read_bytes() for each in files)).hexdigest()
    assert digest == "c696456cc0f21c61693a404925669638236daf06e4fdf4d072b8b25b4f675c5d"


def test_a_project_of_that_release_still_runs(write, tmp_path):
    shutil.copytree(HERE / "workflow", tmp_path / "workflow")
    write("model: hydration\ngrid: {beta: [0.05, 0.08]}", "studies/old.yaml")
    write("studies: [studies/old.yaml]", "config/config.yaml")
    command = [sys.executable, "-m", "snakemake", "--cores", "1"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, done.stderr
    assert list(load(tmp_path / "results/old").beta) == [0.05, 0.08]
