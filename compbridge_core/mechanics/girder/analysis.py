"""One analysis of a batch of bridges: the order of events, and what is read from each state.

The girder in service is read in three forms. As if it could not crack, it gives the slab's stresses and
the shear flow. As it has cracked, it gives the forces, the displacements and the steel's stresses. With
cracks open wherever the slab is in tension, it gives the reinforcement's stress.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder.breakdown import Reading
from compbridge_core.mechanics.girder.bridge import AGES, FINAL, INITIAL, Bridge
from compbridge_core.mechanics.girder.cracking import Cracking, Cracks, Settled
from compbridge_core.mechanics.girder.envelope import CONCURRENT, Effects
from compbridge_core.mechanics.girder.load_cases import Combination, Kind, LoadCase, acting
from compbridge_core.mechanics.girder.quantities import (
    FLOWS,
    GREATEST,
    LEAST,
    OF_SLAB,
    SENSES,
    Place,
    Quantity,
    Side,
    both_sides,
    place_of,
)
from compbridge_core.mechanics.girder.results import (
    AT_REST,
    CONSTRUCTION,
    SERVICE,
    WHILE_BARE,
    Bounds,
    Concurrent,
    Diagram,
    Results,
)
from compbridge_core.mechanics.girder.states import State

# The sides that each form of the girder answers for.
_UNCRACKED = both_sides(Quantity.SLAB_TOP, Quantity.SLAB_BOTTOM, *FLOWS)
_CRACKED = both_sides(*(set(Quantity) - OF_SLAB)) | {
    (Quantity.SLAB_TOP, LEAST),
    (Quantity.SLAB_BOTTOM, LEAST),
}
_IN_TENSION = frozenset({(Quantity.REBAR, GREATEST)})
_HOGGING_STEEL = frozenset({(Quantity.STEEL_TOP, GREATEST), (Quantity.STEEL_BOTTOM, LEAST)})


class Envelope(NamedTuple):
    """Some sides of some quantities, under a combination."""

    combination: Combination
    sides: Collection[Side]


@dataclass(frozen=True, kw_only=True)
class Request:
    """What is wanted of an analysis."""

    combination: Combination  # that cracks the slab
    cracking: Cracking
    envelopes: Mapping[str, Envelope]  # by name; construction is read for the one called `SERVICE`
    at_rest: Collection[Quantity] = ()
    peaks_at_rest: Collection[Side] = ()
    concurrent: bool = False
    slab_takes_tension: bool = (
        True  # if not, the steel is also read with the slab cracked throughout
    )
    with_peaks: bool = True
    cracks_of: Results | None = None  # an analysis whose cracks this one has, and no others
    open_zones_of: Results | None = None  # one whose open zones it takes as they are
    keeps_states: bool = False  # so that its results can be taken apart by load case


def analyse(bridge: Bridge, request: Request) -> Results:
    return _Analysis(bridge, request).run()


@dataclass
class _Record:
    """The worst so far, at the girder's own stations and supports."""

    worst: dict[tuple[str, Quantity, int], Array] = field(default_factory=dict)
    at_rest: dict[Quantity, dict[int, Array]] = field(default_factory=lambda: defaultdict(dict))

    def widen(self, key: tuple[str, Quantity, int], values: Array) -> None:
        known = self.worst.get(key)
        self.worst[key] = values if known is None else np.maximum(known, values)

    def diagram(self, quantity: Quantity) -> Diagram:
        sides: dict[str, dict[int, Array]] = defaultdict(dict)
        for (name, own, sense), values in self.worst.items():
            if own is quantity:
                sides[name][sense] = values
        ever = {
            sense: np.maximum(values, sides[CONSTRUCTION][sense])
            for sense, values in sides[SERVICE].items()
        }
        envelopes = {name: Bounds(values) for name, values in sides.items()}
        return Diagram(ever, envelopes, self.at_rest[quantity])


