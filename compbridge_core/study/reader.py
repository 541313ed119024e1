"""From a study file to a checked study."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any, TypeVar

from compbridge_core.errors import InputError, located, note, noting, spelled, unknown
from compbridge_core.modelling.checks import VERDICT
from compbridge_core.modelling.columns import Coded, Column
from compbridge_core.modelling.declaration import Input, Model
from compbridge_core.models import NAMES, shipped
from compbridge_core.study import overrides
from compbridge_core.study.distribution import read_sampled
from compbridge_core.study.expression import (
    Vocabulary,
    read_constraints,
    read_derived,
    read_expression,
)
from compbridge_core.study.extends import extended, extends_another
from compbridge_core.study.fit_spec import read_fit
from compbridge_core.study.model_source import ModelSource
from compbridge_core.study.names import Names, names_in, vocabulary
from compbridge_core.study.plot_spec import read_plots
from compbridge_core.study.ranges import read_axis
from compbridge_core.study.sample import Sample
from compbridge_core.study.schedule import read_schedule
from compbridge_core.study.schema import StudyKeys
from compbridge_core.study.screening import screened
from compbridge_core.study.search_spec import (
    note_if_unchecked,
    read_goals,
    read_search,
    read_variable,
)
from compbridge_core.study.slips import judging
from compbridge_core.study.space import MOST_CASES, Factor, Listed, Space
from compbridge_core.study.study import Formula, Study, gives_verdict, terms
from compbridge_core.study.table import Frame, inline_table, read_table
from compbridge_core.study.table_columns import Wanted
from compbridge_core.study.table_files import TableFile
from compbridge_core.study.table_input import cells_of
from compbridge_core.study.text_file import read_text
from compbridge_core.study.values import (
    read_column,
    read_duration,
    read_value,
    require_inputs,
)
from compbridge_core.study.where import selected
from compbridge_core.study.yaml_file import LARGEST_FILE, read_yaml, written_out

LABEL = Input("label", "", "The case's label", choices=("",))

_MOST_PAIRED, _MOST_PAIRED_SETTINGS = 2**24, 1000

Value = TypeVar("Value")


def read_study(path: Path) -> Study:
    """Read a study, and refuse it if anything in it is unknown or impossible."""
    with located(path):
        data, text = read_yaml(path), read_text(path, LARGEST_FILE)
    return study_of(data, text, path, called=path)


def study_of(
    data: dict[str, Any],
    text: str,
    path: Path,
    *,
    called: object,
    source: ModelSource | None = None,
) -> Study:
    """From what a file at `path` holds, or would hold. Errors begin with what it is `called`."""
    notes: list[str] = []
    origins: dict[str, str] = {}
    with located(called), noting(notes.append):
        if extends_another(data):
            data, origins = extended(data, path.absolute())
            text = _self_contained(text, data)
        with _naming(origins):
            for key in data.keys() - StudyKeys.model_fields.keys():
                if data.get("model") in NAMES and key in shipped(data["model"]).input:
                    raise InputError(f"'{key}' belongs under 'fixed' or 'grid'. Indent it there.")
            keys = StudyKeys.read(data)
            with located("model"):
                source = source or ModelSource.find(keys.model, path.absolute().parent)
            study = screened(_build(path.absolute(), text, keys, source))
    return replace(study, notes=tuple(notes))


def _self_contained(text: str, data: dict[str, Any]) -> str:
    """A study's opening comment and all its keys. The results keep this, since a base may change."""
    comment = takewhile(lambda line: line.startswith("#") or not line.strip(), text.splitlines())
    ordered = {key: data[key] for key in StudyKeys.model_fields if key in data}
    return "\n".join([*comment, written_out(ordered), ""])


@contextmanager
def _naming(origins: Mapping[str, str]) -> Iterator[None]:
    """Add to an error in an inherited input the file that gives it."""
    try:
        yield
    except InputError as error:
        words = re.split(r": |'", str(error))
        if name := next((each for each in words if each in origins), None):
            raise InputError(f"{error} {name} is given in {origins[name]}.") from None
        raise


