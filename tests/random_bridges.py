"""Seeded random bridges of ordinary proportions. Between them they use every feature of `girder`."""

from itertools import pairwise

import numpy as np


class _Draw:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def chance(self, probability):
        return bool(self.random.random() < probability)

    def between(self, low, high, step=None):
        value = float(self.random.uniform(low, high))
        return float(f"{value:.3g}") if step is None else step * round(value / step)

    def one_of(self, *options):
        return options[self.random.integers(len(options))]


def random_bridge(seed, *, checks=None):
    """The inputs of one case, as plain data. Unless `checks` says, three in five are checked."""
    draw = _Draw(seed)
    is_checked = draw.chance(0.6) if checks is None else checks
    given = _structure(draw, is_checked)
    given |= _permanent_actions(draw, given)
    given |= _traffic(draw, given)
    given |= _time(draw)
    given |= _construction(draw, given)
    has_piers = len(given["spans"]) > 1
    modes = ["iterative"] * 5 + ["fixed"] + ["none"] * (not (is_checked and has_piers))
    given |= {
        "cracking": draw.one_of(*modes),
        "shear_lag": draw.one_of("ec4", "ec4", "ec4", "none", "jshb", "cracked"),
        "web_shear": draw.chance(0.3),
        "kt": draw.one_of(0.4, 0.4, 0.4, 0.6, 0),
    }
    return given | _checks(draw) if is_checked else given


def mirrored(given):
    """The same bridge seen from its other side. It must be cast at once, and not launched."""
    turned = given | {name: given[name][::-1] for name in ("spans", "zones") if name in given}
    if "point_positions" in given:
        turned["point_positions"] = [sum(given["spans"]) - x for x in given["point_positions"]]
    return turned


def _structure(draw, is_checked):
    main = draw.between(25e3, 80e3, 500)
    count = draw.one_of(1, 2, 2, 3, 3, 3, 4, 5)
    spans = [main * draw.between(0.85, 1) for _ in range(count)]
    if count > 2:
        spans[0] *= draw.between(0.7, 0.9)
        spans[-1] *= draw.between(0.7, 0.9)
    spans = [250 * round(each / 250) for each in spans]
    girders = draw.one_of(2, 2, 2, 4)
    scale = main / 60e3 * (2 / girders) ** 0.5
    given = {
        "spans": spans,
        "girders": girders,
        "girder_spacing": 6500 if girders == 2 else 3100,
        "slab_width": 12000,
        "slab_thickness": draw.between(240, 320, 10),
        "haunch": draw.one_of(0, 0, 75),
        "rho": draw.between(0.01, 0.02),
        "web_height": draw.between(main / 28, main / 20, 10),
        "web_thickness": draw.between(15, 22, 1),
        "bottom_width": draw.between(800, 1200, 50),
        "bottom_thickness": draw.between(20 + 20 * scale, 25 + 40 * scale, 1),
        "top_width": draw.between(650, 900, 50),
        "top_thickness": draw.between(20 + 10 * scale, 25 + 25 * scale, 1),
    }
    if is_checked or draw.chance(0.5):
        given |= {"studs": draw.between(16, 60, 1), "stud_stiffness_from_law": draw.chance(0.2)}
    elif draw.chance(0.6):
        given["connector_stiffness"] = float(f"{10 ** draw.between(2, 5):.3g}")
    if draw.chance(0.45):
        given["zones"] = _zones(draw, given, scale)
    elif count > 1:
        given |= {
            "pier_bottom_thickness": draw.between(30 + 40 * scale, 40 + 60 * scale, 1),
            "pier_top_thickness": draw.between(25 + 30 * scale, 35 + 50 * scale, 1),
            "pier_web_thickness": draw.between(20, 28, 1),
            "pier_fraction": draw.one_of(0.1, 0.15, 0.15, 0.2),
        }
    return given


def _zones(draw, given, scale):
    supports = np.cumsum([0.0, *given["spans"]])
    places = np.arange(1000, supports[-1] - 999, 250)
    count = len(given["spans"]) * draw.one_of(2, 3, 5)
    edges = [0, *np.sort(draw.random.choice(places, count, replace=False)), supports[-1]]
    zones = []
    for start, end in pairwise(edges):
        to_pier = np.abs(supports[1:-1] - np.clip(supports[1:-1], start, end)).min(initial=np.inf)
        extra = 35 * scale * (to_pier < 0.1 * max(given["spans"]))
        zone = {
            "length": int(end - start),
            "bottom_thickness": round(given["bottom_thickness"] * draw.between(0.8, 1.3) + extra),
            "top_thickness": round(given["top_thickness"] * draw.between(0.8, 1.3) + extra),
        }
        if draw.chance(0.3):
            zone["web_thickness"] = draw.between(15, 26, 1)
        if draw.chance(0.2):
            zone["rho"] = draw.between(0.01, 0.022)
        if "studs" in given and draw.chance(0.3):
            zone["studs"] = draw.between(16, 60, 1)
        zones.append(zone)
    return zones