class _Analysis:
    def __init__(self, bridge: Bridge, request: Request) -> None:
        self.bridge = bridge
        self.request = request
        self.record = _Record()
        self.sides = {side for each in request.envelopes.values() for side in each.sides}
        quantities = {quantity for quantity, _ in (*self.sides, *request.peaks_at_rest)}
        quantities |= {Quantity.SLAB_TOP, *request.at_rest, *(CONCURRENT * request.concurrent)}
        self.permanent = bridge.permanent(request.combination, sorted(quantities))
        self.cracking_loads = acting(bridge.load_cases, request.combination)
        combinations = [envelope.combination for envelope in request.envelopes.values()]
        rows = {row for factors in combinations for row in acting(bridge.load_cases, factors)}
        self.variable = [row for row in bridge.load_cases if row in {*rows, *self.cracking_loads}]
        inherited = None if request.cracks_of is None else request.cracks_of.crack_history
        self.cracks = Cracks(
            bridge, self.permanent, request.combination, request.cracking, inherited
        )
        self.excess = self.permanent.construction.excess
        self.concurrent: list[Array] = []
        self.open_zones: list[Array] = []
        self.readings: list[Reading] = []

    def run(self) -> Results:
        """At t1 the girder rests before its first traffic, and at t after its last."""
        cracks = self.cracks
        self._read_construction()
        if self.request.open_zones_of is not None:
            for age, edges in zip(AGES, self.request.open_zones_of.open_zones, strict=True):
                self._read(cracks.state(age, edges, is_graded=False), age, _CRACKED)
            return self._results()
        for age in AGES:
            self._read_uncracked(age)

        at_rest = self._rest(INITIAL)
        if any(
            row.kind is Kind.EXCLUSIVE or row.intensity is not None for row in self.cracking_loads
        ):
            # The first traffic is placed on the uncracked girder, and then again with its new moments.
            cracks.place_traffic(self._on_slab(self.bridge.uncracked))
            first = cracks.settle(INITIAL, self.cracking_loads, is_graded=False).state
            cracks.place_traffic(
                self._on_slab(State(first.girder, first.girder.mesh, moments_of=first))
            )
        self._load(INITIAL, at_rest)
        self._rest(FINAL, self._load(FINAL))
        return self._results()

    def _settle(self, age: int, variable: Sequence[LoadCase], same_age: Settled | None) -> Settled:
        if same_age is not None and not self.cracking_loads:
            return same_age
        settled = self.cracks.settle(age, variable)
        self.cracks.keep(settled)
        return settled

    def _rest(self, age: int, same_age: Settled | None = None) -> Settled | None:
        """The permanent loads alone. They crack nothing that traffic does not, so they may be skipped."""
        if not self.request.at_rest and not self.request.peaks_at_rest:
            return None
        settled = self._settle(age, (), same_age)
        self._read_at_rest(settled.state, age, set(Quantity) - OF_SLAB)
        self._remember(settled.state, age, frozenset())
        return settled

    def _load(self, age: int, same_age: Settled | None = None) -> Settled:
        request = self.request
        settled = self._settle(age, self.cracking_loads, same_age)
        self.open_zones.append(settled.edges)
        effects = self._read(settled.state, age, _CRACKED, CONCURRENT * request.concurrent)
        if request.concurrent:
            pairs = effects.concurrent(request.combination)
            self.concurrent.append(settled.state.to_girder(pairs, with_peaks=False))
        sides = _IN_TENSION if request.slab_takes_tension else _IN_TENSION | _HOGGING_STEEL
        if sides & self.sides:
            self._read(self.cracks.in_tension(settled, self._has_cracked()), age, sides)
        return settled

    def _has_cracked(self) -> Array:
        earlier = self.request.cracks_of
        if not self.request.slab_takes_tension:
            return np.ones(len(self.excess), bool)
        excess = (
            self.excess if earlier is None else np.maximum(earlier.excess, earlier.crack_history)
        )
        return excess.max(axis=1) > 0

    def _effects(self, state: State, age: int, quantities: Iterable[Quantity]) -> Effects:
        names = tuple(sorted(set(quantities)))
        return Effects(self.bridge, state, self.permanent.states[age], self.variable, names)

    def _on_slab(self, state: State, more: Iterable[Quantity] = (), age: int = INITIAL) -> Effects:
        """With the stresses that decide the cracks."""
        has_vehicles = any(row.kind is Kind.EXCLUSIVE for row in self.cracking_loads)
        middle = [Quantity.SLAB_MIDDLE] * has_vehicles
        return self._effects(state, age, [Quantity.SLAB_TOP, *middle, *more])

    def _read_construction(self) -> None:
        built = self.permanent.construction
        girder = self.bridge.girder
        rows = {}
        for quantity, sense in self.request.envelopes[SERVICE].sides:
            side = SENSES.index(sense)
            if quantity in built.envelopes:
                rows[CONSTRUCTION, quantity, sense] = built.envelopes[quantity][:, side]
            else:
                nothing = np.full(girder.shape_of(place_of(quantity), girder.mesh), -np.inf)
                self.record.widen((CONSTRUCTION, quantity, sense), nothing)
        for quantity, envelope in built.while_bare.items():
            for side, sense in enumerate(SENSES):
                self.record.widen((WHILE_BARE, quantity, sense), envelope[:, side])
        self._keep(self.bridge.uncracked, rows)

    def _read_uncracked(self, age: int) -> None:
        state = self.bridge.uncracked
        effects = self._on_slab(state, (each for each, _ in _UNCRACKED & self.sides), age)
        self._keep(state, self._envelopes(effects, _UNCRACKED))
        self._remember(state, age, _UNCRACKED)
        if self.request.cracks_of is None and self.request.slab_takes_tension:
            stress = effects.envelope(self.request.combination, Quantity.SLAB_TOP, GREATEST)
            excess = state.to_girder(stress - self.bridge.strength(age), with_peaks=True)
            self.excess = np.maximum(self.excess, excess)
        self._read_at_rest(state, age, OF_SLAB)

    def _read(
        self, state: State, age: int, sides: frozenset[Side], more: Iterable[Quantity] = ()
    ) -> Effects:
        effects = self._effects(state, age, [*(each for each, _ in sides & self.sides), *more])
        rows = self._envelopes(effects, sides)
        for (_, quantity, _), values in rows.items():
            if quantity in (Quantity.SLAB_TOP, Quantity.SLAB_BOTTOM):
                values[state.is_open] = -np.inf
        self._keep(state, rows)
        self._remember(state, age, sides)
        return effects

    def _remember(self, state: State, age: int, sides: frozenset[Side]) -> None:
        if self.request.keeps_states:
            self.readings.append(Reading(self.bridge, state, age, sides))

    def _envelopes(
        self, effects: Effects, sides: frozenset[Side]
    ) -> dict[tuple[str, Quantity, int], Array]:
        return {
            (name, quantity, sense): effects.envelope(combination, quantity, sense)
            for name, (combination, wanted) in self.request.envelopes.items()
            for quantity, sense in sides.intersection(wanted)
        }

    def _read_at_rest(self, state: State, age: int, answered: Collection[Quantity]) -> None:
        plain = [each for each in self.request.at_rest if each in answered]
        peaks = [side for side in self.request.peaks_at_rest if side[0] in answered]
        effects = self._effects(state, age, [*plain, *(quantity for quantity, _ in peaks)])
        for quantity in plain:
            values = effects.at_rest(quantity)
            if place_of(quantity).is_along:
                values = state.to_girder(values, with_peaks=False)
            self.record.at_rest[quantity][age] = values
        rows = {(AT_REST[age], name, sense): sense * effects.at_rest(name) for name, sense in peaks}
        self._keep(state, rows)

    def _keep(self, state: State, rows: Mapping[tuple[str, Quantity, int], Array]) -> None:
        """Bring envelopes from a state's stations to the girder's, and let them count."""
        along = [key for key in rows if place_of(key[1]).is_along]
        if along:
            stacked = np.stack([rows[key] for key in along], axis=1)
            gathered = state.to_girder(stacked, with_peaks=self.request.with_peaks)
            for number, key in enumerate(along):
                if place_of(key[1]) is Place.WINDOWS:  # its kink near each end is no peak
                    np.copyto(gathered[:, number], rows[key], where=state.girder.is_near_end)
            rows = {**rows, **dict(zip(along, gathered.swapaxes(0, 1), strict=True))}
        for key, values in rows.items():
            self.record.widen(key, values)

    def _results(self) -> Results:
        concurrent = None
        if self.concurrent:
            concurrent = Concurrent(*np.stack(self.concurrent, axis=2).swapaxes(0, 1))
        names = [each.name for each in fields(Results) if each.type is Diagram]
        return Results(
            **{name: self.record.diagram(Quantity(name)) for name in names},
            concurrent=concurrent,
            excess=self.excess,
            open_zones=self.open_zones,
            crack_history=self.cracks.history,
            cracked_length=self.cracks.length(),
            has_settled=self.cracks.has_settled,
            stages=self.permanent.construction.tables,
            readings=self.readings,
        )
