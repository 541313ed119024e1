"""On a real Slurm with two free cores. Only the jobs that these tests start are touched."""

import fcntl
import os
import re
import shutil
import signal
import subprocess

import pandas as pd
import pytest

from compbridge_core import load
from tests.commands import Running, compbridge, wait_until, written
from tests.own_models import assert_whole, held_from, take_calls, toy_source, toy_study
from tests.standard_problems import gramacy_source, gramacy_study


def slurm_answers():
    try:
        return subprocess.run(["sinfo"], capture_output=True, timeout=15).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


pytestmark = [
    pytest.mark.skipif(not shutil.which("sbatch"), reason="there is no sbatch here"),
    pytest.mark.skipif(
        shutil.which("sbatch") and not slurm_answers(), reason="sbatch reaches no Slurm"
    ),
]

OUT = "my results"
RUN = ("run", "study.yaml", "--cluster", "cluster.yaml", "--out", OUT)


@pytest.fixture
def turn(tmp_path_factory):
    """Makes the tests take turns under `pytest -n`, since each needs both cores."""
    with (tmp_path_factory.getbasetemp().parent / "slurm.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@pytest.fixture
def jobs(tmp_path, turn):
    """Lists the jobs that were submitted from the test's folder."""

    def listed(states="RUNNING,PENDING"):
        lines = subprocess.check_output(["squeue", "-h", "-t", states, "-o", "%i %Z"], text=True)
        return [line.split()[0] for line in lines.splitlines() if line.endswith(str(tmp_path))]

    yield listed
    for job in listed():
        subprocess.run(["scancel", job], check=False)


def cluster(**changes):
    keys = {"system": "slurm", "max_jobs": 2, "memory": "1 GB", "walltime": "00:01:00"}
    return str(keys | {"interface": "lo"} | changes)


@pytest.mark.parametrize(("cores", "max_jobs"), [(1, 2), (2, 1)])
def test_a_study_outlasts_a_cancelled_job_and_the_walltime(cores, max_jobs, write, tmp_path, jobs):
    write(toy_source(held_from(300)), "toy.py"), write(toy_study(600))
    write(cluster(cores=cores, max_jobs=max_jobs), "cluster.yaml")
    folder = tmp_path / OUT / "study"

    def retired():
        return any(
            "worker-lifetime-reached" in log.read_text() for log in folder.glob("logs/*.err")
        )

    with Running(*RUN, cwd=tmp_path) as running:
        wait_until(lambda: written(folder) and len(jobs("RUNNING")) == max_jobs)
        first = jobs()
        subprocess.run(["scancel", first[0]], check=True)
        wait_until(lambda: len(jobs("RUNNING")) == max_jobs and first[0] not in jobs())
        wait_until(retired)
        before = jobs()
        wait_until(lambda: set(jobs("RUNNING")) - set(before))
        write("", "go")
        status, printed = running.finish()
    assert status == 0, printed
    assert_whole(folder, 600)
    assert not any("TIME LIMIT" in log.read_text() for log in folder.glob("logs/*"))
    wait_until(lambda: not jobs(), 30)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "seconds", "cores"),
    [
        ({"trials": 5, "refinement": 300}, 0.6, 1),
        ({"method": "bayesian", "budget": 40, "batch": 2}, 6, 2),
    ],
    ids=["in a worker", "on all workers"],
)
def test_a_search_of_three_walltimes_repeats_only_the_calls_in_flight(
    keys, seconds, cores, write, tmp_path, jobs, run_stages
):
    waits = f"time.sleep({seconds} * ('SLURM_JOB_ID' in os.environ))"
    write(gramacy_source("import os", waits, vectorised=False), "gramacy.py")
    calm = run_stages(write(gramacy_study(**keys)), "calm").path
    needed = take_calls(tmp_path)
    write(cluster(cores=cores, max_jobs=1, account="bridge group"), "cluster.yaml")
    seen = set()
    with Running(*RUN, cwd=tmp_path) as running:
        wait_until(lambda: seen.update(jobs("RUNNING")) or running.process.poll() is not None, 600)
        status, printed = running.finish()
    made = take_calls(tmp_path)
    print(f"{len(seen)} jobs made {len(made)} calls for {len(needed)} designs")
    assert status == 0 and len(seen) >= 3, printed
    assert sorted(set(made)) == needed and len(made) - len(needed) <= cores * (len(seen) - 1)
    for table in ("optimum", "trials"):
        pd.testing.assert_frame_equal(
            *(load(x, table=table) for x in (calm, tmp_path / OUT / "study"))
        )


