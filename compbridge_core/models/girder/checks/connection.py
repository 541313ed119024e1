"""The studs, under the longitudinal shear of the uncracked girder."""

from compbridge_core.codes.eurocode import studs
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.checks.bending import Bending, yielding_force
from compbridge_core.models.girder.checks.effects import DesignEffects


def stud_checks(effects: DesignEffects, sagged: Bending) -> list[Check]:
    stations, given = effects.stations, effects.stations.given
    one = studs.stud_resistance(
        diameter=given.stud_diameter,
        height=given.stud_height,
        fu=given.stud_strength,
        fck=given.fck,
        Ec=stations.girders.Ec[:, None],
    )
    resistance = one / given.gamma_V * stations.here.studs / 1000 / given.girders
    ultimate = effects.uls.shear_flow.magnitude
    service = effects.characteristic.shear_flow.magnitude
    force, held = yielding_force(effects, sagged, resistance, resistance - ultimate)
    return [
        stations.check("studs", "EN 1994-2, 6.6.3.1", "N/mm", ultimate, resistance),
        stations.check(
            "studs in service",
            "EN 1994-2, 6.8.1",
            "N/mm",
            service,
            studs.SERVICE_SHARE * resistance,
        ),
        stations.check("studs where the steel yields", "EN 1994-2, 6.6.2.2", "N", force, held),
    ]
