"""The checks of other sections under the forces of one analysed girder.

An analysis is dear and a check is cheap. So each option is a girder of its own that goes through the usual
checks, with the analysed one's forces, and with its stresses moved to the option's sections.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder.analysis import Analysis
from compbridge_core.mechanics.girder.extremes import WHILE_BARE
from compbridge_core.mechanics.girder.records import BARS, SLAB_TOP, STEEL_BOTTOM, STEEL_TOP
from compbridge_core.mechanics.section import Shape, joined
from compbridge_core.modelling.columns import take
from compbridge_core.modelling.sizing import Joint, Resized
from compbridge_core.models.girder.analyses import Analysed, Analyser
from compbridge_core.models.girder.checks.effects import GREATEST, LEAST, Effects, LimitState, drawn
from compbridge_core.models.girder.checks.fatigue import butt_welds
from compbridge_core.models.girder.checks.stations import Flange, Stations
from compbridge_core.models.girder.checks.stresses import Stresses
from compbridge_core.models.girder.checks.verdict import all_checks
from compbridge_core.models.girder.costs import WELDED, Bill
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.setup import Girders


def resized(given: GirderInputs, edges: Array, options: Mapping[str, Array], goal: str) -> Resized:
    """`given` is one case, whose zones are the first of the `options`."""
    assert given.zones is not None
    analysed = Effects(Stations(Analyser(Girders.of(given)), edges[None, 1:-1]))
    count, cells = next(iter(options.values())).shape
    zones = np.full((count, cells), np.nan, given.zones.dtype)
    for name, values in {"length": np.diff(edges), **options}.items():
        zones[name] = values
    girders = Girders.of(
        replace(GirderInputs(**take(vars(given), np.zeros(count, int))), zones=zones)
    )
    at = _Stations(Analyser(girders), analysed=analysed.at)
    groups = all_checks(_Effects(at, analysed))
    firsts = np.searchsorted(at.zone[0], np.arange(cells))

    is_unchanged = np.all([each == each[0] for each in options.values()], axis=0)

    def by_cell(shares: Array) -> Array:
        worst = np.maximum.reduceat(np.nan_to_num(shares, nan=1e3), firsts, axis=1)
        # An option changes the neighbours too, but a cell that it leaves alone must not count on that.
        return np.where(is_unchanged, worst[0], worst)

    names = {butt_welds(flange): flange for flange in ("top", "bottom")}
    welds = {names[each.name]: each.utilisation for each in groups["fatigue"] if each.name in names}
    shares = {
        name: np.max(
            [
                each.utilisation * (analysed.at.is_at_splice if each.name in names else 1)
                for each in checks
            ],
            axis=0,
        )
        for name, checks in groups.items()
        if checks and name != "uplift"
    }
    # The deflection changes about as the stiffness does, if every cell changes alike.
    shares["deflection"] = shares["deflection"] * _sound(analysed.at).inertia / _sound(at).inertia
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
    return Resized(
        {f"{name}_utilisation": by_cell(each) for name, each in shares.items()}, prices, joints
    )


def _sound(at: Stations) -> Shape:
    return joined(at.here.steel, at.slab(sagging=True, has_crept=False))


def _per_moment(at: Stations, kind: int) -> Array:
    """In proportion to what a moment on the composite section gives."""
    slab = at.slab(sagging=kind != BARS, has_crept=False)
    whole = joined(at.here.steel, slab)
    return (slab.centroid - whole.centroid) / whole.inertia


@dataclass(frozen=True, kw_only=True)
class _Stations(Stations):
    analysed: Stations

    def spread(self, values: Array) -> Array:
        return np.broadcast_to(values, (len(self.girders), *values.shape[1:]))

    @cached_property
    def x(self) -> Array:
        return self.spread(self.analysed.x)

    @cached_property
    def zone(self) -> Array:
        return self.spread(
            np.searchsorted(self.girders.zones.ends[0, :-1], self.x[0], side="right")[None]
        )

    @cached_property
    def slab_areas(self) -> list[Array]:
        return self.analysed.slab_areas

    def is_welded(self, flange: Flange) -> Array:
        return np.ones((), bool)

    def launched(self, name: str) -> Array:
        return self.spread(self.analysed.launched(name))


@dataclass(frozen=True)
class _Effects(Effects):
    at: _Stations
    analysed: Effects

    def analysis(self, name: LimitState) -> Analysed:
        name = "ultimate" if name in ("gross", "light") else name  # they serve uplift alone
        return Analysed(Analysis(*map(self.at.spread, self.analysed.analysis(name).found)))

    @cached_property
    def analysed_steel(self) -> Shape:
        return self.analysed.analysed_steel

    def as_analysed(self, values: Array) -> Array:
        return self.at.spread(values[:1])

    def analysed_slab(self, sagging: bool) -> Shape:
        return self.analysed.analysed_slab(sagging)

    @cached_property
    def together(self) -> tuple[Array, Array]:
        return self.analysed.together

    @cached_property
    def has_cracked(self) -> Array:
        return self.analysed.has_cracked

    def _scaled(self, kind: int, values: Array) -> Array:
        # Longitudinal shear peaks at ends and changes, where the local section says little about it.
        if kind not in (SLAB_TOP, BARS):
            return self.at.spread(values)
        return values * _per_moment(self.at, kind) / _per_moment(self.analysed.at, kind)

    def worst(self, kind: int, sense: int) -> Array:
        return self._scaled(kind, self.analysed.worst(kind, sense))

    def in_service(self, kind: int, sense: int, name: LimitState = "service") -> Array:
        if kind in (STEEL_BOTTOM, STEEL_TOP):
            moved = self._in_service[(sense == GREATEST) == (kind == STEEL_BOTTOM)]
            return sense * (moved.bottom if kind == STEEL_BOTTOM else moved.top)
        at, old, values = self.at, self.analysed.at, self.analysed.in_service(kind, sense, name)
        if kind != BARS:
            return self._scaled(kind, values)
        stiffening = np.clip(
            values, 0, old.given.kt * old.girders.fct[:, None] / (old.alpha_st * old.here.rho)
        )
        return self._scaled(
            kind, values - stiffening
        ) + stiffening * old.alpha_st * old.here.rho / (at.alpha_st * at.here.rho)

    @cached_property
    def _in_service(self) -> dict[bool, Stresses]:
        """The steel's stresses, by whether the moment is sagging."""
        found, old = {}, self.analysed
        for sagging, sense in ((True, GREATEST), (False, LEAST)):
            sides, depth = ((STEEL_BOTTOM, sense), (STEEL_TOP, -sense)), self.at.plates.depth
            bottom, top = (side * old.in_service(kind, side) for kind, side in sides)
            bare_bottom, bare_top = (
                drawn(old.service, kind, WHILE_BARE, side) for kind, side in sides
            )
            before, after = (
                (each.here.steel, each.slab(sagging=sagging)) for each in (old.at, self.at)
            )
            found[sagging] = Stresses(bottom, top, depth).moved_in_stages(
                Stresses(bare_bottom, bare_top, depth), before, after
            )
        return found

    def lifted(self, envelope: Array, peaks: Array) -> Array:
        first = np.maximum(envelope[:1], 1e-9)
        return envelope * self.analysed.lifted(first, peaks[:1]) / first
