"""The manual's examples and links."""

import ast
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
import yaml

from compbridge_core import InputError
from compbridge_core.bundled_files import init
from compbridge_core.report.reference.manual import write_manual
from compbridge_core.study.reader import read_study
from tests.bridges import PLATES
from tests.commands import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- (.*) -->\n)?^( *)```(\w*)\n((?:.*\n)*?)\2```", re.MULTILINE)
SLOW = (
    "README",
    "aashto",
    "aashto-examples",
    "figures",
    "python",
    "tutorial",
    "checks",
    "results",
    "running",
    "clusters",
    "cost-example",
    "effective-width",
    "papers",
)
# What completes an example that shows only a part of a study.
BASES = {
    "girder": PLATES | {"spans": [40000, 40000], "rho": 0.015, "dead_load": 30},
    "shear_lag": PLATES | {"span": 20000, "rho": 0.015, "nominal_stress": 200},
}


def examples(page):
    for comment, _, language, text in BLOCK.findall(page.read_text()):
        if not comment.startswith("not run: "):
            yield comment, language, textwrap.dedent(text)


def completed(text, base):
    """The `base`, with the example's keys and without the fixed inputs that the example varies."""
    keys = yaml.safe_load(text)
    varied = re.findall(r"(\w+):", yaml.safe_dump(keys | {"fixed": None}))
    fixed = {name: x for name, x in base["fixed"].items() if name not in varied}
    return yaml.safe_dump(base | keys | {"fixed": fixed | keys.get("fixed", {})}, sort_keys=False)


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    return " ".join(done.stdout.split())


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.stem, marks=[pytest.mark.slow] if page.stem in SLOW else [])
        for page in PAGES
        if any(examples(page))
    ],
)
def test_the_examples_run_and_print_what_the_page_shows(page, tmp_path):
    if page.stem != "tutorial":  # that starts in an empty folder
        init(tmp_path)
    printed, program = "", ""
    for comment, language, text in examples(page):
        action, _, name = comment.partition(": ")
        if action == "file":
            (tmp_path / name).write_text(text)
        elif action == "merge":
            (tmp_path / name).write_text(
                completed(text, yaml.safe_load((tmp_path / name).read_text()))
            )
        elif language == "yaml":
            model = yaml.safe_load(text).get("model", "girder")
            part = tmp_path / "part.yaml"
            part.write_text(completed(text, {"model": model, "fixed": BASES.get(model, {})}))
            read_study(part)
        elif language == "sh":
            if action == "dry-run":
                text = re.sub(r"compbridge run", "compbridge run --dry-run", text)
            printed = run(["bash", "-e", "-c", text], tmp_path)
        elif language == "text":
            assert " ".join(text.split()) in printed
        else:
            assert language == "python"
            program += text
    if program:
        run([sys.executable, "-W", "error::UserWarning", "-c", program], tmp_path)


def test_every_link_of_the_offline_manual_leads_somewhere(tmp_path):
    index = write_manual(tmp_path / "manual")
    pages, linked = [index, *index.parent.glob("docs/*.html")], set()
    assert len(pages) == len(PAGES)
    for page in pages:
        for link in re.findall(r'(?:href|src)="([^"]*)"', page.read_text()):
            file, _, anchor = link.partition("#")
            target = (page.parent / file).resolve() if file else page
            assert target.exists(), (page.name, link)
            assert not anchor or f'id="{anchor}"' in target.read_text(), (page.name, link)
            linked.add(target)
    assert linked >= set(pages)


def test_the_manual_overwrites_only_its_own_pages(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match="holds something else"):
        write_manual(tmp_path)
    study = write_manual(tmp_path / "manual").parent / "studies/kurita_creep.yaml"
    study.write_text("edited")
    write_manual(tmp_path / "manual")
    assert study.read_text() == "edited"


def test_the_files_that_contributors_are_sent_to_exist():
    names = re.findall(r"`([\w/]+/(?:\w+\.py)?)`", (ROOT / "docs/contributing.md").read_text())
    roots = (ROOT, ROOT / "compbridge_core", ROOT / "compbridge_core/mechanics")
    assert len(names) > 30
    assert [name for name in names if not any((root / name).exists() for root in roots)] == []


@pytest.mark.parametrize("script", sorted((ROOT / "docs").glob("*.py")), ids=lambda path: path.name)
def test_what_a_figures_script_imports_exists(script):
    """The scripts themselves need the results of long studies."""
    statements = ast.parse(script.read_text()).body
    imports = [each for each in statements if isinstance(each, ast.Import | ast.ImportFrom)]
    assert imports
    exec(compile(ast.Module(imports, []), script, "exec"), {})
