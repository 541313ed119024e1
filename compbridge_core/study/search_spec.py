"""The `optimise` section of a study."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from compbridge_core.errors import InputError, located, note
from compbridge_core.modelling.checks import UTILISATION
from compbridge_core.modelling.declaration import Input
from compbridge_core.study.dimensions import Dimensions
from compbridge_core.study.expression import (
    Constraint,
    Vocabulary,
    read_constraints,
    read_expression,
)
from compbridge_core.study.names import Names
from compbridge_core.study.ranges import Discrete, Domain, read_domain
from compbridge_core.study.schedule import Schedule
from compbridge_core.study.schema import OptimiseKeys
from compbridge_core.study.study import Objective, Search

_SCHEDULE_TRIALS, _SCHEDULE_REFINEMENT = 24, 9000


def read_variable(declared: Input, raw: Any) -> Domain:
    domain = read_domain(declared, raw)
    if isinstance(domain, Discrete) and isinstance(domain.values, np.ndarray):
        # In order of size, so that a neighbour in the list is a similar design.
        return Discrete(np.sort(domain.values))
    return domain


def read_goals(keys: OptimiseKeys, words: Vocabulary) -> tuple[list[Objective], list[Constraint]]:
    objectives: list[Objective] = []
    for key, raw in (("minimise", keys.minimise), ("maximise", keys.maximise)):
        with located(key):
            listed = raw if isinstance(raw, list) else [] if raw is None else [raw]
            objectives += [
                Objective(read_expression(each, words), key == "maximise") for each in listed
            ]
    if not objectives:
        raise InputError("give an expression under 'minimise' or 'maximise'.")
    with located("subject_to"):
        return objectives, [
            each for raw in keys.subject_to for each in read_constraints(raw, words)
        ]


def read_search(
    names: Names,
    dimensions: Dimensions,
    keys: OptimiseKeys,
    variables: dict[str, Domain],
    objectives: list[Objective],
    constraints: list[Constraint],
    schedule: Schedule | None,
) -> Search:
    if schedule and (sizing := names.model.sizing):
        (goal, *others) = objectives
        if others or goal.maximise or goal.expression.text not in sizing.goals:
            raise InputError(f"a schedule needs 'minimise' with one of: {', '.join(sizing.goals)}.")
        constraints = [*constraints, *read_constraints(f"{UTILISATION} <= 1")]
    elif not variables:
        raise InputError("vary: there are no variables. Name at least one input.")
    for number, each in enumerate(objectives):
        with located("maximise" if each.maximise else "minimise"):
            names.check(each.expression)
            objectives[number] = replace(each, expression=dimensions.alone(each.expression))
    with located("subject_to"):
        for constraint in constraints:
            names.check(constraint.lesser)
            names.check(constraint.greater)
        constraints = list(map(dimensions.constraint, constraints))
    usual = _SCHEDULE_REFINEMENT if schedule else names.model.refinement
    return Search(
        objectives=tuple(objectives),
        variables=variables,
        constraints=tuple({each.text: each for each in constraints}.values()),
        trials=_SCHEDULE_TRIALS
        if schedule and "trials" not in keys.model_fields_set
        else keys.trials,
        refinement=usual if keys.refinement is None else keys.refinement,
        schedule=schedule,
        runners_up=keys.runners_up,
        front=keys.front,
        seed=keys.seed,
    )


def note_if_unchecked(search: Search, *, derived: Collection[str]) -> None:
    """For a model whose checks are on. A `derived` name may stand for a utilisation."""
    sides = [x for each in search.constraints for x in (each.lesser, each.greater)]
    sides += [each.expression for each in search.objectives]
    names = {name for side in sides for name in side.names}
    if UTILISATION in names or names & set(derived):
        return
    which = (
        "only some of the checks" if any(x.endswith(UTILISATION) for x in names) else "no checks"
    )
    note(
        f"{which} constrain this search, so its answer may fail. "
        f"Add '{UTILISATION} <= 1' under subject_to."
    )
