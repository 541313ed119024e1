"""Braced girders that buckle sideways as one, before their slab holds them (6.10.3.4.2)."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.steps import step

_CLAUSE = "AASHTO LRFD, 6.10.3.4.2"


def system_moment(
    *,
    span: Array,
    width: Array,
    Es: Array,
    inertia: Array,
    sideways_inertia: Array,
    is_continuous: bool,
) -> Array:
    """The sagging moment that all the girders together may have: 0.7 of the critical one.

    `width` lies between the outer girders, and the inertias are those of one.
    """
    gradient = 2.0 if is_continuous else 1.1
    critical = step(
        "M_gs",
        gradient * np.pi**2 * width * Es * np.sqrt(sideways_inertia * inertia) / span**2,
        "Critical moment of the girders together",
        "N*mm",
        _CLAUSE,
    )
    return step("M_sys", 0.7 * critical, "Limit for the girders together", "N*mm", _CLAUSE)


def effective_sideways_inertia(
    *, compressed: Array, pulled: Array, to_compressed: Array, to_pulled: Array
) -> Array:
    """From each flange's own inertia, and its distance from the centroid."""
    return compressed + to_pulled / to_compressed * pulled
