"""What a model offers to a search that sizes it along its length."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from compbridge_core.arrays import Array


class Joint(NamedTuple):
    """What a change of any of the `sizes` costs beside a cell, and its utilisation there."""

    sizes: Sequence[str]
    price: Array
    check: str = ""
    utilisation: Array | float = 0.0


class Resized(NamedTuple):
    """Estimates for each option in each cell, as [option, cell], under the forces that the first has."""

    utilisations: Mapping[str, Array]  # by output; checks that no one cell decides are left out
    prices: Array
    joints: Sequence[Joint]
    splices: Sequence[float] = ()  # where the plates of the first are cut in any case


@dataclass(frozen=True, kw_only=True)
class Sizing:
    """The input `table` has rows with a `length`, which add up to the input `spans`.

    A search may choose its `columns`, to make one of the `goals` least. `resized` takes the arguments of
    one case, the edges of its cells, each column's options as [option, cell], and the goal.
    """

    table: str
    spans: str
    columns: Sequence[str]
    goals: Sequence[str]
    shortest: str = ""  # the output with the length of the shortest plate
    plates: Sequence[Sequence[str]] = ()  # for each, the columns whose change ends it
    resized: Callable[[Mapping[str, Any], Array, Mapping[str, Array], str], Resized]
