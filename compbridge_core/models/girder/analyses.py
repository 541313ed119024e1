"""Taking a batch of girders through the solver: what acts when, and how strong the slab is by then."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes import effective_width
from compbridge_core.materials.concrete import young_tensile_share
from compbridge_core.materials.methods import EarlyShrinkage, algebraic_creep, early_shrinkage
from compbridge_core.mechanics.girder import analysis, schedule
from compbridge_core.mechanics.girder.analysis import Analysis, Bridges, States, Stepped, Wanted
from compbridge_core.mechanics.girder.extremes import PEAKS
from compbridge_core.mechanics.girder.records import LAYER
from compbridge_core.mechanics.girder.stepping import Timeline
from compbridge_core.models import ageing
from compbridge_core.models.girder.inputs.design import CRACKING
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.setup import Girders
from compbridge_core.models.glossary import either


@dataclass(frozen=True)
class Analysed:
    """The analysis of a batch. For each case that was stepped, `stages` has their times and their tables."""

    found: Analysis
    stages: dict[int, tuple[Array, Stepped]] = field(default_factory=dict)

    def peak(self, name: str, period: int | None = None) -> Array:
        """As [case, run of zones], in one period or in both."""
        values = self.found.peaks[..., list(PEAKS).index(name)]
        return np.maximum(values[:, 0], values[:, 1]) if period is None else values[:, period]


@dataclass(frozen=True)
class Analyser:
    girders: Girders

    @cached_property
    def bridges(self) -> Bridges:
        """The girders' own, with the widths of their open slabs."""
        girders, given, bridges = self.girders, self.girders.given, self.girders.bridges
        if given.shear_lag != "cracked" or given.spans.shape[1] == 1:
            return bridges
        # The formula needs the stress that all the bars would have alone, without slip.
        places, bare = bridges.places.copy(), bridges.zones.copy()
        places[:, 1::2, 1] = given.slab_width[:, None]
        bare["stiffening"], bare["connector_stiffness"] = 0.0, np.inf
        stress = self.analyse(bridges._replace(zones=bare, places=places)).peak("rebar_stress")
        at_piers = np.take_along_axis(stress, girders.at_piers(girders.zones.runs), axis=1)
        places[:, 1::2, 1] *= effective_width.cracked_width_ratio(
            tension=girders.at_piers(girders.zones.rho) * at_piers / girders.fct[:, None],
            **girders.width_terms._asdict(),
        )
        return bridges._replace(places=places)

    def analyse(self, bridges: Bridges | None = None, wanted: Wanted | None = None) -> Analysed:
        """The girders' own bridges, or others that are built in the same way."""
        bridges = bridges or self.bridges
        wanted = wanted or Wanted(np.empty((len(self.girders), 0)))
        cracking, stepped = CRACKING.index(self.girders.given.cracking), self._is_stepped
        if not stepped.any():
            return Analysed(analysis.analyse(bridges, self._algebraic, cracking, wanted)[0])
        most_joints = max(len(each[1]) for each in self._stepped.values())
        whole = Analysed(analysis.unread(bridges, wanted, most_joints))

        def enter(rows: Array, states: States, **steps: Any) -> Stepped:
            found, tables = analysis.analyse(
                bridges.some(rows), states, cracking, wanted.some(rows), **steps
            )
            for room, part in zip(whole.found, found, strict=True):
                # These cases may have fewer runs of zones, or fewer stretches, than others.
                room[:, *map(slice, part.shape[1:])][rows] = part
            return tables

        if not stepped.all():
            rows = np.flatnonzero(~stepped)
            enter(rows, States(*(each[rows] for each in self._algebraic)))
        # Each of these has its own steps, and takes far longer than the loop does.
        for index, (states, joints, timeline, times) in self._stepped.items():
            whole.stages[index] = (
                times,
                enter(np.array([index]), states, joints=joints, timeline=timeline),
            )
        return whole

    @cached_property
    def _is_stepped(self) -> Array:
        return self.girders.is_staged | (self.girders.given.method == "steps")

    @cached_property
    def _sequence(self) -> schedule.Sequence:
        given = self.girders.given
        return schedule.Sequence(
            propped=given.propped,
            external_on_steel=given.external_timing == "before",
            points_on_steel=given.point_timing == "before",
        )

    @cached_property
    def _steel_is_loaded(self) -> Array:
        """Whether anything acts on the bare steel."""
        given = self.girders.given
        loaded = (given.steel_load != 0) | (given.self_weight and not given.propped)
        if self._sequence.external_on_steel:
            loaded |= given.external_force != 0
        if self._sequence.points_on_steel and given.point_loads is not None:
            loaded |= given.point_loads.any(axis=1)
        return loaded

    def _strengths(self, fct_eff: Array, ages: Array) -> Array:
        """The strength that hydration leaves grows as the concrete's own does."""
        return np.where(
            np.isnan(ages), np.inf, fct_eff * young_tensile_share(ages, self.girders.given.cement)
        )

    def _layers(
        self, *, steel: bool, service: bool, early: EarlyShrinkage | None
    ) -> tuple[Array, Array]:
        girders, given = self.girders, self.girders.given
        own = given.Es * given.girders * girders.zones.steel.inertia[:, 0]
        steel_share = own / (
            own + girders.modulus * given.slab_width * given.slab_thickness**3 / 12
        )
        coefficients = ageing.ageing_coefficients(given)
        return schedule.state_layers(
            self._sequence,
            algebraic_creep(
                given.method, girders.law, coefficients, t=given.t, steel_share=steel_share
            ),
            Ec=girders.Ec,
            modulus=None if given.creep_law == "kurita" else girders.modulus,
            shrinkage=given.shrinkage,
            relaxation=given.relaxation,
            steel=steel,
            service=service,
            early=early,
        )

    @cached_property
    def _algebraic(self) -> States:
        girders, given, loaded = self.girders, self.girders.given, self._steel_is_loaded
        bare = np.full(len(girders), np.nan)
        early, ages = None, [bare, bare]
        counted = [loaded, np.full(len(girders), given.self_weight and not given.propped)]
        if given.shrinkage_from == "hardening":
            early = early_shrinkage(
                given.method, girders.law, start=given.hardening_time, t1=given.t1, t=given.t
            )
            ages.append(given.t1)
            counted.append(np.ones(len(girders), bool))
        strengths = self._strengths(girders.fct_eff, np.array([*ages, given.t1, given.t]))
        return States(
            schedule.stage_layers(self._sequence, Ec=girders.Ec, early=early),
            np.column_stack(counted),
            *self._layers(steel=bool(loaded.any()), service=True, early=early),
            strengths.T[..., None],
        )

    @cached_property
    def _stepped(self) -> dict[int, tuple[States, Array, Timeline, Array]]:
        """For each stepped case: its states, the joints between its segments, its steps, and its
        stages' times.
        """
        girders, found = self.girders, {}
        initial, final = self._layers(
            steel=False, service=girders.given.method != "steps", early=None
        )
        for index in np.flatnonzero(self._is_stepped).tolist():
            one = girders.one(index)
            joints = girders.joints(index)
            life = _life(one, joints, girders.supports[index], bool(girders.is_staged[index]))
            timeline, kept = schedule.timeline(
                life, self._sequence, ageing.creep_law(one), girders.Ec[index]
            )
            states = States(
                np.zeros((len(kept.times) - 2, 1), LAYER),
                (kept.has_shrunk | self._steel_is_loaded[index])[:-2],
                initial[index],
                final[index],
                self._strengths(girders.fct_eff[index], kept.ages),
            )
            found[index] = (
                States(*(each[None] for each in states)),
                joints,
                timeline,
                kept.times[:-2],
            )
        return found


def _life(one: GirderInputs, joints: Array, supports: Array, staged: bool) -> schedule.Life:
    order = one.casting_order if one.casting == "given" else None
    turns = np.argsort(either(order, schedule.casting_order(one.casting, joints, supports)))
    from_hardening = one.shrinkage_from == "hardening"
    return schedule.Life(
        cast=(turns - turns.max()) * one.casting_interval,
        hardening_time=float(one.hardening_time if staged or from_hardening else one.t1),
        shrinks_from_hardening=from_hardening,
        steps=int(one.time_steps),
        service=one.method == "steps",
        **{
            name: getattr(one, name)
            for name in ("early_shrinkage", "t1", "t2", "t", "shrinkage", "relaxation")
        },
    )
