"""Inputs that several tests share."""

from pathlib import Path

from compbridge_core import checks, evaluate
from compbridge_core.study.reader import read_study

PLATES = {
    "bottom_width": 800,
    "bottom_thickness": 40,
    "web_height": 1900,
    "web_thickness": 16,
    "top_width": 600,
    "top_thickness": 30,
    "slab_width": 4000,
    "slab_thickness": 250,
}
# Linear, with no action but those that a test adds.
LINEAR = PLATES | {"spans": [40000, 40000], "Ec": 35000, "cracking": "none", "shear_lag": "none"}
# Everything at once.
BRIDGE = PLATES | {
    "spans": [32000, 40000, 30000],
    "pier_bottom_thickness": 60,
    "pier_top_thickness": 45,
    "rho": 0.015,
    "connector_stiffness": 2000,
    "self_weight": True,
    "dead_load": 25,
    "live_load": 30,
    "prestress": 1.0,
    "jacking": 30,
    "shrinkage": 2.5e-4,
    "delta_T": 25,
    "temperature_difference": 6,
}
# A twin girder with an 11 m deck.
TWIN = PLATES | {
    "spans": [40000, 40000],
    "girders": 2,
    "girder_spacing": 6000,
    "slab_width": 11000,
    "slab_thickness": 280,
    "pier_bottom_width": 900,
    "pier_bottom_thickness": 70,
    "pier_web_thickness": 22,
    "pier_top_width": 700,
    "pier_top_thickness": 55,
    "self_weight": True,
    "dead_load": 35,
    "live_load": 45,
    "rho": 0.0135,
    "studs": 30,
    "shrinkage": 2.5e-4,
}
# The site of the JRC's bridge under load model 1, without spans or plates.
SITE = {
    "girders": 2,
    "girder_spacing": 7000,
    "slab_width": 12000,
    "carriageway_width": 11000,
    "slab_thickness": 300,
    "stiffener_spacing": 4000,
    "dead_load": 45,
    "self_weight": True,
    "steel_allowance": 0.12,
    "traffic": "lm1",
    "temperature_difference": 10,
    "creep_law": "ec2",
    "method": "ec4",
    "shrinkage_from_law": True,
    "checks": True,
}
KURITA = {
    "steel_area": "600 cm2",
    "steel_inertia": "3.5672e6 cm4",
    "slab_width": "300 cm",
    "slab_thickness": "20 cm",
    "lever": "153.39 cm",
    "Es": "2.1e6 kgf/cm2",
    "Ec": "3.5e5 kgf/cm2",
}
# Siekierski's Table 2, as weighted means. The slab's offset and the links' length are assumed.
TRUSS = {
    "span": 51000,
    "panels": 16,
    "slab_width": 4700,
    "slab_thickness": 300,
    "slab_offset": 400,
    "chord_distance": 8850,
    "truss_height": 8000,
    "node_spacing": 12750,
    "top_chord_area": 34200,
    "top_chord_inertia": 1.79e9,
    "bottom_chord_area": 42900,
    "bottom_chord_inertia": 2.15e10,
    "diagonal_area": 16500,
    "end_diagonal_area": 24400,
    "end_chord_area": 36400,
    "end_chord_inertia": 1.669e10,
    "link_length": 400,
    "cross_beam_inertia": 5.439e7,
    "Ec": 32000,
    "shrinkage": 2e-4,
}
# Lydman's FP70/2. The wires' level and the props' places are assumed.
PLANK = {
    "span": 7200,
    "slab_width": 600,
    "plank_thickness": 70,
    "topping_thickness": 150,
    "tendon_area": 353.4,
    "tendon_level": 35,
    "tendon_stress": 1320,
    "plank_fck": 38.5,
    "plank_Ec": 35500,
    "topping_fck": 21.2,
    "topping_Ec": 27700,
    "rh": 50,
    "props": 2,
    "self_weight": True,
    "dead_load": 3.24,
    "transfer_maturity": 2.6,
    "reading_time": 21,
    "t1": 33,
    "t": 434,
}
STAYED = {
    "spans": [24000, 24000],
    "stays": 3,
    "stay_area": 600,
    "pylon_height": 11000,
    "pylon_width": 1000,
    "pylon_depth": 700,
    "pylon_rho": 0.015,
    "Ec": 34000,
    "timber_width": 400,
    "timber_depth": 700,
    "slab_width": 3000,
    "slab_thickness": 120,
    "rho": 0.008,
    "sheeting_area": 3000,
    "self_weight": True,
    "dead_load": 2,
    "t": 3760,
}
BOX = {
    "spans": [27400, 45500, 45500, 45500, 44900],
    "slab_width": 9700,
    "slab_thickness": 300,
    "bottom_slab_width": 4400,
    "bottom_slab_thickness": 250,
    "web_height": 2450,
    "web_thickness": 10,
    "girder_spacing": 4000,
    "fold_ratio": 0.93,
    "dead_load": 25,
}
BRACED = PLATES | {
    "slab_width": 9000,
    "girder_spacing": 5000,
    "strut_spacing": 6000,
    "diagonal_area": 4000,
    "strut_area": 3000,
    "moment": 3e10,
}


def shipped(name):
    """The fixed inputs of a shipped study."""
    return dict(read_study(Path(__file__).parent.parent / f"studies/{name}.yaml").fixed)


def checked(base=(), **inputs):
    """A girder's table of checks, by name."""
    return checks("girder", **dict(base) | inputs).set_index("check")


def one(model, base=(), **inputs):
    """The row of a single case."""
    return evaluate(model, **dict(base) | inputs).iloc[0]


def accuracy(output):
    """The relative error that the girder's usual mesh may have."""
    if output.startswith(("slip", "cracked_length")):
        return 0.03
    if output == "connector_force":
        return 0.02
    return 0.005 if any(word in output for word in ("moment", "reaction", "deflection")) else 0.01
