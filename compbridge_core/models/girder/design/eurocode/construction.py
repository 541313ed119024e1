"""The resistance of the non-composite steel while the slab is cast, and while it is launched."""

from functools import partial

import numpy as np

from compbridge_core.codes.eurocode import webs
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.design.eurocode.bare_steel import BareSteel, Phase
from compbridge_core.models.girder.design.eurocode.bending import design_strength
from compbridge_core.models.girder.design.eurocode.plastic import plastic_section
from compbridge_core.models.girder.design.eurocode.shear import web_resistance
from compbridge_core.models.girder.design.eurocode.stresses import mid_plane, of_moment
from compbridge_core.steps import step


def bare_sections(bare: BareSteel) -> list[Check]:
    checks = [check for phase in bare.phases for check in _in_phase(bare, phase)]
    return checks + _on_rollers(bare) if bare.stations.given.launched else checks


def _in_phase(bare: BareSteel, phase: Phase) -> list[Check]:
    """The worst moment is taken with the worst shear."""
    stations = bare.stations
    checks = [
        stations.check(
            f"{flange.name} flange's stress, {phase.name}",
            f"Elastic stress in the {flange.name} flange, {phase.name}",
            "EN 1993-2, 6.2.5; EN 1993-1-5, 4.4",
            "MPa",
            step("σ_Ed", np.abs(mid_plane(stresses, flange)), "Stress of the flange", "MPa"),
            design_strength(stations, flange),
            context=partial(bare.section, phase, sagging=sagging),
        )
        for flange in (stations.bottom, stations.top)
        for sagging, stresses in phase.stresses.items()
    ]
    web = web_resistance(stations)
    plastic = plastic_section(stations, sagging=True, has_slab=False)
    together = webs.bending_with_shear(
        moment=step(
            "M_Ed", np.maximum(phase.moments[True], phase.moments[False]), "Design moment", "N*mm"
        ),
        plastic_moment=plastic.whole,
        flanges_moment=plastic.flanges,
        shear=phase.shear,
        web=web,
    )
    return [
        *checks,
        stations.check(
            f"shear, {phase.name}",
            f"Shear resistance of the web, {phase.name}",
            "EN 1993-1-5, 5.2 and 5.3",
            "N",
            phase.shear,
            web,
        ),
        stations.check(
            f"bending with shear, {phase.name}",
            f"Interaction of bending and shear, {phase.name}",
            "EN 1993-1-5, 7.1",
            "",
            together,
            1.0,
        ),
    ]


def _on_rollers(bare: BareSteel) -> list[Check]:
    stations = bare.stations
    given = stations.given
    force = stations.launched(
        "reaction", "F_Ed", "Greatest reaction of a support that passes here", "N"
    )
    resistance = webs.patch_resistance(
        stations.plates,
        fy=stations.web_fy,
        flange_fy=stations.bottom.fy,
        Es=given.Es,
        bearing=given.roller_length,
        stiffener_spacing=stations.here.stiffener_spacing,
        gamma_M1=given.gamma_M1,
    )
    moment = stations.launched("over_support", "M_Ed", "Moment over that support", "N*mm")
    stresses = bare.effective(of_moment(moment, stations.steel, stations.plates.depth))
    together = webs.patch_with_bending(
        force=force,
        resistance=resistance,
        stress=step(
            "σ_Ed", -mid_plane(stresses, stations.bottom), "Compression of the flange", "MPa"
        ),
        strength=design_strength(stations, stations.bottom),
    )
    return [
        stations.check(
            "patch load, launching",
            "Patch loading, launching",
            "EN 1993-1-5, 6",
            "N",
            force,
            resistance,
        ),
        stations.check(
            "patch load with bending, launching",
            "Interaction of patch loading and bending, launching",
            "EN 1993-1-5, 7.2",
            "",
            together,
            webs.PATCH_WITH_BENDING,
            context=lambda: [moment, *stations.steel],
        ),
    ]
