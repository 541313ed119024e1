"""Finding the files that a module imports, and taking a digest of their code."""

import ast
from collections.abc import Sequence
from functools import cache
from hashlib import sha256
from pathlib import Path

import compbridge_core
from compbridge_core.errors import InputError, located
from compbridge_core.study.files.text_file import read_text
from compbridge_core.study.user_models.syntax import has_docstring, spelled_out

_LARGEST_FILE = 10_000_000
_PACKAGE_PARENT = Path(compbridge_core.__file__).parent.parent

Files = dict[str, tuple[Path, str]]  # each module's file and text, by the module's name


@cache
def package_digest(module: str) -> str:
    """Return a digest of one of this package's modules, and of all the package's modules that it imports.

    The CSV files that those modules name count too, because they hold data such as the rolled sections.
    """
    path = _module_file(module, [_PACKAGE_PARENT])
    files = with_imports(module, path, [_PACKAGE_PARENT]) if path else {}
    code = [bare_code(text) for file, text in files.values() if file.name != "__init__.py"]
    tables = [
        table.read_text("utf-8")
        for file, text in files.values()
        for table in sorted(file.parent.glob("*.csv"))
        if table.name in text
    ]
    return sha256(repr(code + tables).encode()).hexdigest()


def is_in_package(module: str) -> bool:
    """Return whether a module is part of this package."""
    return module.split(".")[0] == "compbridge_core"


def _module_file(module: str, roots: Sequence[Path]) -> Path | None:
    for root in roots:
        stem = root.joinpath(*module.split("."))
        for path in (stem / "__init__.py", stem.with_suffix(".py")):
            if path.is_file():
                return path
    return None


def with_imports(module: str, path: Path, roots: Sequence[Path]) -> Files:
    """Read a module, and every module under the `roots` that it imports, directly or indirectly."""
    files: Files = {}
    waiting = [(module, path)]
    while waiting:
        name, file = waiting.pop()
        if name in files:
            continue
        with located(file):
            text = read_text(file, _LARGEST_FILE)
            tree = parsed(text)
        files[name] = file, text
        package = name if file.name == "__init__.py" else name.rpartition(".")[0]
        for imported_name in sorted(imported(tree, package)):
            # Once installed, this package lies beside every library, and those are not followed.
            if is_in_package(imported_name) == is_in_package(module) and (
                imported_file := _module_file(imported_name, roots)
            ):
                waiting.append((imported_name, imported_file))
    return files


@cache
def parsed(text: str) -> ast.Module:
    """Parse Python source, and turn a syntax error into an `InputError`."""
    try:
        return ast.parse(text)
    except SyntaxError as error:
        raise InputError(f"line {error.lineno}: {error.msg}. Fix the Python code.") from None


def imported(tree: ast.AST, package: str) -> set[str]:
    """Return every name that could be a module imported by `tree`, with its parent packages."""
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parents = package.split(".")
            base = parents[: len(parents) - node.level + 1] if node.level and package else []
            base += node.module.split(".") if node.module else []
            names += [[*base, alias.name] for alias in node.names]
        elif name := _imported_by_call(node):
            names.append(name.split("."))
    return {".".join(name[:end]) for name in names for end in range(1, len(name) + 1)}


def _imported_by_call(node: ast.AST) -> str | None:
    match node:
        case ast.Call(
            ast.Name("import_module" | "__import__") | ast.Attribute(attr="import_module"),
            [ast.Constant(str() as name), *_],
        ) if all(part.isidentifier() for part in name.split(".")):
            return name
    return None


@cache
def bare_code(text: str) -> str:
    """Return the code without comments, docstrings or layout, in a form that every Python version shares."""
    return spelled_out(parsed(text))


def first_releases_code(text: str) -> str:
    """Return the form of the code that the first release hashed. It differs between versions of Python."""
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if has_docstring(node):
            del node.body[0]
    return ast.unparse(tree)
