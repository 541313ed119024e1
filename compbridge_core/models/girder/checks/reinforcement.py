"""The slab's bars, cracks and tendons."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode import cracks, slab
from compbridge_core.materials.crack_width import first_crack_stress
from compbridge_core.mechanics.girder.actions import TENDON_MODULUS
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.checks.effects import DesignEffects, Envelopes
from compbridge_core.models.girder.checks.stations import Stations
from compbridge_core.models.girder.cracks import at_a_crack, bar_spacing, further_stiffening
from compbridge_core.models.girder.inputs.actions import USUAL_TENDON_STRESS
from compbridge_core.models.girder.segments import has_tendons, middles


def _bars(effects: DesignEffects, combination: Envelopes) -> Array:
    """Their stress, at a crack where the slab has any."""
    stations = effects.stations
    stress = combination.rebar.max
    gain = further_stiffening(stations.girders, rho=stations.here.rho, alpha_st=stations.alpha_st)
    return stress + (effects.has_cracked & (stress > 0)) * gain


def bars_in_service(effects: DesignEffects) -> list[Check]:
    stations, limit = effects.stations, slab.BARS_IN_SERVICE * effects.stations.given.fsk
    return [
        stations.check(
            "bars' stress in service",
            "EN 1994-2, 7.2.2",
            "MPa",
            _bars(effects, effects.characteristic),
            limit,
        )
    ]


def _by_diameter(stations: Stations) -> Array:
    given = stations.given
    return cracks.stress_by_diameter(
        bar_diameter=given.bar_diameter, fct=stations.girders.fct[:, None], width=given.crack_limit
    )


def crack_control(effects: DesignEffects) -> list[Check]:
    stations, stress, cracked = (
        effects.stations,
        _bars(effects, effects.quasi_permanent),
        effects.has_cracked,
    )
    if stations.given.crack_control == "width":
        width = at_a_crack(stations.girders, rho=stations.here.rho, stress=stress)[1]
        return [
            stations.check(
                "crack width", "EN 1994-2, 7.4.1", "mm", cracked * width, stations.given.crack_limit
            )
        ]
    by_spacing = cracks.stress_by_spacing(
        bar_spacing=bar_spacing(stations.girders, stations.here.rho),
        width=stations.given.crack_limit,
    )
    limit = np.maximum(_by_diameter(stations), by_spacing)
    return [
        stations.check(
            "bars' stress for crack control", "EN 1994-2, 7.4.3", "MPa", cracked * stress, limit
        )
    ]


def minimum_bars(effects: DesignEffects) -> list[Check]:
    stations, limit = effects.stations, effects.stations.given.fsk
    if stations.given.crack_control == "tables":
        limit = np.where(effects.has_cracked, np.minimum(_by_diameter(stations), limit), limit)
    stress = first_crack_stress(rho=stations.here.rho, fct=stations.girders.fct[:, None])
    return [
        stations.check("bars' stress at first cracking", "EN 1994-2, 7.4.2", "MPa", stress, limit)
    ]


def tendons(effects: DesignEffects) -> list[Check]:
    """Bonded ones gain the bars' strain from grouting on. Their relaxation is not counted."""
    stations, given = effects.stations, effects.stations.given
    is_bonded = (given.prestress > 0) & stations.of_segments(
        has_tendons(stations.girders, middles(stations.girder.segments))
    )
    initial = np.where(np.isinf(given.tendon_stress), USUAL_TENDON_STRESS, given.tendon_stress)
    strain = (
        _bars(effects, effects.characteristic) / given.Es
        + given.prestress / stations.girders.modulus[:, None]
    )
    stress = (
        is_bonded | (given.external_force > 0)
    ) * initial + is_bonded * TENDON_MODULUS * np.maximum(strain, 0)
    limit = slab.TENDONS_IN_SERVICE * given.tendon_strength
    checks = [stations.check("tendons' stress", "EN 1992-1-1, 7.2(5)", "MPa", stress, limit)]
    if given.decompression:
        combination = effects.quasi_permanent
        worse = np.maximum(combination.slab_top.max, combination.slab_bottom.max)
        tension = is_bonded * (worse + given.prestress)
        checks.append(
            stations.check("decompression", "EN 1992-2, 7.3.1", "MPa", tension, given.prestress)
        )
    return checks
