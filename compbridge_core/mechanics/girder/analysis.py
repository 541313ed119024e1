"""The girder's analysis as Python calls it."""

from collections.abc import Callable, Collection, Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder.cracking import SOUND_MARGIN
from compbridge_core.mechanics.girder.extremes import EXCESS, PEAKS, UNREAD, Findings, answers
from compbridge_core.mechanics.girder.influence import no_lines
from compbridge_core.mechanics.girder.layout import base_stretches
from compbridge_core.mechanics.girder.life import Events, analyse_life
from compbridge_core.mechanics.girder.records import (
    KINDS,
    LAYER,
    READABLE,
    RESULT,
    Girder,
    Vehicles,
)
from compbridge_core.mechanics.girder.stepping import Timeline, follow, stations_for
from compbridge_core.mechanics.girder.tendons import allow_for_shortening
from compbridge_core.mechanics.jit import compiled_once, entry_point, source_digest

_INTERVALS = 48
_NO_STEPS = Timeline(
    np.empty((0, 1), LAYER), np.empty((0, 1)), np.empty((0, 1, 1)), np.empty(0, bool)
)


class Bridges(NamedTuple):
    """Structures and their loads. Every array begins with the case."""

    cases: Array
    supports: Array
    zones: Array
    places: Array  # [case, span or pier in turn, the slab's sound and open width and the tendons' drape]
    point_loads: Array
    trains: Array
    axles: Array  # [case, train, axle]

    def some(self, rows: Array) -> "Bridges":
        return Bridges(*(each[rows] for each in self))


class States(NamedTuple):
    """The arrays of `Events`, each beginning with the case."""

    stages: Array
    counted: Array
    initial: Array
    final: Array
    strengths: Array


class Analysis(NamedTuple):
    """The arrays of `Findings`, each beginning with the case."""

    results: Array
    peaks: Array
    supports: Array
    diagrams: Array
    together: Array
    cracks: Array


class Stepped(NamedTuple):
    """The stages of one case that was followed through time."""

    x: Array  # [stretch, station]
    values: Array  # [stage, stretch, station, kind]
    supports: Array  # [stage, support, reaction or moment]


class Wanted(NamedTuple):
    """Peaks by name, and diagrams of some kinds at `places` [case, place].

    Of the kinds in `only`, just the least (-1), the greatest (1) or the values at rest (0) are wanted.
    With `together` come the moments and shears that act at one time. An analysis that `keeps_cracks`
    can hand them to a later one, as its `cracks`; that makes no others.
    """

    places: Array
    kinds: Collection[int] = range(READABLE)
    peaks: Collection[str] = tuple(PEAKS)
    only: Mapping[int, int] = MappingProxyType({})
    slab_takes_tension: bool = True
    together: bool = False
    keeps_cracks: bool = False
    cracks: Array | None = None

    def some(self, rows: Array) -> "Wanted":
        return self._replace(
            places=self.places[rows], cracks=None if self.cracks is None else self.cracks[rows]
        )


def _batch_kernel(digest: int) -> Callable[..., tuple[int, Array, Array, Array]]:
    def analyse_batch(
        bridges: Bridges,
        states: States,
        cracking: int,
        stations: Array,
        joints: Array,
        timeline: Timeline,
        wanted: tuple[Array, Array, Array, Array],
        out: Analysis,
    ) -> tuple[int, Array, Array, Array]:
        is_stepped, count = len(timeline.kept) > 0, states.strengths.shape[1]
        for index in range(len(bridges.cases)):
            case, supports, zones = (
                bridges.cases[index],
                bridges.supports[index],
                bridges.zones[index],
            )
            stretches = base_stretches(
                case, supports, zones, bridges.places[index], bridges.point_loads[index], joints
            )
            girder = Girder(supports, zones, stretches, stations)
            if case.prestress > 0 and zones[0].pretension == 0:
                allow_for_shortening(case, girder)
            values = np.empty((count, len(stretches) * is_stepped, len(stations), KINDS))
            forces = np.empty((count, len(supports) * is_stepped, 2))
            if is_stepped:
                follow(case, girder, timeline, values, forces)
            layers = (states.initial[index], states.final[index])
            events = Events(
                states.stages[index],
                states.counted[index],
                layers,
                states.strengths[index],
                values,
                forces,
            )
            idle = no_lines(Vehicles(case.live_load, bridges.trains[index], bridges.axles[index]))
            found = Findings(
                wanted[0],
                wanted[1],
                wanted[2],
                wanted[3][index],
                out.peaks[index],
                out.supports[index],
                out.diagrams[index],
                out.together[index],
                np.zeros(1, np.bool_),
                out.cracks[index],
            )
            analyse_life(case, girder, events, idle, cracking, out.results[index], found)
        return digest, stretches, values[:-2], forces[:-2]

    return entry_point(analyse_batch)


