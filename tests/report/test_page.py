import os
import re
import subprocess

import numpy as np
import pyarrow as pa
import pytest

from compbridge_core import evaluate
from compbridge_core.pipeline.store.tables import described
from compbridge_core.report.data import StudyResults
from compbridge_core.report.pages.page import write_index
from compbridge_core.report.variance import variance_shares
from compbridge_core.study.reader import read_study
from tests.bridges import PLATES
from tests.browsing import BROWSER

MARKUP = "<script>document.title='run'</script>$x^$"
STUDY = f"""
# Is <b>this</b> text?
model: hydration
cases: [{{label: "{MARKUP}", beta: 0.05}}, {{label: plain, beta: 0.5}}]
grid: {{delta_T: {{from: 15, to: 25, count: 9}}}}
plots: [{{x: delta_T, y: residual_stress, by: label, name: paper}}]
"""
# Runs once the page has loaded, and writes what the browser made of it.
PROBE = """<script>onload = () => { const all = [...document.images];
const fit = document.documentElement.scrollWidth > innerWidth ? "too wide" : "fits";
document.body.textContent = `drawn ${all.filter(each => each.naturalWidth).length} of ${all.length},
fetched ${performance.getEntriesByType("resource").length}, title ${document.title}, ${fit}.` }</script>"""


