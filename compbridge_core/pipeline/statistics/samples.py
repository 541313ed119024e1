"""The stored results of a sample, sorted by the setting at which they were drawn."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from compbridge_core.arrays import Array
from compbridge_core.modelling.columns import row
from compbridge_core.pipeline.store.folder import Part, ResultFolder
from compbridge_core.pipeline.store.reading import row_groups
from compbridge_core.pipeline.store.tables import FEASIBLE, field_of
from compbridge_core.study.study import Study


def blocks(
    study: Study, folder: ResultFolder, names: Sequence[str], parts: Sequence[Part]
) -> Iterator[tuple[Array, Array, Array]]:
    """The settings of some cases, their positions in the sample, and their values as [name, case].

    A search that found no feasible design has no values.
    """
    columns = ["case", *names, *([FEASIBLE.name] if study.search else [])]
    for part in parts:
        for table in row_groups(folder.cases / part.name, columns):
            values = np.array([table[name].to_numpy() for name in names], float)
            if study.search:
                values[:, ~table[FEASIBLE.name].to_numpy().astype(bool)] = np.nan
            yield *study.space.split(table["case"].to_numpy()), values


def setting_fields(study: Study, own: Sequence[pa.Field]) -> list[pa.Field]:
    """The columns of `grid` and `cases`. One whose name a table has for its `own` gets an underscore."""
    fields = [field_of(study.declared[name]) for name in study.space.settings.names]
    taken = {each.name for each in own}
    return [each.with_name(f"{each.name}_") if each.name in taken else each for each in fields]


def setting_rows(study: Study, fields: Sequence[pa.Field]) -> list[dict[str, Any]]:
    settings = study.space.settings
    columns = settings.at(np.arange(settings.size))
    renamed = {
        field.name: columns[name] for field, name in zip(fields, settings.names, strict=True)
    }
    return [row(renamed, number) for number in range(settings.size)]
