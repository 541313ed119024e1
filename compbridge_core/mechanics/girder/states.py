"""A girder with its cracks open in some zones, and the effects of actions and traffic on it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.beam import supports
from compbridge_core.mechanics.beam.influence import read_traffic
from compbridge_core.mechanics.beam.mesh import Mesh, balanced, interpolated, on_parent, refined
from compbridge_core.mechanics.beam.spans import read_action
from compbridge_core.mechanics.beam.supports import CONDITIONS
from compbridge_core.mechanics.girder.actions import Action
from compbridge_core.mechanics.girder.load_cases import Vehicles, free_deflection
from compbridge_core.mechanics.girder.quantities import (
    FLOWS,
    Place,
    Quantity,
    place_of,
    readings_of,
)
from compbridge_core.mechanics.girder.structure import (
    Girder,
    Points,
    at_every_station,
    beside_supports,
)

_LOCAL = {*FLOWS, Quantity.SLIP, Quantity.SLAB_BOTTOM}


class Solution(NamedTuple):
    """Of one action: see `solve_action`."""

    flexibility: Array
    forces: Array
    ends: Array


class TrafficEffect(NamedTuple):
    """On one quantity."""

    cancelled: Array  # [case, point]: what a unit distributed load gains on parts of spans
    extremes: Array  # [case, choice, least or greatest, point]: of the vehicles


@dataclass(frozen=True, eq=False)
class State:
    """It solves each action once, and reads each quantity once."""

    girder: Girder
    mesh: Mesh  # the girder's own, with the tips of the open zones
    edges: Array | None = None  # of the open zones: see `refined`
    locked_stress: Array | None = (
        None  # [case, mean or gradient, station], which open cracks release
    )
    # The state whose pier moments this one takes, though they leave kinks in it.
    moments_of: "State | None" = None
    # Whether the reinforcement is read right at a change of section, where a crack may lie.
    at_changes: bool = False
    _solutions: dict[Action, Solution] = field(default_factory=dict)
    _effects: dict[tuple[Action, Quantity], Array] = field(default_factory=dict)
    _lines: dict[tuple[Action, int], tuple[Mesh, Array]] = field(default_factory=dict)
    _traffic: dict[tuple[int, Quantity], TrafficEffect] = field(default_factory=dict)

    def solution(self, action: Action) -> Solution:
        if action not in self._solutions:
            cases, count = self.girder.supports.shape
            patterns = min(action.parts, supports.MOST_PATTERNS)
            solution = Solution(
                np.empty((cases, count - 1, 4, 5)),
                np.zeros((cases, count, 2, action.parts)),
                np.empty((cases, count - 1, CONDITIONS, patterns)),
            )
            if self.moments_of is not None:
                solution.forces[:] = self.moments_of.solution(action).forces
            keeps_moments = self.moments_of is not None
            supports.solve_action(
                self._coarse, action.sections, self._held, action.lowering, keeps_moments, *solution
            )
            self._solutions[action] = solution
        return self._solutions[action]

    def effects(self, action: Action, quantities: Iterable[Quantity]) -> dict[Quantity, Array]:
        """Of an action, each as [case, pattern, point]."""
        quantities = tuple(quantities)
        missing = [each for each in quantities if (action, each) not in self._effects]
        for place, some in _by_place(missing).items():
            effects = self._read(action, self.solution(action).ends, some, self._points(place))
            for number, quantity in enumerate(some):
                if place is Place.SUPPORTS:
                    effects[:, number] += action.load.field(quantity)[:, None]
                if quantity is Quantity.DEFLECTION and action.load.field("curvature").any():
                    curvature = action.load.field("curvature")
                    free = free_deflection(self.girder.segments, curvature, self.mesh.x)
                    effects[:, number] += free[:, None]
                self._effects[action, quantity] = effects[:, number]
        return {quantity: self._effects[action, quantity] for quantity in quantities}

    def span_responses(self, action: Action, quantities: tuple[Quantity, ...]) -> Array:
        """Of the simple spans, to each unit end force and to the load: [case, quantity, 5, station]."""
        return self._read(
            action, _unit_ends(self.girder.supports.shape, 5), quantities, self._stations
        )

    def traffic(
        self, short_term: Action, vehicles: Vehicles, quantities: Iterable[Quantity]
    ) -> dict[Quantity, TrafficEffect]:
        """The worst of traffic, on the sections of the action `short_term`."""
        quantities = tuple(quantities)
        missing = [each for each in quantities if (id(vehicles), each) not in self._traffic]
        for place, some in _by_place(missing).items():
            points = self._points(place, for_axles=bool(vehicles.choices))
            mesh = points.mesh
            cases, count, _ = points.stations.shape
            cancelled = np.zeros((cases, len(some), count))
            extremes = np.empty((cases, len(vehicles.choices), 2, len(some), count))
            # Only lines that follow the slip closely change their sign within the next span.
            neighbours = int(not _LOCAL.isdisjoint(some))
            if place is not Place.SUPPORTS or vehicles.choices:
                lines = self._support_lines(short_term, mesh)
                if place is Place.SUPPORTS:  # the axles that govern there stand between stations
                    lines = balanced(mesh, lines)
                read_traffic(
                    mesh, short_term.sections, short_term.fibres, lines, readings_of(some), points.stations,
                    self.at_changes, vehicles.vehicles, vehicles.axles, neighbours, cancelled, extremes,
                )  # fmt: skip
            if points.lengths is not None:
                cancelled /= points.lengths[:, None]
                extremes /= points.lengths[:, None, None, None]
            for number, quantity in enumerate(some):
                effect = TrafficEffect(cancelled[:, number], extremes[:, :, :, number])
                self._traffic[id(vehicles), quantity] = effect
        return {quantity: self._traffic[id(vehicles), quantity] for quantity in quantities}

    def from_girder(self, values: Array) -> Array:
        """Smooth values [case, row, station] of the girder's mesh, at this state's stations."""
        if self.mesh is self.girder.mesh:
            return values
        return interpolated(self.girder.mesh, values, self.mesh)

    def to_girder(self, values: Array, *, with_peaks: bool) -> Array:
        """Values [case, ..., station] of this state, at the girder's stations: see `on_parent`."""
        return on_parent(self.mesh, values, self.girder.mesh.x.shape[1], with_peaks=with_peaks)

    @property
    def is_open(self) -> Array:
        """Whether the cracks are, at each station."""
        return self.mesh.section % 2 == 1

    @cached_property
    def _coarse(self) -> Mesh:
        """The fewest elements that are exact."""
        if self.locked_stress is not None:
            return self.mesh
        if self.edges is None:
            return self.girder.coarse
        return refined(self.girder.coarse, self.edges[:, :0], 0.0, self.edges)

    @cached_property
    def _held(self) -> Array:
        if self.locked_stress is None:
            return np.zeros((len(self.girder), 2, self.mesh.x.shape[1]))
        return self.from_girder(self.locked_stress)

    @cached_property
    def _stations(self) -> Points:
        return at_every_station(self.mesh)

    @cached_property
    def _supports(self) -> Points:
        return beside_supports(self.mesh)

    def _points(self, place: Place, *, for_axles: bool = False) -> Points:
        if place is Place.WINDOWS:  # only the uncracked girder is read there
            return self.girder.windows(for_axles=for_axles)
        if place is Place.ENDS:
            return self.girder.ends_on(self.girder.windows(for_axles=for_axles).mesh)
        return self._supports if place is Place.SUPPORTS else self._stations

    def _read(
        self, action: Action, ends: Array, quantities: tuple[Quantity, ...], points: Points
    ) -> Array:
        cases, count, _ = points.stations.shape
        held = self._held
        if points.mesh is not self.mesh:
            held = np.zeros((cases, 2, points.mesh.x.shape[1]))
        effects = np.empty((cases, len(quantities), ends.shape[3], count))
        read_action(
            points.mesh, action.sections, action.fibres, held, ends, readings_of(quantities),
            points.stations, self.at_changes, effects,
        )  # fmt: skip
        if points.lengths is not None:
            effects /= points.lengths[:, None, None]
        return effects

    def _support_lines(self, action: Action, mesh: Mesh) -> Array:
        """The influence lines [case, support, moment or force, station] of the forces at the supports."""
        if (action, id(mesh)) not in self._lines:
            cases, count = self.girder.supports.shape
            lines = np.zeros((cases, count, 2, mesh.x.shape[1]))
            if self.moments_of is not None:
                other = self.moments_of
                moments = other._support_lines(action, other.mesh)[:, :, supports.MOMENT]
                moments = other.to_girder(moments, with_peaks=False)
                lines[:, :, supports.MOMENT] = self.from_girder(moments)
            points = self._stations if mesh is self.mesh else at_every_station(mesh)
            deflections = self._read(
                action, _unit_ends((cases, count), 4), (Quantity.DEFLECTION,), points
            )
            flexibility = self.solution(action).flexibility
            keeps_moments = self.moments_of is not None
            supports.solve_unit_loads(
                mesh.first, flexibility, deflections[:, 0], keeps_moments, lines
            )
            self._lines[action, id(mesh)] = mesh, lines
        return self._lines[action, id(mesh)][1]


def _by_place(quantities: Iterable[Quantity]) -> dict[Place, tuple[Quantity, ...]]:
    groups: dict[Place, tuple[Quantity, ...]] = {}
    for quantity in quantities:
        groups[place_of(quantity)] = (*groups.get(place_of(quantity), ()), quantity)
    return groups


@lru_cache(maxsize=8)
def _unit_ends(supports: tuple[int, int], columns: int) -> Array:
    """Each condition of each span in turn, for supports of this shape."""
    cases, count = supports
    return np.tile(np.eye(CONDITIONS, columns), (cases, count - 1, 1, 1))