def _build(path: Path, text: str, keys: StudyKeys, source: ModelSource) -> Study:
    with located("model"):
        model = source.load()
    sampled, varied = (
        keys.sample.ranges if keys.sample else (),
        keys.optimise.vary if keys.optimise else (),
    )
    words = vocabulary(model, [*keys.fixed, *keys.grid, *keys.derive, *sampled, *varied])
    with located("derive"):
        derived = {
            spelled(name, model.input): _formula(model, words, name, raw)
            for name, raw in keys.derive.items()
        }
    with located("optimise"):
        objectives, constraints = read_goals(keys.optimise, words) if keys.optimise else ([], [])
    with located("fit"):
        fit = read_fit(keys.fit, words) if keys.fit else None
    with located("where"):
        conditions = [each for raw in keys.where for each in read_constraints(raw, words)]
    sides = [side for each in (*constraints, *conditions) for side in (each.lesser, each.greater)]
    sides += [each.expression for each in objectives]
    read = [name for each in (*derived.values(), *sides) for name in names_in(each)]
    names = Names(model, [*read, *(fit.names if fit else ())], path.parent)

    fixed = _section(names, "fixed", keys.fixed, read_value)
    space = _space(names, keys)
    variables = (
        _section(names, "optimise: vary", keys.optimise.vary, read_variable)
        if keys.optimise
        else {}
    )
    with located("derive"):
        for name, formula in derived.items():
            names.derive(name, formula)
        for name, formula in derived.items():
            with located(name):
                for term in terms(formula):
                    names.check(term)
        before, after = names.order(derived)
        dimensions = names.dimensions()
        for formulas in (before, after):
            for name, formula in formulas.items():
                with located(name):
                    formulas[name] = names.measured(name, formula, dimensions)
    schedule = None
    if keys.optimise and keys.optimise.schedule:
        with located("optimise: schedule"):
            schedule = read_schedule(
                keys.optimise.schedule, model, names.declared, fixed, names.doubts
            )
            assert model.sizing
            names.give(model.sizing.table, "optimise: schedule", None)
    require_inputs(model, names.declared)
    with located("outputs"):
        outputs = _kept_outputs(model, keys.outputs)
    if gives_verdict(model, names.declared, fixed):
        outputs = tuple(dict.fromkeys([*outputs, *VERDICT]))
    search = None
    if keys.optimise:
        with located("optimise"):
            search = read_search(
                names, dimensions, keys.optimise, variables, objectives, constraints, schedule
            )
            if gives_verdict(model, names.declared, fixed):
                note_if_unchecked(search, derived=set(keys.derive))
    if fit:
        with located("fit"):
            known = [*names.numbers(), *(search.objective_names if search else [])]
            fit = fit.searching([name for name in space.names if name in known])
            fit.check(known, not_stored=model.output.keys() - outputs)
            fit = fit.measured(dimensions)
    with located("plots"):
        stored = {*space.names, *variables, *derived, *outputs}
        numbers = [
            *(name for name in names.numbers() if name in stored),
            *(search.objective_names if search else []),
        ]
        plots = read_plots(keys.plots, space, names.declared, numbers)
    with located("sensitivity"):
        computed = [name for name in numbers if name not in space.names]
        sensitivity = _sensitive(keys.sensitivity, computed, space)
    study = Study(
        path=path,
        text=text,
        source=source,
        declared=names.declared,
        fixed=fixed,
        space=space,
        derived_before=before,
        derived_after=after,
        idle_columns=tuple(
            n for n in before if n not in {*model.input, *names.read_by_expressions}
        ),
        outputs=outputs,
        search=search,
        fit=fit,
        plots=plots,
        sensitivity=sensitivity,
        typed_units={name: unit for name, unit in names.typed_units.items() if unit},
        timeout=_timeout(keys.timeout),
        doubts=names.doubts,
    )
    with located("where"):
        for side in (side for each in conditions for side in (each.lesser, each.greater)):
            names.check(side)
        return selected(study, [*map(dimensions.constraint, conditions)]) if conditions else study


def _timeout(raw: Any) -> float | None:
    with located("timeout"):
        return None if raw is None else read_duration(raw)


def _section(
    names: Names, section: str, entries: Mapping[str, Any], read: Callable[[Input, Any], Value]
) -> dict[str, Value]:
    values = {}
    with located(section):
        for written, raw in entries.items():
            name = spelled(written, names.givable)
            declared = names.give(name, section, raw)
            with located(name), judging(names.doubts, name):
                if declared.columns:
                    raw = _beside(names.folder, raw)
                if declared.overrides:
                    raw = overrides.beside(names.folder, raw)
                values[name] = read(declared, raw)
    return values


