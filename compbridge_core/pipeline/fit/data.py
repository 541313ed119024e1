"""The stored cases that a fit uses."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from compbridge_core.arrays import Array
from compbridge_core.modelling.columns import Columns, stack, take
from compbridge_core.modelling.evaluation import FLAGGED, OK
from compbridge_core.pipeline.store.folder import ResultFolder
from compbridge_core.pipeline.store.reading import row_groups
from compbridge_core.pipeline.store.tables import case_schema
from compbridge_core.study.expression import Expression
from compbridge_core.study.fit_spec import Fit
from compbridge_core.study.study import Study

MOST_CASES = 200_000


@dataclass(frozen=True)
class Data:
    """The usable cases. `columns` has the constants and the terms too."""

    columns: Columns
    target: Array
    left_out: Array
    relative: bool

    def errors(self, formula: Expression, coefficients: dict[str, float]) -> Array:
        predicted = formula.evaluate(self.columns | coefficients, len(self.target))
        return predicted / self.target - 1 if self.relative else predicted - self.target


def read_data(study: Study, folder: ResultFolder) -> tuple[Data, dict[str, int]]:
    """Of a study's stored cases."""
    assert study.fit
    spec, schema = study.fit, case_schema(study)
    wanted = dict.fromkeys([*study.space.names, *spec.names, "case"])
    names = [
        name
        for name in wanted
        if name in schema.names and schema.field(name).type in (pa.float64(), pa.int64())
    ]
    groups = (
        group
        for part in folder.parts()
        for group in row_groups(folder.cases / part.name, [*names, "status"])
    )
    return data_of(spec, groups, study.space.size, study.constants)


def data_of(
    spec: Fit, tables: Iterable[pa.Table], size: int, constants: Columns
) -> tuple[Data, dict[str, int]]:
    """At most about `MOST_CASES` of the `size` cases, drawn evenly, and how many were set aside and why."""
    counts = dict.fromkeys(("not drawn", "not ok", "outside where", "without a target"), 0)
    batches = []
    for table in tables:
        drawn = table.filter(
            _shuffled(table["case"].to_numpy(), 2 * spec.seed + 1) < MOST_CASES / size
        )
        counts["not drawn"] += len(table) - len(drawn)
        batches.append(_usable(spec, constants, drawn, counts))
    columns = constants | stack(batches)
    target = columns["the target"]
    order = np.argsort(_shuffled(columns["case"], 2 * spec.seed))
    left_out = np.zeros(len(target), bool)
    left_out[order[: max(1, round(spec.holdout * len(target)))]] = True
    one_sign = bool((target > 0).all() or (target < 0).all())
    return Data(
        columns, target, left_out, spec.error == "relative" if spec.error else one_sign
    ), counts


def _shuffled(cases: Array, seed: int) -> Array:
    """A number from 0 to 1 for each case, however the parts are cut (SplitMix64)."""
    mixed = (cases.astype(np.uint64) + np.uint64((seed + 1) * 10**13 % 2**63)) * np.uint64(
        0x9E3779B97F4A7C15
    )
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed = (mixed ^ mixed >> np.uint64(shift)) * np.uint64(factor)
    return (mixed >> np.uint64(11)) / 2**53


def _usable(spec: Fit, constants: Columns, batch: pa.Table, counts: dict[str, int]) -> Columns:
    size = len(batch)
    columns = {name: batch[name].to_numpy(zero_copy_only=False) for name in batch.schema.names}
    statuses = columns.pop("status")
    for name, term in (*spec.terms.items(), ("the target", spec.target)):
        columns[name] = term.evaluate(constants | columns, size)
    inside = np.ones(size, bool)
    for each in spec.where:
        inside &= each.holds(constants | columns, size)
    tests = {
        "not ok": np.array(
            [s == OK or (spec.flagged and s.startswith(FLAGGED)) for s in statuses], bool
        ),
        "outside where": inside,
        "without a target": np.isfinite(columns["the target"]),
    }
    kept = np.ones(size, bool)
    for reason, passes in tests.items():
        counts[reason] += int((kept & ~passes).sum())
        kept &= passes
    return take(columns, kept)
