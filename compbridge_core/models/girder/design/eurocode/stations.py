"""The stations at which a batch of girders is checked, and one girder's section at each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from compbridge_core.arrays import Array, count_up_to, pick
from compbridge_core.codes.effective_width import equivalent_lengths
from compbridge_core.codes.eurocode import cracks, steel
from compbridge_core.codes.eurocode.effective_width import concrete_outstand
from compbridge_core.mechanics.beam.mesh import on_parent
from compbridge_core.mechanics.girder.structure import Girder
from compbridge_core.mechanics.section import Plates, Shape, joined
from compbridge_core.modelling.checks import Check
from compbridge_core.modelling.typed import upright
from compbridge_core.models.girder.design.eurocode.symbols import (
    named_inputs,
    named_shape,
    named_zones,
)
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.inputs.structure import WELDED
from compbridge_core.models.girder.lines import cantilever
from compbridge_core.models.girder.segments import middles, regions
from compbridge_core.models.girder.setup import Girders
from compbridge_core.models.girder.traffic import girder_spacing
from compbridge_core.models.girder.zones import Zones
from compbridge_core.models.glossary import either
from compbridge_core.steps import is_recording, known, step

_CREPT = 3  # about how many times creep softens the slab; it only shares out a buckled web's force


class Flange(NamedTuple):
    name: str
    width: Array
    thickness: Array
    fy: Array
    outstand: Array  # c / t

    @property
    def subscript(self) -> str:
        return f"{self.name[0]}f"

    @property
    def area(self) -> Array:
        return step(
            f"A_{self.subscript}",
            self.width * self.thickness,
            f"Area of the {self.name} flange",
            "mm2",
        )

    @property
    def lateral_inertia(self) -> Array:
        return step(
            f"I_{self.subscript}",
            self.thickness * self.width**3 / 12,
            f"Lateral second moment of area of the {self.name} flange",
            "mm4",
        )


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
        if len(values) == len(self.girders):
            return values
        return np.broadcast_to(values, (len(self.girders), *values.shape[1:]))

    def as_analysed(self, values: Array) -> Array:
        """Of a quantity that no one station decides: each option has that of the first."""
        return values if self.analysed is None else self.spread(values[:1])

    @cached_property
    def given(self) -> GirderInputs:
        """With each number as [case, 1]."""
        given = upright(self.girders.given)
        return named_inputs(given) if is_recording() else given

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

    def raised(self, symbol: str, local: Array, peaks: Array, unit: str) -> Array:
        """The `peaks`, which the working shows as the `local` values and what lies between stations."""
        if not is_recording():
            return peaks
        gain = known("δ", peaks - local, "From a peak between this station and the next", unit)
        return step(
            symbol, np.where(gain > 0, local + gain, local), "The greatest value near here", unit
        )

    def check(
        self,
        name: str,
        title: str,
        clause: str,
        unit: str,
        effect: Array,
        resistance: Array | float,
        *,
        applies: Array | bool = True,
        context: Callable[[], Sequence[Array]] = tuple,
    ) -> Check:
        if isinstance(resistance, float):
            resistance = known("limit", np.asarray(resistance), "Its limit")
        return Check(
            name,
            title,
            clause,
            unit,
            self.x,
            effect,
            resistance,
            applies,
            context,
            self.girders.name,
        )

    def deck_check(self, *arguments: Any, **options: Any) -> Check:
        """A `check` that is the same for all the girders."""
        return replace(self.check(*arguments, **options), girder="")

    @cached_property
    def zone(self) -> Array:
        ends = self.girders.zones.ends[: len(self.girder), :-1]
        return self.of_segments(count_up_to(ends, middles(self.girder.segments)))

    @cached_property
    def here(self) -> Zones:
        zones = self.girders.zones.numbered(self.zone)
        return named_zones(zones) if is_recording() else zones

    @cached_property
    def steel(self) -> Shape:
        return named_shape(self.here.steel, "a", "the steel")

    @cached_property
    def Ec(self) -> Array:
        return known("E_cm", self.girders.Ec[:, None], "Short-term modulus of the concrete", "MPa")

    @cached_property
    def fct(self) -> Array:
        return known(
            "f_ctm", self.girders.fct[:, None], "Mean tensile strength of the concrete", "MPa"
        )

    @property
    def plates(self) -> Plates:
        return self.here.plates

    @cached_property
    def span(self) -> Array:
        """Its number, from 0."""
        return self.of_segments(self.girder.segments["span"])

    @cached_property
    def span_length(self) -> Array:
        return known("L", pick(self.girders.given.spans, self.span), "Span", "mm")

    @cached_property
    def to_end(self) -> Array:
        """The distance from the nearer end of the bridge."""
        return np.minimum(self.x, self.x[:, -1:] - self.x)

    @cached_property
    def tributary(self) -> Array:
        """The length that each station stands for."""
        middles = (self.x[:, 1:] + self.x[:, :-1]) / 2
        return np.diff(np.hstack([self.x[:, :1], middles, self.x[:, -1:]]), axis=1)

    @cached_property
    def pier_side(self) -> Array:
        """−1 or 1 near a pier to the left or the right, else 0."""
        return self.of_segments(regions(self.girder)) - 2 * self.span

    def _strength(self, plate: str, symbol: str) -> Array:
        fy = pick(self.girders.code.strength(self.girders.zones, plate), self.zone)
        meaning = (
            f"Yield strength of the {plate}{'' if plate == 'web' else ' flange'}, for its thickness"
        )
        return known(symbol, fy, meaning, "MPa", "EN 1993-1-1, 3.2.1")

    @cached_property
    def web_fy(self) -> Array:
        return self._strength("web", "f_yw")

    def _flange(self, name: str, width: Array, thickness: Array) -> Flange:
        fy = self._strength(name, f"f_y,{name[0]}f")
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

    def launched(self, name: str, symbol: str, meaning: str, unit: str) -> Array:
        """One of the launch's envelopes, factored. Each station has the worst of the points nearest to it."""
        values = []
        for x, launch in zip(
            self.girder.positions, (self.analysed or self.girders).launches, strict=True
        ):
            curve = getattr(launch, name)
            worst = np.abs(np.interp(x, launch.x, curve))
            np.maximum.at(worst, np.searchsorted((x[1:] + x[:-1]) / 2, launch.x), np.abs(curve))
            values.append(np.copysign(worst, curve.sum()))
        given = self.given
        effect = known(f"{symbol[0]}_k", np.array(values), f"{meaning}, for all the girders", unit)
        gamma = either(given.gamma_G_steel, given.gamma_G)
        if given.steel_load.any():  # the launch does not tell the two weights apart
            greater = np.where(given.steel_load > 0, np.maximum(gamma, given.gamma_G), gamma)
            gamma = known("γ_launch", greater, "The greater factor of the launched weights")
        return step(symbol, gamma * effect / given.girders, "Its design value for one girder", unit)

    def slab_width(self, *, is_open: bool) -> Array:
        """The effective width for one girder, of the uncracked slab or where its cracks are open."""
        given = self.given
        meaning = "Effective width for one girder"
        if not (is_recording() and given.shear_lag == "ec4"):
            widths = self.of_segments(
                self.girder.segments["open_width" if is_open else "slab_width"]
            )
            return known(
                "b_eff", widths / given.girders, f"{meaning}, by the rule {given.shear_lag}", "mm"
            )
        clause = "EN 1994-2, 5.4.1.2"
        lengths = pick(
            equivalent_lengths("ec4", self.girders.given.spans),
            self.of_segments(regions(self.girder)),
        )
        length = known("L_e", lengths, "Equivalent span", "mm", f"{clause}, Figure 5.1")
        spacing = known("s", girder_spacing(given), "Distance between the webs", "mm")
        half = step("b_2", spacing / 2, "Half a bay", "mm")
        inner = concrete_outstand(outstand=half, length=length)
        line = self.girders.line
        if line and not line.is_outer:
            return step("b_eff", 2 * inner, meaning, "mm", clause)
        outside = known("b_1", cantilever(self.girders.deck.given)[:, None], "Cantilever", "mm")
        outer = concrete_outstand(outstand=outside, length=length)
        return step(
            "b_eff",
            outer + inner if line else 2 * (outer + (given.girders - 1) * inner) / given.girders,
            meaning,
            "mm",
            clause,
        )

    def slab_area(self, *, is_open: bool) -> Array:
        width = self.slab_width(is_open=is_open)
        return step("A_c", width * self.given.slab_thickness, "Effective area of the slab", "mm2")

    @cached_property
    def slab_level(self) -> Array:
        given = self.given
        return step(
            "z_s",
            self.plates.depth + given.haunch + given.slab_thickness / 2,
            "Height of mid-slab",
            "mm",
        )

    @cached_property
    def height(self) -> Array:
        given = self.given
        return step(
            "h", self.plates.depth + given.haunch + given.slab_thickness, "Whole depth", "mm"
        )

    @cached_property
    def modular_ratio(self) -> Array:
        return step("n_0", self.given.Es / self.Ec, "Short-term modular ratio")

    @cached_property
    def rebar(self) -> Shape:
        area = step(
            "A_s", self.here.rho * self.slab_area(is_open=True), "Area of the reinforcement", "mm2"
        )
        return Shape(area, self.slab_level, np.zeros(()))

    @cached_property
    def short_term_slab(self) -> Shape:
        """In terms of steel, with its reinforcement."""
        area = step(
            "A_c,0",
            self.slab_area(is_open=False) * (1 / self.modular_ratio + self.here.rho),
            "Area of the slab in terms of steel",
            "mm2",
        )
        return Shape(area, self.slab_level, np.zeros(()))

    def slab(self, *, sagging: bool) -> Shape:
        """In terms of steel: the concrete after creep with its reinforcement, or the reinforcement alone."""
        return self._crept_slab if sagging else self.rebar

    @cached_property
    def _crept_slab(self) -> Shape:
        share = 1 / (_CREPT * self.modular_ratio) + self.here.rho
        return Shape(share * self.slab_area(is_open=False), self.slab_level, np.zeros(()))

    def _composite(self, slab: Shape, subscript: str, words: str) -> Shape:
        if not is_recording():
            return joined(self.steel, slab)
        steel = self.steel
        area = step(f"A_{subscript}", steel.area + slab.area, f"Area of {words}", "mm2")
        lever = step("a_s", slab.centroid - steel.centroid, "Lever of the slab", "mm")
        return Shape(
            area,
            step(
                f"z_{subscript}",
                steel.centroid + slab.area * lever / area,
                "Height of its centroid",
                "mm",
            ),
            step(
                f"I_{subscript}",
                steel.inertia + steel.area * slab.area / area * lever**2,
                "Its second moment of area",
                "mm4",
            ),
        )

    @cached_property
    def uncracked(self) -> Shape:
        """The short-term composite section, without the slab's own stiffness."""
        return self._composite(self.short_term_slab, "1", "the uncracked short-term section")

    @cached_property
    def cracked(self) -> Shape:
        return self._composite(self.rebar, "2", "the cracked section")

    @cached_property
    def flow_per_shear(self) -> Array:
        """S / I of the uncracked section."""
        slab = self.short_term_slab
        own = step(
            "I_c,0",
            self.slab_area(is_open=False) / self.modular_ratio * self.given.slab_thickness**2 / 12,
            "The slab's own second moment of area, in terms of steel",
            "mm4",
        )
        return step(
            "S_I",
            slab.area * (slab.centroid - self.uncracked.centroid) / (self.uncracked.inertia + own),
            "First moment of the slab, over the section's second moment",
            "1/mm",
        )

    @cached_property
    def alpha_st(self) -> Array:
        return cracks.stiffening_ratio(steel=self.steel, cracked=self.cracked)
