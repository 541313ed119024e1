"""A reinforced slab in bending, punching and longitudinal shear (EN 1992-1-1:2004).

Moments (N mm/mm) and areas of bars (mm²/mm) are for a unit length. `depth` is the effective one.
"""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.steps import step

LEVER = 0.85  # of the bars in service over their depth, with about 1 % of them
COT_THETA = 1.25  # of the struts; the greatest that a slab in tension may have (6.2.4(4))
_DEEPEST_AXIS = (
    0.45  # over the depth, for the bars to yield well before the concrete crushes (5.6.3)
)
_MODULAR_RATIO = 15


def greatest_moment(*, depth: Array, fcd: Array) -> Array:
    """With as many bars as a ductile section may have, and none in compression."""
    return step(
        "m_lim",
        0.8 * _DEEPEST_AXIS * (1 - 0.4 * _DEEPEST_AXIS) * fcd * depth**2,
        "Greatest moment that bars can be found for",
        "N*mm/mm",
        "EN 1992-1-1, 6.1 and 5.6.3",
    )


def bars_for_moment(*, moment: Array, depth: Array, fcd: Array, fsd: Array) -> Array:
    """At the ULS, with a rectangular block of stress. Beyond its reach, the block fills the depth."""
    return step(
        "a_uls",
        fcd * depth / fsd * (1 - np.sqrt(np.maximum(1 - 2 * moment / (fcd * depth**2), 0))),
        "Bars for the design moment",
        "mm2/mm",
        "EN 1992-1-1, 6.1",
    )


def least_bars(*, depth: Array, fct: Array, fsk: Array) -> Array:
    return step(
        "a_min",
        np.maximum(0.26 * fct / fsk, 0.0013) * depth,
        "Minimum bars",
        "mm2/mm",
        "EN 1992-1-1, 9.2.1.1",
    )


def compression_in_service(*, moment: Array, depth: Array, bars: Array) -> Array:
    """At the face of the cracked section (MPa)."""
    ratio = step("nρ", _MODULAR_RATIO * bars / depth, "Ratio of the bars, in terms of concrete")
    axis = step("ξ", np.sqrt(ratio**2 + 2 * ratio) - ratio, "Depth of the neutral axis over d")
    return step(
        "σ_c,ser",
        2 * moment / (axis * (1 - axis / 3) * depth**2),
        "Compression of the concrete",
        "MPa",
    )


def punching_strength(*, depth: Array, rho: Array, fck: Array, gamma_C: Array) -> Array:
    """vRd,c (MPa), without shear reinforcement. `rho` is the geometric mean of the two directions."""
    clause = "EN 1992-1-1, 6.4.4"
    size = step("k", np.minimum(1 + np.sqrt(200 / depth), 2), "Size factor", clause=clause)
    return step(
        "v_Rd,c",
        np.maximum(
            0.18 / gamma_C * size * (100 * np.minimum(rho, 0.02) * fck) ** (1 / 3),
            0.035 * size**1.5 * np.sqrt(fck),
        ),
        "Punching strength",
        "MPa",
        clause,
    )


def punching_stress(*, load: Array, outline: float, depth: Array) -> Array:
    """On the control perimeter, 2 d from a patch with this `outline` (MPa)."""
    return step(
        "v_Ed",
        load / ((outline + 4 * np.pi * depth) * depth),
        "Shear stress on the control perimeter",
        "MPa",
        "EN 1992-1-1, 6.4.2",
    )


def strut_strength(*, fck: Array, fcd: Array) -> Array:
    """The longitudinal shear stress (MPa) at which the struts crush."""
    return step(
        "v_max",
        0.6 * (1 - fck / 250) * fcd * COT_THETA / (1 + COT_THETA**2),
        "Shear stress that the struts resist",
        "MPa",
        "EN 1992-1-1, 6.2.4(4)",
    )
