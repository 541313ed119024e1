"""Fatigue of the flanges, the studs and the bars under one lorry. Effects are ranges times λ."""

import numpy as np

from compbridge_core.arrays import Array, pick
from compbridge_core.codes.eurocode import fatigue
from compbridge_core.codes.eurocode.cracks import LASTING_STIFFENING
from compbridge_core.mechanics.girder.quantities import LEAST
from compbridge_core.mechanics.section import joined
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.checks.effects import DesignEffects
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.glossary import either


def is_checked(given: GirderInputs) -> bool:
    return given.lorries is not None or given.traffic == "lm1"


def butt_welds(flange: str) -> str:
    """The name of their check."""
    return f"fatigue of the {flange} flange's butt welds"


def under_lorries(effects: DesignEffects) -> list[Check]:
    stations, given = effects.stations, effects.stations.given
    if not is_checked(given):
        return []

    lorries = fatigue.Lorries(
        either(given.lorries, np.array(fatigue.USUAL_LORRIES)),
        given.lorry_weight,
        given.design_life / 365,
    )
    at_pier, neighbour = (
        stations.pier_side != 0,
        pick(stations.girders.given.spans, stations.span + stations.pier_side),
    )
    factor = fatigue.steel_factor(
        lorries, length=(stations.span_length + neighbour) / 2, at_pier=at_pier
    )
    bottom, top, bars = _ranges(effects, factor)
    bottom, top = factor * bottom, factor * top
    checks, clause = [], "EN 1993-2, 9.5"
    for flange, stress in ((stations.bottom, bottom), (stations.top, top)):
        name, butt = (
            f"fatigue of the {flange.name} flange",
            fatigue.butt_weld_category(thickness=flange.thickness),
        )
        checks += [
            stations.check(name, clause, "MPa", stress, given.detail_category / given.gamma_Mf),
            stations.check(
                butt_welds(flange.name),
                clause,
                "MPa",
                stations.is_welded(flange) * stress,
                butt / given.gamma_Mf,
            ),
        ]
    shanks = stations.here.studs / 1000 * np.pi * given.stud_diameter**2 / 4
    flow = stations.with_peaks(effects.fatigue.shear_flow.max - effects.fatigue.shear_flow.min)
    shear = fatigue.stud_factor(lorries) * given.girders * flow / shanks
    is_pulled = effects.characteristic.steel_top.max > 0
    both = is_pulled * (
        top * given.gamma_Mf / fatigue.STUD_ON_FLANGE + shear / fatigue.STUD_CATEGORY
    )
    bars = fatigue.bar_factor(lorries, at_pier=at_pier) * bars
    return [
        *checks,
        stations.check(
            "fatigue of the studs", "EN 1994-2, 6.8.7.2", "MPa", shear, fatigue.STUD_CATEGORY
        ),
        stations.check(
            "fatigue of studs on a flange in tension",
            "EN 1994-2, 6.8.7.2",
            "",
            both,
            fatigue.TOGETHER,
        ),
        stations.check(
            "fatigue of the bars",
            "EN 1992-2, NN.2",
            "MPa",
            bars,
            fatigue.BAR_CATEGORY / given.gamma_S,
        ),
    ]


def _ranges(effects: DesignEffects, factor: Array) -> list[Array]:
    """Of the bottom flange, the top flange and the bars, with a rigid connection.

    The part of the cycle that holds a crack open acts on the cracked section (EN 1994-2, 6.8.5.3).
    """
    stations, given = effects.stations, effects.stations.given
    hogging = effects.fatigue.moment.worst(LEAST)
    whole = hogging + effects.fatigue.moment.max
    slab = stations.slab(sagging=True, has_crept=False)
    uncracked = joined(stations.here.steel, slab)
    cracked = joined(stations.here.steel, stations.slab(sagging=False))
    per_moment = (
        stations.girders.Ec[:, None]
        / given.Es
        * (slab.centroid - uncracked.centroid)
        / uncracked.inertia
    )
    reserve = effects.slab_at_rest - LASTING_STIFFENING * stations.girders.fct[:, None]
    opening = hogging + reserve / (factor * per_moment)
    while_open = np.clip(opening, 0, whole)
    ranges = []
    for level in (0, stations.plates.depth, slab.centroid):
        per_open = np.abs(level - cracked.centroid) / cracked.inertia
        per_closed = np.abs(level - uncracked.centroid) / uncracked.inertia
        at_crack = while_open * per_open + (whole - while_open) * per_closed
        smooth = stations.with_peaks(np.where(effects.has_cracked, at_crack, whole * per_closed))
        # The range steps where the cracks end, and has a kink where they begin to close in a cycle.
        at_step = stations.at_crossings(effects.excess, at_crack)
        at_kink = effects.has_cracked * stations.at_crossings(opening - whole, whole * per_open)
        ranges.append(np.maximum(smooth, np.maximum(at_step, at_kink)))
    return ranges
