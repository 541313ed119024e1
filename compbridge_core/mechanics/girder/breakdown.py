"""An analysis taken apart into its load cases.

With its cracks held as they are, a state is linear. So the effects of the load cases, each times its
factor, add up to that of a combination.
"""

from dataclasses import dataclass, field, replace

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder.bridge import Bridge, PermanentState
from compbridge_core.mechanics.girder.envelope import Effects
from compbridge_core.mechanics.girder.load_cases import Kind, LoadCase
from compbridge_core.mechanics.girder.quantities import Quantity, Side, place_of
from compbridge_core.mechanics.girder.states import State

_READ = tuple(Quantity)[: tuple(Quantity).index(Quantity.PIER_MOMENT)]


@dataclass(frozen=True)
class Reading:
    """A state at one age, from which an analysis has read some `sides`. One at rest has none."""

    bridge: Bridge
    state: State
    age: int
    sides: frozenset[Side]
    _alone: dict[LoadCase, Effects] = field(default_factory=dict)

    def by_load_case(self, quantity: Quantity, sense: int) -> dict[LoadCase, Array]:
        """The unfactored worst of each, times the sense, at the girder's stations or supports."""
        variable = [row for row in self.bridge.load_cases if row.kind is not Kind.PERMANENT]
        unloaded = Effects(
            self.bridge, self.state, PermanentState([], {}, None), variable, (quantity,)
        )
        effects = {
            row: unloaded.worst(row, quantity, sense)
            if row in variable
            else sense * self._under(row, quantity).at_rest(quantity)
            for row in self.bridge.load_cases
        }
        if not place_of(quantity).is_along:
            return effects
        return {row: self.state.to_girder(x, with_peaks=False) for row, x in effects.items()}

    def _under(self, row: LoadCase, quantity: Quantity) -> Effects:
        """Of one permanent load case."""
        if row not in self._alone:
            bridge = Bridge(self.bridge.girder, [row], self.bridge.programme)
            permanent = bridge.permanent({row.group: 1.0}, _READ).states[self.age]
            state = _with_locked(self.state, permanent.locked_stress)
            self._alone[row] = Effects(bridge, state, permanent, [], ())
        return replace(self._alone[row], quantities=(quantity,), _at_rest={})


def _with_locked(state: State, stress: Array | None) -> State:
    """The same cracks, which release another stress."""
    if state.locked_stress is None:
        return state
    moments_of = state.moments_of and _with_locked(state.moments_of, stress)
    return State(state.girder, state.mesh, state.edges, stress, moments_of, state.at_changes)