@pytest.mark.parametrize(("kill", "max_jobs"), [(os.kill, 4), (os.killpg, 2)])
def test_a_killed_run_leaves_no_job(kill, max_jobs, write, tmp_path, jobs):
    write(toy_source(held_from(300)), "toy.py"), write(toy_study(600))
    write(cluster(max_jobs=max_jobs, walltime="1 h"), "cluster.yaml")
    with Running(*RUN, cwd=tmp_path) as running:
        wait_until(lambda: written(tmp_path / OUT / "study") and len(jobs()) == max_jobs)
        kill(running.process.pid, signal.SIGKILL)
        wait_until(lambda: not jobs(), 100)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"queue": "no_such_partition"}, "refused the job.*partition"),
        ({"job_script_prologue": ["exit 1"]}, "ended before any worker connected"),
    ],
)
def test_jobs_that_cannot_start_stop_the_run(change, message, write, tmp_path, jobs):
    write(toy_source(), "toy.py"), write(toy_study(9)), write(cluster(**change), "cluster.yaml")
    done = compbridge(*RUN, cwd=tmp_path)
    assert done.returncode == 1 and re.search(message, done.stderr, re.DOTALL), done.stderr


def test_jobs_that_wait_start_once_and_so_do_long_cases(write, tmp_path, jobs):
    source = toy_source("time.sleep(40)").replace("for a, b in zip(x, z)", "for a, b in [(x, z)]")
    write(source.replace("refinement=300", "vectorised=False"), "toy.py"), write(toy_study(3))
    waiting = {"job_extra_directives": ["--begin=now+50"], "job_script_prologue": ["sleep 10"]}
    write(cluster(cores=2, max_jobs=2, walltime="1 h", **waiting), "cluster.yaml")
    seen = set()
    with Running(*RUN, cwd=tmp_path) as running:
        wait_until(
            lambda: "0 jobs running and 2 waiting" in compbridge("status", OUT, cwd=tmp_path).stdout
        )
        wait_until(lambda: seen.update(jobs()) or running.process.poll() is not None, 300)
        status, printed = running.finish()
    assert status == 0 and len(seen) == 2, printed
    assert [x for x, _ in take_calls(tmp_path)] == [0, 1, 2]
    wait_until(lambda: not jobs(), 30)


def test_a_limit_on_submissions_and_a_requeued_job_cost_time_only(
    write, tmp_path, jobs, monkeypatch
):
    # Slurm's own limits need its accounting database, so a wrapper words the refusal.
    limit = '[ -z "$(squeue -h -o %i)" ] || { echo QOSMaxSubmitJobPerUserLimit >&2; exit 1; }'
    write(f'#!/bin/sh\n{limit}\nexec {shutil.which("sbatch")} "$@"', "bin/sbatch").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}:{os.environ['PATH']}")
    write(toy_source(held_from(300)), "toy.py"), write(toy_study(600))
    write(cluster(cores=2, max_jobs=10, walltime="1 h"), "cluster.yaml")
    with Running(*RUN, cwd=tmp_path) as running:
        wait_until(lambda: written(tmp_path / OUT / "study"))
        (job,) = jobs()
        subprocess.run(["scontrol", "requeue", job], check=True)
        write("", "go")
        status, printed = running.finish(400)
    assert status == 0 and "continues with what the site allows" in printed, printed
    assert_whole(tmp_path / OUT / "study", 600)
