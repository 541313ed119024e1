"""Stresses and deflection under the characteristic combination."""

import numpy as np

from compbridge_core.codes.eurocode import slab
from compbridge_core.mechanics.girder.quantities import LEAST
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.checks.effects import DesignEffects


def steel_in_service(effects: DesignEffects) -> list[Check]:
    """Each flange's worst stress, with the worst mean shear of the web."""
    stations = effects.stations
    envelopes = effects.characteristic
    shear = envelopes.shear.magnitude / (stations.plates.web_height * stations.plates.web_thickness)
    return [
        stations.check(
            f"{flange.name} flange's stress in service",
            "EN 1993-2, 7.3",
            "MPa",
            np.sqrt(stress.magnitude**2 + 3 * shear**2),
            flange.fy,
        )
        for flange, stress in (
            (stations.bottom, envelopes.steel_bottom),
            (stations.top, envelopes.steel_top),
        )
    ]


def concrete_in_service(effects: DesignEffects) -> list[Check]:
    stations = effects.stations
    stress = effects.characteristic.slab_top.worst(LEAST)
    limit = slab.CONCRETE_IN_SERVICE * stations.given.fck
    return [
        stations.check("slab's compression in service", "EN 1994-2, 7.2.2", "MPa", stress, limit)
    ]


def deflection(effects: DesignEffects) -> list[Check]:
    stations = effects.stations
    limit = stations.given.deflection_limit
    sag = effects.deflection
    return [
        stations.check(
            "deflection", "The owner's limit", "mm", (limit > 0) * sag, stations.span_length / limit
        )
    ]
