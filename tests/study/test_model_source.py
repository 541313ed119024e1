import shutil

import pytest

from compbridge_core import InputError, evaluate
from compbridge_core.study.user_models import code_files
from compbridge_core.study.user_models.code_files import with_imports
from compbridge_core.study.user_models.model_source import ModelSource
from tests.commands import ROOT
from tests.own_models import toy_source


def test_the_digest_follows_code_and_imported_files_only(write, tmp_path):
    def digest(model, helper):
        write(model, "toy.py"), write(helper, "laws/helper.py")
        return ModelSource.find("toy.py:TOY", tmp_path).code_digest()

    model = toy_source("from laws.helper import FACTOR", "y = FACTOR * y")
    first = digest(model, "FACTOR = 2")
    assert digest(model.replace("Twice x", "Double x") + "# more", "FACTOR  =  2  # why") == first
    assert digest(model.replace("2 * x", "3 * x"), "FACTOR = 2") != first
    assert digest(model, "FACTOR = 3") != first


def test_an_edited_helper_is_used_at_once(write):
    model = write(toy_source("import helper", "y = helper.FACTOR * y"), "toy.py")
    for factor in (2, 3):
        write(f"FACTOR = {factor}", "helper.py")
        assert evaluate(f"{model}:TOY", x="50 cm").y[0] == factor


def test_a_shipped_model_depends_on_its_solver_and_no_other():
    files = with_imports(
        "compbridge_core.models.girder", ROOT / "compbridge_core/models/girder/__init__.py", [ROOT]
    )
    assert {"compbridge_core.mechanics.beam.element", "compbridge_core.models.girder.model"} <= set(
        files
    )
    assert "compbridge_core.mechanics.sections.creep" not in files


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        (toy_source(), ":TOI", "Did you mean 'TOY'"),
        (toy_source(), ":function", "is not a model"),
        (toy_source(), "", "FILE.py:NAME"),
        ("def (", ":TOY", "line 1"),
        ("a = 1\nb = a / 0", ":TOY", "line 2: ZeroDivisionError"),
    ],
    ids=range(5),
)
def test_faults_in_a_users_file(source, name, message, write):
    with pytest.raises(InputError, match=message):
        evaluate(f"{write(source, 'toy.py')}{name}", x=1)


def test_a_corrected_catalogue_changes_the_digest_of_the_models_that_read_it(tmp_path, monkeypatch):
    ignored = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(
        ROOT / "compbridge_core", tmp_path / "compbridge_core", ignore=ignored
    )
    monkeypatch.setattr(code_files, "_PACKAGE_PARENT", tmp_path)

    def digest(model):
        return code_files.package_digest.__wrapped__(f"compbridge_core.models.{model}")

    girder, concrete = digest("girder"), digest("concrete")
    with (package / "mechanics/sections/rolled_sections.csv").open("a") as catalogue:
        catalogue.write("HEB 1100,1100,300,20,38,30\n")
    assert digest("girder") != girder
    assert digest("concrete") == concrete
