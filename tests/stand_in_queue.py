"""`sbatch`, `squeue` and `scancel` for a queue that lives in a folder, and runs its jobs on this machine.

`settings.json` there may give a `delay` in the queue, a `limit` on the jobs, and the share of commands
that fail as `flaky`. A submission that fails so has still been taken half of the time.
"""

import fcntl
import json
import os
import random
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path


def install(folder, **settings):
    """Returns the `PATH` under which the commands are found."""
    folder.mkdir()
    (folder / "settings.json").write_text(json.dumps(settings))
    for name in ("sbatch", "squeue", "scancel"):
        (folder / name).write_text(
            f'#!/bin/sh\nexec "{sys.executable}" -I -S "{__file__}" "{folder}" {name} "$@"\n'
        )
        (folder / name).chmod(0o755)
    return f"{folder}{os.pathsep}{os.environ['PATH']}"


def jobs(folder):
    """Those that wait or run, by id."""
    found = {file.stem: json.loads(file.read_text()) for file in folder.glob("*.job")}
    return {key: job for key, job in found.items() if _is_held(folder / f"{key}.alive")}


def events(folder):
    """Each command that was carried out, as its words."""
    return [line.split() for line in (folder / "events").read_text().splitlines()]


def end(job, blow=signal.SIGTERM):
    with suppress(ProcessLookupError):
        os.killpg(job["group"], blow)


def _is_held(path):
    with path.open() as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False


def _submit(folder, settings, script):
    if len(jobs(folder)) >= settings.get("limit", 1000):
        sys.exit("sbatch: error: QOSMaxSubmitJobPerUserLimit")
    number, delay = str(100 + len([*folder.glob("*.job")])), settings.get("delay", 0)
    (folder / f"{number}.sh").write_text(Path(script).read_text())
    with (
        (folder / f"{number}.alive").open("w") as alive,
        (folder / f"{number}.log").open("w") as log,
    ):
        fcntl.flock(alive, fcntl.LOCK_EX)  # the job's processes hold it as long as they live
        shell = subprocess.Popen(
            ["bash", "-c", 'sleep "$0"; bash "$1"', str(delay), folder / f"{number}.sh"],
            stdin=alive,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    job = {"group": shell.pid, "starts": time.time() + delay, "script": script}
    (folder / "new").write_text(json.dumps(job))
    (folder / "new").rename(folder / f"{number}.job")
    return number


def _command(folder, name, words):
    settings = json.loads((folder / "settings.json").read_text())
    with (folder / "events").open("a") as record:
        luck = random.Random(f"{settings.get('seed')} {record.tell()}")
        fails = luck.random() < settings.get("flaky", 0)
        if fails and (name != "sbatch" or luck.random() < 0.5):
            print("failed", name, file=record)
        elif name == "sbatch":
            words = [_submit(folder, settings, words[-1])]
            print(name, *words, file=record)
            print("Submitted batch job", *words)
        elif name == "squeue":
            print(name, file=record)
            for number, job in jobs(folder).items():
                print(
                    number, "PENDING" if time.time() < job["starts"] else "RUNNING", job["script"]
                )
        else:
            print(name, *words, file=record)
            for number, job in jobs(folder).items():
                if number in words:
                    end(job)
    if fails:
        sys.exit(f"{name}: error: Socket timed out on send/recv operation")


if __name__ == "__main__":
    _command(Path(sys.argv[1]), sys.argv[2], sys.argv[3:])
