"""A girder of 60 + 80 + 60 m in realistic work: with all checks, with long trains, and ten times as large."""

import json
import subprocess
import sys

import numpy as np

from compbridge_core import evaluate
from tests.benchmarks.comparison import Comparison, agreement, side_by_side
from tests.bridges import SITE

PLATES = {"bottom_width": 1200, "bottom_thickness": 40, "web_height": 2700, "web_thickness": 18}
PLATES |= {"top_width": 1000, "top_thickness": 40, "rho": 0.015, "studs": 36}
UNIFORM = SITE | PLATES | {"spans": [60000, 80000, 60000]}
CHECKED = UNIFORM | {
    "pier_bottom_thickness": 120,
    "pier_top_thickness": 120,
    "pier_web_thickness": 26,
}
PLAIN = CHECKED | {"traffic": "given", "checks": False, "temperature_difference": 0}


def runner(given, count):
    """Return a function that evaluates `count` girders with the `given` inputs."""

    def run():
        table = evaluate("girder", **{"t1": np.linspace(20, 90, count)} | given)
        assert not table.status.str.startswith("failed").any()
        return table

    return run


def rates(ours, count, theirs, their_count):
    """Return the cases a second for each of two sets of inputs."""
    (first, _), (second, _) = side_by_side(runner(ours, count), runner(theirs, their_count))
    return count / first, their_count / second


def checks():
    """Time a fully checked girder against PyCBA's envelope for one tandem."""
    from pycba import BeamAnalysis, BridgeAnalysis, Vehicle

    def peer():
        beam = BeamAnalysis([60, 80, 60], 1e8, [-1, 0] * 4)
        return BridgeAnalysis(beam, Vehicle(np.array([1.2]), np.array([300, 300]))).run_vehicle(1.0)

    tandem = {
        "axle_load": 300e3,
        "cracking": "none",
        "shear_lag": "none",
        "slab_width": 4000,
        "slab_thickness": 300,
    }
    elastic = evaluate("girder", **PLATES | tandem | {"spans": CHECKED["spans"], "studs": None})
    for cracking, target in (("iterative", 80), ("fixed", 160)):
        (ours, _), (theirs, envelope) = side_by_side(
            runner(CHECKED | {"cracking": cracking}, 100), peer
        )
        difference = agreement([elastic.pier_moment / 1e6], [[envelope.Mmin.min()]], 2e-3)
        yield Comparison(
            f"load model 1 and all checks, {cracking} cracking",
            "PyCBA's envelope",
            100 / ours,
            1 / theirs,
            target,
            difference,
        )


def deck():
    """Time decks of several girders, which add a grillage and a second checked line, against twin girders."""
    for girders, skew in ((3, 0), (5, 0), (8, 30)):
        given = CHECKED | {"girders": girders, "girder_spacing": 11000 / girders, "skew": skew}
        ours, twin = rates(given | {"studs": 18 * girders}, 100, CHECKED, 100)
        work = f"a checked deck of {girders} girders with {skew}° of skew"
        yield Comparison(work, "twin girders", ours, twin, 1 / 2, None)


def lists():
    """Time cases that each have their own spans against cases that share them."""
    own = PLAIN | {"spans": [[60000 + each, 80000, 60000] for each in range(2000)]}
    yield Comparison(
        "each case with its own spans",
        "shared spans",
        *rates(own, 2000, PLAIN, 2000),
        1 / 1.3,
        None,
    )


def growth():
    """Show how the time grows with ten times as many zones or spans."""

    def zoned(count):
        return {
            "zones": [{"length": 200000 / count, "top_thickness": 40 + n % 3} for n in range(count)]
        }

    for words, changes, count in (
        ("plain", {"traffic": "given", "checks": False, "temperature_difference": 0}, 300),
        ("checked", {}, 100),
    ):
        usual = UNIFORM | changes
        yield Comparison(
            f"130 zones, {words}",
            "13",
            *rates(usual | zoned(130), count // 5, usual | zoned(13), count),
            0.1,
            None,
        )
        yield Comparison(
            f"30 spans, {words}",
            "3",
            *rates(usual | {"spans": [60000] * 30}, count // 5, usual, count),
            1 / 15,
            None,
        )


def axles():
    long, short = (
        PLAIN | {"axle_loads": [2e5] * n, "axle_gaps": [1800] * (n - 1)} for n in (100, 10)
    )
    yield Comparison("100 axles", "10", *rates(long, 40, short, 200), 0.1, None)


def memory():
    # The peak that getrusage gives would include that of this process, which the child inherits.
    program = (
        "import json, sys, numpy, compbridge_core\n"
        "compbridge_core.evaluate('girder', **json.loads(sys.argv[1]), t1=numpy.linspace(20, 90, 200))\n"
        "print(int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) // 1024)"
    )
    given = json.dumps(CHECKED | {"casting": "continuous", "segments": 30})
    used = int(subprocess.check_output([sys.executable, "-c", program, given]))
    verdict = "met" if used < 1000 else "MISSED"
    yield f"200 checked girders of 30 segments: {used} MB (target 1,000 MB, {verdict})"
