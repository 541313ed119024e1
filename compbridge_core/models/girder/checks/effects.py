"""What acts at each station in each limit state. Each of those is an analysis of its own."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode import combinations, traffic
from compbridge_core.mechanics.girder import extremes, records
from compbridge_core.mechanics.girder.analysis import Bridges, Wanted
from compbridge_core.mechanics.girder.records import (
    BARS,
    FLOW,
    MOMENT,
    SHEAR,
    SLAB_TOP,
    STEEL_BOTTOM,
    STEEL_TOP,
)
from compbridge_core.mechanics.section import Shape
from compbridge_core.models.girder.along import crested, gathered, pick
from compbridge_core.models.girder.analyses import Analysed
from compbridge_core.models.girder.checks.stations import Stations
from compbridge_core.models.girder.checks.stresses import Stresses
from compbridge_core.models.girder.loads import lorry_share

LimitState = Literal["service", "lasting", "lorry", "ultimate", "gross", "light"]

LEAST, GREATEST = -1, 1
_ULTIMATE = (SLAB_TOP, BARS, STEEL_TOP, STEEL_BOTTOM, MOMENT, SHEAR, FLOW)
_LEAST_FACTOR = 1e-6  # of temperature, so that its effect can be scaled up to lead


def drawn(analysed: Analysed, kind: int, event: int, sense: int = LEAST) -> Array:
    """One diagram, as [case, place]; of a pair, that of the `sense`. What no state has given is zero."""
    values = analysed.found.diagrams[:, :, kind, event + (sense == GREATEST)]
    return np.where(np.isfinite(values), values, 0.0)


def _worst(analysed: Analysed, kind: int, sense: int, events: list[int]) -> Array:
    first, second = (sense * analysed.found.diagrams[:, :, kind, each] for each in events)
    return np.maximum(first, second)


def _ever(analysed: Analysed, kind: int, sense: int) -> Array:
    side = sense == GREATEST
    return _worst(
        analysed, kind, sense, [extremes.IN_SERVICE + side, extremes.IN_CONSTRUCTION + side]
    )


@dataclass(frozen=True)
class Effects:
    """Its envelopes are times their sense, so that the greater is the worse."""

    at: Stations

    @cached_property
    def _analyses(self) -> dict[str, Analysed]:
        return {}

    def analysis(self, name: LimitState) -> Analysed:
        """It is made when it is first needed."""
        makers = {
            "service": self._service,
            "lasting": self._lasting,
            "lorry": self._lorry,
            "ultimate": self._ultimate,
            "gross": self._gross,
            "light": self._light,
        }
        if name not in self._analyses:
            self._analyses[name] = makers[name]()
        return self._analyses[name]

    @property
    def service(self) -> Analysed:
        return self.analysis("service")

    @property
    def ultimate(self) -> Analysed:
        return self.analysis("ultimate")

    def _factored(self, *, permanent: Array, variable: Array, temperature: Array) -> Bridges:
        bridges = Bridges(*(each.copy() for each in self.at.analyser.bridges))
        for name in ("steel_load", "dead_load"):
            bridges.cases[name] *= permanent
        for name in ("steel_weight", "slab_weight"):
            bridges.zones[name] *= permanent[:, None]
        bridges.point_loads["load"] *= permanent[:, None]
        bridges.cases["live_load"] *= variable
        bridges.axles["load"] *= variable[:, None, None]
        bridges.trains["axles"] *= variable[:, None] > 0
        bridges.cases["thermal_strain"] *= temperature
        return bridges

    def _ultimate_bridges(self, permanent: Array) -> Bridges:
        given = self.at.girders.given
        bridges = self._factored(
            permanent=permanent,
            variable=given.gamma_Q,
            temperature=np.maximum(given.gamma_T, _LEAST_FACTOR),
        )
        bridges.cases["settlement"] *= combinations.SETTLEMENT
        bridges.zones["stiffening"] = 0.0
        return bridges

    def _at_supports(self, bridges: Bridges) -> Analysed:
        return self.at.analyser.analyse(bridges, Wanted(self.at.x[:, :0], peaks=()))

    def _service(self) -> Analysed:
        """The characteristic combination."""
        only = {MOMENT: 0, BARS: GREATEST, records.DEFLECTION: GREATEST}
        wanted = Wanted(self.at.x, (*_ULTIMATE, records.DEFLECTION), only=only, keeps_cracks=True)
        return self.at.analyser.analyse(wanted=wanted)

    def _lasting(self) -> Analysed:
        """The combination for cracks, with those that the full traffic has made."""
        given = self.at.girders.given
        ones, faces = (
            np.ones_like(given.psi_crack),
            (SLAB_TOP, records.SLAB_SOFFIT) * given.decompression,
        )
        bridges = self._factored(permanent=ones, variable=given.psi_crack, temperature=ones)
        wanted = Wanted(
            self.at.x,
            (BARS, *faces),
            ("rebar_stress",),
            {BARS: GREATEST},
            cracks=self.service.found.cracks,
        )
        return self.at.analyser.analyse(bridges, wanted)

    def _lorry(self) -> Analysed:
        """Fatigue load model 3 on the girder, as service has cracked it."""
        girders = self.at.girders
        model = traffic.fatigue_load_model_3().times(lorry_share(girders.given))
        bridges = girders.under(self.at.analyser.bridges, model, 0.0)
        bridges.cases["thermal_strain"] = bridges.cases["settlement"] = 0.0
        kinds = (MOMENT, FLOW)
        return self.at.analyser.analyse(
            bridges, Wanted(self.at.x, kinds, (), cracks=self.service.found.cracks)
        )

    def _gross(self) -> Analysed:
        """The ultimate state with whole webs."""
        return self._at_supports(self._ultimate_bridges(self.at.girders.given.gamma_G))

    def _light(self) -> Analysed:
        """The same for uplift: permanent loads unfactored, and piers as stiff as in service."""
        bridges = self._ultimate_bridges(np.minimum(self.at.girders.given.gamma_G, 1))
        bridges.zones["stiffening"] = self.at.analyser.bridges.zones["stiffening"]
        return self._at_supports(bridges)

    @cached_property
    def _zone_steel(self) -> Shape:
        """One girder's effective section where each zone is most stressed, as [case, zone]."""
        at, zones = self.at, self.at.girders.zones
        pull, push = (_ever(self.service, STEEL_BOTTOM, sense) for sense in (GREATEST, LEAST))
        worse, count = np.maximum(pull, push), zones.lengths.shape[1]
        is_worst = worse >= pick(gathered(np.maximum, worse, at.zone, count), at.zone)
        place = gathered(np.maximum, is_worst * np.arange(worse.shape[1]), at.zone, count).astype(
            int
        )
        top_push, top_pull = (_ever(self.service, STEEL_TOP, sense) for sense in (LEAST, GREATEST))
        bottom, top = np.where(push > pull, [-push, top_pull], [pull, -top_push])
        stresses = Stresses(pick(bottom, place), pick(top, place), zones.plates.depth)
        return stresses.effective_steel(
            zones.plates, zones.steel, zones.strength("web", at.given.fy_by_thickness)
        )

    @cached_property
    def analysed_steel(self) -> Shape:
        """The section that the ultimate analysis has at each place."""
        return Shape(*(pick(each, self.at.zone) for each in self._zone_steel))

    def as_analysed(self, values: Array) -> Array:
        """Of a quantity that no one place decides. It matters where other sections are tried."""
        return values

    def analysed_slab(self, sagging: bool) -> Shape:
        return self.at.slab(sagging=sagging)

    def _ultimate(self) -> Analysed:
        """With traffic leading, and with each zone as stiff as its effective section."""
        bridges = self._ultimate_bridges(self.at.girders.given.gamma_G)
        for name, values in self._zone_steel.times(self.at.given.girders)._asdict().items():
            bridges.zones[name] = values
        wanted = Wanted(
            self.at.x,
            _ULTIMATE,
            ("connector_force",),
            only={SLAB_TOP: LEAST, BARS: GREATEST},
            slab_takes_tension=False,
            together=True,
        )
        return self.at.analyser.analyse(bridges, wanted)

    def with_temperature_leading(self, kind: int, sense: int) -> tuple[Array, Array]:
        """What the ultimate state then gains from temperature, and what it loses of traffic."""
        given, found = self.at.given, self.ultimate
        is_road = given.traffic == "lm1"
        axles, lanes = (
            combinations.ROAD_ACCOMPANYING if is_road else combinations.OTHER_ACCOMPANYING
        )
        whole, spans = (
            sense * drawn(found, kind, each, sense)
            for each in (extremes.OF_TRAFFIC, extremes.OF_SPANS)
        )
        rise = given.gamma_T_leading / np.maximum(given.gamma_T, _LEAST_FACTOR) - 1
        return rise * drawn(found, kind, extremes.OF_TEMPERATURE), (1 - axles) * (whole - spans) + (
            1 - lanes
        ) * spans

    def _envelope(self, kind: int, sense: int) -> Array:
        found, side = self.ultimate, sense == GREATEST
        factored, plain = (
            _worst(each, kind, sense, [extremes.INITIAL, extremes.FINAL])
            for each in (found, self.service)
        )
        gain, loss = self.with_temperature_leading(kind, sense)
        in_service = sense * drawn(found, kind, extremes.IN_SERVICE, sense)
        in_service += np.maximum(plain - factored, 0) + np.maximum(gain - loss, 0)
        building = sense * found.found.diagrams[:, :, kind, extremes.IN_CONSTRUCTION + side]
        return crested(self.at.x, np.maximum(in_service, building))

    @cached_property
    def _envelopes(self) -> dict[tuple[int, int], Array]:
        return {}

    def worst(self, kind: int, sense: int) -> Array:
        """Over the ultimate combinations: either action leading, and permanent loads factored or not."""
        if (kind, sense) not in self._envelopes:
            share = self.at.given.girders if kind in (MOMENT, SHEAR) else 1
            self._envelopes[kind, sense] = self._envelope(kind, sense) / share
        return self._envelopes[kind, sense]

    def in_service(self, kind: int, sense: int, name: LimitState = "service") -> Array:
        """Construction included."""
        return crested(self.at.x, _ever(self.analysis(name), kind, sense))

    def lifted(self, envelope: Array, peaks: Array) -> Array:
        """With its greatest in each run of zones raised to the exact peak, [case, run]."""
        run = pick(self.at.girders.zones.runs, self.at.zone)
        greatest = pick(gathered(np.maximum, envelope, run, peaks.shape[1]), run)
        return np.where(
            envelope >= greatest * (1 - 1e-9), np.maximum(envelope, pick(peaks, run)), envelope
        )

    def while_bare(self, *, sagging: bool) -> Stresses:
        """Factored, on `analysed_steel`."""
        sense = GREATEST if sagging else LEAST
        bottom = drawn(self.ultimate, STEEL_BOTTOM, extremes.WHILE_BARE, sense)
        return Stresses(
            bottom,
            drawn(self.ultimate, STEEL_TOP, extremes.WHILE_BARE, -sense),
            self.at.plates.depth,
        )

    @cached_property
    def stresses(self) -> dict[bool, Stresses]:
        """Ultimate ones on each place's own effective section, by whether the moment is sagging."""
        return {sagging: self._stresses(sagging) for sagging in (True, False)}

    def _stresses(self, sagging: bool) -> Stresses:
        at, sense, analysed = self.at, GREATEST if sagging else LEAST, self.analysed_steel
        bare, slab = self.while_bare(sagging=sagging), at.slab(sagging=sagging)
        whole = Stresses(
            sense * self.worst(STEEL_BOTTOM, sense),
            -sense * self.worst(STEEL_TOP, -sense),
            bare.depth,
        )

        def on(steel: Shape) -> Stresses:
            return whole.moved_in_stages(
                bare, (analysed, self.analysed_slab(sagging)), (steel, slab)
            )

        effective = on(at.here.steel).effective_steel(at.plates, at.here.steel, at.web_fy)
        return on(effective)._replace(lost=at.here.steel.area - effective.area)

    @cached_property
    def together(self) -> tuple[Array, Array]:
        """Ultimate moments, and shears as magnitudes, that act at one time, as [pair, case, place].

        At each age, either has its worst value in each sense, and the other what that traffic gives it.
        """
        pairs = np.moveaxis(self.ultimate.found.together, (0, 2), (-2, -1)) / self.at.given.girders
        for lead, kind in enumerate((MOMENT, SHEAR)):
            for side, sense in enumerate((LEAST, GREATEST)):
                leading = pairs[:, lead, side, lead]
                leading += sense * np.maximum(
                    self.worst(kind, sense) - (sense * leading).max(axis=0), 0
                )
        moments, shears = (pairs[:, :, :, each].reshape(-1, *self.at.x.shape) for each in (0, 1))
        return moments, np.abs(shears)

    @cached_property
    def has_cracked(self) -> Array:
        over = self.service.found.diagrams[:, :, SLAB_TOP, extremes.OVER_STRENGTH]
        peaks = self.service.found.peaks[..., extremes.EXCESS].max(axis=1)
        # A crack between two places counts at the one that is nearest to cracking.
        return self.lifted(np.exp(np.minimum(over, 1)), np.exp(np.minimum(peaks, 1))) > 1

    @property
    def is_settled(self) -> Array:
        """Whether the cracked zones converged in every analysis that was needed."""
        return np.min([each.found.results["settled"] for each in self._analyses.values()], axis=0)
