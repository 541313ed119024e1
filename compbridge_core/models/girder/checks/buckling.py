"""Flanges that buckle sideways between the cross-frames, and girders that do so as one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compbridge_core.arrays import Array, count_up_to, pick
from compbridge_core.codes.aashto import buckling as aashto
from compbridge_core.codes.eurocode import buckling, steel
from compbridge_core.mechanics.girder.quantities import LEAST
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.along import by_group, interpolated
from compbridge_core.models.girder.checks.bare_steel import BareSteel
from compbridge_core.models.girder.checks.effects import DesignEffects
from compbridge_core.models.girder.checks.stations import Flange, Stations
from compbridge_core.models.girder.checks.stresses import Stresses
from compbridge_core.models.girder.traffic import girder_spacing

_CLAUSE = "EN 1993-2, 6.3.4.2"


@dataclass(frozen=True)
class Panels:
    """The length between two frames that each station lies in."""

    stations: Stations

    @cached_property
    def number(self) -> Array:
        fittings = self.stations.girders.fittings
        return np.minimum(
            count_up_to(fittings.frames[: len(self.stations.girder), 1:], self.stations.x),
            fittings.panels[:, None].astype(int) - 1,
        )

    @cached_property
    def ends(self) -> list[Array]:
        return [pick(self.stations.girders.fittings.frames, self.number + side) for side in (0, 1)]

    @cached_property
    def _inertias(self) -> dict[str, Array]:
        """Each flange's own or, if less, the mean over its panel, by the energy of a half sine wave."""
        stations = self.stations
        zones = stations.girders.zones
        frames = stations.girders.fittings.frames[: len(stations.girder)]
        lengths = np.maximum(np.diff(frames, axis=1), 1e-9)[..., None]
        along = np.clip((zones.ends[: len(frames), None] - frames[:, :-1, None]) / lengths, 0, 1)
        weights = np.diff(along - np.sin(2 * np.pi * along) / (2 * np.pi), prepend=0)
        inertias = {}
        for flange in (stations.bottom, stations.top):
            width = getattr(zones.plates, f"{flange.name}_width")
            thickness = getattr(zones.plates, f"{flange.name}_thickness")
            flexibility = np.einsum(
                "cpz,cz->cp", stations.spread(weights), 12 / (thickness * width**3)
            )
            inertias[flange.name] = np.minimum(
                flange.sideways_inertia, 1 / pick(flexibility, self.number)
            )
        return inertias

    def strut(
        self, name: str, flange: Flange, stresses: Stresses, moments: Array | None = None
    ) -> Check:
        """Under an even force or, with the hogging `moments`, one that falls along the panel."""
        stations, (start, end) = self.stations, self.ends
        level = (
            flange.thickness / 2
            if flange is stations.bottom
            else stations.plates.depth - flange.thickness / 2
        )
        stress, gradient = -stresses.at(level), np.ones(())
        if moments is not None:
            left, right = (interpolated(x, stations.x, moments) for x in (start, end))
            peak = np.maximum(np.maximum(left, right), 1e-9)
            # The formula is for a moment that is greatest at a frame, and no thrust.
            inside = pick(
                by_group(np.maximum, moments, self.number, self.number.max() + 1), self.number
            )
            falls = (inside <= 1.01 * peak) & (stations.given.external_force == 0)
            gradient = buckling.gradient_factor(
                end_ratio=np.where(falls, np.minimum(left, right) / peak, 1)
            )
            reach = buckling.AT_BUCKLING_LENGTH * (end - start) / np.sqrt(gradient)
            there = interpolated(
                np.where(left > right, start + reach, end - reach), stations.x, moments
            )
            # The place that is nearest to the worse frame stands for that point, on either side of it.
            stands_in = (
                falls & (moments >= np.minimum(there, inside)) & (np.minimum(there, moments) > 0)
            )
            stress = stress * np.where(stands_in, np.minimum(there / moments, 2), 1)
        area = buckling.strut_area(
            flange_area=flange.area,
            web_thickness=stations.plates.web_thickness,
            compressed_height=stresses.compressed_web(stations.plates),
        )
        critical = buckling.critical_force(
            rigidity=stations.given.Es * self._inertias[flange.name],
            spacing=end - start,
            frame_stiffness=stations.given.frame_stiffness,
            gradient=gradient,
        )
        limit = buckling.buckling_stress(
            area=area, critical=critical, fy=flange.fy, thickness=flange.thickness
        )
        # For buckling, a low stress does not make a slender outstand effective (EN 1993-1-1, 5.5.2(10)).
        limit *= steel.effective_outstand(slenderness=flange.outstand, fy=flange.fy)
        return stations.check(name, _CLAUSE, "MPa", stress, limit / stations.given.gamma_M1)


def at_piers(effects: DesignEffects, panels: Panels) -> list[Check]:
    hogging = effects.uls.moment.worst(LEAST)
    return [
        panels.strut(
            "bottom flange's buckling", effects.stations.bottom, effects.stresses[False], hogging
        )
    ]


def while_bare(bare: BareSteel, panels: Panels) -> list[Check]:
    stations, checks = bare.stations, []
    for phase in bare.phases:
        # A support that passes under the girder may stand anywhere in a panel.
        hogging = phase.moments[False] if phase is bare.casting else None
        checks += [
            panels.strut(
                f"top flange's buckling, {phase.name}", stations.top, phase.stresses[True]
            ),
            panels.strut(
                f"bottom flange's buckling, {phase.name}",
                stations.bottom,
                phase.stresses[False],
                hogging,
            ),
        ]
    return (
        checks
        if stations.given.plan_bracing
        else [*checks, _as_one(stations, bare.casting.moments[True])]
    )


def _as_one(stations: Stations, sagging: Array) -> Check:
    """Each span has its mean section where it sags."""
    given, steel, count = stations.given, stations.here.steel, stations.girders.given.spans.shape[1]
    sideways = aashto.effective_sideways_inertia(
        compressed=stations.top.sideways_inertia,
        pulled=stations.bottom.sideways_inertia,
        to_compressed=stations.plates.depth - stations.top.thickness / 2 - steel.centroid,
        to_pulled=steel.centroid - stations.bottom.thickness / 2,
    )
    weights = stations.tributary * (np.maximum(sagging, 0) + 1e-9)

    def mean(values: Array) -> Array:
        total, weight = (
            by_group(np.add, each, stations.span, count) for each in (weights * values, weights)
        )
        return pick(total / weight, stations.span)

    limit = aashto.system_moment(
        span=stations.span_length,
        width=np.maximum(given.girders - 1, 1) * girder_spacing(given),
        Es=given.Es,
        inertia=mean(steel.inertia),
        sideways_inertia=mean(sideways),
        is_continuous=count > 1,
    )
    name, clause = "buckling of the girders as one, casting", "AASHTO LRFD, 6.10.3.4.2"
    return stations.check(
        name, clause, "N*mm", (given.girders > 1) * sagging, limit / given.girders
    )
