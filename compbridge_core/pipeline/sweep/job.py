"""What a worker needs to turn a range of cases into rows."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from compbridge_core.modelling.columns import Columns, row, take
from compbridge_core.modelling.evaluation import evaluate_grid
from compbridge_core.pipeline.search.problem import Problem
from compbridge_core.pipeline.store.folder import Part, ResultFolder
from compbridge_core.pipeline.store.reuse import Earlier, adopt_journal
from compbridge_core.pipeline.store.tables import (
    case_schema,
    from_rows,
    result_schema,
    search_schemas,
    to_table,
)
from compbridge_core.pipeline.sweep.guard import Guard
from compbridge_core.study.fingerprint import digest, jsonable
from compbridge_core.study.study import Evaluator, Study


@dataclass(frozen=True)
class Block:
    """Rows of `cases/`, how many of them were copied from old results, and a search's files."""

    cases: pa.Table
    reused: int = 0
    searched: dict[str, pa.Table] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    """One run of one study."""

    study: Study
    folder: ResultFolder
    earlier: list[Earlier] = field(default_factory=list)
    earlier_journals: list[Path] = field(default_factory=list)

    @cached_property
    def schema(self) -> pa.Schema:
        return case_schema(self.study)

    @cached_property
    def repeating(self) -> list[str]:
        """The columns with few distinct values."""
        factors = [each for each in self.study.space.factors if each.size <= 100_000]
        return [name for factor in factors for name in factor.names]

    def compute(self, cases: Part, evaluator: Evaluator, most: int) -> Block:
        """The first of the `cases`: as many as need no more than `most` to be computed."""
        if not self.earlier:
            cases = Part(cases.start, min(cases.stop, cases.start + most))
        numbers = {"case": np.arange(*cases)}
        if not self.study.search and not self.earlier:
            on_grid = evaluator.grid if isinstance(evaluator, Guard) else evaluate_grid
            return Block(
                to_table(self.study.sweep(*cases, evaluator, on_grid) | numbers, self.schema)
            )
        varied = self.study.space.rows(*cases) | numbers
        if self.study.search:
            return self._search(varied, cases.size, evaluator)
        return self._sweep_with_reuse(varied, cases.size, evaluator, most)

    def _sweep_with_reuse(
        self, varied: Columns, count: int, evaluator: Evaluator, most: int
    ) -> Block:
        schema = result_schema(self.study)
        missing, order, tables = np.arange(count), [], []
        for earlier in self.earlier:
            positions = self.study.space.positions(varied["case"][missing])
            found, rows = earlier.fetch(positions, len(missing), schema.names)
            order.append(missing[found])
            tables += [each.cast(schema) for each in rows]
            missing = np.delete(missing, found)
        if len(missing) > most:
            count, missing = int(missing[most]), missing[:most]
        if len(missing):
            computed = self.study.evaluate(take(varied, missing), len(missing), evaluator)
            tables.append(to_table(computed, schema))
        results = pa.concat_tables(tables).take(
            np.argsort(np.concatenate([*order, missing]))[:count]
        )
        columns = take(varied, slice(count)) | dict(zip(schema.names, results.columns, strict=True))
        return Block(to_table(columns, self.schema), reused=count - len(missing))

    def solve(
        self,
        case: dict[str, Any],
        evaluator: Evaluator,
        spread: Callable[[list[Any]], list[Any]] | None = None,
        tell: Callable[[float], None] = lambda _: None,
    ) -> dict[str, list[dict[str, Any]]]:
        """The search of one case. A schedule's tasks are run here, unless they are `spread`."""
        # A sweep need not load Optuna.
        from compbridge_core.pipeline.search.schedules import solve_schedule
        from compbridge_core.pipeline.search.sizing import run_task
        from compbridge_core.pipeline.search.trials import solve
        from compbridge_core.pipeline.search.verifying import verified

        study, search, journal = self.study, self.study.search, self._journal(case)
        assert search
        if search.schedule:
            here = partial(run_task, study, case)
            spread = spread or (lambda tasks: list(map(here, tasks)))
            tables = solve_schedule(search, journal, spread, tell)
        else:
            problem = Problem(search, case, partial(study.evaluate, evaluator=evaluator), tell)
            tables = solve(problem, journal, result_schema(study).names)
        return tables | {"optimum": [verified(study, case, best) for best in tables["optimum"]]}

    def _search(self, varied: Columns, count: int, evaluator: Evaluator) -> Block:
        schemas, best = search_schemas(self.study), []
        rows: dict[str, list[dict[str, Any]]] = {kind: [] for kind in schemas}
        for index in range(count):
            case = row(varied, index)
            found = self.solve(case, evaluator)
            best.append(case | found["optimum"][0])
            for kind in schemas:
                rows[kind] += [case | each | {"trial": n} for n, each in enumerate(found[kind])]
        searched = {kind: from_rows(rows[kind], schema) for kind, schema in schemas.items()}
        return Block(from_rows(best, self.schema), searched=searched)

    def _journal(self, case: dict[str, Any]) -> Path:
        """Named after the case's inputs, so that it is found again when the grid changes."""
        inputs = {name: jsonable(value) for name, value in (self.study.constants | case).items()}
        del inputs["case"]
        inputs.pop("label", None)
        journal = self.folder.journals / f"{digest(inputs)}.journal"
        adopt_journal(journal, self.earlier_journals)
        return journal
