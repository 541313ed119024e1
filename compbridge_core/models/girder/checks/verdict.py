"""All the checks of a batch of girders, and the outputs that follow from their records."""

from typing import Any

import numpy as np

from compbridge_core.modelling.checks import Check, first_worst
from compbridge_core.models.girder.checks import (
    bending,
    buckling,
    connection,
    construction,
    fatigue,
    reinforcement,
    service,
    shear,
    uplift,
)
from compbridge_core.models.girder.checks.bare_steel import BareSteel
from compbridge_core.models.girder.checks.effects import DesignEffects
from compbridge_core.models.girder.checks.limit_states import LimitStates
from compbridge_core.models.girder.outputs import CHECKS


def all_checks(effects: DesignEffects) -> dict[str, list[Check]]:
    """By the name of the output that they count in."""
    stations, bare, senses = effects.stations, BareSteel(effects), bending.bent(effects)
    panels, (alone, together) = buckling.Panels(stations), shear.shear_checks(effects)
    return {
        "uls_steel": bending.steel_in_bending(stations, senses),
        "uls_concrete": bending.concrete_in_bending(effects),
        "uls_bars": bending.bars_in_bending(effects),
        "shear": [alone],
        "interaction": [together],
        "flange": bending.flange_classes(bare),
        "web": bending.web_slenderness(stations),
        "pier_buckling": buckling.at_piers(effects, panels),
        "casting_buckling": buckling.while_bare(bare, panels),
        "construction": construction.bare_sections(bare),
        "uplift": uplift.at_supports(effects),
        "stud": connection.stud_checks(effects, senses[True]),
        "fatigue": fatigue.under_lorries(effects),
        "sls_steel": service.steel_in_service(effects),
        "sls_concrete": service.concrete_in_service(effects),
        "sls_bars": reinforcement.bars_in_service(effects),
        "crack": reinforcement.crack_control(effects),
        "minimum_bars": reinforcement.minimum_bars(effects),
        "tendon": reinforcement.tendons(effects),
        "deflection": service.deflection(effects),
    }


def check_outputs(states: LimitStates, groups: dict[str, list[Check]]) -> dict[str, Any]:
    stations = states.stations
    uls = states.effects.uls
    cases, count = np.arange(len(stations.x)), stations.girders.given.girders
    names = np.array([name for name, checks in groups.items() for _ in checks], object)
    records = [each for checks in groups.values() for each in checks]
    shares = np.column_stack([each.utilisation.max(axis=1) for each in records])
    governing = first_worst(shares)
    position = np.empty(len(cases))
    for number in np.unique(governing):
        check = records[number]
        np.copyto(position, check.x[cases, check.worst_place], where=governing == number)
    effective = states.least_pier_moment(states.uls)
    gross = states.least_pier_moment(states.uls_gross)
    studs = np.max([each.utilisation for each in groups["stud"]], axis=0) * stations.here.studs
    return {
        **{
            f"{name}_utilisation": shares[:, names == name].max(axis=1) if groups[name] else np.nan
            for name in CHECKS
        },
        "utilisation": shares.max(axis=1),
        "governing_check": names[governing],
        "governing_position": position,
        "studs_required": studs.max(axis=1),
        "uls_pier_moment": effective,
        "uls_span_moment": count * uls.moment.max.max(axis=1),
        "uls_shear": count * uls.shear.magnitude.max(axis=1),
        "class_4_redistribution": np.where(gross == 0, 0, effective / gross - 1),
        "settled": states.has_settled,
    }
