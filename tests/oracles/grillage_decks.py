"""Traffic effects on the girders of forty decks, from grillages in ospgrillage and OpenSees.

    export LD_LIBRARY_PATH=$(echo .venv-bench/lib/*/site-packages/openseespylinux/lib)
    .venv-bench/bin/python -m tests.oracles.grillage_decks          # writes the JSON file
    .venv-bench/bin/python -m tests.oracles.grillage_decks --study  # mesh, end strip and mesher

The output is tests/validation/grillage_decks.json, in N and mm. The script works in N and m,
with the modules of tests/oracles/grillage/.

The grillage is plane and orthogonal, without shear deformation, on rigid bearings that are free to
rotate. A girder has the bending stiffness of the uncracked section with its whole tributary slab,
and the torsional stiffness of that slab (h³/6 per width) and of the steel plates. Transverse members
are strips of slab (h³/12 and h³/6 per width). The edge lines, and the lines between the girders that
refine a skew mesh, have no bearings and next to no stiffness. The deck stops at the end support
lines, where a narrow strip of slab closes a skew mesh.

ospgrillage refuses an orthogonal mesh with a skew of 11° or less, other than none, so for those decks
the same grillage is built directly in OpenSees. The influence surfaces come by reciprocity from the
stiffness of the OpenSees elements. They are cubic across the deck (consistent loads on the slab) and
linear along it.

The loads are load model 1 of EN 1991-2, with all adjustment factors 1, and fatigue load model 3.
Quarter and mid-span are measured between each girder's own bearings. The shear beside a pier is all
that reaches the bearing from one side of a cut at right angles to the girder. With no diaphragm,
all that reaches an end bearing passes through the girder, so the shear there is the reaction.
"""

import json
import sys
from pathlib import Path

import numpy as np

from tests.oracles.grillage.checks import (
    check_against_analysis,
    check_against_beam,
    check_equilibrium,
)
from tests.oracles.grillage.decks import END_STRIP, MESH, Deck, random_decks
from tests.oracles.grillage.influence import Grillage, Surfaces
from tests.oracles.grillage.models import build_in_opensees, build_in_ospgrillage
from tests.oracles.grillage.traffic import LANE_STEP, traffic

OUTPUT = Path(__file__).parents[1] / "validation" / "grillage_decks.json"


def analyse(inputs, program=None, lane_step=LANE_STEP, **options):
    deck = Deck(inputs, **options)
    program = program or deck.program
    {"ospgrillage": build_in_ospgrillage, "OpenSees": build_in_opensees}[program](deck)
    surfaces = Surfaces(Grillage(deck))
    check_equilibrium(surfaces)
    check_against_analysis(surfaces)
    if not deck.tan:
        check_against_beam(surfaces)
    greatest, least, ranges = traffic(surfaces, lane_step)
    magnitude = np.maximum(greatest, -least)
    spans = range(len(deck.spans))
    supports = range(len(deck.supports))

    def summary(girders):
        def worst(values, kind, places, scale=1):
            largest = [values[surfaces.select(kind, place, girders)].max() for place in places]
            return [float(f"{scale * value:.5g}") for value in largest]

        return {
            "sagging": worst(greatest, "sagging", spans, 1e3),
            "sagging_quarter": worst(greatest, "quarter", spans, 1e3),
            "hogging": worst(-least, "pier", supports[1:-1], 1e3),
            "shear": [worst(magnitude, "shear", [(span, 0), (span, 1)]) for span in spans],
            "reaction_max": worst(greatest, "reaction", supports),
            "reaction_min": worst(-least, "reaction", supports, -1),
            "fatigue": worst(ranges, "middle", spans, 1e3),
        }

    last = inputs["girders"] - 1
    result = {"inputs": inputs, "program": program, "outer": summary([0, last])}
    if last > 1:
        result["inner"] = summary(range(1, last))
    return result


def differences(result, base):
    """The greatest difference in each effect, in per cent. Uplift is set against the greatest reaction."""
    percentages = {}
    for key in base["outer"]:
        scale = "reaction_max" if key == "reaction_min" else key
        changes = np.concatenate(
            [
                np.ravel(np.subtract(result[kind][key], base[kind][key]) / base[kind][scale])
                for kind in ("outer", "inner")
                if kind in base
            ]
        )
        if changes.size:
            percentages[key] = round(100 * float(changes[np.abs(changes).argmax()]), 2)
    return percentages


def study(numbers):
    decks = random_decks()
    for number in numbers:
        inputs = decks[number]
        base = analyse(inputs)
        print(number, base["program"], {key: inputs[key] for key in ("spans", "girders", "skew")})
        variants = {
            "half the mesh": {"mesh": MESH / 2, "program": "OpenSees"},
            "half the lane step": {"lane_step": LANE_STEP / 2},
        }
        if base["program"] == "ospgrillage":
            variants["built in OpenSees"] = {"program": "OpenSees"}
        if inputs["skew"]:
            variants["end strip / 4"] = {"end_strip": END_STRIP / 4}
            variants["end strip * 4"] = {"end_strip": END_STRIP * 4}
        for name, options in variants.items():
            print(f"  {name:20}", differences(analyse(inputs, **options), base), flush=True)


def main():
    results = []
    for number, inputs in enumerate(random_decks()):
        results.append(analyse(inputs))
        print(number, results[-1]["program"], flush=True)
    OUTPUT.write_text("[\n" + ",\n".join(map(json.dumps, results)) + "\n]\n")


if __name__ == "__main__":
    if "--study" in sys.argv:
        study([0, 2, 7, 9, 12, 20, 23])
    else:
        main()
