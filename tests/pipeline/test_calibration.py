"""Calibration against closed forms and known inputs, on the workers and from Python."""

import os
import signal

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import compbridge_core as cb
from compbridge_core.study.reader import read_study
from tests.commands import ROOT, Running, wait_until
from tests.own_models import take_calls
from tests.standard_problems import gramacy_source

T = np.linspace(1, 5, 12)
WIDE = {"from": -10, "to": 10}


def model_of(formula):
    def function(t, a, b):
        return {"y": eval(formula, {"np": np, "t": t, "a": a, "b": b}), "w": 1000 * b * t}

    return cb.Model(
        name="law",
        summary="A law",
        inputs=[cb.Input("t", "day", "Age"), cb.Input("a", "", "One"), cb.Input("b", "", "Other")],
        outputs=[cb.Output("y", "mm", "A result"), cb.Output("w", "mm", "Another")],
        function=function,
    )


def calibrated(formula, y, vary=None, **keys):
    vary = vary or {"a": WIDE, "b": WIDE}
    return cb.calibrate(model_of(formula), pd.DataFrame({"t": T, "y": y}), vary=vary, **keys)


def noise(seed=0, size=0.1):
    return np.random.default_rng(seed).normal(0, size, len(T))


def test_a_linear_model_has_the_values_and_intervals_of_regression():
    y = 2 + 0.5 * T + noise()
    found = calibrated("a + b * t", y)
    design = np.column_stack([np.ones(12), T])
    inverse = np.linalg.pinv(design)
    left_out = (y - design @ inverse @ y) / (1 - np.diag(design @ inverse))
    half = 2.2281 * np.linalg.norm(inverse * left_out, axis=1)
    assert found.table.value.tolist() == approx(inverse @ y, rel=1e-5) and not found.warnings
    assert found.table.high.tolist() == approx(inverse @ y + half, rel=1e-4)
    assert found.cases.y.tolist() == approx(design @ inverse @ y) and list(
        found.cases.measured_y
    ) == list(y)
    assert list(cb.figures(found)) == ["calibration_y"] and "95 % interval" in repr(found)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::compbridge_core.InputWarning")
def test_the_intervals_of_a_curved_model_cover_the_truth():
    vary = {"a": {"from": 1, "to": 10}, "b": {"from": 0.1, "to": 3, "spacing": "log"}}
    truth = 4 * (1 - np.exp(-0.6 * T))
    runs = [
        calibrated("a * (1 - np.exp(-b * t))", truth + noise(seed), vary, starts=1)
        for seed in range(300)
    ]
    hits = [(x.table.low < [4, 0.6]) & (x.table.high > [4, 0.6]) for x in runs]
    assert np.mean(hits, axis=0) == approx([0.95, 0.95], abs=0.035)
    assert sum(bool(each.warnings) for each in runs) < 10


@pytest.mark.parametrize(
    ("formula", "y", "vary", "warning"),
    [
        ("a * b * t", 6 * T, {x: {"from": 1, "to": 5} for x in "ab"}, "cannot tell a and b apart"),
        ("a * t + b * t**1.05", 2 * T + noise(size=0.3), None, "cannot tell a and b apart"),
        ("a * t", 2 * T + noise(), None, "b has no effect"),
        ("a + b * t", 20 + T + noise(), None, "a is at the end of its range"),
        ("a**2 + b * t", 9 + T + noise(), None, "other values fit as well"),
        ("a + b * t", T**2 + noise(), None, "follow a pattern in t"),
    ],
)
def test_what_the_data_cannot_tell_is_told(formula, y, vary, warning):
    with pytest.warns(cb.InputWarning) as told:
        found = calibrated(formula, y, vary, starts=6)
    assert any(warning in str(each.message) for each in told)
    if formula == "a * b * t":
        assert found.table[["low", "high"]].values.tolist() == [[1, 5], [1, 5]]


def test_several_results_with_gaps_are_weighed_by_their_accuracy():
    # y says that b is 1, and w that it is 2.
    data = pd.DataFrame(
        {"t": [1, 1, 1, 1], "y [m]": [0.001, 0.001, None, 0.001], "twice": [4000, None, None, None]}
    )
    keys = {"fixed": {"a": 0}, "derive": {"twice": "w + w"}, "vary": {"b": WIDE}}
    found = cb.calibrate(model_of("a + b * t"), data, **keys, accuracy={"y": 1, "twice": "1 m"})
    assert found.values["b"] == approx((3 * 1 + 4 * 2) / 7, rel=1e-4)


def test_readings_that_agree_are_no_better_than_their_accuracy():
    data = pd.DataFrame({"t": 1, "y": 3.0, "day": pd.date_range("2026-01-01", periods=4)})
    with pytest.warns(cb.InputWarning, match="only labels the rows"):
        found = cb.calibrate(
            model_of("a"), data, fixed={"b": 0}, vary={"a": WIDE}, accuracy={"y": 0.2}
        )
    assert found.table.high[0] == approx(3 + 1.96 * 0.2 / 2, rel=1e-4)


