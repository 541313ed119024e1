"""The design effects at each station: all that the checks read of the analyses."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder.quantities import GREATEST, LEAST
from compbridge_core.mechanics.girder.results import Bounds, Concurrent
from compbridge_core.mechanics.section import Shape
from compbridge_core.models.girder.checks.stations import Stations
from compbridge_core.models.girder.checks.stresses import Stresses

_NOT_READ = Bounds({})


class Envelopes(NamedTuple):
    """Of one combination, as [case, station]. Forces are those of one girder."""

    moment: Bounds = _NOT_READ
    shear: Bounds = _NOT_READ
    shear_flow: Bounds = _NOT_READ
    steel_top: Bounds = _NOT_READ
    steel_bottom: Bounds = _NOT_READ
    slab_top: Bounds = _NOT_READ
    slab_bottom: Bounds = _NOT_READ
    rebar: Bounds = _NOT_READ

    def steel(self, depth: Array, *, sagging: bool) -> Stresses:
        """The worst stresses of both flanges under a moment of one sense."""
        if sagging:
            return Stresses(self.steel_bottom.max, self.steel_top.min, depth)
        return Stresses(self.steel_bottom.min, self.steel_top.max, depth)


class LeastReactions(NamedTuple):
    """Of the whole deck at the ULS, as [case, support]."""

    service: Array
    casting: Array


@dataclass(frozen=True, kw_only=True)
class DesignEffects:
    """Its arrays are [case, station]. Mappings are by whether the moment is sagging."""

    stations: Stations
    uls: Envelopes
    non_composite: Envelopes  # at the ULS, before the slab has hardened there
    concurrent: Concurrent  # at the ULS, as [pair, case, station]
    analysed_steel: Shape  # the sections that the stresses at the ULS were found on
    analysed_slab: Mapping[bool, Shape]
    characteristic: Envelopes
    quasi_permanent: Envelopes
    fatigue: Envelopes  # of the fatigue vehicle alone
    slab_at_rest: Array  # the greater stress at its top, of those at t1 and at t
    excess: Array  # the most by which the slab passes its tensile strength
    deflection: Array  # under traffic and temperature
    reactions: LeastReactions | None = None

    @cached_property
    def has_cracked(self) -> Array:
        return self.excess > 0

    def while_bare(self, *, sagging: bool) -> Stresses:
        """At the ULS, on `analysed_steel`."""
        return self.non_composite.steel(self.stations.plates.depth, sagging=sagging)

    @cached_property
    def stresses(self) -> dict[bool, Stresses]:
        """At the ULS, on each station's own effective section."""
        return {sagging: self._stresses(sagging) for sagging in (True, False)}

    def _stresses(self, sagging: bool) -> Stresses:
        stations = self.stations
        whole = self.uls.steel(stations.plates.depth, sagging=sagging)
        bare = self.while_bare(sagging=sagging)
        analysed = (self.analysed_steel, self.analysed_slab[sagging])
        slab = stations.slab(sagging=sagging)
        gross = stations.here.steel
        on_gross = whole.moved_in_stages(bare, analysed, (gross, slab))
        effective = on_gross.effective_steel(stations.plates, gross, stations.web_fy)
        on_effective = whole.moved_in_stages(bare, analysed, (effective, slab))
        return on_effective._replace(lost=gross.area - effective.area)


SENSE_OF = {True: GREATEST, False: LEAST}  # of the moment, by whether it is sagging
