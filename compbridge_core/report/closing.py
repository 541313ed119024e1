"""A finished study's results, in a few lines for the terminal."""

from collections.abc import Mapping
from typing import Any

from compbridge_core.pipeline.progress import duration
from compbridge_core.pipeline.store.folder import ResultFolder, read_json
from compbridge_core.pipeline.store.reading import opened, read_file
from compbridge_core.report.text import aligned, counted, fit_rows, heading, reasons, shown

_MOST_ROWS = 8


def study_text(folder: ResultFolder, ran: bool) -> str:
    manifest = folder.description()
    searched, timings = "optimise" in manifest["study"], manifest["timings"]
    size = counted(manifest["cases"], *(("search", "searches") if searched else ("case",)))
    when = f"in {duration(timings['seconds'])}" if ran else "already done"
    reused = f", {timings['reused']:,} reused" if ran and timings["reused"] else ""
    sheet = f" and {folder.sheet.name}" if folder.sheet.exists() else ""
    lines = [
        f"{manifest['name']}: {size} of {manifest['study']['model']}, {when}{reused}",
        f"  {manifest['verdict']}" if manifest.get("verdict") else "",
        _designs(folder, manifest) if searched else _ranges(folder),
        *reasons(manifest["statuses"]),
        "  --retry-failed computes the failed ones again" if manifest["counts"]["failed"] else "",
        *_fit_lines(read_json(folder.fit)),
        f"  files: {folder.path}, with {folder.report.name}{sheet}",
    ]
    return "\n".join(filter(None, lines))


def _fit_lines(fit: Mapping[str, Any] | None) -> list[str]:
    if fit is None:
        return []
    fitted = [each for each in fit["formulas"] if "errors" in each]
    lines = [f"  fit of {fit['target']}, on {counted(fit['cases']['left out'], 'case')} left out:"]
    if fitted:
        lines += [
            aligned(fit_rows(fit), indent="    "),
            f"    {fitted[0]['name']} = {fitted[0]['text']}",
        ]
    for each in fit["formulas"]:
        lines += [
            f"    {each['name']}: {text}" for text in each.get("warnings", [each.get("failed")])
        ]
    return lines


def _ranges(folder: ResultFolder) -> str:
    first = read_file(folder.summary, 1000).to_pylist()
    overall = [row for row in first if row["axis"] is None and row["count"]]
    telling = [row for row in overall if row["min"] != row["max"]] or overall
    rows = [
        [
            heading(row["output"], row["unit"]),
            *(shown(row[k], row["unit"]) for k in ("min", "mean", "max")),
        ]
        for row in telling[:_MOST_ROWS]
    ]
    more = len(overall) - len(rows)
    rest = f"\n  and {more} more in summary.parquet" if more else ""
    if folder.description()["cases"] == 1:
        return aligned([row[:2] for row in rows]) + rest
    return aligned([["", "min", "mean", "max"], *rows]) + rest if rows else ""


def _designs(folder: ResultFolder, manifest: Mapping[str, Any]) -> str:
    """A row for each search or, if designs are wide and few, a column."""
    study = manifest["study"]
    optimise = study["optimise"]
    goals = [*optimise["minimise"], *optimise["maximise"]]
    varied = [*study.get("cases", {}), *study.get("sample", {}).get("ranges", {}), *study["grid"]]
    with opened(folder.search_file("optimum")) as file:
        schema, total = file.schema, file.rows
    designs = read_file(folder.search_file("optimum"), 3 * _MOST_ROWS).to_pylist()
    names = [*(["label"] if "label" in varied else varied), *optimise["vary"]]
    columns = [name for name in schema.names if name.startswith("objective")]
    names += [
        goal if goal in schema.names else name for goal, name in zip(goals, columns, strict=False)
    ]
    names = [*dict.fromkeys(names), "feasible"]
    units = [schema.field(name).metadata[b"unit"].decode() for name in names]
    rows = [list(map(heading, names, units))]
    rows += [
        [shown(each[name], unit) for name, unit in zip(names, units, strict=True)]
        for each in designs
    ]
    more = total - len(designs)
    rest = f"\n  and {more:,} more in optimum.parquet" if more else ""
    if total == 1 and designs[0]["governing"]:
        rest += f"\n  governed by: {designs[0]['governing']}"
    if len(designs) < len(names):
        return aligned(list(zip(*rows, strict=True))) + rest
    return aligned(rows, left=[0] if "label" in varied else []) + rest
