"""The stage that fits formulas to a study's stored cases."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.pipeline.fit.data import Data, read_data
from compbridge_core.pipeline.fit.regression import CONFIDENCE, FitError, regress
from compbridge_core.pipeline.store.folder import ResultFolder, read_json, write_json
from compbridge_core.study.expression import Expression, read_expression
from compbridge_core.study.fingerprint import fit_fingerprint, jsonable
from compbridge_core.study.fit_spec import Candidate, Fit
from compbridge_core.study.notation import (
    as_latex,
    as_python,
    as_spreadsheet,
    rounded_to,
    scaled,
    shifted,
    size_of,
    substituted,
)
from compbridge_core.study.study import Study


def fit(study: Study, folder: ResultFolder, say: Callable[[str], None] = lambda _: None) -> None:
    """Write `fit.json`. One that an earlier version of the study left is kept beside it."""
    found = None
    if study.fit:
        data, set_aside = read_data(study, folder)
        found = findings(study.fit, data, set_aside, study.space.names, say)
    old = read_json(folder.fit)
    if folder.fit.exists() and (old is None or old.get("fingerprint") != fit_fingerprint(study)):
        names = (folder.path / f"fit.old-{number}.json" for number in count(1))
        folder.fit.rename(next(name for name in names if not name.exists()))
    if found:
        write_json(folder.fit, {"fingerprint": fit_fingerprint(study)} | found)
    folder.fit_stamp.touch()


def formula_of(spec: Fit, entry: Mapping[str, Any]) -> Expression:
    """One of the `formulas` of a fit's findings, with its numbers."""
    general = (
        read_expression(entry["formula"])
        if entry.get("discovered")
        else spec.candidates[entry["name"]].formula
    )
    return substituted(
        general, {name: each["value"] for name, each in entry["coefficients"].items()}
    )


def findings(
    spec: Fit,
    data: Data,
    set_aside: dict[str, int],
    varied: Sequence[str],
    say: Callable[[str], None],
) -> dict[str, Any]:
    """The contents of `fit.json`: the formulas, ranked by their errors on the cases that were left out."""
    formulas = [_entry(name, spec, each, data) for name, each in spec.candidates.items()]
    searched = {}
    if spec.discovery:
        from compbridge_core.pipeline.fit.discovery import discover

        try:
            front, rounds = discover(spec.discovery, data, spec.seed, say)
        except FitError as error:
            formulas.append({"name": "discover", "formula": "", "failed": str(error)})
        else:
            names = (
                name for number in count(1) if (name := f"found {number}") not in spec.candidates
            )
            formulas += [
                _entry(next(names), spec, each, data) | {"discovered": True} for each in front
            ]
            searched["discovery"] = {"rounds": rounds, "rounds asked for": spec.discovery.rounds}
    formulas.sort(key=lambda each: each["errors"]["rms"] if "errors" in each else np.inf)
    read = [name for each in spec.candidates.values() for name in each.formula.names]
    read += spec.discovery.using if spec.discovery else ()
    ranged = [name for name in dict.fromkeys([*varied, *read, *spec.terms]) if name in data.columns]
    return {
        "target": spec.target.text,
        "terms": {name: term.text for name, term in spec.terms.items()},
        "where": [each.text for each in spec.where],
        "error": "relative" if data.relative else "absolute",
        "tolerance": spec.tolerance,
        "confidence": CONFIDENCE,
        "cases": {"fitted": int((~data.left_out).sum()), "left out": int(data.left_out.sum())},
        "set_aside": {reason: number for reason, number in set_aside.items() if number},
        "range": {
            name: jsonable([float(np.min(data.columns[name])), float(np.max(data.columns[name]))])
            for name in ranged
            if len(data.target)
        },
        **searched,
        "formulas": formulas,
    }


def _entry(name: str, spec: Fit, candidate: Candidate, data: Data) -> dict[str, Any]:
    entry = {"name": name, "formula": candidate.formula.text, "size": size_of(candidate.formula)}
    try:
        return entry | _fitted(spec, candidate, data)
    except FitError as error:
        return entry | {"failed": str(error)}


