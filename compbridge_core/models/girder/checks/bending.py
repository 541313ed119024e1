"""The sections' classes, and their resistance to bending."""

from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array, pick
from compbridge_core.codes.eurocode import bending, steel, webs
from compbridge_core.mechanics.girder.quantities import LEAST
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.along import by_group
from compbridge_core.models.girder.checks.bare_steel import BareSteel
from compbridge_core.models.girder.checks.effects import SENSE_OF, DesignEffects
from compbridge_core.models.girder.checks.stations import Stations


class Bending(NamedTuple):
    """In one sense. Flange stresses are those of that sense's sign, as magnitudes."""

    moment: Array
    plastic_moment: Array
    bottom: Array
    top: Array
    is_plastic: Array  # whether that resistance may be used, and is the greater


def _is_compact(stations: Stations, *, sagging: bool) -> Array:
    """In class 1 or 2. Studs hold the top flange, and a flange in tension has no class."""
    plates, given = stations.plates, stations.given
    below = (stations.plastic[sagging].axis - plates.bottom_thickness) / plates.web_height
    limit = steel.plastic_web_limit(
        fy=stations.web_fy, compressed=1 - below if sagging else below, plate_class=2
    )
    is_compact = plates.web_height / plates.web_thickness <= limit
    if sagging:
        return is_compact
    ductile = bending.least_ductile_bars(
        fy=stations.here.fy, fct=stations.girders.fct[:, None], fsk=given.fsk
    )
    stocky = stations.bottom.outstand <= steel.outstand_limit(fy=stations.bottom.fy, plate_class=2)
    return is_compact & stocky & (stations.here.rho >= ductile) & (stations.here.fy <= 460)


def _sagging_share(stations: Stations, is_compact_in_hogging: Array) -> Array:
    """Of the plastic moment."""
    spans, height = (
        stations.girders.given.spans,
        stations.plates.depth + stations.given.haunch + stations.given.slab_thickness,
    )
    unlike = (
        np.minimum(spans[:, 1:], spans[:, :-1]) / np.maximum(spans[:, 1:], spans[:, :-1])
        < bending.LIKE_SPANS
    )
    beside = stations.girder.mesh.first[:, 1:-1]
    is_compact = pick(is_compact_in_hogging, beside - 1) & pick(is_compact_in_hogging, beside)
    slender = np.pad(unlike & ~is_compact, ((0, 0), (1, 1)))
    share = np.where(
        pick(slender[:, 1:] | slender[:, :-1], stations.span), bending.BESIDE_SLENDER_PIER, 1.0
    )
    return share * bending.strong_steel_factor(
        fy=stations.here.fy, axis_depth=1 - stations.plastic[True].axis / height
    )


def bent(effects: DesignEffects) -> dict[bool, Bending]:
    """By whether the moment is sagging."""
    stations, found = effects.stations, {}
    is_compact = {sagging: _is_compact(stations, sagging=sagging) for sagging in (True, False)}
    has_tendons = (stations.given.prestress > 0) | (
        stations.given.external_force > 0
    )  # EN 1994-2, 6.2.1.1
    for sagging, sense in SENSE_OF.items():
        moment, stresses = effects.uls.moment.worst(sense), effects.stresses[sagging]
        bottom, top = sense * stresses.bottom, -sense * stresses.top
        plastic = stations.plastic[sagging].whole * (
            _sagging_share(stations, is_compact[False]) if sagging else 1
        )
        elastic_share = stations.given.gamma_M0 * np.maximum(
            bottom / stations.bottom.fy, top / stations.top.fy
        )
        is_plastic = (
            is_compact[sagging] & ~has_tendons & (plastic > 0) & (moment < elastic_share * plastic)
        )
        found[sagging] = Bending(moment, plastic, bottom, top, is_plastic)
    return found


def steel_in_bending(stations: Stations, senses: dict[bool, Bending]) -> list[Check]:
    checks = [
        stations.check(
            f"plastic moment, {'sagging' if sagging else 'hogging'}",
            "EN 1994-2, 6.2.1.2",
            "N*mm",
            each.is_plastic * each.moment,
            each.plastic_moment,
        )
        for sagging, each in senses.items()
    ]
    for flange in (stations.bottom, stations.top):
        stress = np.maximum(
            *(~each.is_plastic * getattr(each, flange.name) for each in senses.values())
        )
        clause = "EN 1994-2, 6.2.1.5; EN 1993-1-5, 4.4"
        checks.append(
            stations.check(
                f"{flange.name} flange's stress",
                clause,
                "MPa",
                stress,
                flange.fy / stations.given.gamma_M0,
            )
        )
    return checks


