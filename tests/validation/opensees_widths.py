"""Effective widths by OpenSees, for girders within the ranges of the studies of the effective width.

    python -m tests.validation.opensees_widths

computes `opensees_widths.csv` again, after `make .venv/opensees`.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from compbridge_core import evaluate
from compbridge_core.materials.bond import Tie
from compbridge_core.materials.smeared import SmearedCracks
from compbridge_core.mechanics.sections.elastic import Plates
from compbridge_core.mechanics.slab.analysis import Beam
from compbridge_core.mechanics.slab.points import Material
from compbridge_core.mechanics.slab.region import Region
from compbridge_core.models.common.glossary import PLATE_NAMES
from tests.oracles import opensees

TABLE = Path(__file__).with_suffix(".csv")
CRACK_MODELS = ("damage", "rotating")
STRESSES = (160.0, 260.0)
MATERIALS = {"fct": 3.2, "fcm": 43.0, "Ec": 34000.0, "Es": 210000.0}
MATERIALS |= {"bar_diameter": 20.0, "shrinkage": 1.5e-4}
# Main span (m), slab's width (m) and thickness, overhang's share (None: both edges free), rho, studs.
GIRDERS = [
    (25, 6.5, 300, 0.45, 0.015, 3000),
    (30, 7.5, 320, None, 0.022, 8000),
    (35, 4.0, 240, 0.35, 0.010, 1500),
    (40, 6.0, 280, None, 0.020, 1000),
    (45, 7.0, 300, 0.50, 0.012, 10000),
    (50, 3.0, 220, None, 0.025, 5000),
    (60, 6.0, 280, None, 0.015, 3000),
    (60, 7.5, 350, 0.30, 0.025, 2000),
    (75, 5.0, 250, 0.55, 0.018, 6000),
    (100, 6.5, 300, None, 0.013, 4000),
    (28, 5.0, 250, None, 0.018, 2000),
    (38, 7.0, 330, None, 0.014, 5000),
    (55, 5.5, 260, 0.45, 0.022, 4000),
    (70, 4.0, 300, None, 0.011, 1200),
    (90, 7.0, 240, None, 0.021, 8000),
]
# The concrete softens while cracks form, so rotating cracks can have more than one equilibrium.
# In a single step, girder 4 jumps to another; three steps and eight agree within 0.5 %.
ROTATING_STEPS = {2: 3, 4: 3}
# Girder 2 is still in that stage at 160 MPa. One to eight steps give widths from 0.66 down to 0.48.
NOT_UNIQUE = (2, 160.0)
DERIVING = 10  # the design factor comes from so many, and the others test it


def inputs(number):
    """Return the model's inputs, with the middle proportions of studies/bases/hogging_regions.yaml."""
    main_span, width, thickness, overhang, rho, studs = GIRDERS[number]
    flange = 250 + 50 * width + 8 * main_span
    bottom = flange / (20 - main_span / 10)
    web = 40 * main_span
    plates = [flange, bottom, web, max(9 + main_span / 4.5, web / 150), flange - 150, 0.8 * bottom]
    given = MATERIALS | dict(zip(PLATE_NAMES, plates, strict=True))
    given |= {"span": 450 * main_span, "slab_width": 1000 * width, "slab_thickness": thickness}
    given |= {"rho": rho, "connector_stiffness": studs}
    if overhang:
        given["overhang"] = 1000 * width * overhang
    return {name: float(x) for name, x in given.items()}


def widths(number, cracks, fineness=1.5, **options):
    """Return the widths at the `STRESSES`.

    OpenSees is given our law of a cracked tie, and its strain is then put into our beam.
    """
    given = inputs(number)
    tie = Tie(**{name: np.array(given[name]) for name in (*MATERIALS, "rho")})
    law = SmearedCracks.of(tie, fsk=500)
    strains = law.crack_strain + law.concrete_stress / given["Ec"]
    moments = evaluate("shear_lag", **given, nominal_stress=STRESSES, load_steps=1).pier_moment
    loads = list(-4 * moments / (given["span"] - given["bottom_width"] / 2))
    # The law's last knot, where the reinforcement yields, is not reached.
    case = given | {"strains": list(strains[:-1]), "stresses": list(law.concrete_stress[:-1])}
    steps = ROTATING_STEPS.get(number, 1) if cracks == "rotating" else 1
    case |= {"loads": loads, "cracks": cracks, "fineness": fineness, "steps": steps, **options}
    peaks = opensees.run("opensees_slab.py", case)

    names = ("span", "slab_width", "slab_thickness", "connector_stiffness", "Es", "Ec")
    region = Region(
        plates=Plates(**{name: given[name] for name in PLATE_NAMES}),
        bearing_length=given["bottom_width"],
        continuous=False,
        stiffener_area=0.0,
        **{name: given[name] for name in names},
    )
    bars = given["shrinkage"], given["rho"], given["rho"], given["Es"], law.yield_stress
    material = Material(np.eye(3), law.crack_strain, law.concrete_stress, *bars)
    return [
        Beam(region, material, load).width_ratio(np.interp(peak, strains, law.crack_strain))
        for load, peak in zip(loads, peaks, strict=True)
    ]


def rows(number):
    given = inputs(number) | {"nominal_stress": STRESSES, "mesh": "solid"}
    table = pd.DataFrame({"girder": number, "nominal_stress": STRESSES})
    for cracks in CRACK_MODELS:
        table[cracks] = widths(number, cracks)
    for retention in (0.25, 0.05):
        solid = evaluate("shear_lag", **given, shear_retention=retention)
        table[f"solid_{retention}"] = solid.width_ratio
    return table


if __name__ == "__main__":
    pd.concat(map(rows, range(len(GIRDERS)))).to_csv(TABLE, index=False, float_format="%.4g")
