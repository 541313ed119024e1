"""What acts on the steel before the slab helps it, at the ultimate state."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode.combinations import CONSTRUCTION
from compbridge_core.mechanics.bare_beam import under_each_span
from compbridge_core.mechanics.girder.quantities import SENSES
from compbridge_core.mechanics.section import CONCRETE_WEIGHT
from compbridge_core.models.girder.checks.effects import SENSE_OF, DesignEffects
from compbridge_core.models.girder.checks.stations import Stations
from compbridge_core.models.girder.checks.stresses import Stresses, of_moment


class Phase(NamedTuple):
    """The envelopes of casting or of launching. The dicts are by whether the moment is sagging."""

    name: str
    moments: dict[bool, Array]  # as magnitudes
    shear: Array
    stresses: dict[bool, Stresses]  # on the effective section


@dataclass(frozen=True)
class BareSteel:
    effects: DesignEffects

    @property
    def stations(self) -> Stations:
        return self.effects.stations

    @cached_property
    def phases(self) -> list[Phase]:
        return [self.casting, self._launching()] if self.stations.given.launched else [self.casting]

    def effective(self, gross: Stresses) -> Stresses:
        whole = self.stations.here.steel
        left = gross.effective_steel(self.stations.plates, whole, self.stations.web_fy)
        return gross.moved(whole, left)._replace(lost=whole.area - left.area)

    def _added(self, of_spans: Array, sense: int) -> Array:
        """To the analysis's stages: the construction load, and what spans that are left dry would help."""
        given, girders = self.stations.given, self.stations.girders
        if given.propped:
            return np.zeros_like(self.stations.x)
        load = CONSTRUCTION * given.construction_load * given.slab_width / given.girders
        adverse, helping = (np.maximum(each * of_spans, 0).sum(axis=2) for each in (sense, -sense))
        if given.casting != "at_once":
            return load * adverse
        if given.wet_spans == "all":
            return load * np.maximum(adverse - helping, 0)
        area = (girders.concrete_area * girders.zones.lengths).sum(axis=1) / girders.length
        slab = given.gamma_G * CONCRETE_WEIGHT * area[:, None] / given.girders
        # The stages have the slab on no span and on all of them.
        return load * adverse + slab * np.minimum(adverse, helping)

    @cached_property
    def casting(self) -> Phase:
        stations, effects = self.stations, self.effects
        unit_moments, unit_shears, _ = under_each_span(
            supports=stations.girder.supports,
            x=stations.girder.positions,
            inertia=stations.here.steel.inertia[: len(stations.girder)],
        )

        bare = effects.non_composite
        moments, stresses = {}, {}
        for sagging, sense in SENSE_OF.items():
            stages = bare.moment.worst(sense)
            moments[sagging] = stations.with_peaks(stages + self._added(unit_moments, sense))
            added = of_moment(
                sense * (moments[sagging] - stages), stations.here.steel, stations.plates.depth
            )
            gross = effects.while_bare(sagging=sagging).moved(
                effects.analysed_steel, stations.here.steel
            )
            stresses[sagging] = self.effective(gross.plus(added))
        shears = [bare.shear.worst(sense) + self._added(unit_shears, sense) for sense in SENSES]
        return Phase("casting", moments, np.maximum(*shears), stresses)

    def _launching(self) -> Phase:
        stations, moments = (
            self.stations,
            {True: self.stations.launched("sagging"), False: self.stations.launched("hogging")},
        )
        stresses = {
            sagging: self.effective(of_moment(each, stations.here.steel, stations.plates.depth))
            for sagging, each in moments.items()
        }
        return Phase(
            "launching",
            {key: np.abs(x) for key, x in moments.items()},
            self.stations.launched("shear"),
            stresses,
        )
