"""Run the tests of the clauses with one constant of the source changed, in a process of its own.

    python -m tests.by_hand.mutants compbridge_core/codes/eurocode/webs.py

prints the constants of that file that no test holds. Names of functions or of constants may follow the
file, and only theirs are then changed.
"""

import ast
import gc
import json
import os
import sys
from contextlib import redirect_stdout
from functools import cache
from importlib.machinery import SourceFileLoader
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import pytest

EUROCODE_TESTS = ("tests/codes", "tests/by_hand")
AASHTO_TESTS = ("tests/aashto",)
ANNEX_D_TESTS = tuple(
    f"tests/pipeline/test_design_rules.py::{name}"
    for name in ("test_the_fractile_factors_of_tables_d1_and_d2", "test_annex_d_by_hand")
)
FACTORS = (1.1, 0.9)
GUARD = 1e-3  # a constant up to this only keeps a division or a comparison clear of zero
# The solver is slow to load, and imports none of the files that are changed.
KEPT = tuple(f"compbridge_core.{name}" for name in ("mechanics", "materials", "arrays", "steps"))
KEPT += ("tests.aashto.statics",)  # it has no product in it, and remembers its results
OPTIONS = ("-x", "--tb=no", "-p", "no:cacheprovider", "--assert=plain")


class Constant(NamedTuple):
    line: int
    column: int
    value: float
    owner: str  # the function or the name that it belongs to


def tests_of(path):
    """The tests that can detect a change to a constant of that file."""
    if path.parts[-2:] == ("aashto", "traffic.py"):  # its lanes are used under any code
        return ("tests/codes/test_tables.py", *AASHTO_TESTS)
    if path.stem == "design_by_testing":
        return ANNEX_D_TESTS
    if path.parent.name == "aashto" or path.stem == "distribution_formulas":
        return AASHTO_TESTS
    if path.parent.name == "design":  # both codes share it
        return (*EUROCODE_TESTS, *AASHTO_TESTS)
    return EUROCODE_TESTS


def constants(path):
    """The numbers in that file, except for indices, axes and the ranges that inputs must keep."""

    def within(node, owner):
        match node:
            case ast.Constant(value) if type(value) in (int, float) and abs(value) > GUARD:
                return [Constant(node.lineno, node.col_offset, value, owner)]
            case ast.Subscript(value):
                return within(value, owner)
            case ast.keyword("axis" | "possible") | ast.Call(ast.Name("Range")):
                return []
            case ast.FunctionDef(name):
                owner = name
            case ast.Assign([target]) | ast.AnnAssign(target) if not owner:
                owner = ast.unparse(target)
        return [each for child in ast.iter_child_nodes(node) for each in within(child, owner)]

    return within(ast.parse(path.read_text("utf-8")), "")


def _install(path, constant, factor):
    """From now on, importing that file gives the changed one."""
    tree = ast.parse(path.read_text("utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and (node.lineno, node.col_offset) == constant[:2]:
            node.value *= factor
    unchanged = SourceFileLoader.get_code

    def get_code(loader, name):
        is_changed = Path(loader.path) == path
        return compile(tree, loader.path, "exec") if is_changed else unchanged(loader, name)

    SourceFileLoader.get_code = get_code


class _Order:
    """A pytest plugin. It begins with the tests that last failed, and tells which one fails now."""

    def __init__(self, first, pipe):
        self.ranks = {name: rank for rank, name in enumerate(first)}
        self.pipe = pipe

    def pytest_collection_modifyitems(self, items):
        items.sort(key=lambda item: item.path.stem != "test_formulas")  # they are the quickest
        items.sort(key=lambda item: self.ranks.get(item.nodeid, len(self.ranks)))

    def pytest_runtest_logreport(self, report):
        if report.failed:
            os.write(self.pipe, report.nodeid.encode())


def _run(tests, change, first):
    """Whether the tests pass after the `change`, and the name of the one that fails."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        for name in list(sys.modules):
            if name.startswith(("compbridge_core", "tests.")) and not name.startswith(KEPT):
                del sys.modules[name]
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        change()
        os._exit(pytest.main([*tests, *OPTIONS], [_Order(first, writing)]))
    os.close(writing)
    with os.fdopen(reading) as pipe:
        failed = pipe.read()
    return os.waitpid(child, 0)[1] == 0, failed


@cache
def _prepare(tests):
    """Load the solver and the libraries, once for all the children."""
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with redirect_stdout(StringIO()):
        pytest.main([*tests, *OPTIONS])
    gc.freeze()
    assert _run(tests, lambda: None, [])[0], "the tests fail without any change"


def survivors(path, candidates):
    """The `candidates` that can be changed by a tenth, one way or the other, with no test failing."""
    tests = tests_of(path)
    _prepare(tests)
    first = []
    undetected = []
    for constant in candidates:
        for factor in FACTORS:
            passes, failed = _run(tests, lambda: _install(path, constant, factor), first)  # noqa: B023
            first = list(dict.fromkeys([failed, *first]))
            if passes:
                undetected.append(constant)
                break
    return undetected


if __name__ == "__main__":
    file = Path(sys.argv[1]).resolve()
    owners = sys.argv[2:]
    chosen = [each for each in constants(file) if each.owner in owners or not owners]
    print(json.dumps([each._asdict() for each in survivors(file, chosen)]))
