"""What the calculation sheet says of one girder besides its checks."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode.fatigue import USUAL_LORRIES
from compbridge_core.codes.eurocode.traffic import LANE
from compbridge_core.modelling.checks import Curves, Verification, worst_of_each
from compbridge_core.models.girder.design.eurocode import fatigue, loading
from compbridge_core.models.girder.design.eurocode.effects import DesignEffects
from compbridge_core.models.girder.design.eurocode.limit_states import limit_states
from compbridge_core.models.girder.design.eurocode.verdict import all_checks
from compbridge_core.models.girder.distribution import worst_inner
from compbridge_core.models.girder.fittings import USUAL_FRAME_SPACING
from compbridge_core.models.girder.grillage import cross_section
from compbridge_core.models.girder.inputs.design import Rates
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.setup import Girders
from compbridge_core.models.girder.traffic import carriageway_width, girder_spacing
from compbridge_core.steps.recording import recording
from compbridge_core.steps.rows import Row

_NEVER_CHECKED = (
    "The slab's one-way shear, its edges at the ends of the bridge, and wheels on the footways",
    "The joints of the cross-frames, the welds, the bearings and their eccentricity",
    "Wind on the girders, braking, impact, earthquake, and a uniform change of temperature",
    "Shear lag in the steel flanges",
    "Lifting and transport of the steel",
)


def verification(girders: Girders) -> Verification:
    states = limit_states(girders)
    variants = [each.effects for each in states]
    given = girders.one(0)
    x = states[0].stations.x[0]

    def bounds(read: Callable[[DesignEffects], tuple[Array, Array]]) -> tuple[Array, Array]:
        least, greatest = zip(*map(read, variants), strict=True)
        return np.min(least, axis=0)[0], np.max(greatest, axis=0)[0]

    stresses = {
        "bottom flange": bounds(
            lambda each: (each.stresses[False].bottom, each.stresses[True].bottom)
        ),
        "top flange": bounds(lambda each: (each.stresses[True].top, each.stresses[False].top)),
    }
    moment = bounds(lambda each: (each.uls.moment.min, each.uls.moment.max))
    shear = bounds(lambda each: (each.uls.shear.min, each.uls.shear.max))
    groups = all_checks(variants)
    worst = max(worst_of_each(groups), key=lambda each: each.utilisation.max())
    loaded = int(worst_inner(girders, "sagging")[0]) if worst.girder == "inner" else 1
    return Verification(
        code="Eurocode 4 (EN 1994-2:2005)",
        groups=groups,
        cross_section=cross_section(girders, loaded),
        working=partial(_working, girders),
        actions=loading.actions({x.girders.name: (x.bridge, x.girders.one(0)) for x in states}),
        combinations=loading.factors(states[0].bridge, given, states[0].combinations),
        effects={
            "moment": Curves("N*mm", x, {"": moment}),
            "shear": Curves("N", x, {"": shear}),
            "elastic stress": Curves("MPa", x, stresses),
        },
        assumed=_assumed(girders, given),
        unused=_unused(girders, given),
        details=_details(girders, given),
        unchecked=[*_unchecked(girders, given), *_NEVER_CHECKED],
    )


def _working(girders: Girders) -> dict[str, list[Row]]:
    """The checks are made again, this time with their steps recorded."""
    with recording() as record, np.errstate(all="ignore"):
        groups = all_checks([each.effects for each in limit_states(girders)])
        return {check.name: check.working(record) for check in worst_of_each(groups)}


def _assumed(girders: Girders, given: GirderInputs) -> dict[str, float | str]:
    width = carriageway_width(given)
    values = {
        "Ec": girders.Ec[0],
        "fct": girders.fct[0],
        "h0": given.h0,
        "girder_spacing": girder_spacing(given),
    }
    values |= {
        "carriageway_width": width,
        "lorries": USUAL_LORRIES,
    }
    if not girders.is_grillage:
        values["lane_offset"] = np.maximum(width - LANE, 0) / 2
    if np.isnan(girders.zones.frame_spacing).any() and given.frame_positions is None:
        values["frame_spacing"] = USUAL_FRAME_SPACING
    if given.frame_stiffness is None:
        values["frame_depth"] = girders.fittings.frame_depth[0]
    numbers = {name: float(x) for name, x in values.items()}
    return {**numbers, "distribution": "grillage" if girders.is_grillage else "rigid"}


def _unused(girders: Girders, given: GirderInputs) -> list[str]:
    has_piers, has_tendons = len(given.spans) > 1, given.prestress > 0
    idle = {
        "prestress tendon_timing tendon_extent relaxation decompression": not has_tendons,
        "external_force external_pier_depth external_timing external_anchorage": given.external_force
        == 0,
        "tendon_stress tendon_strength tendon_service_limit": not has_tendons
        and given.external_force == 0,
        "nose_length roller_length": not given.launched,
        "casting_interval": given.casting == "at_once",
        "wet_spans": given.casting != "at_once" or not has_piers,
        "pier_fraction": not has_piers
        or (given.zones is not None and given.tendon_extent == "whole"),
        "axle_load axles axle_spacing": given.axle_load == 0,
        "alpha_rail gamma_Q_rail track_maintenance": given.traffic != "lm71",
        "psi0_tandem psi0_distributed psi1_tandem psi1_distributed": given.traffic != "lm1",
        "alpha_tandem alpha_distributed": given.traffic != "lm1",
        "psi0_other_traffic psi1_other_traffic": given.traffic == "lm1",
        "footway_width footway_load": given.footway_width == 0,
        "wind_pressure gamma_wind": given.frame_stiffness is not None or given.girders == 1,
        "surfacing_load gamma_G_surfacing surfacing_upper surfacing_lower": given.surfacing_load
        == 0,
        "gradient_heating gradient_cooling": given.gradient_heating + given.gradient_cooling == 0,
        "gamma_settlement": given.settlement == 0,
        "gamma_Ff gamma_Mf_studs gamma_S_fatigue phi_fat lambda_4": not fatigue.is_checked(given),
        "carriageway_width": given.traffic in ("given", "lm71") and not fatigue.is_checked(given),
        "point_timing": given.point_loads is None,
        "phi_v phi_f k1 k2 final_shrinkage": given.creep_law != "kurita",
        "cement_content water_cement aggregate_cement": given.creep_law != "b3",
        "shrinkage": given.shrinkage_from_law,
        "time_steps": given.method != "steps" and not girders.is_staged[0],
        "stud_stiffness": given.stud_stiffness_from_law,
        "crack_law": given.crack_control == "tables",
        "lorries lorry_weight lane_offset design_life detail_category gamma_Mf": not fatigue.is_checked(
            given
        ),
        "longest_piece": np.isinf(given.longest_piece),
        "heaviest_piece": np.isinf(given.heaviest_piece),
        "connector_stiffness checks": True,
    }
    rates = [each.name for each in fields(Rates) if each.name != "steel_allowance"]
    return [*rates, *(name for names, is_idle in idle.items() if is_idle for name in names.split())]


def _details(girders: Girders, given: GirderInputs) -> list[str]:
    fittings, zones = girders.fittings, girders.zones
    panels = np.diff(fittings.frames[0])
    lengths = " to ".join(
        dict.fromkeys(f"{each / 1000:.3g}" for each in (panels.min(), panels.max()))
    )
    bearings = ", ".join(
        f"{b:g} × {t:g}"
        for b, t in zip(*(each[0] for each in fittings.bearing_stiffeners), strict=True)
    )
    top, bottom = (1000 * each.max() for each in girders.transverse_bars)
    found = [
        f"There are {len(panels) + 1} cross-frames, {lengths} m apart.",
        f"The slab needs transverse bars of {top:,.0f} mm²/m at the top and {bottom:,.0f} at the bottom.",
        f"Over the supports, from the left, each web needs a pair of flats of {bearings} mm.",
    ]
    if given.frame_stiffness is None and given.girders > 1:
        found.insert(
            1,
            f"Each is an I section {fittings.frame_depth[0]:.0f} mm deep, as a beam at mid-depth and a post "
            f"on each web. Its stiffness is {fittings.frame.stiffness.min() / 1000:.3g} kN/mm.",
        )
    if len(splices := fittings.splices[0]):
        found.append(f"The site splices are at {', '.join(f'{x / 1000:.1f}' for x in splices)} m.")
    sizes: dict[str, list[str]] = {}
    for zone in np.flatnonzero(np.isfinite(zones.stiffener_spacing[0])):
        width, thickness = (each[0, zone] for each in fittings.stiffeners)
        text = f"{width:g} × {thickness:g} mm at {zones.stiffener_spacing[0, zone] / 1000:.3g} m"
        sizes.setdefault(text, []).append(str(zone + 1))
    found += [
        f"Stiffeners in zone {', '.join(numbers)} are pairs of flats of {text}."
        for text, numbers in sizes.items()
    ]
    if given.steel_allowance > 0:
        return [
            *found,
            f"An allowance of {given.steel_allowance:.0%} stands for the weight of all these.",
        ]
    if not fittings.frame_counts.any():
        found.append("The frames' weight is left out, since frame_spacing is not given.")
    if not fittings.are_drawn[0]:
        return [*found, "So is that of the flats."]
    return [
        *found,
        f"Frames and stiffeners weigh {fittings.weight[0] @ zones.lengths[0] / 1000:,.0f} kN in all.",
    ]


def _unchecked(girders: Girders, given: GirderInputs) -> list[str]:
    is_wet_at_once = given.casting == "at_once" and len(given.spans) > 1 and not given.propped
    has_no_traffic = (
        given.traffic == "given"
        and given.axle_loads is None
        and given.live_load + given.axle_load == 0
    )
    skipped = {
        "Traffic: none is given": has_no_traffic,
        "Shrinkage: none is given": given.shrinkage == 0 and not given.shrinkage_from_law,
        "A difference of temperature: none is given": (
            given.temperature_difference + given.gradient_heating + given.gradient_cooling == 0
        ),
        "The weight of formwork: give formwork_load": given.formwork_load == 0
        and not given.propped,
        "Upper and lower values of the surfacing: give it as surfacing_load": given.surfacing_load
        == 0,
        "The eccentricity of the track": given.traffic == "lm71"
        and given.lanes is None
        and not girders.is_grillage,
        "Fatigue: give lorries": not fatigue.is_checked(given),
        "Fatigue of the webs, near expansion joints, and at welds that are not drawn": fatigue.is_checked(
            given
        ),
        "Fatigue, breathing of the webs and vibration under trains": given.traffic == "lm71",
        "Wheels on the slab: they are checked under lm1 alone": given.traffic != "lm1",
        "The strength of the cross-frames, since frame_stiffness is given": (
            given.frame_stiffness is not None
        ),
        "Deflection: deflection_limit is 0": given.deflection_limit == 0,
        "Decompression: give decompression: true": given.prestress > 0 and not given.decompression,
        "Anchorages of the tendons, and their fatigue": given.prestress + given.external_force > 0,
        "Upper and lower values of the prestress": given.prestress + given.external_force > 0,
        "The state after stressing or jacking at t1, before dead_load acts": (
            given.prestress + given.external_force + abs(given.jacking) > 0
        ),
        "Buckling of the whole girder under the tendons' thrust": given.external_force > 0,
        "Some spans wet and others dry: give wet_spans: any, or the casting sequence": (
            is_wet_at_once and given.wet_spans == "all"
        ),
        "Uplift while some spans are wet: give the casting sequence": is_wet_at_once
        and given.wet_spans == "any",
        "The props, and the steel while it rests on them": given.propped,
        "The bracing in plan, which is taken to hold the girders": given.plan_bracing,
        "What holds a single girder's frames": given.girders == 1,
        "In launching: the nose, overturning, and buckling of the girders as one": given.launched,
    }
    return [text for text, applies in skipped.items() if applies]