def concrete_in_bending(effects: DesignEffects) -> list[Check]:
    stations, stress = effects.stations, effects.uls.slab_top.worst(LEAST)
    return [
        stations.check(
            "slab's compression",
            "EN 1994-2, 6.2.1.5",
            "MPa",
            stress,
            stations.given.fck / stations.given.gamma_C,
        )
    ]


def bars_in_bending(effects: DesignEffects) -> list[Check]:
    stations, stress = effects.stations, effects.uls.rebar.max
    return [
        stations.check(
            "bars' stress",
            "EN 1994-2, 6.2.1.5",
            "MPa",
            stress,
            stations.given.fsk / stations.given.gamma_S,
        )
    ]


def yielding_force(
    effects: DesignEffects, sagged: Bending, studs: Array, spare: Array
) -> tuple[Array, Array]:
    """What the slab's force gains where the steel yields in sagging, and what the `studs` (N/mm) resist.

    They act over half the length that yields in the span. If that is less than the slab's width, what
    they have to `spare` in the rest of that width helps, as it does for a concentrated force.
    """
    stations, bare, whole = (
        effects.stations,
        effects.while_bare(sagging=True),
        effects.stresses[True],
    )
    later = whole.plus(bare, -1)
    # The share of the composite section's load under which a flange first yields.
    shares = [
        (flange.fy / stations.given.gamma_M0 - first) / np.maximum(then, 1e-9)
        for flange, first, then in (
            (stations.bottom, bare.bottom, later.bottom),
            (stations.top, -bare.top, -later.top),
        )
    ]
    share = np.where(sagged.is_plastic, np.clip(np.minimum(*shares), 0, 2), 2)
    on_steel = effects.non_composite.moment.max
    force = (share < 1) * bending.inelastic_slab_force(
        moment=sagged.moment,
        elastic=(
            on_steel + share * (sagged.moment - on_steel),
            share * stations.here.steel.area * later.at(stations.here.steel.centroid),
        ),
        plastic=(stations.plastic[True].whole, stations.plastic[True].slab_force),
    )
    low, high = np.minimum(share[:, 1:], share[:, :-1]), np.maximum(share[:, 1:], share[:, :-1])
    lengths = np.diff(stations.x, axis=1) * np.clip((1 - low) / np.maximum(high - low, 1e-12), 0, 1)
    lengths, count = stations.as_analysed(lengths), stations.girders.given.spans.shape[1]
    length, held = (
        pick(by_group(np.add, each, stations.span[:, :-1], count), stations.span) / 2
        for each in (
            lengths,
            stations.as_analysed(lengths * np.minimum(studs[:, 1:], studs[:, :-1])),
        )
    )
    width = stations.slab_areas[0] / stations.given.slab_thickness
    return force, held + np.maximum(width - length, 0) * np.maximum(spare, 1e-3 * studs)


def flange_classes(bare: BareSteel) -> list[Check]:
    """A compressed flange must be in class 3 under its real stress, unless the slab holds it."""
    stations, phases = bare.stations, [each.stresses for each in bare.phases]
    pushed = {
        "bottom": np.max(
            [-each[False].bottom for each in (bare.effects.stresses, *phases)], axis=0
        ),
        "top": np.max([-each[True].top for each in phases], axis=0),
    }
    checks = []
    for flange in (stations.bottom, stations.top):
        stress = np.minimum(stations.given.gamma_M0 * pushed[flange.name], flange.fy)
        limit = steel.outstand_limit(fy=np.maximum(stress, 1), plate_class=3)
        clause = "EN 1993-1-1, Table 5.2 and 5.5.2(9)"
        checks.append(
            stations.check(
                f"{flange.name} flange's outstand",
                clause,
                "",
                (stress > 1) * flange.outstand,
                limit,
            )
        )
    return checks


def web_slenderness(stations: Stations) -> list[Check]:
    slenderness, area = (
        stations.plates.web_height / stations.plates.web_thickness,
        np.maximum(stations.bottom.area, stations.top.area),
    )
    induced = webs.flange_induced_limit(
        stations.plates, flange_area=area, fy=stations.here.fy, Es=stations.given.Es
    )
    return [
        stations.check(
            "web breathing",
            "EN 1993-2, 7.4",
            "",
            slenderness,
            webs.breathing_limit(span=stations.span_length),
        ),
        stations.check("flange-induced buckling", "EN 1993-1-5, 8", "", slenderness, induced),
    ]
