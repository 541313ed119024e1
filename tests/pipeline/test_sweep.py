"""Sweeps, their stored cases and their summaries."""

import json
import shutil
import subprocess
import sys
from itertools import pairwise

import duckdb
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from compbridge_core import InputError, evaluate, load
from compbridge_core.pipeline.store.summary import Summary
from compbridge_core.pipeline.store.tables import case_schema, to_table
from compbridge_core.study.reader import read_study
from tests.bridges import BRIDGE, KURITA
from tests.commands import ROOT, slow, succeed, written

AXES = {
    "cracking": ["none", "iterative"],
    "beta": [0.06, 0.1],
    "phi_f": [0.8, 3.0],
    "t1": [7, 28, 365],
    "rho": [0, 0.01, 0.02],
    "prestress": [0, 3],
    "connector_stiffness": [0, 1000, "inf"],
}
FIXED = {name: value for name, value in BRIDGE.items() if name not in AXES}
CREEP = f"""
model: section_creep
fixed: {KURITA | {"moment": 1e10}}
grid:
  recovery: [true, false]
  t: [100, 36500]
  t1: {{from: 7, to: 365, count: 90}}
  phi_f: {{from: 0.5, to: 3, count: 23}}
  phi_v: [0.2, 0.3, 0.4]
"""


@pytest.mark.parametrize("cores", [slow(1), 2])
def test_rows_equal_evaluate_and_are_not_computed_twice(cores, write, tmp_path):
    write(f"model: girder\nfixed: {FIXED}\ngrid: {AXES}")
    done = succeed("run", "study.yaml", "--cores", cores, cwd=tmp_path)
    assert "432 cases of girder" in done.stdout and "results/study" in done.stdout
    assert "432 of 432 cases" in done.stderr

    folder = tmp_path / "results/study"
    found = load(folder)
    grid = pd.MultiIndex.from_product(AXES.values(), names=AXES).to_frame(index=False)
    expected = evaluate("girder", **FIXED, **grid.to_dict("list")).drop(columns=list(FIXED))
    assert list(found.pop("case")) == list(range(432))
    pd.testing.assert_frame_equal(found, expected, check_exact=True)

    before = written(folder)
    manifest = (folder / "manifest.json").read_bytes()
    assert "already done" in succeed("run", "study.yaml", cwd=tmp_path).stdout
    assert (written(folder), (folder / "manifest.json").read_bytes()) == (before, manifest)


@pytest.mark.slow
def test_plain_snakemake(write, tmp_path):
    def snakemake():
        command = [sys.executable, "-m", "snakemake", "--cores", "2"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)

    shutil.copytree(ROOT / "workflow", tmp_path / "workflow")
    write("studies: [a.yaml]", "config/config.yaml")
    for betas in ([0.05, 0.1], [0.06]):
        write(f"model: hydration\ngrid: {{beta: {betas}}}", "a.yaml")
        done = snakemake()
        assert done.returncode == 0 and "results/a/report.html" in done.stdout, done.stderr
        assert list(load(tmp_path / "results/a").beta) == betas
    assert list(load(tmp_path / "results/a.old-1").beta) == [0.05, 0.1]
    assert "Nothing to be done" in snakemake().stderr
    write("model: hydration\ngrid: {beta: []}", "a.yaml")
    done = snakemake()
    assert done.returncode == 2 and "no values" in done.stderr and "Traceback" not in done.stderr


def test_the_files(write, run_stages):
    folder = run_stages(write(CREEP))
    found = load(folder.path)
    pd.testing.assert_frame_equal(pd.read_parquet(folder.cases), found)
    query = f"select count(*), count(phi) from '{folder.cases}/*.parquet'"
    assert duckdb.sql(query).fetchall() == [(24840, (found.t >= found.t1).sum())]
    schema = pq.read_schema(next(folder.cases.iterdir()))
    assert schema.field("slab_force_change").metadata[b"unit"] == b"N"

    manifest = json.loads(folder.manifest.read_text(), parse_constant=pytest.fail)
    assert (manifest["format_version"], manifest["study"]["fixed"]["k1"]) == (1, 0.02)
    assert manifest["statuses"] == dict(found.status.value_counts())
    assert manifest["counts"]["failed"] == (found.t < found.t1).sum() > 0
    check_summary(pd.read_parquet(folder.summary), found)


def check_summary(summary, cases):
    summary = summary[summary.output == "slab_force_change"]
    statistics = ["count", "min", "mean", "max"]
    overall = summary[summary.axis.isna()][statistics]
    np.testing.assert_allclose(overall.iloc[0], cases.slab_force_change.agg(statistics))
    assert summary["std"].iloc[0] == pytest.approx(cases.slab_force_change.std(ddof=0))
    for axis in ("recovery", "t", "t1", "phi_f", "phi_v"):
        expected = cases.groupby(axis, sort=False).slab_force_change.agg(statistics)
        np.testing.assert_allclose(summary[summary.axis == axis][statistics], expected)


@pytest.mark.parametrize("seed", range(3))
def test_the_summary_does_not_depend_on_the_blocks(seed, write):
    study = read_study(write(CREEP))
    size = study.space.size
    table = to_table(
        study.evaluate(study.space.rows(0, size), size) | {"case": np.arange(size)},
        case_schema(study),
    )
    cuts = np.unique([0, 1, 3, size, *np.random.default_rng(seed).integers(size, size=5**seed)])
    summary = Summary.empty(study)
    for start, stop in pairwise(cuts):
        summary.add(study.space, start, table.slice(start, stop - start))
    check_summary(summary.table(study).to_pandas(), table.to_pandas())


def test_a_result_that_is_constant_has_no_scatter_in_the_summary(write, run_stages):
    folder = run_stages(write(f"{CREEP}\nderive: {{third: 0 * eta + 1000 / 3}}"))
    rows = load(folder.path, table="summary").query("output == 'third'")
    assert len(rows) > 1 and (rows["std"] == 0).all()


def test_load_selects_columns_and_rows(write, run_stages):
    folder = run_stages(write(CREEP))
    whole = load(folder.path)
    chosen = load(
        folder.path, columns=["t1", "eta"], rows=range(100, 20000), filters=[("t1", "<", 50)]
    )
    expected = whole[100:20000].query("t1 < 50")[["t1", "eta"]].reset_index(drop=True)
    pd.testing.assert_frame_equal(chosen, expected)
    # The parts that hold other rows are not opened.
    last = folder.cases / folder.parts()[-1].name
    last.write_bytes(bytes(last.stat().st_size))
    assert list(load(folder.path, rows=slice(3)).case) == [0, 1, 2]
    with pytest.raises(InputError, match="Did you mean 'eta'"):
        load(folder.path, columns=["etta"], rows=slice(3))
    with pytest.raises(InputError, match="Name one inside it: study"):
        load(folder.path.parent)
