"""The studies and pages that ship."""

import json

import pytest
import yaml

from compbridge_core import load
from compbridge_core.report.reference.declarations import reference_page
from compbridge_core.study.files.config import read_config
from compbridge_core.study.files.extends import extended
from compbridge_core.study.files.yaml_file import read_yaml
from compbridge_core.study.reader import read_study
from tests.commands import ROOT, slow

STUDIES = sorted((ROOT / "studies").glob("*.yaml"))
PAPERS = sorted((ROOT / "studies/papers").glob("*.yaml"))  # tests/validation runs these whole
# `make test` runs one study of each kind, and `make prove` runs the others.
QUICK = (
    "cracking_chance",
    "ducret_restraint",
    "equal_strength_vatulia",
    "least_prestress_permanent",
    "outside_program",
    "vatulia_bridge_guess",
)


def miniature(path):
    """The study with two values on each of its first three axes, and little effort."""
    study = read_study(path)
    keys = extended(read_yaml(path), path).data
    for number, name in enumerate(keys.get("grid", {})):
        (values,) = [f.columns[name].tolist() for f in study.space.factors if f.names == (name,)]
        keys["grid"][name] = list(dict.fromkeys([values[0], values[-1]]))[: 2 if number < 3 else 1]
    if isinstance(keys.get("cases"), str):
        keys["cases"] = str(path.parent / keys["cases"])
    elif "cases" in keys:
        keys["cases"] = keys["cases"][:2]
        for case in (each for each in keys["cases"] if isinstance(each.get("zones"), str)):
            case["zones"] = str(path.parent / case["zones"])
    if isinstance(keys.get("fixed", {}).get("zones"), str):
        keys["fixed"]["zones"] = str(path.parent / keys["fixed"]["zones"])
    if ".py" in keys["model"]:
        keys["model"] = str(path.parent / keys["model"])
    for plot in keys.get("plots", []):
        plot.pop("at", None)
    if "sample" in keys:
        # A `where` leaves fewer cases to fit.
        keys["sample"]["count"] = 100 if study.draws or (study.where and study.fit) else 12
    if study.calibration:
        keys["calibrate"] |= {"data": str(path.parent / keys["calibrate"]["data"]), "starts": 1}
    if study.search and study.search.budget:
        keys["optimise"]["budget"] = 2
    elif study.search:
        keys["optimise"] |= {"trials": 5, "refinement": min(study.search.refinement // 100, 2000)}
    if study.schedule:
        keys["optimise"] |= {"trials": 3, "refinement": 0}
        keys["optimise"]["schedule"]["step"] = "10 m"
    return yaml.safe_dump(json.loads(json.dumps(keys)), sort_keys=False)


@pytest.mark.parametrize(
    "path",
    [path if path.stem in QUICK else slow(path) for path in STUDIES],
    ids=lambda path: path.stem,
)
def test_a_miniature_of_each_study_runs(path, write, run_stages):
    assert "?" in read_study(path).text.partition("model:")[0]  # the question that it answers
    folder = run_stages(write(miniature(path)), report=True)
    assert "<img" in folder.report.read_text()
    found = load(folder.path)
    assert not folder.fit.exists() or '"failed"' not in folder.fit.read_text()
    assert found.status.str.match("ok|flagged|infeasible").all(), set(found.status)


@pytest.mark.parametrize("path", STUDIES + PAPERS, ids=lambda path: path.stem)
def test_no_value_of_a_study_is_in_doubt(path):
    study = read_study(path)
    assert not study.doubts
    assert not [each for each in study.notes if "implausibl" in each]


def test_the_default_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert {ROOT / path for path in read_config().studies} <= set(STUDIES)
    space = read_study(ROOT / "studies/two_span_girder.yaml").space
    assert len(space.factors) == 6 and space.size >= 100_000


def test_the_reference_is_up_to_date():
    assert (ROOT / "docs/reference.md").read_text() == reference_page(), "run make docs"
