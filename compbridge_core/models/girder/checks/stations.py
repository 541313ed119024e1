"""The stations at which a batch of girders is checked, and one girder's section at each."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array, count_up_to, pick
from compbridge_core.codes.eurocode import cracks, slab, steel
from compbridge_core.mechanics.beam.mesh import on_parent
from compbridge_core.mechanics.girder.structure import Girder
from compbridge_core.mechanics.plastic import Block, plate_blocks, yielded
from compbridge_core.mechanics.section import Plates, Shape
from compbridge_core.modelling.checks import Check
from compbridge_core.modelling.typed import upright
from compbridge_core.models.girder.costs import WELDED
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.segments import middles, regions
from compbridge_core.models.girder.setup import Girders
from compbridge_core.models.girder.zones import Zones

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
    """Its arrays are [case, station].

    The `girders` may be options for the sections of one that was `analysed`. They then share its mesh
    and its forces.
    """

    girders: Girders
    girder: Girder
    analysed: Girders | None = None

    def spread(self, values: Array) -> Array:
        """Of the analysed girder, for each of its options."""
        return np.broadcast_to(values, (len(self.girders), *values.shape[1:]))

    def as_analysed(self, values: Array) -> Array:
        """Of a quantity that no one station decides: each option has that of the first."""
        return values if self.analysed is None else self.spread(values[:1])

    @cached_property
    def given(self) -> GirderInputs:
        """With each number as [case, 1]."""
        return upright(self.girders.given)

    @cached_property
    def x(self) -> Array:
        return self.spread(self.girder.positions)

    def with_peaks(self, values: Array) -> Array:
        """With any peak of a smooth curve between two stations given to the higher of them."""
        if self.analysed is not None:  # their segments are too short for a curve
            return values
        return on_parent(self.girder.mesh, values, values.shape[1], with_peaks=True)

    def at_crossings(self, margin: Array, values: Array) -> Array:
        """The `values` where a `margin` passes zero between two stations, given to its positive side.

        Both are taken as straight between stations. The result is zero at every other station.
        """
        is_positive = margin > 0
        is_crossed = (is_positive[:, 1:] != is_positive[:, :-1]) & (np.diff(self.girder.mesh.x) > 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            share = margin[:, :-1] / (margin[:, :-1] - margin[:, 1:])
            crossing = np.where(is_crossed, values[:, :-1] + share * np.diff(values), 0.0)
        beside = np.pad(crossing, ((0, 0), (1, 1)))
        return is_positive * np.maximum(beside[:, 1:], beside[:, :-1])

    def of_segments(self, values: Array) -> Array:
        return self.spread(self.girder.at_stations(values))

    def check(
        self, name: str, clause: str, unit: str, effect: Array, resistance: Array | float
    ) -> Check:
        return Check(name, clause, unit, self.x, effect, np.asarray(resistance))

    @cached_property
    def zone(self) -> Array:
        ends = self.girders.zones.ends[: len(self.girder), :-1]
        return self.of_segments(count_up_to(ends, middles(self.girder.segments)))

    @cached_property
    def here(self) -> Zones:
        return self.girders.zones.numbered(self.zone)

    @property
    def plates(self) -> Plates:
        return self.here.plates

    @cached_property
    def span(self) -> Array:
        """Its number, from 0."""
        return self.of_segments(self.girder.segments["span"])

    @cached_property
    def span_length(self) -> Array:
        return pick(self.girders.given.spans, self.span)

    @cached_property
    def tributary(self) -> Array:
        """The length that each station stands for."""
        middles = (self.x[:, 1:] + self.x[:, :-1]) / 2
        return np.diff(np.hstack([self.x[:, :1], middles, self.x[:, -1:]]), axis=1)

    @cached_property
    def pier_side(self) -> Array:
        """−1 or 1 near a pier to the left or the right, else 0."""
        return self.of_segments(regions(self.girder)) - 2 * self.span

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
        splices = (self.analysed or self.girders).fittings.splices
        distances = np.abs(self.girder.mesh.x[:, None] - splices[..., None])
        is_nearest = distances == distances.min(axis=2, keepdims=True)
        return (is_nearest & np.isfinite(distances)).any(axis=1)

    def is_welded(self, flange: Flange) -> Array:
        """Beside each change of that plate and each site splice. An option may be welded anywhere."""
        if self.analysed is not None:
            return np.ones((), bool)
        changes = np.pad(self.here.changes(WELDED[flange.name]), ((0, 0), (1, 1)))
        return changes[:, 1:] | changes[:, :-1] | self.is_at_splice

    def launched(self, name: str) -> Array:
        """One of the launch's envelopes, factored. Each station has the worst of the points nearest to it."""
        values = []
        for x, launch in zip(
            self.girder.positions, (self.analysed or self.girders).launches, strict=True
        ):
            curve = getattr(launch, name)
            worst = np.abs(np.interp(x, launch.x, curve))
            np.maximum.at(worst, np.searchsorted((x[1:] + x[:-1]) / 2, launch.x), np.abs(curve))
            values.append(np.copysign(worst, curve.sum()))
        return self.given.gamma_G / self.given.girders * np.array(values)

    @cached_property
    def slab_areas(self) -> list[Array]:
        """Effective, while it is uncracked and where its cracks are open."""
        per_width = self.given.slab_thickness / self.given.girders
        segments = self.girder.segments
        return [
            per_width * self.of_segments(segments[name]) for name in ("slab_width", "open_width")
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
