"""What can be read from a girder, and how each quantity follows from the beam's solution."""

from enum import Enum, StrEnum, auto
from functools import cache

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.beam import spans

LEAST, GREATEST = SENSES = (-1, 1)  # a value times its sense is the worse, the greater it is


class Quantity(StrEnum):
    """Forces are those of the whole cross-section. Tension, sagging and upward reactions are positive."""

    SLAB_TOP = auto()
    SLAB_MIDDLE = auto()
    SLAB_BOTTOM = auto()
    REBAR = auto()
    STEEL_TOP = auto()
    STEEL_BOTTOM = auto()
    MOMENT = auto()
    SHEAR = auto()
    SLAB_FORCE = auto()
    SLIP = auto()
    DEFLECTION = auto()
    SHEAR_FLOW = auto()  # the rate of the slab's force, as its mean over `CONNECTOR_LENGTH`
    END_FLOW = auto()  # the same near the girder's ends, where the slab's force builds up
    REACTION = auto()
    PIER_MOMENT = auto()  # without what external tendons hold by their own lever
    # These four give the concurrent effects: see `envelope.concurrent`.
    MOMENT_PLUS_SHEAR = auto()
    MOMENT_MINUS_SHEAR = auto()
    SHEAR_PLUS_MOMENT = auto()
    SHEAR_MINUS_MOMENT = auto()


class Place(Enum):
    """Where a quantity is read."""

    STATIONS = auto()
    WINDOWS = auto()  # around the stations
    SUPPORTS = auto()
    ENDS = (
        auto()
    )  # in order: the left of the `end_lengths`, a window where each stops, and the right

    @property
    def is_along(self) -> bool:
        """Whether it has a value for each station."""
        return self in (Place.STATIONS, Place.WINDOWS)


Side = tuple[Quantity, int]  # the least or the greatest of a quantity

FIBRES = tuple(Quantity)[:6]  # the stresses, in the order of an action's `fibres`
FLOWS = (Quantity.SHEAR_FLOW, Quantity.END_FLOW)
OF_SLAB = frozenset([*FIBRES[:4], *FLOWS])  # these need a slab that has hardened

# Lengths (mm) that make the second term about a hundredth of the first, on ordinary spans.
SHORT_LEVER, LONG_LEVER = 100.0, 1e6

# The weight and the field of the two terms of each `READING`.
_TERMS = {
    Quantity.MOMENT: (1, spans.MOMENT, 0, spans.MOMENT),
    Quantity.SHEAR: (1, spans.SHEAR, 0, spans.SHEAR),
    Quantity.SLAB_FORCE: (1, spans.FORCE, 0, spans.FORCE),
    Quantity.SLIP: (1, spans.SLIP, 0, spans.SLIP),
    Quantity.DEFLECTION: (1, spans.DEFLECTION, 0, spans.DEFLECTION),
    Quantity.SHEAR_FLOW: (-1, spans.FORCE, 1, spans.FORCE),
    Quantity.END_FLOW: (-1, spans.FORCE, 1, spans.FORCE),
    Quantity.REACTION: (-1, spans.SHEAR, 1, spans.SHEAR),
    Quantity.PIER_MOMENT: (0, spans.MOMENT, 1, spans.MOMENT),
    Quantity.MOMENT_PLUS_SHEAR: (1, spans.MOMENT, SHORT_LEVER, spans.SHEAR),
    Quantity.MOMENT_MINUS_SHEAR: (1, spans.MOMENT, -SHORT_LEVER, spans.SHEAR),
    Quantity.SHEAR_PLUS_MOMENT: (1, spans.SHEAR, 1 / LONG_LEVER, spans.MOMENT),
    Quantity.SHEAR_MINUS_MOMENT: (1, spans.SHEAR, -1 / LONG_LEVER, spans.MOMENT),
}
_PLACES = {
    Quantity.SHEAR_FLOW: Place.WINDOWS,
    Quantity.END_FLOW: Place.ENDS,
    Quantity.REACTION: Place.SUPPORTS,
    Quantity.PIER_MOMENT: Place.SUPPORTS,
}


def place_of(quantity: Quantity) -> Place:
    return _PLACES.get(quantity, Place.STATIONS)


def both_sides(*quantities: Quantity) -> frozenset[Side]:
    return frozenset((quantity, sense) for quantity in quantities for sense in SENSES)


@cache
def readings_of(quantities: tuple[Quantity, ...]) -> Array:
    rows = []
    for quantity in quantities:
        if quantity in FIBRES:
            rows.append((0.0, 0.0, spans.MOMENT, spans.FORCE, FIBRES.index(quantity)))
        else:
            weight_a, field_a, weight_b, field_b = _TERMS[quantity]
            rows.append((weight_a, weight_b, field_a, field_b, -1))
    return np.array(rows, spans.READING)
