"""Uplift at the supports. The weight of the half spans beside one holds it down, and all else may lift it."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.section import CONCRETE_WEIGHT
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.along import from_zero, interpolated
from compbridge_core.models.girder.checks.effects import DesignEffects
from compbridge_core.models.girder.setup import Girders


def at_supports(effects: DesignEffects) -> list[Check]:
    girders, given = effects.stations.girders, effects.stations.given
    least = effects.reactions
    if least is None:
        return []
    deck = CONCRETE_WEIGHT * girders.concrete_area + np.maximum(
        given.dead_load + given.steel_load, 0
    )
    periods = [("uplift", least.service, girders.steel_weight + deck)]
    if not given.propped:
        periods.append(("uplift, casting", least.casting, girders.steel_weight))
    checks = []
    for name, reaction, weights in periods:
        weight = _tributary(girders, weights)
        can_lift = (girders.supports.shape[1] > 2) | (reaction < 0)
        effect, resistance = can_lift * (weight - reaction), weight + given.hold_down
        clause = "EN 1990, Table A2.4"
        checks.append(
            Check(
                name,
                clause,
                "N",
                girders.supports,
                effect / given.girders,
                resistance / given.girders,
            )
        )
    return checks


def _tributary(girders: Girders, weights: Array) -> Array:
    zones, supports = girders.zones, girders.supports
    middles = np.hstack(
        [supports[:, :1], (supports[:, 1:] + supports[:, :-1]) / 2, supports[:, -1:]]
    )
    return np.diff(interpolated(middles, zones.edges, from_zero(weights * zones.lengths)), axis=1)
