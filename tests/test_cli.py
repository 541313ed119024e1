import json
import os

import pytest

from compbridge_core.cli import main
from tests.commands import succeed

SECTION = """
model: section
fixed: {bottom_width: 600, bottom_thickness: 40, web_thickness: 14, top_width: 400,
        top_thickness: 25, slab_width: 3 m, slab_thickness: 250}
grid:
  web_height: [1200, 1500]
"""


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("grid:", "gird:", ["'gird'", "Did you mean 'grid'"]),
        ("top_width", "top_widht", ["fixed", "'top_widht'", "'top_width'"]),
        ("slab_thickness: 250", "slab_thickness: -250", ["slab_thickness", "-250", "at least"]),
        ("3 m", "3 kN", ["slab_width", "wrong unit", "mm"]),
        ("[1200, 1500]", "[]", ["grid: web_height", "no values"]),
    ],
)
def test_bad_input_gets_one_message_before_any_work(old, new, words, write, tmp_path, capsys):
    good, bad = write(SECTION, "good.yaml"), write(SECTION.replace(old, new), "bad.yaml")
    assert main(["run", str(good), str(bad), "--out", str(tmp_path / "out")]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and printed.err.count("\n") == 1
    assert all(word in printed.err for word in ["bad.yaml", *words])
    assert not (tmp_path / "out").exists()


def test_dry_run_counts_and_writes_nothing(write, tmp_path, capsys):
    study = write(SECTION + "  fyd: {from: 200, to: 400, count: 500000}")
    assert main(["run", str(study), "--out", str(tmp_path / "out"), "--dry-run"]) == 0
    header, line, _ = capsys.readouterr().out.splitlines()
    assert header.split() == ["study", "cases", "left", "time", "disk"]
    assert "1,000,000" in line and line.endswith("MB")
    assert not (tmp_path / "out").exists()


def test_a_folder_of_the_users_is_left_alone(write, tmp_path, capsys):
    write("mine", "study/notes.txt")
    assert main(["run", str(write(SECTION)), "--out", str(tmp_path)]) == 2
    assert "holds no results of compbridge" in capsys.readouterr().err


def test_eval(capsys):
    assert main(["eval", "hydration", "--json", "beta=8", "%", "delta_T=25K"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["residual_stress"] == pytest.approx(1.407, abs=5e-4)
    assert (found["risk"], found["status"]) == ("limited", "ok")
    assert main(["eval", "hydration", "beta=0.08"]) == 0
    assert capsys.readouterr().out.split()[:3] == ["residual_stress", "1.4067", "MPa"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["eval", "hydraton"], "Did you mean 'hydration'"),
        (["eval", "hydration", "0.08"], "name=value"),
        (["eval", "hydration", "beta=1", "beta=2"], "twice"),
        (["run", "nowhere.yaml"], "nowhere.yaml: cannot be read"),
        (["run"], "no config/config.yaml"),
        (["run", "a.yaml", "--cores", "0"], "1 or more"),
        (["status"], "no results"),
    ],
)
def test_bad_commands(words, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(words) == 2
    assert message in capsys.readouterr().err


def test_tables_of_one_case(capsys):
    assert main(["eval", "concrete", "--history", "t=100"]) == 0
    header, first, *_, last = capsys.readouterr().out.splitlines()
    assert (
        header == "t [day],phi,shrinkage_strain"
        and first.startswith("28.0,0.0,")
        and last.startswith("100.0,")
    )
    assert main(["eval", "concrete", "--diagrams"]) == 2
    assert "These have: girder" in capsys.readouterr().err


def test_models(capsys):
    assert main(["models"]) == main(["models", "girder"]) == 0
    printed = capsys.readouterr().out
    assert "section_creep" in printed and "connector_stiffness" in printed and "N/mm2" in printed


def test_a_terminal_without_greek_letters_still_gets_the_text(tmp_path):
    def listed(encoding):
        env = os.environ | {"PYTHONIOENCODING": encoding}
        return succeed("models", "girder", cwd=tmp_path, env=env, encoding="utf-8").stdout

    whole = listed("utf-8")
    assert not whole.isascii()
    assert listed("ascii") == whole.encode("ascii", "backslashreplace").decode()
