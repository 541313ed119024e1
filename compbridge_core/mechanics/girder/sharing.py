"""Which of a load's `Shares` each effect takes."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder.load_cases import Shares
from compbridge_core.mechanics.girder.quantities import GREATEST, LEAST, Place, Quantity, place_of

SAGGING, HOGGING, SHEAR = range(3)  # the rows of `Shares.along`

# The sense in which a sagging moment moves each quantity. All the others follow the shear.
_IN_SAGGING = {
    Quantity.SLAB_TOP: LEAST,
    Quantity.SLAB_MIDDLE: LEAST,
    Quantity.SLAB_BOTTOM: LEAST,
    Quantity.REBAR: LEAST,
    Quantity.STEEL_TOP: LEAST,
    Quantity.STEEL_BOTTOM: GREATEST,
    Quantity.MOMENT: GREATEST,
    Quantity.MOMENT_PLUS_SHEAR: GREATEST,
    Quantity.MOMENT_MINUS_SHEAR: GREATEST,
    Quantity.SLAB_FORCE: LEAST,
    Quantity.DEFLECTION: GREATEST,
}


def shared(
    worst: dict[int, Array], quantity: Quantity, shares: Shares, along: Array
) -> dict[int, Array]:
    """The `worst` effects by sense, each times its share. `along` is that of `shares`, at their stations."""
    if quantity is Quantity.REACTION:
        return {
            GREATEST: shares.reaction * worst[GREATEST],
            LEAST: shares.uplift * worst[LEAST] + shares.far_side * worst[GREATEST],
        }
    if quantity in _IN_SAGGING:
        sense = _IN_SAGGING[quantity]
        return {sense: along[:, SAGGING] * worst[sense], -sense: along[:, HOGGING] * worst[-sense]}
    factor = along[:, SHEAR]
    if quantity is Quantity.PIER_MOMENT:
        factor = shares.pier_moment
    elif place_of(quantity) is Place.ENDS:
        factor = np.repeat(factor[:, [0, -1]], 2, axis=1)
    return {sense: factor * values for sense, values in worst.items()}
