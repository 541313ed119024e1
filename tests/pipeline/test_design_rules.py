"""Fits to scattered tests, their safe side, and EN 1990, Annex D: by hand, and by simulation."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import compbridge_core as cb
from compbridge_core.codes.eurocode.design_by_testing import fractile_factor
from compbridge_core.pipeline.fit.regression import regress
from compbridge_core.pipeline.fit.safety import FittedSeries, design_values, fractile_of

LINE = {"target": "y", "formula": "a * x", "coefficients": {"a": 1}}
POWER = {"target": "y", "formula": "a * x**b", "coefficients": {"a": 1, "b": 1}}


def series(count, seed=0, scatter=0.2):
    """The median of y is 2 x."""
    random = np.random.default_rng(seed)
    x = random.uniform(1, 4, count)
    return pd.DataFrame({"x": x, "y": 2 * x * np.exp(random.normal(0, scatter, count))})


def test_scatter_does_not_pull_a_fit_low():
    data = series(4000, scatter=0.3)
    found = cb.fit(data, **LINE, holdout=0)
    assert found.coefficients["a"] == approx(stats.gmean(data.y / data.x)) == approx(2, rel=0.015)
    ratio = data.x / data.y
    released = cb.fit(data, **LINE, holdout=0, error="relative")
    assert released.coefficients["a"] == approx(ratio.sum() / (ratio**2).sum())


@pytest.mark.parametrize("error", ["log", "relative", "absolute"])
@pytest.mark.parametrize("unit", [1e-18, 1e-6, 1e16])
def test_the_same_guesses_give_the_same_fit_in_any_unit(error, unit):
    data = series(12, scatter=0.03).eval("y = y**2 + 5")
    keys = {"formula": "a * x**b + c", "coefficients": {"a": 1, "b": 1, "c": 0}, "error": error}
    plain, scaled = (
        cb.fit(data.assign(y=factor * data.y), target="y", **keys).findings["formulas"][0]
        for factor in (1, unit)
    )
    for name, factor in (("a", unit), ("b", 1), ("c", unit)):
        interval = np.array(scaled["coefficients"][name]["interval"]) / factor
        assert interval == approx(plain["coefficients"][name]["interval"], rel=1e-3)
    size = unit if error == "absolute" else 1
    assert scaled["errors"]["rms"] / size == approx(plain["errors"]["rms"], rel=1e-3)


def test_a_formula_that_ends_near_a_case_is_fitted_in_large_units():
    t = np.linspace(30, 400, 40)
    data = pd.DataFrame({"t": t, "M": 1e9 * np.log(t - 28) - 4e9})
    guesses = {"a": 1e9, "b": 0, "c": -3e9}
    found = cb.fit(data, target="M", formula="a * log(t - b) + c", coefficients=guesses)
    assert found.coefficients == approx({"a": 1e9, "b": 28, "c": -4e9})


def test_a_wrong_sign_is_left_behind_or_told():
    data = series(30)
    assert cb.fit(data, **LINE | {"coefficients": {"a": -1}}).coefficients == approx(
        cb.fit(data, **LINE).coefficients
    )
    with pytest.warns(cb.InputWarning, match="wrong sign in"):
        assert (
            "offset"
            in cb.fit(data, target="y", formula="x - 2").findings["formulas"][0]["safe_side"]
        )


def test_weights_and_cross_validation_equal_linear_algebra():
    data = series(20).eval("variance = x**2")
    keys = {"formula": "a + b * x", "coefficients": {"a": 0, "b": 1}, "error": "absolute"}
    found = cb.fit(data, target="y", **keys, weights="1 / variance")
    design = np.column_stack([1 / data.x, np.ones(20)])
    best = np.linalg.lstsq(design, data.y / data.x)[0]
    assert [*found.coefficients.values()] == approx(best) and found.left_out.empty
    # The error of a case that is left out is its residual over 1 less its leverage.
    left_out = (design @ best - data.y / data.x) / (1 - np.diag(design @ np.linalg.pinv(design)))
    assert found.table.rms.iloc[0] == approx(np.sqrt((left_out**2).sum() / (1 / data.x**2).sum()))


@pytest.mark.slow
def test_a_small_series_ranks_a_true_law_above_a_flexible_one():
    wiggle = "a * x * exp(b * sin(3 * x) + c * sin(5 * x) + d * sin(8 * x))"
    candidates = {
        "wiggle": {"formula": wiggle, "coefficients": {"a": 1, "b": 0, "c": 0, "d": 0}},
        "true": {"formula": "a * x", "coefficients": {"a": 1}},
    }
    winners = [
        cb.fit(series(12, seed), target="y", candidates=candidates).name for seed in range(10)
    ]
    assert winners.count("true") >= 8


def test_bounds_hold_and_are_told():
    data = series(30)
    with pytest.warns(cb.InputWarning, match="b is at its bound"):
        found = cb.fit(
            data, **POWER | {"coefficients": {"a": 1, "b": 2}}, bounds={"b": [1.5, np.inf]}
        )
    assert found.coefficients == approx({"a": stats.gmean(data.y / data.x**1.5), "b": 1.5})
    for bounds, message in (
        ({"a": [2, 5]}, "lies outside"),
        ({"a": [5, 0]}, "must come first"),
        ({"q": [0, 1]}, "not a coefficient"),
        ({"a": 3}, "least and the greatest"),
    ):
        with pytest.raises(cb.InputError, match=message):
            cb.fit(data, **LINE, bounds=bounds)


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        *((each, each) for each in ("case", "pi", "status", "lambda", "fc (MPa)", "f'c", "ϕ")),
        ("fc (MPa)", "fc"),
        ("a (mm)", "`a (mm)`"),
        ("d/t", "`d/t`"),
        (28, "`28`"),
    ],
)
def test_any_heading_names_its_column(heading, written):
    data = series(8, scatter=0).rename(columns={"x": heading, "y": "P [kN]"}).assign(d=1, t=2)
    found = cb.fit(data, target="P [kN]", formula=f"a * {written}", coefficients={"a": 1})
    assert found.predict(data) == approx(data["P [kN]"]) and found.coefficients["a"] == approx(2)
    assert str(heading) in cb.figures(found)["residuals"].axes[0].get_xlabel()


def test_what_a_fit_ignores_or_changes_is_told():
    data = series(8)
    with pytest.warns(cb.InputWarning, match="'safe' is no column"):
        cb.fit(data, **LINE).predict(x=2, safe=True)
    for changed, words in (
        (data.assign(x=["n/a", *map(str, data.x[1:])]), "1 rows are set aside: a value is missing"),
        (data.assign(y=[np.inf, *data.y[1:]]), "target is not finite"),
        (data.assign(y=[0, *data.y[1:]]), "errors are absolute"),
        (data.assign(**{"a (mm)": 1.0}), "a is taken as the coefficient"),
    ):
        with pytest.warns(cb.InputWarning, match=words):
            cb.fit(changed, **LINE)


def test_a_headings_unit_counts_and_a_tests_own_status_does_not():
    data = series(20).rename(columns={"x": "d (cm)"}).assign(status="failed: shear")
    found = cb.fit(data, **LINE | {"formula": "a * d"}, where=["d > 20 mm"])
    assert found.findings["cases"]["fitted"] == (data["d (cm)"] > 2).sum()
    assert found.predict(d="30 mm") == approx(3 * found.coefficients["a"])


@pytest.mark.slow
@pytest.mark.parametrize("count", [6, 20])
def test_intervals_cover_the_truth_in_a_small_series(count):
    hits = []
    for seed in range(300):
        data = np.log(series(count, seed))
        x = data.x.to_numpy()
        y = data.y.to_numpy()
        found = regress(lambda c, x=x, y=y: c[0] + c[1] * x - y, {"a": 1, "b": 1})
        hits.append(abs(found.values - [np.log(2), 1]) < found.half_widths)
    assert np.mean(hits, axis=0) == approx([0.95, 0.95], abs=0.035)


def test_the_fractile_factors_of_tables_d1_and_d2():
    def factors(fractile, counts):
        return [
            fractile_factor(fractile=fractile, freedom=n - 1, leverages=np.array([1 / n]))
            for n in counts
        ]

    counts = [4, 5, 6, 8, 10, 20, 30]
    assert factors(0.05, counts) == approx([2.63, 2.33, 2.18, 2.00, 1.92, 1.76, 1.73], rel=0.01)
    assert factors(0.001, counts) == approx([11.40, 7.85, 6.36, 5.07, 4.51, 3.64, 3.44], rel=0.01)


def test_annex_d_by_hand():
    d = np.array([16.0, 16, 19, 19, 22, 22])
    fc = np.array([25.0, 36, 25, 49, 36, 49])
    r_t = d**2 * np.sqrt(fc)
    r_e = r_t * np.array([1.12, 0.98, 1.21, 1.05, 0.93, 1.10])
    data = pd.DataFrame({"d": d, "fc": fc, "P": r_e})
    keys = {
        "formula": "area * sqrt(fc)",
        "terms": {"area": "d**2"},
        "variation": {"d": 0.03, "fc": "12 %"},
    }
    found = cb.fit(data, target="P", **keys).design_values

    b = (r_e * r_t).sum() / (r_t**2).sum()
    Q_delta = np.log(r_e / (b * r_t)).std(ddof=1)
    V_rt = np.hypot(2 * 0.03, 0.12 / 2)
    Q_rt = np.sqrt(np.log(1 + V_rt**2))
    Q = np.hypot(Q_rt, Q_delta)
    r_k = b * np.exp(-1.64 * Q_rt**2 / Q - 2.18 * Q_delta**2 / Q - Q**2 / 2)
    r_d = b * np.exp(-3.04 * Q_rt**2 / Q - 6.36 * Q_delta**2 / Q - Q**2 / 2)
    expected = {
        "b": b,
        "V_rt": V_rt,
        "characteristic": r_k,
        "design": r_d,
        "partial_factor": r_k / r_d,
    }
    assert {name: found[name] for name in expected} == approx(expected, rel=1e-3)
    assert found["V_delta"] == approx(np.sqrt(np.expm1(Q_delta**2)))

    normalised = cb.fit(data, **keys | {"target": "P / sqrt(fc)", "formula": "area"}).design_values
    assert normalised["V_rt"] == approx(V_rt)
    upper = cb.fit(data, target="P", **keys, fractile=0.95).design_values
    assert (
        upper["design"] * r_d == approx(b**2 * np.exp(-(Q**2)), rel=1e-3)
        and upper["partial_factor"] > 1
    )


def below(log_factor, scatter):
    """The share of all results below a factor on their median."""
    return stats.norm.cdf(log_factor / scatter).mean()


@pytest.mark.slow
@pytest.mark.parametrize("coefficients", [1, 2])
@pytest.mark.parametrize("count", [6, 12, 30, 100, 300])
def test_coverage_by_simulation(count, coefficients):
    """Over many series, the share of new tests below each value is its fractile."""
    random = np.random.default_rng(count)
    shares = []
    repeats = 40_000 if count < 30 else 1500  # a small series is rarely far off, but then very
    for _ in range(repeats):
        old, new = (np.log(random.uniform(1, 4, size)) for size in (count, 50))
        design, fresh = (np.vander(each, coefficients) for each in (old, new))
        errors = random.normal(0, 0.2, count)
        shift = np.linalg.lstsq(design, errors)[0]
        own = FittedSeries.of(design)
        logs = [fractile_of(errors - design @ shift, own, x).value for x in (0.05, 0.001)]
        values = design_values(
            np.exp(old + errors), np.exp(old + design @ shift), own, 0, is_upper=False
        )
        logs += [np.log(values[name]) for name in ("characteristic", "design")]
        shares.append([below(fresh @ shift + each, 0.2) for each in logs])
    safe, rare, characteristic, design = np.mean(shares, axis=0)
    print(f"{safe:.2%} {rare:.3%} {characteristic:.2%} {design:.3%}")
    assert 0.04 < safe < 0.055 and 0.04 < characteristic < 0.06
    assert 0.0004 < rare < 0.0015 and 0.0004 < design < 0.0015


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::compbridge_core.InputWarning")
@pytest.mark.parametrize(("count", "fractile", "most"), [(12, 0.05, 0.06), (30, 0.001, 0.0015)])
def test_coverage_of_whole_fits(count, fractile, most):
    x = np.linspace(1, 4, 50)
    fits = (cb.fit(series(count, seed), **POWER, fractile=fractile) for seed in range(400))
    shares = [below(np.log(each.predict(x=x, safe_side=True) / (2 * x)), 0.2) for each in fits]
    assert most / 2 < np.mean(shares) < most


def test_a_counted_fractile_holds_for_any_distribution_and_a_skewed_small_series_is_told():
    random = np.random.default_rng(0)
    own = FittedSeries.of(np.empty((400, 0)))
    values = [fractile_of(-random.exponential(size=400), own, 0.05).value for _ in range(500)]
    assert np.exp(values).mean() == approx(0.05, abs=0.003)
    data = series(60, scatter=0.02)
    data.loc[:4, "y"] *= 0.6
    found = cb.fit(data, **LINE)
    with pytest.warns(cb.InputWarning, match="scatter is not normal"):
        assert (data.y < found.predict(data, safe_side=True)).sum() <= 3
    with pytest.warns(cb.InputWarning, match="not lognormal"):
        assert found.design_values["tests"] == 60


def test_design_values_say_when_they_cannot_be_trusted():
    with pytest.warns(cb.InputWarning, match="too few tests"):
        assert "design" not in cb.fit(series(3), **LINE).design_values
    x = np.geomspace(1, 100, 20)
    with pytest.warns(cb.InputWarning, match="rests on the largest"):
        assert cb.fit(pd.DataFrame({"x": x, "y": x**1.1}), **LINE).design_values["b"] > 1.1