def _permanent_actions(draw, given):
    length = sum(given["spans"])
    has_piers = len(given["spans"]) > 1
    actions = {"self_weight": True, "dead_load": draw.between(20, 60)}
    if draw.chance(0.2):
        actions["steel_load"] = draw.between(1, 8)
    if draw.chance(0.15):
        actions |= {
            "point_loads": [draw.between(5e4, 4e5) for _ in range(2)],
            "point_positions": [draw.between(0, length, 250) for _ in range(2)],
            "point_timing": draw.one_of("after", "before"),
        }
    if has_piers and draw.chance(0.2):
        actions["jacking"] = draw.between(20, 200)
    if draw.chance(0.2):
        actions |= {
            "prestress": draw.between(1, 7),
            "relaxation": draw.one_of(0, 0.04),
            "tendon_extent": draw.one_of("whole", "piers") if has_piers else "whole",
        }
    if draw.chance(0.1):
        actions |= {
            "external_force": draw.between(1e6, 6e6),
            "external_timing": draw.one_of("after", "before"),
            "external_anchorage": draw.one_of("girder", "ground"),
            "external_pier_depth": draw.one_of(0, 200),
        }
    if draw.chance(0.25):
        actions["delta_T"] = draw.between(10, 25)
    return actions


def _traffic(draw, given):
    kind = draw.one_of(
        *["lm1"] * 5, "hl93", "hl93", "lm71", "flm3", "train", "axles", "udl", "none"
    )
    actions = {}
    if kind in ("lm1", "hl93", "flm3"):
        actions = {"traffic": kind, "carriageway_width": draw.one_of(8000, 11000)}
    elif kind == "lm71":
        actions = {"traffic": kind}
    elif kind == "train":
        count = draw.one_of(1, 3, 6, 9)
        actions = {"axle_loads": [draw.between(8e4, 4e5) for _ in range(count)]}
        if count > 1:
            actions["axle_gaps"] = [draw.between(1250, 6000, 250) for _ in range(count - 1)]
    elif kind == "axles":
        actions = {"axle_load": draw.between(2e5, 6e5), "axles": draw.one_of(2, 4)}
    if kind == "udl" or (kind in ("train", "axles") and draw.chance(0.6)):
        actions["live_load"] = draw.between(20, 70)
    if draw.chance(0.6):
        actions["temperature_difference"] = draw.between(5, 12)
    if len(given["spans"]) > 1 and draw.chance(0.2):
        actions["settlement"] = draw.between(5, 30)
    return actions


def _time(draw):
    given = {
        "creep_law": draw.one_of("kurita", "ec2", "ec2", "mc90", "aci209", "b3"),
        "method": draw.one_of("aaem", "aaem", "ec4", "ec4", "ec4", "em", "ms", "steps"),
        "t1": draw.between(10, 120, 1),
    }
    if given["method"] == "steps" and draw.chance(0.2):
        given["t2"] = 2000
    if draw.chance(0.5):
        return given | {"shrinkage": draw.between(1e-4, 3e-4)}
    return given | {"shrinkage_from_law": True, "shrinkage_from": draw.one_of("t1", "hardening")}


def _construction(draw, given):
    way = draw.one_of(*["at_once"] * 9, "propped", "continuous", "pilgrim", "given")
    stages = {}
    if way == "propped":
        stages["propped"] = True
    elif way != "at_once":
        count = draw.one_of(3, 5, 8, 12)
        stages = {"casting": way, "segments": count, "early_shrinkage": draw.one_of(0, 1e-4)}
        if way == "given":
            stages["casting_order"] = (1 + draw.random.permutation(count)).tolist()
    elif "prestress" in given and given.get("shrinkage_from") != "hardening" and draw.chance(0.4):
        stages["tendon_timing"] = "before"
    if draw.chance(0.08):
        stages |= {"launched": True, "nose_length": draw.between(8000, 20000, 500)}
    return stages


def _checks(draw):
    given = {
        "checks": True,
        "stiffener_spacing": draw.one_of(2500, 4000, 8000),
        "frame_spacing": draw.one_of(5000, 8000),
        "psi_crack": draw.one_of(0, 0, 0.4),
        "wet_spans": draw.one_of("all", "any"),
        "crack_control": draw.one_of("width", "width", "tables"),
        "decompression": draw.chance(0.3),
    }
    if draw.chance(0.3):
        given["lorries"] = 1e6
    if draw.chance(0.15):
        given["longest_piece"] = 25000
    return given