def _fitted(spec: Fit, candidate: Candidate, data: Data) -> dict[str, Any]:
    formula, names, used = candidate.formula, list(candidate.guesses), ~data.left_out
    if used.sum() < len(names) + 2:
        raise FitError(f"{used.sum()} cases are left to fit, which is too few")
    if data.relative and (data.target == 0).any():
        raise FitError("the target is zero in some cases. Use 'error: absolute'")
    found = regress(
        lambda values: data.errors(formula, dict(zip(names, values, strict=True)))[used],
        candidate.guesses,
    )
    values = dict(zip(names, found.values.tolist(), strict=True))
    errors = data.errors(formula, values)
    if not np.isfinite(errors).all():
        raise FitError(
            f"it has no value in {(~np.isfinite(errors)).sum()} cases. Narrow them with 'where'"
        )
    return {
        "coefficients": {
            name: {
                "value": values[name],
                "interval": jsonable([values[name] - half, values[name] + half]),
            }
            for name, half in zip(names, found.half_widths.tolist(), strict=True)
        },
        "warnings": found.warnings,
        "errors": _statistics(errors[data.left_out], spec.tolerance),
        **_written(spec, formula, values, data),
        "safe_side": _safe_side(spec, formula, values, data),
    }


def _statistics(errors: Array, tolerance: float) -> dict[str, float]:
    return {
        "bias": float(errors.mean()),
        "scatter": float(errors.std(ddof=min(1, len(errors) - 1))),
        "rms": float(np.sqrt((errors**2).mean())),
        "worst": float(errors[np.abs(errors).argmax()]),
        "within_tolerance": float((np.abs(errors) <= tolerance).mean()),
    }


def _safe_side(
    spec: Fit, formula: Expression, values: dict[str, float], data: Data
) -> dict[str, Any]:
    """The formula, scaled or shifted until the share `fractile` of the targets lies below it."""
    predicted = formula.evaluate(data.columns | values, len(data.target))
    used = ~data.left_out
    if data.relative and (predicted * data.target > 0).all():
        share = spec.fractile if data.target[0] > 0 else 1 - spec.fractile
        key, amount = "factor", np.quantile((data.target / predicted)[used], share)
    else:
        key, amount = "offset", np.quantile((data.target - predicted)[used], spec.fractile)
    safe = scaled(formula, float(amount)) if key == "factor" else shifted(formula, float(amount))
    below = data.target < safe.evaluate(data.columns | values, len(data.target))
    return {
        "fractile": spec.fractile,
        key: float(amount),
        "share_below": float(below[data.left_out].mean()),
        **_written(spec, safe, values, data),
    }


def _written(
    spec: Fit, formula: Expression, values: dict[str, float], data: Data
) -> dict[str, Any]:
    """The formula with its numbers. LaTeX gets the fewest digits that change it by under 0.1 %."""
    whole = substituted(
        formula, {**spec.terms, **{name: float(f"{x:.12g}") for name, x in values.items()}}
    )
    exact = formula.evaluate(data.columns | values, len(data.target))
    for digits in range(3, 13):
        rounded = rounded_to(substituted(formula, values), digits)
        change = np.abs(rounded.evaluate(data.columns, len(exact)) - exact)
        if (change <= 1e-3 * (np.abs(exact) if data.relative else np.abs(exact).max())).all():
            break
    cell, cells = as_spreadsheet(whole)
    definitions = [
        f"{as_latex(read_expression(name))} = {as_latex(term)}"
        for name, term in spec.terms.items()
        if name in _reached(formula, spec.terms)
    ]
    return {
        "text": rounded.canonical,
        "latex": r", \quad ".join([as_latex(rounded), *definitions]),
        "python": as_python(whole),
        "spreadsheet": cell,
        "spreadsheet_cells": cells,
    }


def _reached(formula: Expression, terms: dict[str, Expression]) -> set[str]:
    direct = set(formula.names) & terms.keys()
    return direct.union(*(_reached(terms[name], terms) for name in direct))
