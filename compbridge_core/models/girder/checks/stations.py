"""The places at which a batch of girders is checked, and one girder's section at each."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode import cracks, slab, steel
from compbridge_core.codes.eurocode.effective_width import NEAR_PIER
from compbridge_core.mechanics.plastic import Block, plate_blocks, yielded
from compbridge_core.mechanics.section import Plates, Shape
from compbridge_core.modelling.checks import Check
from compbridge_core.modelling.typed import upright
from compbridge_core.models.girder.along import passed, pick
from compbridge_core.models.girder.analyses import Analyser
from compbridge_core.models.girder.costs import WELDED
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.places import changes, places
from compbridge_core.models.girder.setup import Girders
from compbridge_core.models.girder.zones import Zones

_STEPS = 16  # in each span; peaks between them are interpolated
_CREPT = 3  # about how many times creep softens the slab; it only shares out a buckled web's force


class Flange(NamedTuple):
    name: str
    width: Array
    thickness: Array
    fy: Array
    outstand: Array  # c / t

    @property
    def area(self) -> Array:
        return self.width * self.thickness

    @property
    def sideways_inertia(self) -> Array:
        return self.thickness * self.width**3 / 12


class Plastic(NamedTuple):
    """Design moments (as magnitudes), the height of the whole one's axis, and the slab's force under it."""

    whole: Array
    flanges: Array
    axis: Array
    slab_force: Array


@dataclass(frozen=True)
class Stations:
    """Its arrays are [case, place]."""

    analyser: Analyser
    more_changes: Array | None = None  # to be read on both sides, as [case, change]

    @property
    def girders(self) -> Girders:
        return self.analyser.girders

    @cached_property
    def given(self) -> GirderInputs:
        """With each number as [case, 1]."""
        return upright(self.girders.given)

    @cached_property
    def x(self) -> Array:
        own = changes(self.girders)
        return places(
            self.girders,
            own if self.more_changes is None else np.hstack([own, self.more_changes]),
            steps=_STEPS,
        )

    def check(
        self, name: str, clause: str, unit: str, effect: Array, resistance: Array | float
    ) -> Check:
        return Check(name, clause, unit, self.x, effect, np.asarray(resistance))

    @cached_property
    def zone(self) -> Array:
        return self.girders.zones.number_at(self.x)

    @cached_property
    def here(self) -> Zones:
        return self.girders.zones.numbered(self.zone)

    @property
    def plates(self) -> Plates:
        return self.here.plates

    @cached_property
    def span(self) -> Array:
        """Its number, from 0."""
        return passed(self.girders.supports[:, 1:-1], self.x)

    @cached_property
    def span_length(self) -> Array:
        return pick(self.girders.given.spans, self.span)

    @cached_property
    def tributary(self) -> Array:
        """The length that each place stands for."""
        middles = (self.x[:, 1:] + self.x[:, :-1]) / 2
        return np.diff(np.hstack([self.x[:, :1], middles, self.x[:, -1:]]), axis=1)

    def side_of_pier(self, reach: Array | float) -> Array:
        """-1 or 1 where a pier lies within the share `reach` of the span to the left or the right, else 0."""
        along = (self.x - pick(self.girders.supports, self.span)) / self.span_length
        has_right = self.span < self.girders.given.spans.shape[1] - 1
        return np.where((self.span > 0) & (along < reach), -1, has_right & (1 - along < reach))

    @cached_property
    def pier_side(self) -> Array:
        return self.side_of_pier(NEAR_PIER)

    @cached_property
    def web_fy(self) -> Array:
        return pick(self.girders.zones.strength("web", self.given.fy_by_thickness), self.zone)

    def _flange(self, name: str, width: Array, thickness: Array) -> Flange:
        fy = pick(self.girders.zones.strength(name, self.given.fy_by_thickness), self.zone)
        outstand = steel.outstand(
            width=width, thickness=thickness, web_thickness=self.plates.web_thickness
        )
        return Flange(name, width, thickness, fy, outstand)

    @cached_property
    def bottom(self) -> Flange:
        return self._flange("bottom", self.plates.bottom_width, self.plates.bottom_thickness)

    @cached_property
    def top(self) -> Flange:
        return self._flange("top", self.plates.top_width, self.plates.top_thickness)

    @cached_property
    def is_at_splice(self) -> Array:
        return (np.abs(self.x[..., None] - self.girders.fittings.splices[:, None]) < 2).any(axis=2)

    def is_welded(self, flange: Flange) -> Array:
        """On the two sides of each change of that plate, and of each site splice."""
        changes = np.pad(self.here.changes(WELDED[flange.name]), ((0, 0), (1, 1)))
        return changes[:, 1:] | changes[:, :-1] | self.is_at_splice

    def launched(self, name: str) -> Array:
        """One of the launch's envelopes, factored."""
        values = [
            np.interp(x, each.x, getattr(each, name))
            for x, each in zip(self.x, self.girders.launches, strict=True)
        ]
        return self.given.gamma_G / self.given.girders * np.array(values)

    @cached_property
    def slab_areas(self) -> list[Array]:
        """Effective, while it is sound and where its cracks are open."""
        widths, place = self.analyser.bridges.places, 2 * self.span + self.pier_side
        return [
            pick(widths[..., n], place) * self.given.slab_thickness / self.given.girders
            for n in (0, 1)
        ]

    def slab(self, *, sagging: bool, has_crept: bool = True) -> Shape:
        """In terms of steel: the concrete with its bars, or the bars alone."""
        given = self.given
        share = self.here.rho + sagging * self.girders.Ec[:, None] / given.Es / (
            _CREPT if has_crept else 1
        )
        level = self.plates.depth + given.haunch + given.slab_thickness / 2
        return Shape(share * self.slab_areas[not sagging], level, np.zeros(()))

    @cached_property
    def alpha_st(self) -> Array:
        return cracks.stiffening_ratio(steel=self.here.steel, bars=self.slab(sagging=False))

    @cached_property
    def plastic(self) -> dict[bool, Plastic]:
        """By whether the moment is sagging."""
        return {sagging: self._plastic(sagging, has_slab=True) for sagging in (True, False)}

    @cached_property
    def bare_plastic(self) -> Plastic:
        return self._plastic(True, has_slab=False)

    def _plastic(self, sagging: bool, *, has_slab: bool) -> Plastic:
        given, area = self.given, has_slab * self.slab_areas[not sagging]
        strengths = [each / given.gamma_M0 for each in (self.bottom.fy, self.web_fy, self.top.fy)]
        bottom, web, top = plate_blocks(self.plates, strengths)
        soffit, nothing = top.top + given.haunch, np.zeros(())
        if sagging:
            concrete = slab.PLASTIC_BLOCK * given.fck / given.gamma_C * area
            deck = Block(soffit, soffit + given.slab_thickness, concrete, nothing)
        else:
            middle = soffit + given.slab_thickness / 2
            deck = Block(middle, middle, nothing, self.here.rho * area * given.fsk / given.gamma_S)
        whole, axis = yielded([bottom, web, top, deck], sagging=sagging)
        flanges = yielded([bottom, top, deck], sagging=sagging)[0]
        # Thrust takes its share of the steel (EN 1993-1-5, 5.4(2) and 7.1(4)).
        squash = bottom.pushing + web.pushing + top.pushing
        thrust = given.external_force / given.girders * (given.external_anchorage == "girder")
        left = np.maximum(1 - thrust / squash, 1e-3)
        return Plastic(
            left * whole, left * flanges, axis, np.minimum(deck.pushing + deck.pulling, squash)
        )
