"""Trying a user's vectorised model on a few of a study's cases, alone and together, before the run."""

import os
import time
from contextlib import suppress
from itertools import pairwise
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np

from compbridge_core.errors import InputError
from compbridge_core.modelling.arguments import groups
from compbridge_core.modelling.columns import Columns, take
from compbridge_core.modelling.declaration import Model
from compbridge_core.modelling.evaluation import evaluate_columns, objections
from compbridge_core.modelling.trial import compare, difference
from compbridge_core.pipeline.sweep.guard import Guard, Lost, Manner
from compbridge_core.study.screening import probe_columns
from compbridge_core.study.study import Study

_CANDIDATES, _TRIED = 256, 8
_SLOW_SECONDS = 1.0  # a case. Batches then gain nothing, so the model never gets one
_MOST_SECONDS = 4.0  # for the cases alone, after the first
_GRID = 24


class Tried(NamedTuple):
    manner: Manner
    notes: list[str]


def needs_trial(study: Study) -> bool:
    return bool(
        study.source.files and study.model.vectorised and (study.search or study.space.size > 1)
    )


def try_model(study: Study, guard: Guard) -> Tried:
    """Refuse a model whose batches mix their cases."""
    inputs, count = _cases_of_one_batch(study)
    folders = {Path.cwd(), *(path.parent for path, _ in study.source.files.values())}
    alone: dict[int, Columns] = {}
    listings, seconds, limit, is_slow = [_listing(folders)], list[float](), inf, False
    for index in range(count):
        one, began = take(inputs, slice(index, index + 1)), time.monotonic()
        with suppress(Lost):  # the run itself will come to such a case
            alone[index] = guard.call(
                evaluate_columns, (one, 1), cases=one["case"].tolist(), limit=limit
            )
        seconds.append(time.monotonic() - began)
        listings.append(_listing(folders))
        limit = 2 * (_SLOW_SECONDS + seconds[0])  # the first call may compile
        is_slow = len(alone) > 1 and min(seconds) > _SLOW_SECONDS
        if is_slow or sum(seconds[1:]) > _MOST_SECONDS:
            break
    if len(alone) > 1 and not is_slow:
        rows = np.array([*alone])
        with suppress(Lost):
            together = guard.call(
                evaluate_columns, (take(inputs, rows), len(rows)), limit=len(rows) * limit
            )
            known = dict(enumerate(alone.values()))
            compare(
                study.model,
                together,
                lambda n: (
                    known.pop(n, None) or guard(study.model, take(inputs, rows[n : n + 1]), 1)
                ),
                range(len(rows)),
            )
            _try_grid(study, guard)
    shared = _overwritten(listings, guard)
    notes = (
        [
            f"the model overwrites {shared[0].name} in every call, so the workers take turns. With "
            "vectorised=False each case has a folder of its own, and they work at once"
        ]
        if shared
        else []
    )
    is_unproved = len(alone) < 2 <= count
    return Tried(Manner(case_by_case=is_slow or is_unproved, takes_turns=bool(shared)), notes)


def _cases_of_one_batch(study: Study) -> tuple[Columns, int]:
    """Possible cases from all over the study that share their choices, the first of them first."""
    spread = study.space.spread(_CANDIDATES)
    cases = np.resize(spread, _CANDIDATES if study.search else len(spread))
    inputs = study.inputs(probe_columns(study, cases, len(cases)), len(cases)) | {"case": cases}
    possible = np.ones(len(cases), bool)
    for mask in objections(study.model, inputs, len(cases)).values():
        possible &= ~mask
    rows = max(
        (each[possible[each]] for each, _ in groups(study.model, inputs, len(cases))), key=len
    )
    if len(rows) > _TRIED:
        # Not at even steps, which could keep step with an axis.
        inner = np.random.default_rng(0).choice(rows[1:-1], _TRIED - 2, replace=False)
        rows = np.array([rows[0], *np.sort(inner), rows[-1]])
    return take(inputs, rows), len(rows)


def _try_grid(study: Study, guard: Guard) -> None:
    if study.search or not study.is_plain_grid:
        return
    count = min(
        max(_GRID, 2 * min([each for each in study.space.strides if each > 1], default=1)),
        study.space.size,
        4096,
    )
    spread, plain = study.sweep(0, count, guard, guard.grid), study.sweep(0, count, guard, None)
    for index in np.unique(np.linspace(0, count - 1, _GRID).astype(int)):
        if words := difference(study.model, take(plain, slice(index, index + 1)), spread, index):
            raise InputError(
                f"model {study.model.name} gives other results for a list of cases than for their grid: "
                f"{words}. Take away broadcasts=True."
            )


def _listing(folders: set[Path]) -> dict[Path, tuple[int, int]]:
    """The time and size of each file."""
    found = {}
    for folder in folders:
        with suppress(OSError):
            for entry in filter(os.DirEntry.is_file, os.scandir(folder)):
                found[Path(entry.path)] = entry.stat().st_mtime_ns, entry.stat().st_size
    return found


def _overwritten(listings: list[dict[Path, tuple[int, int]]], guard: Guard) -> list[Path]:
    """The files that several calls have changed, but for logs, which only grow, and a process's own."""
    found = []
    for path in listings[-1]:
        states = [each.get(path, (0, inf)) for each in listings]
        changes = [(before, after) for before, after in pairwise(states) if before != after]
        if len(changes) > 1 and any(after[1] <= before[1] < inf for before, after in changes):
            found.append(path)
    server = str(guard.call(_process_number, ())) if found else ""
    return sorted(each for each in found if server not in each.name)


def _process_number(_: Model) -> int:
    return os.getpid()