_analyse_batch = compiled_once(_batch_kernel(source_digest("beam", "girder")), same_types=True)


def _plain(array: Array) -> Array:
    return np.array(array, float if array.dtype.kind in "iuf" else None, order="C")


def unread(bridges: Bridges, wanted: Wanted, joints: int, intervals: int = _INTERVALS) -> Analysis:
    """The analysis before any state has counted, for slabs with at most so many casting `joints`."""
    count, supports = bridges.supports.shape
    stretches = 5 * (supports - 1) + bridges.zones.shape[1] + bridges.point_loads.shape[1] + joints
    cracks = np.full((count, stretches * wanted.keeps_cracks, intervals + 1), SOUND_MARGIN)
    return Analysis(
        np.zeros(count, RESULT),
        np.full((count, 2, bridges.zones["run"].max() + 1, EXCESS + 1), -np.inf),
        np.tile([np.inf, -np.inf], (count, 2, supports, 2, 1)),
        np.tile(UNREAD, (*wanted.places.shape, READABLE, 1)),
        np.zeros((count, 2, wanted.places.shape[1] * wanted.together, 2, 2, 2)),
        cracks if wanted.cracks is None else wanted.cracks.copy(),
    )


def analyse(
    bridges: Bridges,
    states: States,
    cracking: int,
    wanted: Wanted,
    *,
    joints: Array | None = None,
    timeline: Timeline = _NO_STEPS,
    intervals: int = _INTERVALS,
) -> tuple[Analysis, Stepped]:
    """Analyse a batch. With a `timeline`, and any casting `joints`, it must be of one case.

    Stepped states and the ends of cracked zones are interpolated within `intervals` parts of each
    stretch.
    """
    joints = np.empty(0) if joints is None else _plain(joints)
    out = unread(bridges, wanted, len(joints), intervals)
    if wanted.cracks is not None:
        states = states._replace(strengths=np.maximum(states.strengths, -SOUND_MARGIN))
    stations = (1 - np.cos(np.linspace(0, np.pi, intervals + 1))) / 2
    if len(timeline.kept):
        stations = stations_for(intervals // 4)
    deciding = ("slab_stress",) * (wanted.cracks is None)  # whether the slab cracks
    searched = np.array([name in (*wanted.peaks, *deciding) for name in PEAKS])
    drawn = np.zeros((READABLE, 3), bool)
    for kind in wanted.kinds:
        drawn[kind] = [*(wanted.only.get(kind, sense) == sense for sense in (-1, 1)), True]
    # Copies, of one layout: the kernel changes the cases, and is compiled for that layout alone.
    _, stretches, values, forces = _analyse_batch(
        Bridges(*map(_plain, bridges)),
        States(*map(_plain, states)),
        cracking,
        stations,
        joints,
        Timeline(*map(_plain, timeline)),
        (
            answers(slab_takes_tension=wanted.slab_takes_tension),
            searched,
            drawn,
            _plain(wanted.places),
        ),
        out,
    )
    x = stretches["start"][:, None] + stretches["length"][:, None] * stations
    return out, Stepped(x, values, forces)