def _formula(model: Model, words: Vocabulary, name: str, raw: Any) -> Formula:
    declared = model.input.get(spelled(name, model.input))
    with located(name):
        if not (raw and isinstance(raw, list)):
            return read_derived(raw, words)
        if not (declared and declared.columns):
            return tuple(read_expression(each, words) for each in raw)
        rows = []
        for number, row in enumerate(raw, 1):
            with located(f"row {number}"):
                rows.append(
                    {
                        each.name: read_expression(cell, words)
                        for each, cell in cells_of(declared.columns, row)
                    }
                )
        return tuple(rows)


def _beside(folder: Path, raw: Any) -> Any:
    """The names of table files, as paths from the study's folder."""
    if isinstance(raw, list | tuple) and not isinstance(raw, Frame):
        return [_beside(folder, each) for each in raw]
    file = TableFile.named_by(raw)
    return file.beside(folder) if file else raw


def _space(names: Names, keys: StudyKeys) -> Space:
    factors: list[Factor] = []
    if keys.cases is not None:
        factors.append(Listed(_table(names, keys.cases), is_table=True))
    if sample := keys.sample:
        domains = _section(names, "sample: ranges", sample.ranges, read_sampled)
        if not domains:
            raise InputError("sample: ranges: there are none. Name at least one input.")
        drawn = Sample(sample.method, sample.count, sample.seed, domains)
        factors.append(_paired(drawn) if keys.sensitivity else drawn)
    factors += [
        Listed({name: axis}) for name, axis in _section(names, "grid", keys.grid, read_axis).items()
    ]
    space = Space(tuple(factors))
    if space.size > MOST_CASES:
        raise InputError(
            f"{space.size:,} cases pass the limit of {MOST_CASES:,}. Thin the grid or sample it."
        )
    return space


def _table(names: Names, raw: Any) -> dict[str, Column]:
    with located("cases"):
        file = TableFile.named_by(raw)
        if not (file or isinstance(raw, list)):
            raise InputError("name a table file, or list the cases.")
    section = f"cases: {file.path}" if file else "cases"
    choices = {each.name: each.choices for each in names.model.inputs if each.choices}
    wanted = Wanted(names.givable, choices, has_spares=bool(file) or isinstance(raw, Frame))
    with located(section):
        table, rows = (
            read_table(file.beside(names.folder), wanted) if file else inline_table(raw, wanted)
        )
    columns: dict[str, Column] = {}
    if "label" in table:
        names.declared["label"] = LABEL
        labels = table.pop("label")
        columns["label"] = Coded.of(None if cell is None else str(cell).strip() for cell in labels)
    return columns | _section(
        names, section, table, lambda each, cells: read_column(each, cells, "row", rows)
    )


def _kept_outputs(model: Model, wanted: list[str] | None) -> tuple[str, ...]:
    wanted = wanted and [spelled(name, model.output) for name in wanted]
    for name in wanted or ():
        if name not in model.output:
            raise unknown("output", name, model.output)
    return tuple(model.output if wanted is None else dict.fromkeys(wanted))


def _sensitive(wanted: list[str], results: list[str], space: Space) -> tuple[str, ...]:
    wanted = [spelled(name, results) for name in wanted]
    for name in wanted:
        if name not in results:
            raise unknown("stored result", name, results)
    if wanted and space.sample is None:
        raise InputError("it needs a 'sample'. Put the inputs to compare under 'sample: ranges'.")
    if wanted and (space.size > _MOST_PAIRED or space.settings.size > _MOST_PAIRED_SETTINGS):
        raise InputError(
            f"it takes at most {_MOST_PAIRED:,} cases, at {_MOST_PAIRED_SETTINGS:,} combinations of "
            "'grid' and 'cases'. Lower 'count', or thin the grid."
        )
    return tuple(dict.fromkeys(wanted))


def _paired(sample: Sample) -> Sample:
    paired = replace(sample, count=max(2 ** (sample.count - 1).bit_length(), 8), is_paired=True)
    note(
        f"sensitivity: {paired.count:,} points, a power of two, take {paired.rows_in_point} cases each"
    )
    return paired
