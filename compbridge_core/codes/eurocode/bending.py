"""When a composite section may use its plastic moment, and how much of it (EN 1994-2:2005)."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.steps import step

LIKE_SPANS = 0.6  # the least ratio of two spans; it also allows fixed cracked zones (5.4.2.3(3))
STRONGEST = 460  # MPa; the standard covers no higher grade (3.3(2))


def concrete_block(*, area: Array, fck: Array, gamma_C: Array) -> Array:
    """The force (N) of a slab that is plastic throughout."""
    return step(
        "N_c",
        0.85 * fck / gamma_C * area,
        "Plastic force of the concrete",
        "N",
        "EN 1994-2, 6.2.1.2(1)",
    )


def strong_steel_factor(*, fy: Array, axis_depth: Array) -> Array:
    """β for sagging, by the plastic axis's depth over the whole depth. It is from 0.85 to 1."""
    return step(
        "β",
        np.where(fy <= 355, 1.0, np.clip(1 - 0.6 * (axis_depth - 0.15), 0.85, 1)),
        "Reduction of the plastic moment above S355",
        clause="EN 1994-2, 6.2.1.2(2)",
    )


def is_ductile_in_sagging(*, fy: Array, axis_depth: Array) -> Array:
    """Whether the steel yields before the concrete crushes."""
    return step(
        "ductile",
        (fy <= 355) | ((fy <= STRONGEST) & (axis_depth <= 0.4)),
        "The grade and the plastic axis allow the plastic moment",
        clause="EN 1994-2, 6.2.1.2(2)",
    )


def slender_pier_factor(*, is_beside_one: Array) -> Array:
    """For a span beside a pier in class 3 or 4, if the two spans are not `LIKE_SPANS`."""
    return step(
        "k_pier",
        np.where(is_beside_one, 0.9, 1.0),
        "Reduction of the plastic moment beside a slender pier",
        clause="EN 1994-2, 6.2.1.3(2)",
    )


def least_ductile_bars(*, fy: Array, fct: Array, fsk: Array) -> Array:
    """The reinforcement ratio that a hogging section needs for class 2, with kc = 1."""
    return step(
        "ρ_min",
        fy / 235 * fct / fsk,
        "Least reinforcement ratio for class 2",
        clause="EN 1994-2, 5.5.1(5)",
    )


def inelastic_slab_force(
    *,
    moment: Array,
    elastic_moment: Array,
    elastic_force: Array,
    plastic_moment: Array,
    plastic_force: Array,
) -> Array:
    """What the slab's force (N) gains between first yield and the `moment`, on a straight line."""
    with np.errstate(divide="ignore", invalid="ignore"):
        fraction = step(
            "ξ",
            np.where(
                moment < plastic_moment,
                np.maximum(moment - elastic_moment, 0) / (plastic_moment - elastic_moment),
                1.0,
            ),
            "Fraction of the way from first yield to the plastic moment",
        )
    return step(
        "V_L,Ed",
        fraction * np.maximum(plastic_force - elastic_force, 0),
        "Gain of the slab's force beyond first yield",
        "N",
        "EN 1994-2, 6.2.1.4(6) and 6.6.2.2",
    )
