"""What every method of search promises: its budget, its answer, its front and its journal."""

import numpy as np
import optuna
import pandas as pd
import pytest
from optuna.storages.journal import JournalFileBackend, JournalStorage
from pytest import approx

from compbridge_core import InputError, evaluate, load
from compbridge_core.cli import main
from compbridge_core.modelling.evaluation import evaluate_columns
from compbridge_core.pipeline.store.folder import ResultFolder
from compbridge_core.pipeline.sweep.job import Job
from compbridge_core.study.reader import read_study
from compbridge_core.study.study import Study
from tests.commands import ROOT, one_in
from tests.own_models import take_calls
from tests.standard_problems import gramacy_best, gramacy_source, gramacy_study, searched


@pytest.mark.parametrize("vectorised", [True, False])
@pytest.mark.parametrize(
    ("keys", "most"),
    one_in(
        2,
        [
            ({"trials": 10, "refinement": 0}, 10),
            ({"budget": 1}, 1),
            ({"budget": 25}, 25),
            ({"budget": 40, "trials": 500, "refinement": 500, "batch": 3}, 40),
            ({"budget": 20, "minimise": ["a", "b"]}, 20),
            ({"budget": 7, "method": "bayesian"}, 7),
        ],
    ),
)
def test_the_answer_is_the_best_of_no_more_evaluations_than_allowed(
    keys, most, vectorised, write, run_stages, tmp_path
):
    write(gramacy_source(vectorised=vectorised), "gramacy.py")
    folder = run_stages(write(gramacy_study(**keys)))
    calls = take_calls(tmp_path)
    assert most / 2 <= len(set(calls)) == len(calls) <= most
    if "minimise" not in keys:
        best = load(folder.path).iloc[0]
        assert (best.total if best.feasible else np.inf) == gramacy_best(calls)


def test_a_budget_holds_the_check_on_a_finer_mesh_and_a_schedules_sizings(write):
    def search(name, budget):
        text = f"extends: {ROOT}/studies/{name}.yaml\noptimise: {{budget: {budget}}}"
        return read_study(write(text)).search

    checked = search("twin_girder_cost", 30)
    assert checked.trials + checked.refinement == 29
    schedule = search("twin_girder_schedule", 500)
    assert 40 * schedule.trials + schedule.refinement == 499
    with pytest.raises(InputError, match="at least 41 evaluations"):
        search("twin_girder_schedule", 40)


@pytest.mark.slow
def test_a_schedule_spends_no_more_than_its_budget(write, tmp_path, monkeypatch):
    text = f"extends: {ROOT}/studies/twin_girder_schedule.yaml\noptimise: {{budget: 200}}"
    study = read_study(write(text))
    spent = []
    evaluate_once = Study.evaluate_once

    def counted(self, varied, count, evaluator):
        spent.append(count)
        return evaluate_once(self, varied, count, evaluator)

    monkeypatch.setattr(Study, "evaluate_once", counted)
    folder = ResultFolder(tmp_path)
    folder.journals.mkdir()
    Job(study, folder).solve({"case": 0}, evaluate_columns, tmp_path)
    assert 20 < sum(spent) <= 200


@pytest.mark.parametrize("keys", [{"refinement": 3000}, {}, {"method": "bayesian", "trials": 60}])
@pytest.mark.slow
def test_no_point_of_a_front_is_beaten_by_a_neighbour(keys, write):
    text = f"extends: {ROOT}/studies/cost_against_cracking.yaml\noptimise: {keys}"
    study = read_study(write(text))
    front = pd.DataFrame(searched(study)[0]["optimum"])
    assert len(front) >= 10
    costs = front[["cost", "crack_width"]]
    tolerance = 1e-6 * (costs.max() - costs.min())
    for change in (
        {"prestress": 0},
        {"prestress": 10},
        {"prestress": 0.9 * front.prestress},
        {"rho": np.maximum(front.rho - 1e-4, 0.008)},
        *({"bar_diameter": each} for each in (16, 20, 25)),
    ):
        designs = front[list(study.search.variables)].assign(**change).to_dict("list")
        gains = costs - evaluate("girder", **study.fixed, **designs)[costs.columns]
        beaten = (gains >= 0).all(axis=1) & (gains > tolerance).any(axis=1)
        assert not beaten.any(), (change, front[beaten])


@pytest.mark.parametrize("keys", [{"trials": 12}, {"method": "bayesian", "budget": 8}])
def test_a_journal_names_its_case_and_its_best_trial_is_the_answer(keys, write, run_stages):
    write(gramacy_source(), "gramacy.py")
    limits = {"subject_to": ["wave <= 0", "a >= least"], "refinement": 300 * ("trials" in keys)}
    folder = run_stages(write(gramacy_study(**keys, **limits) + "grid: {least: [0.1, 0.5]}"))
    for case in load(folder.path).itertuples():
        (file,) = folder.journals.glob(f"case-{case.case}-*.journal")
        storage = JournalStorage(JournalFileBackend(str(file)))
        study = optuna.load_study(study_name=None, storage=storage)
        assert study.user_attrs["inputs"] == {"least": case.least}
        # As optuna-dashboard chooses it, which reads no constraints.
        complete = study.get_trials(states=[optuna.trial.TrialState.COMPLETE])
        best = min(complete, key=lambda trial: trial.value)
        assert best == study.best_trial and len(complete) < len(study.trials)
        assert (best.value, best.params) == (case.total, approx({"a": case.a, "b": case.b}))


@pytest.mark.parametrize("method", ["tpe", "bayesian"])
def test_a_dry_run_prices_a_slow_search(method, write, tmp_path, capsys, monkeypatch):
    write(gramacy_source("time.sleep(0.4 * len(a))"), "gramacy.py")
    monkeypatch.chdir(tmp_path)
    keys = {"trials": 100, "refinement": 200} if method == "tpe" else {"budget": 30}
    assert main(["run", str(write(gramacy_study(method=method, **keys))), "--dry-run"]) == 0
    told = " ".join(capsys.readouterr().out.split())
    assert f"a search makes up to {300 if method == 'tpe' else 30}," in told
    assert ("With 'method: bayesian' and 'budget: 40'" in told) == (method == "tpe")
