"""Fatigue of the flanges, the studs and the bars under one lorry. Effects are ranges times λ."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode import fatigue
from compbridge_core.codes.eurocode.cracks import LASTING_STIFFENING
from compbridge_core.mechanics.girder.extremes import FINAL, INITIAL, OF_TRAFFIC
from compbridge_core.mechanics.girder.records import FLOW, MOMENT, SLAB_TOP, STEEL_TOP
from compbridge_core.mechanics.section import joined
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.along import crested, pick
from compbridge_core.models.girder.checks.effects import GREATEST, LEAST, Effects, drawn
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.glossary import either


def is_checked(given: GirderInputs) -> bool:
    return given.lorries is not None or given.traffic == "lm1"


def butt_welds(flange: str) -> str:
    """The name of their check."""
    return f"fatigue of the {flange} flange's butt welds"


def under_lorries(effects: Effects) -> list[Check]:
    at, given = effects.at, effects.at.given
    if not is_checked(given):
        return []

    lorries = fatigue.Lorries(
        either(given.lorries, np.array(fatigue.USUAL_LORRIES)),
        given.lorry_weight,
        given.design_life / 365,
    )
    at_pier, neighbour = at.pier_side != 0, pick(at.girders.given.spans, at.span + at.pier_side)
    factor = fatigue.steel_factor(lorries, length=(at.span_length + neighbour) / 2, at_pier=at_pier)
    bottom, top, bars = _ranges(effects, factor)
    bottom, top = factor * bottom, factor * top
    checks, clause = [], "EN 1993-2, 9.5"
    for flange, stress in ((at.bottom, bottom), (at.top, top)):
        name, butt = (
            f"fatigue of the {flange.name} flange",
            fatigue.butt_weld_category(thickness=flange.thickness),
        )
        checks += [
            at.check(name, clause, "MPa", stress, given.detail_category / given.gamma_Mf),
            at.check(
                butt_welds(flange.name),
                clause,
                "MPa",
                at.is_welded(flange) * stress,
                butt / given.gamma_Mf,
            ),
        ]
    shanks = at.here.studs / 1000 * np.pi * given.stud_diameter**2 / 4
    shear = fatigue.stud_factor(lorries) * crested(at.x, np.add(*_lorry(effects, FLOW))) / shanks
    is_pulled = effects.in_service(STEEL_TOP, GREATEST) > 0
    both = is_pulled * (
        top * given.gamma_Mf / fatigue.STUD_ON_FLANGE + shear / fatigue.STUD_CATEGORY
    )
    bars = fatigue.bar_factor(lorries, at_pier=at_pier) * bars
    return [
        *checks,
        at.check("fatigue of the studs", "EN 1994-2, 6.8.7.2", "MPa", shear, fatigue.STUD_CATEGORY),
        at.check(
            "fatigue of studs on a flange in tension",
            "EN 1994-2, 6.8.7.2",
            "",
            both,
            fatigue.TOGETHER,
        ),
        at.check(
            "fatigue of the bars",
            "EN 1992-2, NN.2",
            "MPa",
            bars,
            fatigue.BAR_CATEGORY / given.gamma_S,
        ),
    ]


def _lorry(effects: Effects, kind: int) -> list[Array]:
    """Its least and its greatest effect on the whole deck, as magnitudes."""
    return [
        sense * drawn(effects.analysis("lorry"), kind, OF_TRAFFIC, sense)
        for sense in (LEAST, GREATEST)
    ]


def _ranges(effects: Effects, factor: Array) -> list[Array]:
    """Of the bottom flange, the top flange and the bars, with a rigid connection.

    The part of the cycle that holds a crack open acts on the cracked section (EN 1994-2, 6.8.5.3).
    """
    at, given = effects.at, effects.at.given
    hogging, sagging = (each / given.girders for each in _lorry(effects, MOMENT))
    slab = at.slab(sagging=True, has_crept=False)
    sound, cracked = joined(at.here.steel, slab), joined(at.here.steel, at.slab(sagging=False))
    per_moment = (
        at.girders.Ec[:, None] / given.Es * (slab.centroid - sound.centroid) / sound.inertia
    )
    at_rest = np.maximum(*(drawn(effects.service, SLAB_TOP, age) for age in (INITIAL, FINAL)))
    reserve = at_rest - LASTING_STIFFENING * at.girders.fct[:, None]
    whole = hogging + sagging
    while_open = effects.has_cracked * np.clip(hogging + reserve / (factor * per_moment), 0, whole)
    return [
        crested(
            at.x,
            while_open * np.abs(level - cracked.centroid) / cracked.inertia
            + (whole - while_open) * np.abs(level - sound.centroid) / sound.inertia,
        )
        for level in (0, at.plates.depth, slab.centroid)
    ]
