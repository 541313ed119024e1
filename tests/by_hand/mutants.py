"""Run the tests of the clauses with one constant of the source changed, in a process of its own.

    python -m tests.by_hand.mutants compbridge_core/codes/eurocode/webs.py

prints the constants of that file that no test holds.
"""

import ast
import json
import os
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import NamedTuple

import pytest

TESTS = ["tests/codes", "tests/by_hand"]
FACTORS = (1.1, 0.9)
GUARD = 1e-3  # a constant up to this only keeps a division or a comparison clear of zero
# The solver is slow to load, and imports none of the files that are changed.
KEPT = tuple(f"compbridge_core.{name}" for name in ("mechanics", "materials", "arrays", "steps"))


class Constant(NamedTuple):
    line: int
    column: int
    value: float
    owner: str  # the function or the name that it belongs to


def constants(path):
    """Its numbers, but for indices, axes and the ranges that inputs must keep."""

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
        items.sort(key=lambda item: self.ranks.get(item.nodeid, len(self.ranks)))

    def pytest_runtest_logreport(self, report):
        if report.failed:
            os.write(self.pipe, report.nodeid.encode())


def _run(change, first):
    """Whether the tests pass after the `change`, and the name of the one that fails."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        for name in list(sys.modules):
            if name.startswith(("compbridge_core", "tests.")) and not name.startswith(KEPT):
                del sys.modules[name]
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        change()
        options = ["-x", "--tb=no", "-p", "no:cacheprovider", "--assert=plain"]
        os._exit(pytest.main([*TESTS, *options], [_Order(first, writing)]))
    os.close(writing)
    with os.fdopen(reading) as pipe:
        failed = pipe.read()
    return os.waitpid(child, 0)[1] == 0, failed


def survivors(path):
    """The constants that can be changed by a tenth, one way or the other, with no test failing."""
    from tests.by_hand import launch, register

    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    register.all_checks(launch.LAUNCHED)  # loads the solver, once for all the children
    assert _run(lambda: None, [])[0], "the tests fail without any change"
    first = []
    found = []
    for constant in constants(path):
        for factor in FACTORS:
            passes, failed = _run(lambda: _install(path, constant, factor), first)  # noqa: B023
            first = list(dict.fromkeys([failed, *first]))
            if passes:
                found.append(constant)
                break
    return found


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(json.dumps([each._asdict() for each in survivors(Path(sys.argv[1]).resolve())]))
