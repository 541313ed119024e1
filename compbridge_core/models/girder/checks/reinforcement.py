"""The slab's bars, cracks and tendons."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode import cracks, slab
from compbridge_core.materials.crack_width import first_crack_stress
from compbridge_core.mechanics.girder.extremes import IN_SERVICE
from compbridge_core.mechanics.girder.records import BARS, SLAB_SOFFIT, SLAB_TOP, TENDON_MODULUS
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.checks.effects import GREATEST, Effects, LimitState, drawn
from compbridge_core.models.girder.checks.stations import Stations
from compbridge_core.models.girder.cracks import at_a_crack, bar_spacing, further_stiffening
from compbridge_core.models.girder.inputs.actions import USUAL_TENDON_STRESS


def _bars(effects: Effects, name: LimitState) -> Array:
    """Their stress, at a crack where the slab has any."""
    at = effects.at
    stress = effects.lifted(
        effects.in_service(BARS, GREATEST, name), effects.analysis(name).peak("rebar_stress")
    )
    gain = further_stiffening(at.girders, rho=at.here.rho, alpha_st=at.alpha_st)
    return stress + (effects.has_cracked & (stress > 0)) * gain


def bars_in_service(effects: Effects) -> list[Check]:
    at, limit = effects.at, slab.BARS_IN_SERVICE * effects.at.given.fsk
    return [
        at.check(
            "bars' stress in service",
            "EN 1994-2, 7.2.2",
            "MPa",
            _bars(effects, "service"),
            limit,
        )
    ]


def _by_diameter(at: Stations) -> Array:
    given = at.given
    return cracks.stress_by_diameter(
        bar_diameter=given.bar_diameter, fct=at.girders.fct[:, None], width=given.crack_limit
    )


def crack_control(effects: Effects) -> list[Check]:
    at, stress, cracked = effects.at, _bars(effects, "lasting"), effects.has_cracked
    if at.given.crack_control == "width":
        width = at_a_crack(at.girders, rho=at.here.rho, stress=stress)[1]
        return [
            at.check("crack width", "EN 1994-2, 7.4.1", "mm", cracked * width, at.given.crack_limit)
        ]
    by_spacing = cracks.stress_by_spacing(
        bar_spacing=bar_spacing(at.girders, at.here.rho), width=at.given.crack_limit
    )
    limit = np.maximum(_by_diameter(at), by_spacing)
    return [
        at.check(
            "bars' stress for crack control", "EN 1994-2, 7.4.3", "MPa", cracked * stress, limit
        )
    ]


def minimum_bars(effects: Effects) -> list[Check]:
    at, limit = effects.at, effects.at.given.fsk
    if at.given.crack_control == "tables":
        limit = np.where(effects.has_cracked, np.minimum(_by_diameter(at), limit), limit)
    stress = first_crack_stress(rho=at.here.rho, fct=at.girders.fct[:, None])
    return [at.check("bars' stress at first cracking", "EN 1994-2, 7.4.2", "MPa", stress, limit)]


def tendons(effects: Effects) -> list[Check]:
    """Bonded ones gain the bars' strain from grouting on. Their relaxation is not counted."""
    at, given = effects.at, effects.at.given
    is_bonded = (given.prestress > 0) & (
        given.tendon_extent == "whole" or at.side_of_pier(given.pier_fraction) != 0
    )
    initial = np.where(np.isinf(given.tendon_stress), USUAL_TENDON_STRESS, given.tendon_stress)
    strain = _bars(effects, "service") / given.Es + given.prestress / at.girders.modulus[:, None]
    stress = (
        is_bonded | (given.external_force > 0)
    ) * initial + is_bonded * TENDON_MODULUS * np.maximum(strain, 0)
    limit = slab.TENDONS_IN_SERVICE * given.tendon_strength
    checks = [at.check("tendons' stress", "EN 1992-1-1, 7.2(5)", "MPa", stress, limit)]
    if given.decompression:
        faces = [
            drawn(effects.analysis("lasting"), kind, IN_SERVICE, GREATEST)
            for kind in (SLAB_TOP, SLAB_SOFFIT)
        ]
        tension = is_bonded * (np.maximum(*faces) + given.prestress)
        checks.append(
            at.check("decompression", "EN 1992-2, 7.3.1", "MPa", tension, given.prestress)
        )
    return checks
