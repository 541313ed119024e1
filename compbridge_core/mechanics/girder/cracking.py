"""The cracks of a batch of girders, from one event to the next. `open_zones` has the rules."""

from collections.abc import Sequence
from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array, pick
from compbridge_core.mechanics.beam.supports import MOMENT
from compbridge_core.mechanics.girder import open_zones
from compbridge_core.mechanics.girder.actions import Action
from compbridge_core.mechanics.girder.bridge import Bridge, PermanentLoads
from compbridge_core.mechanics.girder.envelope import Effects
from compbridge_core.mechanics.girder.load_cases import Combination, Kind, LoadCase
from compbridge_core.mechanics.girder.open_zones import CRACKING, OPENING, RULE, TENSION
from compbridge_core.mechanics.girder.quantities import GREATEST, Quantity
from compbridge_core.mechanics.girder.states import State
from compbridge_core.mechanics.girder.structure import Girder

_FAR = 1e9  # MPa; a margin that no stress makes up
# Under shrinkage alone a whole span can have one stress, and then no zone would agree with its own
# moments. Strength that rises by this much (MPa) over a span lets cracks spread from the piers.
_TILT = 0.01
# The shares of σ and of |σ| that give the worst of each kind of load case.
_SHARES = {
    Kind.PERMANENT: (1, 0),
    Kind.OPTIONAL: (0.5, 0.5),
    Kind.REVERSIBLE: (0, 1),
    Kind.PATTERNED: (0.5, 0.5),
}


class Cracking(StrEnum):
    NONE = auto()
    FIXED = auto()  # in the segments near the piers
    ITERATIVE = auto()


class Settled(NamedTuple):
    """A state whose open zones agree with its moments."""

    state: State
    edges: Array
    margins: Array  # [case, row, station]: see `open_zones`


