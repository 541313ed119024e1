"""The effective part (mm) of a flange on one side of a web, for an equivalent length."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.steps import step

# Equivalent length over the span: of an end span, of an inner span, and of the two at a pier.
EQUIVALENT_LENGTHS = (0.85, 0.70, 0.25)
NEAR_PIER = (
    0.15  # share of a span that takes the pier's width, and may be taken as cracked (5.4.2.3)
)


def concrete_outstand(*, outstand: Array, length: Array) -> Array:
    """Of a concrete slab."""
    return step(
        "b_e", np.minimum(outstand, length / 8), "Its effective part", "mm", "EN 1994-2, 5.4.1.2"
    )


def steel_outstand(*, outstand: Array, length: Array, hogging: Array) -> Array:
    """EN 1993-1-5, Table 3.1."""
    ratio = outstand / length
    lag = np.where(hogging, 6 * (ratio - 1 / (2500 * ratio)) + 1.6 * ratio**2, 6.4 * ratio**2)
    factor = np.where(ratio > 0.7, 1 / (np.where(hogging, 8.6, 5.9) * ratio), 1 / (1 + lag))
    return outstand * np.where(ratio <= 0.02, 1.0, factor)