def test_the_page_its_plots_and_the_index(write, run_stages):
    folder = run_stages(write(STUDY), report=True)
    page = folder.report.read_text()
    assert "<script" not in page and "<b>" not in page and "&lt;b&gt;this" in page
    assert re.search(
        r"depends most on.*What matters.*flagged: .*compbridge run study.yaml.*18 cases", page, re.S
    )
    assert (folder.path / "plots/paper.png").read_bytes().startswith(b"\x89PNG")
    assert "[MPa]" in (folder.path / "plots/paper.svg").read_text()
    index = folder.path.parent / "index.html"
    write_index(index.parent)
    assert 'href="study/report.html"' in index.read_text()
    index.write_text("mine")
    write_index(index.parent)
    assert index.read_text() == "mine"


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
@pytest.mark.parametrize("width", [500, 1400])
def test_a_browser_draws_every_figure_within_its_window_and_fetches_nothing(
    width, write, run_stages, tmp_path
):
    page = run_stages(write(STUDY), report=True).report.read_text()
    # Without its policy the page could run a script, and so could any that slipped in.
    probed = write(re.sub(r"<meta http-equiv[^>]*>", "", page) + PROBE, "probed.html")
    options = [
        "--headless",
        f"--window-size={width},800",
        "--disable-background-networking",
        f"--user-data-dir={tmp_path / 'user'}",
    ]
    options += ["--no-sandbox"] * (os.geteuid() == 0)  # Chromium has no sandbox for root
    seen = subprocess.run(
        [BROWSER, *options, "--dump-dom", probed.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    ).stdout
    assert re.search(r"drawn 3 of 3,\s+fetched 0, title study, fits", seen), seen[-300:]


@pytest.mark.parametrize(
    "space, error",
    [
        ("grid: {a: [0, 1], b: [0, 1]}", 1e-12),
        ("sample: {count: 2048, ranges: {a: {from: 0, to: 1}, b: {from: 0, to: 1}}}", 0.01),
    ],
)
def test_variance_shares_of_a_sum(space, error, write, run_stages):
    path = write(f"model: hydration\n{space}\nderive: {{beta: 0.05 + 0.01 * a + 0.02 * b}}")
    shares = variance_shares(StudyResults(read_study(path), run_stages(path)), ["beta"])
    np.testing.assert_allclose(shares.loc["beta", ["a", "b"]], [0.2, 0.8], atol=error)


def sampled_shares(formula, count, write, run_stages):
    ranges = ", ".join(f"{name}: {{from: -1, to: 1}}" for name in "abcde")
    study = f"model: hydration\nfixed: {{beta: 0.08}}\nderive: {{y: {formula}}}\n"
    path = write(study + f"sample: {{count: {count}, ranges: {{{ranges}}}}}")
    folder = run_stages(path, report=True)
    return variance_shares(StudyResults(read_study(path), folder), ["y"]).loc["y"], answer(folder)


def answer(folder):
    return folder.description()["answer"]


def test_a_small_sample_invents_no_interactions(write, run_stages):
    shares, _ = sampled_shares("a + b + c + d + e", 128, write, run_stages)
    np.testing.assert_allclose(shares, 0.2, atol=0.005)
    assert shares.sum() > 0.995


def test_a_product_is_left_unexplained(write, run_stages):
    shares, _ = sampled_shares("a + 3 * b * c + 0 * d * e", 1024, write, run_stages)
    np.testing.assert_allclose(shares, [0.25, 0, 0, 0, 0], atol=0.015)


def test_a_tiny_sample_claims_nothing(write, run_stages):
    shares, sentence = sampled_shares("a + b + c + d + e", 16, write, run_stages)
    assert shares.isna().all() and "too few to say" in sentence


def test_the_answer_names_each_optimum_in_the_units_that_were_typed(write, run_stages):
    study = """
        model: hydration
        fixed: {beta: 8 %}
        grid: {delta_T: [10, 20, 90]}
        optimise:
          minimise: fct
          vary: {fct: {from: 100 kPa, to: 3000 kPa, step: 100 kPa}}
          subject_to: [fct_eff >= 1]
          trials: 5
    """
    stress = evaluate("hydration", beta=0.08, delta_T=[10, 20]).residual_stress
    low, high = (f"{100 * np.ceil(10 * (1 + each)):,.0f} kPa" for each in stress)
    assert answer(run_stages(write(study), report=True)) == (
        f"The least fct (mean tensile strength of concrete) is {low} at delta_T = 10 K, "
        f"{high} at 20 K and out of reach at 90 K."
    )


@pytest.mark.parametrize("plots", ["", "plots: [{x: delta_T, y: fct}]"])
def test_the_optimum_is_drawn_once(write, run_stages, plots):
    study = """model: hydration
fixed: {beta: 0.08}
grid: {delta_T: [10, 15, 20]}
optimise: {minimise: fct, vary: {fct: {from: 0.1, to: 3, step: 0.1}}, subject_to: [fct_eff >= 1], trials: 5}
"""
    page = run_stages(write(study + plots), report=True).report.read_text()
    assert page.count("<figure>") == 2  # with the search's progress


def test_rounding_noise_is_no_result_and_long_times_are_years(write, run_stages):
    study = "model: durability\ngrid: {cover: {from: 30, to: 70, count: 22}}\n"
    path = write(study + "derive: {depth: cover + 100 m - 100 m, noise: depth - cover}")
    results = StudyResults(read_study(path), run_stages(path))
    assert results.overall.at["noise", "max"] > results.overall.at["noise", "min"]
    assert "depth" in results.varying and "noise" not in results.varying
    assert results.naming.number("noise", results.overall.at["noise", "max"]) == "0"
    assert results.naming.quantity("service_life_uncracked", 7300.0) == "20 years"


def test_the_words_beside_a_name_stand_alone(write, run_stages):
    fixed = PLATES | {"spans": [40000]}
    path = write(f"model: girder\nfixed: {fixed}\ngrid: {{phi_f: [1, 2], nose_weight: [5, 10]}}")
    naming = StudyResults(read_study(path), run_stages(path)).naming
    assert naming.worded("phi_f") == "phi_f (final coefficient of flow creep, from casting)"
    assert naming.worded("nose_weight") == "nose_weight (weight of the launching nose per length)"
    refers_back = pa.schema([described("nose_weight", pa.float64(), "Its weight")])
    assert naming.with_schema(refers_back).worded("nose_weight") == "nose_weight"
    for name, meaning, expected in (
        ("prestress", "Prestress of the slab: its mean", "prestress of the slab"),
        ("nu", "Poisson's ratio", "nu (Poisson's ratio)"),
    ):
        schema = pa.schema([described(name, pa.float64(), meaning)])
        assert naming.with_schema(schema).worded(name) == expected
    assert naming.worded("weld_cost") == "weld_cost (cost of shop welds)"
