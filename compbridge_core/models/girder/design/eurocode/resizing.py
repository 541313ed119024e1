"""The checks of other sections under the forces of one analysed girder.

An analysis is dear and a check is cheap. So each option is a girder of its own that goes through the usual
checks, with the analysed one's forces, and with its stresses moved to the option's sections.
"""

from dataclasses import replace

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder.quantities import GREATEST, LEAST
from compbridge_core.mechanics.girder.results import Bounds
from compbridge_core.modelling.sizing import Joint, Resized
from compbridge_core.models.girder.costs import CHANGED, Bill
from compbridge_core.models.girder.design.eurocode.effects import DesignEffects, Envelopes
from compbridge_core.models.girder.design.eurocode.fatigue import butt_welds
from compbridge_core.models.girder.design.eurocode.limit_states import LimitStates, limit_states
from compbridge_core.models.girder.design.eurocode.stations import Stations
from compbridge_core.models.girder.design.eurocode.verdict import all_checks
from compbridge_core.models.girder.inputs.structure import WELDED
from compbridge_core.models.girder.segments import Meshing
from compbridge_core.models.girder.setup import Girders


def resized(analysed: Girders, girders: Girders, meshing: Meshing, goal: str) -> Resized:
    """Each of the `girders` has a zone for each cell, and the first has the plates of the `analysed` one."""
    variants = limit_states(analysed, meshing)
    by_line = {
        line.name: Stations(line, each.bridge.girder, each.girders)
        for line in girders.lines
        for each in variants
        if each.girders.name == line.name
    }
    groups = all_checks([_effects_on(by_line[each.girders.name], each) for each in variants])
    stations = by_line[variants[0].girders.name]
    zones = girders.zones
    firsts = np.searchsorted(stations.zone[0], np.arange(zones.lengths.shape[1]))
    sizes = [
        *vars(zones.plates).values(),
        zones.fy,
        zones.rho,
        zones.studs,
        zones.stiffener_spacing,
    ]
    is_unchanged = np.all([each == each[0] for each in sizes], axis=0)

    def by_cell(shares: Array) -> Array:
        worst = np.maximum.reduceat(np.nan_to_num(shares, nan=1e3), firsts, axis=1)
        # An option changes the neighbours too, but a cell that it leaves alone must not count on that.
        return np.where(is_unchanged, worst[0], worst)

    names = {butt_welds(flange): flange for flange in ("top", "bottom")}
    welds = {
        flange: np.max(
            [each.utilisation for each in groups["fatigue"] if each.name == name], axis=0
        )
        for name, flange in names.items()
        if groups["fatigue"]
    }
    shares = {
        name: np.max(
            [
                each.utilisation * (stations.is_at_splice if each.name in names else 1)
                for each in checks
            ],
            axis=0,
        )
        for name, checks in groups.items()
        if checks
    }
    # The deflection changes about as the stiffness does, if every cell changes alike.
    shares["deflection"] = (
        shares["deflection"] * variants[0].stations.uncracked.inertia / stations.uncracked.inertia
    )
    bill, is_cost = Bill(girders), goal == "cost"
    prices = (
        np.sum(list(bill.spread.values()), axis=0)
        if is_cost
        else bill.carbon
        if goal == "carbon"
        else bill.amounts["steel"]
    )
    joints = [
        Joint(
            sizes,
            is_cost * bill.butt_welds[plate],
            "fatigue_utilisation",
            by_cell(welds[plate]) if plate in welds else 0.0,
        )
        for plate, sizes in WELDED.items()
    ]
    joints.append(
        Joint(["stiffener_spacing"], is_cost * bill.given.girders * bill.given.stiffener_price / 2)
    )
    joints += [Joint([name], is_cost * bill.given.change_price) for name in CHANGED]
    return Resized(
        {f"{name}_utilisation": by_cell(each) for name, each in shares.items()},
        prices,
        joints,
        list(analysed.fittings.splices[0]),
    )


def _per_moment(stations: Stations, *, sagging: bool) -> Array:
    """In proportion to the slab's stress under a moment on the composite section."""
    section = stations.uncracked if sagging else stations.cracked
    return (stations.slab_level - section.centroid) / section.inertia


def _effects_on(options: Stations, states: LimitStates) -> DesignEffects:
    """The analysed girder's forces, with its stresses moved to the sections of the options.

    The checks themselves move the steel's stresses at the ULS. The shear flow stays as it is: it peaks
    at ends and changes, where the local section says little about it.
    """
    analysed = states.stations
    effects = states.section_effects
    concrete = _per_moment(options, sagging=True) / _per_moment(analysed, sagging=True)
    rebar = _per_moment(options, sagging=False) / _per_moment(analysed, sagging=False)
    ties = analysed.alpha_st * analysed.here.rho
    most_stiffening = analysed.given.kt * analysed.girders.fct[:, None] / ties
    per_stiffening = ties / (options.alpha_st * options.here.rho)

    def rebar_in_service(stress: Array) -> Array:
        stiffening = np.clip(stress, 0, most_stiffening)
        return rebar * (stress - stiffening) + per_stiffening * stiffening

    def spread(envelopes: Envelopes) -> Envelopes:
        return Envelopes(*(bounds.changed(options.spread) for bounds in envelopes))

    def frequent(moved: Bounds, name: str) -> Bounds:
        own, whole = (
            getattr(each, name).max for each in (effects.frequent, effects.characteristic)
        )
        return Bounds({GREATEST: moved.max * np.clip(own / np.maximum(whole, 1e-9), 0, 1)})

    steel_bottom, steel_top = _steel_in_service(options, states)
    return replace(
        effects,
        stations=options,
        uls=spread(effects.uls)._replace(
            slab_top=effects.uls.slab_top.changed(concrete.__mul__),
            rebar=effects.uls.rebar.changed(rebar.__mul__),
        ),
        non_composite=spread(effects.non_composite),
        characteristic=effects.characteristic._replace(
            shear_flow=effects.characteristic.shear_flow.changed(options.spread),
            steel_bottom=steel_bottom,
            steel_top=steel_top,
            slab_top=effects.characteristic.slab_top.changed(concrete.__mul__),
            rebar=effects.characteristic.rebar.changed(rebar_in_service),
        ),
        frequent=Envelopes(
            steel_bottom=frequent(steel_bottom, "steel_bottom"),
            steel_top=frequent(steel_top, "steel_top"),
        ),
        quasi_permanent=effects.quasi_permanent._replace(
            rebar=effects.quasi_permanent.rebar.changed(rebar_in_service)
        ),
    )


def _steel_in_service(options: Stations, states: LimitStates) -> tuple[Bounds, Bounds]:
    """The characteristic stresses at its bottom and its top."""
    analysed = states.stations
    depth = options.plates.depth
    bare = states.while_bare(states.characteristic)
    moved = {}
    for sagging in (True, False):
        stresses = states.section_effects.characteristic.steel(depth, sagging=sagging)
        moved[sagging] = stresses.moved_in_stages(
            bare.steel(depth, sagging=sagging),
            (analysed.here.steel, analysed.slab(sagging=sagging)),
            (options.here.steel, options.slab(sagging=sagging)),
        )
    return (
        Bounds({GREATEST: moved[True].bottom, LEAST: -moved[False].bottom}),
        Bounds({GREATEST: moved[False].top, LEAST: -moved[True].top}),
    )
