"""Calling a model that is not vectorised: plain numbers, and an empty folder to work in."""

import shutil
from collections.abc import Callable, Mapping
from contextlib import chdir
from contextvars import ContextVar
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from compbridge_core.modelling.declaration import Input, Model
from compbridge_core.modelling.machine import raise_if_full

# Where the files of a case that raises are kept, if anywhere.
KEPT_FILES: ContextVar[Path | None] = ContextVar("kept_files", default=None)


def call_alone(model: Model, function: Callable[..., Any], given: Mapping[str, Any]) -> Any:
    """What `function` returns for a batch of one."""
    arguments = {name: _plain(model.input[name], value) for name, value in given.items()}
    with TemporaryDirectory(prefix="case-", ignore_cleanup_errors=True) as scratch, chdir(scratch):
        try:
            return function(**arguments)
        except (Exception, SystemExit):
            raise_if_full(Path(scratch))
            if (kept := KEPT_FILES.get()) and any(Path(scratch).iterdir()):
                shutil.rmtree(kept, ignore_errors=True)
                shutil.copytree(scratch, kept, symlinks=True)
            raise


def _plain(declared: Input, value: Any) -> Any:
    if value is None or declared.choices:
        return value
    if declared.columns:
        return [dict(row) for row in value]
    kind = int if declared.whole else float
    return list(map(kind, value)) if declared.is_list else kind(np.asarray(value).item())