class Cracks:
    """What has cracked so far in one analysis. Cracks that are `inherited` from another do not spread."""

    def __init__(
        self,
        bridge: Bridge,
        permanent: PermanentLoads,
        combination: Combination,
        cracking: Cracking,
        inherited: Array | None,
    ) -> None:
        self._bridge = bridge
        self._permanent = permanent
        self._combination = combination
        self._may_spread = cracking is Cracking.ITERATIVE and inherited is None
        girder = bridge.girder
        self._pier_sides, self._tilt = _nearest_piers(girder)
        # The largest margin of cracking that each station has had.
        self.history = np.full(girder.mesh.x.shape, -_FAR)
        if inherited is not None:
            self.history = inherited
        elif cracking is Cracking.FIXED:
            self.history[girder.at_stations(girder.segments["near_pier"]) != 0] = _FAR
        elif self._may_spread:
            self.history = np.maximum(self.history, permanent.construction.excess - self._tilt)
        self.has_settled = np.ones(len(girder), bool)
        self._from_traffic = np.zeros((len(girder), 2, girder.mesh.x.shape[1]))
        self._forces: dict[Action, Array] = {}
        self._kept = np.ones(girder.supports.shape)  # the share of each pier's moment, at last

    def place_traffic(self, effects: Effects) -> None:
        """Take what traffic adds to the uncracked slab's stresses, beyond that on whole spans."""
        self._from_traffic[:] = 0.0
        for row in effects.variable:
            factor = np.reshape(self._combination.get(row.group, 0.0), (-1, 1))
            if row.kind is Kind.EXCLUSIVE:
                for number, fibre in enumerate((Quantity.SLAB_TOP, Quantity.SLAB_MIDDLE)):
                    self._from_traffic[:, number] += factor * effects.worst(row, fibre, GREATEST)
            elif row.intensity is not None:
                self._from_traffic[:, 0] += factor * effects.on_parts_of_spans(
                    row, Quantity.SLAB_TOP
                )

    def settle(self, age: int, variable: Sequence[LoadCase], *, is_graded: bool = True) -> Settled:
        """The state at an age, under the permanent loads and these `variable` ones."""
        bridge = self._bridge
        girder = bridge.girder
        permanent = self._permanent.states[age]
        rows = [row for row in variable if row.load is not None]
        actions = [*permanent.actions, *map(bridge.action, rows)] or [bridge.short_term]
        rules = np.zeros((len(girder), len(actions)), RULE)
        rules["parts"] = [action.parts for action in actions]
        rules["linear"] = 1.0
        for number, row in enumerate(rows, len(permanent.actions)):
            for name, share in zip(("linear", "absolute"), _SHARES[row.kind], strict=True):
                rules[name][:, number] = share * self._combination[row.group]
            rules["follows_piers"][:, number] = row.intensity is not None
        stacked = open_zones.Actions(
            rules,
            np.stack([action.sections[..., None].view(float) for action in actions], 1).view(
                actions[0].sections.dtype
            )[..., 0],
            np.stack([action.lowering for action in actions], axis=1),
            np.stack([bridge.slab_responses(action) for action in actions], axis=1),
        )
        forces = self._first_guess(actions)
        margins = self._fixed_margins(age, is_loaded=bool(variable))
        coarse = girder.coarse if permanent.locked_stress is None else girder.mesh
        locked = permanent.locked_stress
        if locked is None:
            locked = np.zeros((len(girder), 2, coarse.x.shape[1]))
        edges = _no_edges(girder)
        has_settled = np.empty(len(girder), bool)
        open_zones.settle(
            girder.mesh, coarse, stacked, locked, self._pier_sides, self.history, forces, margins,
            edges, has_settled,
        )  # fmt: skip
        self.has_settled &= has_settled
        self._remember(actions, forces, len(permanent.actions))
        edges = _trimmed(edges)
        return Settled(self.state(age, edges, is_graded=is_graded), edges, margins)

    def state(self, age: int, edges: Array, *, is_graded: bool) -> State:
        """With cracks open between these `edges`."""
        girder = self._bridge.girder
        mesh = girder.cracked_mesh(edges, is_graded=is_graded)
        return State(girder, mesh, edges, self._permanent.states[age].locked_stress)

    def keep(self, settled: Settled) -> None:
        """Let the cracks of a state stay."""
        self.history = settled.margins[:, CRACKING].copy()

    def in_tension(self, settled: Settled, has_cracked: Array) -> State:
        """A state with open cracks wherever its slab is in tension, in the cases that have any crack.

        It keeps its pier moments. So the reinforcement is free of what an abrupt end of the cracked zone
        would add.
        """
        tension = np.where(has_cracked[:, None], settled.margins[:, TENSION], -_FAR)
        edges = self._edges(tension)
        state = settled.state
        mesh = state.girder.cracked_mesh(edges, is_graded=False)
        return State(
            state.girder, mesh, edges, state.locked_stress, moments_of=state, at_changes=True
        )

    def length(self) -> Array:
        """Of the slab that has cracked (mm)."""
        edges = self._edges(self.history)[:, :-1]
        edges = np.where(np.isfinite(edges), edges, 0.0)
        return np.cumsum(np.pad(edges[:, 1::2] - edges[:, ::2], ((0, 0), (1, 0))), axis=1)[:, -1]

    def _edges(self, margin: Array) -> Array:
        edges = _no_edges(self._bridge.girder)
        open_zones.zone_edges(self._bridge.girder.mesh, np.stack([margin, margin], axis=1), edges)
        return _trimmed(edges)

    def _fixed_margins(self, age: int, *, is_loaded: bool) -> Array:
        """The part of the margins that does not depend on the pier moments."""
        locked = self._permanent.states[age].locked
        strength = self._bridge.strength(age) if self._may_spread else 2 * _FAR
        margins = np.empty((len(self._tilt), 3, self._tilt.shape[1]))
        margins[:, CRACKING] = locked.get(Quantity.SLAB_TOP, 0.0) - strength - self._tilt
        middle = locked.get(Quantity.SLAB_MIDDLE, 0.0)
        margins[:, OPENING] = middle - self._permanent.stiffening - self._tilt
        if is_loaded:
            margins[:, :2] += self._from_traffic
        margins[:, TENSION] = margins[:, OPENING]
        return margins

    def _first_guess(self, actions: Sequence[Action]) -> Array:
        """An action's last forces, or else its uncracked ones times the share that was last kept."""
        cases, supports = self._bridge.girder.supports.shape
        forces = np.zeros((cases, len(actions), supports, 2, max(each.parts for each in actions)))
        for number, action in enumerate(actions):
            guess = self._forces.get(action)
            if guess is None:
                guess = self._kept[..., None, None] * self._bridge.uncracked.solution(action).forces
            forces[:, number, :, :, : action.parts] = guess
        return forces

    def _remember(self, actions: Sequence[Action], forces: Array, layers: int) -> None:
        self._forces = {
            action: forces[:, number, :, :, : action.parts] for number, action in enumerate(actions)
        }
        before = np.zeros(self._kept.shape)
        after = np.zeros(self._kept.shape)
        for action in actions[:layers]:
            before += self._bridge.uncracked.solution(action).forces[:, :, MOMENT, 0]
            after += self._forces[action][:, :, MOMENT, 0]
        kept = np.divide(after, before, out=np.ones_like(after), where=before != 0)
        self._kept = np.clip(kept, 0.5, 1.0)


def _nearest_piers(girder: Girder) -> tuple[Array, Array]:
    """For each station, the number of the nearest pier less a half, and the tilt of the strength."""
    span = girder.at_stations(girder.segments["span"])
    left = pick(girder.supports, span)
    along = (girder.mesh.x - left) / (pick(girder.supports, span + 1) - left)
    last = girder.supports.shape[1] - 2
    # The middle of an inner span is as near to either pier.
    side = np.where(span == 0, 1, np.where(span == last, -1, np.sign(np.round(along - 0.5, 9))))
    distance = np.where(side < 0, along, 1 - along)
    return span + side / 2, _TILT * distance * (last > 0)


def _no_edges(girder: Girder) -> Array:
    """An element has at most one zone."""
    return np.full((len(girder), 2 * girder.mesh.x.shape[1] + 1), np.inf)


def _trimmed(edges: Array) -> Array:
    return edges[:, : np.isfinite(edges).any(axis=0).sum() + 1].copy()
