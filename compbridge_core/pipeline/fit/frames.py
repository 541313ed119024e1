"""Formulas fitted to a DataFrame."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from compbridge_core.arrays import Array
from compbridge_core.errors import InputError, RunError, located, note, unknown
from compbridge_core.modelling.evaluation import FAILED, OK
from compbridge_core.pipeline.fit.data import data_of
from compbridge_core.pipeline.fit.formulas import findings, formula_of
from compbridge_core.study.dimensions import Dimensions
from compbridge_core.study.expression import Vocabulary
from compbridge_core.study.fit_spec import Fit, read_fit
from compbridge_core.study.from_python import as_written
from compbridge_core.study.notation import substituted
from compbridge_core.study.schema import FitKeys
from compbridge_core.study.values import read_number


@dataclass(frozen=True, repr=False)
class Fitted:
    """The best of some formulas. `fitted[name]` is another, and `findings` is what `fit.json` would hold."""

    findings: dict[str, Any]
    left_out: pd.Index  # the rows on which the errors were measured
    _spec: Fit
    _units: Mapping[str, str] = field(default_factory=dict)
    _rank: int = 0

    @property
    def _entry(self) -> dict[str, Any]:
        return self.findings["formulas"][self._rank]

    @property
    def name(self) -> str:
        return self._entry["name"]

    @property
    def formula(self) -> str:
        """With its numbers rounded."""
        return self._entry["text"]

    @property
    def coefficients(self) -> dict[str, float]:
        return {name: each["value"] for name, each in self._entry["coefficients"].items()}

    @property
    def table(self) -> pd.DataFrame:
        """Each formula that could be fitted, the best first, with its errors on the rows left out."""
        rows = {
            each["name"]: {"formula": each["text"], "size": each["size"], **each["errors"]}
            for each in self.findings["formulas"]
            if "errors" in each
        }
        return pd.DataFrame.from_dict(rows, orient="index")

    def __getitem__(self, name: str) -> "Fitted":
        names = list(self.table.index)
        if name not in names:
            raise unknown("formula", name, names)
        return replace(self, _rank=names.index(name))

    def predict(
        self, frame: pd.DataFrame | None = None, /, *, safe_side: bool = False, **columns: Any
    ) -> Array:
        """For the rows of a `frame`, or for keywords. It warns of values outside the fitted range."""
        given = {**({} if frame is None else dict(frame.items())), **columns}
        formula = formula_of(self._spec, self._entry)
        whole = substituted(formula, self._spec.terms)
        if missing := [name for name in whole.names if name not in given]:
            raise InputError(f"the formula needs '{missing[0]}'. Give it.")
        known = {}
        for name in whole.names:
            with located(name):
                known[name] = _numbers(given[name], self._units.get(name, ""))
        lengths = {len(each) for each in known.values() if len(each) != 1}
        if len(lengths) > 1:
            raise InputError("the arrays must be of one length.")
        count = max(lengths, default=1 if frame is None else len(frame))
        for name in set(formula.names) & self._spec.terms.keys():
            known[name] = substituted(self._spec.terms[name], self._spec.terms).evaluate(
                known, count
            )
        for name in known.keys() & self.findings["range"].keys():
            low, high = map(float, self.findings["range"][name])
            if outside := int(((known[name] < low) | (known[name] > high)).sum()):
                note(
                    f"{name} is outside the fitted {low:.4g} to {high:.4g} in {outside:,} of the cases"
                )
        safe = self._entry["safe_side"] if safe_side else {}
        return whole.evaluate(known, count) * safe.get("factor", 1) + safe.get("offset", 0)

    def __repr__(self) -> str:
        rms = self._entry["errors"]["rms"]
        error = f"{rms:.1%}" if self.findings["error"] == "relative" else f"{rms:.3g}"
        return (
            f"{self.findings['target']} ≈ {self.formula}\n"
            f"Its root mean square error is {error} on the {len(self.left_out):,} rows left out."
        )


def _numbers(raw: Any, unit: str) -> Array:
    if getattr(getattr(raw, "dtype", None), "kind", "") in ("f", "i", "u") and not hasattr(
        raw, "m_as"
    ):
        return np.asarray(raw, float).ravel()
    written = as_written(raw)
    return np.array([read_number(each, unit) for each in np.ravel(written).tolist()])


def fit_frame(frame: pd.DataFrame, given: Mapping[str, Any], say: Callable[[str], None]) -> Fitted:
    """`given` are the keys of a study's `fit`."""
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise InputError("fit: give a DataFrame with some rows, such as load() returns.")
    numbers = frame.select_dtypes(["number", "bool"], exclude="timedelta")
    names = [each for each in numbers.columns if isinstance(each, str) and each.isidentifier()]
    units = {name: frame.attrs.get("units", {}).get(name, "") for name in names}
    with located("fit"):
        spec = read_fit(
            FitKeys.read(as_written(given)), Vocabulary(names, set(units.values()) - {""})
        )
        spec = spec.searching([name for name in names if name != "case"])
        spec.check(names, not_stored=())
        spec = spec.measured(Dimensions(units if "units" in frame.attrs else {}, {}))
        for name in {*frame.columns[frame.columns.duplicated()]} & {*spec.names}:
            raise InputError(f"the column '{name}' is given twice. Keep one.")
    columns = {name: numbers[name].to_numpy(float, na_value=np.nan) for name in spec.names}
    statuses = frame["status"].astype(str) if "status" in frame else np.full(len(frame), OK)
    is_whole = ~np.isnan([*columns.values()]).any(axis=0)
    rows = {"case": np.arange(len(frame)), "status": np.where(is_whole, statuses, FAILED).tolist()}
    data, set_aside = data_of(spec, [pa.table(columns | rows)], len(frame), {})
    if set_aside["not ok"]:
        note(
            f"fit: {set_aside['not ok']:,} rows are set aside: a value is missing, or status is not ok"
        )
    found = findings(spec, data, set_aside, spec.names, say)
    for each in found["formulas"]:
        if "failed" in each and each is found["formulas"][0]:
            raise RunError(f"fit: {each['name']}: {each['failed']}.")
        for text in each.get("warnings", [each.get("failed")]):
            note(f"fit: {each['name']}: {text}")
    return Fitted(found, frame.index[data.columns["case"][data.left_out]], spec, units)
