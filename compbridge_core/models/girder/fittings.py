"""The cross-frames, stiffeners and site splices of a batch of girders: their places, sizes and weight."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compbridge_core.arrays import Array, pick
from compbridge_core.mechanics.section import STEEL_DENSITY, STEEL_WEIGHT, Flats
from compbridge_core.models.girder.along import by_group, from_zero, interpolated
from compbridge_core.models.girder.design.code import DesignCode
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.traffic import girder_spacing
from compbridge_core.models.girder.zones import Zones

USUAL_FRAME_SPACING = 8000.0
_BESIDE = np.array([-1.0, 1.0])[:, None, None]


@dataclass(frozen=True)
class Fittings:
    given: GirderInputs
    zones: Zones
    supports: Array
    code: DesignCode

    @cached_property
    def _scale(self) -> tuple[Array, Array, Array, Array]:
        """The zones' edges and how many largest spacings lie before each; that count and the number of
        panels at each support. A span has a whole number of panels.
        """
        spacing = np.nan_to_num(self.zones.frame_spacing, nan=USUAL_FRAME_SPACING)
        edges, counts = self.zones.edges, from_zero(self.zones.lengths / spacing)
        at_supports = interpolated(self.supports, edges, counts)
        panels = np.maximum(np.ceil(np.diff(at_supports, axis=1) - 1e-6), 1)
        return edges, counts, at_supports, from_zero(panels)

    def panels_before(self, x: Array) -> Array:
        """Of places [case, place]. It is whole at a frame."""
        edges, counts, at_supports, panels = self._scale
        return interpolated(interpolated(x, edges, counts), at_supports, panels)

    @property
    def panels(self) -> Array:
        return self._scale[3][:, -1]

    @cached_property
    def frames(self) -> Array:
        """Their places, as [case, frame]. A case with fewer repeats its last."""
        edges, counts, at_supports, panels = self._scale
        numbers = np.tile(np.arange(self.panels.max() + 1), (len(edges), 1))
        return interpolated(interpolated(numbers, panels, at_supports), counts, edges)

    @cached_property
    def stiffeners(self) -> Flats:
        """As [case, zone]."""
        return self.code.stiffeners(self.zones)

    @cached_property
    def bearing_stiffeners(self) -> Flats:
        """As [case, support]."""
        return self.code.bearing_stiffeners(*(self.zones.at(x) for x in self.supports + _BESIDE))

    @cached_property
    def stiffener_counts(self) -> Array:
        """Pairs of flats on all the webs, as [case, zone]. A length with one spacing has whole panels."""
        spacing, lengths = self.zones.stiffener_spacing, self.zones.lengths
        is_plain, count = np.isinf(spacing), lengths.shape[1]
        run = from_zero(spacing[:, 1:] != spacing[:, :-1]).astype(int)
        # Two stiffened lengths share the stiffener between them.
        beside = np.pad(is_plain, ((0, 0), (1, 1))) / 2
        run_length, ends = (
            pick(by_group(np.add, each, run, count), run)
            for each in (lengths, beside[:, 2:] + beside[:, :-2])
        )
        in_run = ~is_plain * (np.ceil(run_length / spacing - 1e-6) + ends)
        return self.given.girders[:, None] * in_run * lengths / run_length

    @cached_property
    def splices(self) -> Array:
        """The places of the site splices, as [case, splice]; minus infinity where a case has fewer.

        Each piece takes an equal share of what its length or its mass allows.
        """
        given, zones = self.given, self.zones
        by_mass = STEEL_DENSITY * zones.steel.area / given.heaviest_piece[:, None]
        taken = from_zero(zones.lengths * np.maximum(1 / given.longest_piece[:, None], by_mass))
        pieces = np.maximum(np.ceil(taken[:, -1:] - 1e-6), 1)
        numbers = np.arange(1, pieces.max())
        return np.where(
            numbers < pieces,
            interpolated(numbers / pieces * taken[:, -1:], taken, zones.edges),
            -np.inf,
        )

    @cached_property
    def frame_counts(self) -> Array:
        """As [case, zone]; zero unless their spacing is given."""
        spread = np.diff(self.panels_before(self._scale[0]), axis=1) * (
            1 + 1 / self.panels[:, None]
        )
        return spread * np.isfinite(self.zones.frame_spacing).any(axis=1, keepdims=True)

    @cached_property
    def frame_weights(self) -> Array:
        """Of one, as [case, zone]: cross-beams, and a post on each web, of one rolled section.

        That is a twelfth of the girders' spacing deep, but at least 300, and has 25 mm² for each mm.
        """
        given, spacing = self.given, girder_spacing(self.given)
        if given.frame_weight is not None:
            return np.broadcast_to(given.frame_weight[:, None], self.zones.lengths.shape)
        beams, posts = (
            (given.girders - 1) * spacing,
            given.girders[:, None] * self.zones.plates.web_height,
        )
        return STEEL_WEIGHT * 25 * np.maximum(spacing / 12, 300)[:, None] * (beams[:, None] + posts)

    @cached_property
    def are_drawn(self) -> Array:
        """Whether the case has any, and no allowance that stands for them."""
        spaced = np.isfinite(self.zones.stiffener_spacing) | np.isfinite(self.zones.frame_spacing)
        return spaced.any(axis=1) & (self.given.steel_allowance == 0)

    @cached_property
    def weight(self) -> Array:
        """In N/mm, spread over each zone, as [case, zone]."""
        zones = self.zones
        if not self.are_drawn.any():
            return np.zeros_like(zones.lengths)
        pairs = np.ones_like(self.supports) * self.given.girders[:, None]
        pairs[:, [0, -1]] *= 2 if self.given.end_posts == "rigid" else 1
        areas = self.stiffener_counts * self.stiffeners.area + by_group(
            np.add,
            pairs * self.bearing_stiffeners.area,
            zones.number_at(self.supports),
            zones.lengths.shape[1],
        )
        whole = (
            STEEL_WEIGHT * areas * zones.plates.web_height + self.frame_counts * self.frame_weights
        )
        return self.are_drawn[:, None] * whole / zones.lengths