def test_failures_are_avoided_or_named():
    found = calibrated("np.where(a < 1.9, np.nan, a + b * t)", 2 + T)
    assert found.values == approx({"a": 2, "b": 1}, rel=1e-4)
    with pytest.raises(cb.RunError, match="some row of the data has no result"):
        calibrated("np.where(t > 4, np.nan, a + b * t)", 2 + T)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vary": {"fct": [2, 3]}}, "interval without steps"),
        ({"vary": {"beta": {"from": 0.1, "to": 0.2}}}, "Keep it in one place"),
        ({"vary": {}}, "at least one input"),
        ({"data": [{"beta": 0.1}] * 3}, "no column is named after an output"),
        ({"data": [{"beta": 0.1, "fct_eff": 1}] * 2}, "2 measurements are too few"),
        ({"data": [{"beta": 0.1, "fct_eff": "1 m"}] * 3}, "fct_eff: row 1"),
        ({"accuracy": {"fct_eff": "5 %"}}, "wrong unit"),
        ({"accuracy": {"fct_eff": 5}}, "more than the largest measurement"),
        ({"grid": {"delta_T": [1, 2]}}, "cannot be combined with 'grid'"),
    ],
)
def test_faults_are_named(change, message, write):
    keys = {"data": [{"beta": 0.1, "fct_eff": 1}] * 3, "vary": {"fct": {"from": 1, "to": 5}}}
    study = change if "grid" in change else {}
    study = study | {"model": "hydration", "calibrate": keys | ({} if study else change)}
    with pytest.raises(cb.InputError, match=message):
        read_study(write(str(study)))


@pytest.mark.slow
def test_the_shipped_study_finds_the_inputs_of_its_synthetic_data(run_stages):
    folder = run_stages(ROOT / "studies/creep_calibration.yaml", report=True)
    found = cb.load(folder.path, table="calibration").set_index("input")
    assert ((found.low < [2.1, 3.2e-4]) & (found.high > [2.1, 3.2e-4])).all()
    assert ((found.high - found.low) < 0.3 * found.value).all() and not found.warnings.any()
    again = cb.evaluate("girder", **cb.inputs(folder.path, 5))
    assert again.deflection_final[0] == approx(cb.load(folder.path).deflection_final[5])
    assert "calibration_deflection_final" in cb.figures(folder.path)


STUDY = "model: gramacy.py:GRAMACY\ncalibrate: {data: tests.csv, vary: {b: {from: 0, to: 1}}, starts: 1}\n"


def test_an_edit_calls_no_slow_model_again_and_new_data_give_new_rows(write, run_stages, tmp_path):
    write(gramacy_source(vectorised=False), "gramacy.py")
    write("a,total\n0.1,0.5\n0.2,0.6\n0.3,0.7", "tests.csv")
    run_stages(write(STUDY))
    take_calls(tmp_path)
    folder = run_stages(write(STUDY + "derive: {twice: 2 * total}"))
    assert take_calls(tmp_path) == [] and cb.load(folder.path).twice.tolist() == approx(
        [1, 1.2, 1.4]
    )
    write("a,total\n0.1,0.6\n0.2,0.7\n0.3,0.8", "tests.csv")
    assert cb.load(run_stages(write(STUDY)).path).b.tolist() == approx([0.5] * 3)


@pytest.mark.slow
def test_a_killed_calibration_repeats_only_the_calls_in_flight(write, run_stages, tmp_path, capsys):
    held = (
        "here = Path(__file__).parent",
        'while len((here / "calls.txt").read_text().splitlines()) > 18 and (here / "hold").exists():',
        "    time.sleep(0.05)",
        "time.sleep(0.02)",  # a quicker model gets several cases in a call
    )
    write(gramacy_source(*held, vectorised=False), "gramacy.py")
    write("a,wave\n0.1,0.5\n0.2,0.6\n0.3,0.1", "tests.csv")
    calm = run_stages(write(STUDY), "calm")
    needed = take_calls(tmp_path)
    hold = write("", "hold")
    with Running("run", "study.yaml", "--cores", 2, cwd=tmp_path) as running:
        wait_until(lambda: "calibrating: the least misfit" in running.log.read_text())
        wait_until(lambda: len((tmp_path / "calls.txt").read_text().splitlines()) > 18)
        os.killpg(running.process.pid, signal.SIGKILL)
        running.finish()
    hold.unlink()
    folder = run_stages(tmp_path / "study.yaml")
    made = take_calls(tmp_path)
    assert sorted(set(made)) == sorted(set(needed)) and len(made) - len(needed) <= 2
    assert cb.load(folder.path, table="calibration").equals(cb.load(calm.path, table="calibration"))
