"""The resistance of the bare steel while the slab is cast, and while it is launched."""

import numpy as np

from compbridge_core.codes.eurocode import webs
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.checks.bare_steel import BareSteel, Phase
from compbridge_core.models.girder.checks.shear import web_resistance
from compbridge_core.models.girder.checks.stations import Stations
from compbridge_core.models.girder.checks.stresses import of_moment


def bare_sections(bare: BareSteel) -> list[Check]:
    checks = [each for phase in bare.phases for each in _in_phase(bare.stations, phase)]
    return checks + _on_rollers(bare) if bare.stations.given.launched else checks


def _in_phase(stations: Stations, phase: Phase) -> list[Check]:
    """The worst moment is taken with the worst shear."""
    web, plastic, checks = web_resistance(stations), stations.bare_plastic, []
    for flange in (stations.bottom, stations.top):
        stress = np.maximum(
            *(np.abs(getattr(each, flange.name)) for each in phase.stresses.values())
        )
        name, clause = (
            f"{flange.name} flange's stress, {phase.name}",
            "EN 1993-2, 6.2.5; EN 1993-1-5, 4.4",
        )
        checks.append(
            stations.check(name, clause, "MPa", stress, flange.fy / stations.given.gamma_M0)
        )
    together = webs.bending_with_shear(
        moment=np.maximum(*phase.moments.values()),
        plastic_moment=plastic.whole,
        flanges_moment=plastic.flanges,
        shear_share=phase.shear / web,
    )
    return [
        *checks,
        stations.check(f"shear, {phase.name}", "EN 1993-1-5, 5.2 and 5.3", "N", phase.shear, web),
        stations.check(f"bending with shear, {phase.name}", "EN 1993-1-5, 7.1", "", together, 1),
    ]


def _on_rollers(bare: BareSteel) -> list[Check]:
    stations, given, force = bare.stations, bare.stations.given, bare.stations.launched("reaction")
    resistance = webs.patch_resistance(
        stations.plates,
        fy=stations.web_fy,
        flange_fy=stations.bottom.fy,
        Es=given.Es,
        bearing=given.roller_length,
        stiffener_spacing=stations.here.stiffener_spacing,
    )
    resistance /= given.gamma_M1
    stresses = bare.effective(
        of_moment(
            bare.stations.launched("over_support"), stations.here.steel, stations.plates.depth
        )
    )
    together = force / resistance - 0.8 * stresses.bottom * given.gamma_M0 / stations.bottom.fy
    return [
        stations.check("patch load, launching", "EN 1993-1-5, 6", "N", force, resistance),
        stations.check(
            "patch load with bending, launching",
            "EN 1993-1-5, 7.2",
            "",
            together,
            webs.PATCH_WITH_BENDING,
        ),
    ]
