"""What an analysis has found, by name: `results.moment.max`, `results.reaction.service.min`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder.breakdown import Reading
from compbridge_core.mechanics.girder.construction import StageTable
from compbridge_core.mechanics.girder.quantities import GREATEST, LEAST, Quantity

# The envelopes that every analysis may have. A request adds its own.
SERVICE, CONSTRUCTION, WHILE_BARE = "service", "construction", "while bare"
AT_REST = ("at rest at t1", "at rest at t")


@dataclass(frozen=True)
class Bounds:
    """The least and the greatest of a quantity, as [case, point]. They are infinite where nothing counts."""

    sides: Mapping[int, Array]  # by sense, and times that sense

    def worst(self, sense: int) -> Array:
        """Times its sense, so that the greater is the worse."""
        return self.sides[sense]

    @property
    def min(self) -> Array:
        return -self.sides[LEAST]

    @property
    def max(self) -> Array:
        return self.sides[GREATEST]

    @property
    def magnitude(self) -> Array:
        return np.maximum(self.worst(LEAST), self.worst(GREATEST))

    def changed(self, change: Callable[[Array], Array]) -> "Bounds":
        """With the same change made to the `worst` of each sense."""
        return Bounds({sense: change(values) for sense, values in self.sides.items()})


@dataclass(frozen=True)
class Diagram(Bounds):
    """One quantity at the stations or the supports. Its own bounds are those of the girder's whole life."""

    envelopes: Mapping[str, Bounds]
    at_rest: Mapping[int, Array]  # under the permanent loads, by age

    @property
    def initial(self) -> Array:
        """At rest at t1."""
        return self.at_rest[0]

    @property
    def final(self) -> Array:
        """At rest at t."""
        return self.at_rest[1]

    def worst_at_rest(self, sense: int) -> Array:
        return np.maximum(sense * self.initial, sense * self.final)

    @property
    def service(self) -> Bounds:
        """From t1 on."""
        return self.envelopes[SERVICE]

    @property
    def construction(self) -> Bounds:
        return self.envelopes[CONSTRUCTION]

    @property
    def while_bare(self) -> Bounds:
        """Before the slab has hardened at that point."""
        return self.envelopes[WHILE_BARE]


class Concurrent(NamedTuple):
    """Moments and shears that act together, as [case, age, pair, station]: see `Effects.concurrent`."""

    moments: Array
    shears: Array


@dataclass(frozen=True, kw_only=True)
class Results:
    """Of a batch. A quantity holds only what the analysis was asked for.

    The slab's tension and the shear flow are those of the uncracked girder. A peak between two stations
    is given to the higher of them.
    """

    slab_top: Diagram
    slab_bottom: Diagram
    rebar: Diagram
    steel_top: Diagram
    steel_bottom: Diagram
    moment: Diagram
    shear: Diagram
    slab_force: Diagram
    slip: Diagram
    deflection: Diagram
    shear_flow: Diagram
    end_flow: Diagram  # see `Place.ENDS`
    reaction: Diagram
    pier_moment: Diagram  # at every support
    concurrent: Concurrent | None
    excess: Array  # [case, station]: the most by which the uncracked slab passes its strength
    crack_history: Array  # [case, station]: positive where the analysis takes the slab as cracked
    open_zones: Sequence[Array]  # their edges under the combination, at t1 and at t
    cracked_length: Array
    has_settled: Array  # whether the open zones converged
    stages: Sequence[StageTable]  # of each case, if they were followed through time
    readings: Sequence[Reading]  # if the request `keeps_states`

    def __getitem__(self, quantity: Quantity) -> Diagram:
        diagram: Diagram = getattr(self, quantity)
        return diagram
