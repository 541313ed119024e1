"""Cluster files, and joining a scheduler. Everything listens on the loopback address."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client, LocalCluster, Security

from compbridge_core import InputError, RunError
from compbridge_core.pipeline.cluster.batch_workers import cluster_class, job_options
from compbridge_core.pipeline.cluster.cluster_file import read_cluster_file
from compbridge_core.pipeline.sweep import tasks
from tests.commands import ROOT, Running, compbridge, succeed
from tests.own_models import assert_whole, toy_source, toy_study


@pytest.mark.parametrize(
    ("system", "directive"),
    [
        ("slurm", "#SBATCH -t 04:00:00"),
        ("pbs", "walltime=04:00:00"),
        ("sge", "h_rt=04:00:00"),
        ("lsf", "#BSUB -W 04:00"),
    ],
)
def test_shipped_files_give_job_scripts(system, directive, tmp_path):
    keys = read_cluster_file(ROOT / f"config/clusters/{system}.yaml")
    # LSF's class would otherwise ask the batch system for its version.
    extra = {"use_stdin": False, "lsf_units": "mb"} if system == "lsf" else {}
    job = cluster_class(keys).job_cls("tcp://127.0.0.1:1", **job_options(keys, tmp_path) | extra)
    script = job.job_script()
    assert directive in script and "--nthreads 1 " in script and "--lifetime 14100s" in script
    assert f"\ncd {shlex.quote(str(Path.cwd()))}\n" in script
    assert ("-S /bin/bash" in script) == (system in ("pbs", "sge"))
    assert subprocess.run(["bash", "-n"], input=script, text=True).returncode == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"walltime": "10:00"}, "ambiguous"),
        ({"walltime": "600"}, "ambiguous"),
        ({"walltime": "20 s"}, "too short"),
        ({"memory": "8"}, "8 GB"),
        ({"system": "condor"}, "slurm"),
        ({"max_job": 2}, "Did you mean 'max_jobs'"),
    ],
)
def test_faults_in_a_cluster_file(change, message, write):
    keys = {"system": "slurm", "max_jobs": 2, "memory": "2 GB", "walltime": "1-00:30:00"}
    assert read_cluster_file(write(str(keys))).walltime == 88200
    with pytest.raises(InputError, match=message):
        read_cluster_file(write(str(keys | change)))


def test_tls_settings_are_honoured(write, tmp_path):
    write(toy_source(), "toy.py"), write(toy_study(50))
    security = Security.temporary()
    files = {"CA_FILE": security.tls_ca_file, "CLIENT__CERT": security.tls_client_cert}
    files |= {"CLIENT__KEY": security.tls_client_key}
    settings = {
        f"DASK_DISTRIBUTED__COMM__TLS__{key}": str(write(text, key)) for key, text in files.items()
    }
    with LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        security=security,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        command = ("run", "study.yaml", "--scheduler", cluster.scheduler_address)
        impatient = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
        refused = compbridge(*command, cwd=tmp_path, env=impatient)
        assert refused.returncode == 1 and "cannot join the scheduler at tls://" in refused.stderr
        succeed(*command, cwd=tmp_path, env=os.environ | settings)
        assert len(cluster.scheduler.workers) == 1  # it is not ours to stop
    assert_whole(tmp_path / "results/study", 50)


def test_a_worker_with_other_code_is_named(write, tmp_path):
    write(toy_source(), "toy.py"), write(toy_study(5))
    copy = tmp_path / "other/compbridge_core"
    shutil.copytree(ROOT / "compbridge_core", copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "materials/hydration.py").write_text("EC_HEATING = 7000.0")
    options = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    worker = [sys.executable, "-m", "distributed.cli.dask_worker", "--host", "127.0.0.1"]
    worker += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with (
        LocalCluster(n_workers=0, host="127.0.0.1", **options) as cluster,
        Client(cluster, set_as_default=False) as client,
        Running(cluster.scheduler_address, cwd=copy.parent, command=worker),
    ):
        client.wait_for_workers(1, timeout=60)
        done = compbridge(
            "run", "study.yaml", "--scheduler", cluster.scheduler_address, cwd=tmp_path
        )
    assert done.returncode == 1 and "runs other code" in done.stderr and str(copy) in done.stderr


def test_a_worker_that_cannot_see_the_folder_says_so(tmp_path):
    with pytest.raises(RunError, match="cannot see the output folder"):
        tasks.check_worker(tmp_path / "study/.work/run", tasks.CODE)
