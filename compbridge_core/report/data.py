"""What a report reads of a result folder: the summary, and a bounded number of cases."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from compbridge_core.arrays import Array
from compbridge_core.modelling.columns import Columns
from compbridge_core.modelling.evaluation import FAILED, tabulate
from compbridge_core.pipeline.store.folder import ResultFolder
from compbridge_core.pipeline.store.reading import opened, read_file
from compbridge_core.pipeline.store.reuse import ROWS_IN_GROUP
from compbridge_core.pipeline.store.tables import case_schema, plain
from compbridge_core.report.text import heading
from compbridge_core.study.sample import Sample
from compbridge_core.study.study import Study
from compbridge_core.study.units import readable

MOST_POINTS = 5000
_LONGEST_SIDE = 30  # of a slice with two long sides
_BINS = 16


@dataclass(frozen=True)
class Results:
    study: Study
    folder: ResultFolder

    @cached_property
    def schema(self) -> pa.Schema:
        return case_schema(self.study)

    def unit(self, name: str) -> str:
        return self.schema.field(name).metadata[b"unit"].decode()

    def label(self, name: str) -> str:
        is_objective = name.startswith("objective")
        return heading(
            self.schema.field(name).metadata[b"meaning"].decode() if is_objective else name,
            self.unit(name),
        )

    def readable(self, name: str, values: Iterable[float]) -> Array:
        return np.asarray(values, float) * readable(self.unit(name))[1]

    @cached_property
    def summary(self) -> pd.DataFrame:
        return read_file(self.folder.summary).to_pandas()

    @cached_property
    def overall(self) -> pd.DataFrame:
        """By output, for those that have values."""
        return self.summary[self.summary.axis.isna() & (self.summary["count"] > 0)].set_index(
            "output"
        )

    @cached_property
    def varying(self) -> list[str]:
        """The results that change from case to case, in the model's order, outputs first."""
        spread = self.overall["max"] - self.overall["min"]
        names = self.overall.index[
            np.isfinite(spread) & (spread > 1e-9 * self.overall["max"].abs())
        ]
        return sorted(names, key=lambda name: name in self.study.derived_before)

    def first_rows(self, kind: str, count: int) -> pd.DataFrame:
        """Of a search's file."""
        return read_file(self.folder.search_file(kind), count).to_pandas()

    def cases(self, wanted: Array, names: Iterable[str]) -> pd.DataFrame:
        """Any cases, in order, reading only the row groups that hold them."""
        wanted, columns, tables = np.unique(wanted), list(dict.fromkeys(["case", *names])), []
        for part in self.folder.parts():
            inside = wanted[(wanted >= part.start) & (wanted < part.stop)] - part.start
            if len(inside):
                with opened(self.folder.cases / part.name) as file:
                    for group in np.unique(inside // ROWS_IN_GROUP):
                        rows = inside[inside // ROWS_IN_GROUP == group] % ROWS_IN_GROUP
                        tables.append(file.group(group, columns).take(rows))
        return pa.concat_tables(tables).to_pandas()

    @cached_property
    def designs(self) -> pd.DataFrame:
        return self.first_rows("optimum", 10_000)

    @cached_property
    def best(self) -> pd.Series:
        """A search's first feasible design, or else its nearest."""
        return (
            self.designs[self.designs.feasible] if self.designs.feasible.any() else self.designs
        ).iloc[0]

    @cached_property
    def featured(self) -> dict[str, Any]:
        """All that is known of that design, or of a sweep's first case with numbers. Empty if it has none."""
        if self.study.search:
            stored = self.best
        else:
            cases = self.some(self.schema.names)
            stored = cases.loc[cases.status.str.startswith(FAILED).idxmin()]
        if stored.status.startswith(FAILED):
            return {}
        known = self.study.constants | dict(stored.items())
        return {name: plain(value) for name, value in known.items()}

    def along(self, case: Mapping[str, Any]) -> Columns | None:
        """The diagrams of a case, if they say where its plates are."""
        model = self.study.model
        if not model.diagrams or "zone" not in [each.name for each in model.diagrams.columns]:
            return None
        return tabulate(model, model.diagrams, case)

    def some(self, names: Iterable[str]) -> pd.DataFrame:
        """At most `MOST_POINTS` cases, from at most a hundred row groups."""
        size, random = self.study.space.size, np.random.default_rng(0)
        if size <= 100 * ROWS_IN_GROUP:
            return self.cases(self.study.space.spread(MOST_POINTS), names)
        starts = random.integers(size - ROWS_IN_GROUP, size=50)[:, None]
        return self.cases(
            (starts + random.integers(ROWS_IN_GROUP, size=(50, MOST_POINTS // 50))).ravel(), names
        )

    def slice(
        self, free: list[int], held: dict[int, int], names: Iterable[str]
    ) -> tuple[pd.DataFrame, dict[int, int]]:
        """The cases along the `free` factors. The others are `held`, or else at their middle values."""
        space, cases, fixed = self.study.space, np.zeros(1, np.int64), {}
        for index, (factor, stride) in enumerate(zip(space.factors, space.strides, strict=True)):
            if index in free:
                most = (
                    MOST_POINTS
                    if isinstance(factor, Sample)
                    else _LONGEST_SIDE
                    if len(free) > 1
                    else 200
                )
                positions = np.unique(
                    np.linspace(0, factor.size - 1, min(most, factor.size)).round().astype(np.int64)
                )
            else:
                fixed[index] = held.get(index, (factor.size - 1) // 2)
                positions = np.array([fixed[index]])
            cases = (cases[:, None] + stride * positions).ravel()
        return self.cases(cases, names), fixed

    def variance_shares(self, outputs: list[str]) -> pd.DataFrame:
        """The share of each output's variance that each input explains alone, as [output, input]."""
        shares: dict[str, dict[str, float]] = {}
        for axis, rows in self.summary[self.summary.output.isin(outputs)].groupby(
            "axis", sort=False
        ):
            whole = self.overall.loc[rows.output]
            between = (
                rows["count"]
                * (rows["mean"] - whole["mean"].to_numpy()) ** 2
                / (whole["count"] * whole["std"] ** 2).to_numpy()
            )
            shares[str(axis)] = between.groupby(rows.output).sum().to_dict()
        for factor in self.study.space.factors:
            if isinstance(factor, Sample):
                cases = self.some([*factor.names, *outputs])
                for name in factor.names:
                    numeric = cases[name].dtype.kind == "f"
                    bins = (
                        cases[name].rank(pct=True, method="max") * min(_BINS, len(cases) // 8) // 1
                        if numeric
                        else cases[name].astype(str)
                    )
                    # Less what chance alone would explain with so many bins.
                    explained = (
                        cases[outputs].groupby(bins).transform("mean").var() / cases[outputs].var()
                    )
                    shares[name] = (
                        1 - (1 - explained) * (len(cases) - 1) / max(len(cases) - bins.nunique(), 1)
                    ).to_dict()
        return pd.DataFrame(shares).reindex(outputs).fillna(0).clip(0, 1)
