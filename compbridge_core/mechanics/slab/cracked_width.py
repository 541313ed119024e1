"""The effective width of a cracked slab over a pier, by a formula that is fitted to finite elements.

docs/effective-width.md derives it and its design value. The fit is studies/effective_width_full.yaml.
"""

from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.materials.smeared import SHEAR_RETENTION

# The largest value of each of the `WidthTerms` among the girders of the fit.
WIDEST_FITTED = 2 / 3
_SOFTEST_FITTED = 2.4
_SHALLOWEST_FITTED = 0.4
_MOST_KINKED = 1.7
STIFFEST_STUDS = 1e4  # N/mm², of one girder

LEAST_RETENTION = 0.05
# The characteristic value by EN 1990, Annex D, of other crack models over the formula at that retention.
DESIGN_FACTOR = 0.754


class WidthTerms(NamedTuple):
    """The dimensionless terms on which a cracked slab's effective width depends, besides its load."""

    aspect: Array  # the slab's width over the region's length
    slip: Array  # the flexibility of the shear connection
    depth: Array  # the slab's thickness over the web's height
    kink: Array  # how much the web's shear deformation bends the slab over the pier

    @classmethod
    def of(
        cls,
        *,
        length: Array,
        slab_width: Array,
        outstand: Array,
        slab_thickness: Array,
        rho: Array,
        connector_stiffness: Array,
        top_area: Array,
        web_height: Array,
        web_thickness: Array,
        Es: Array,
    ) -> "WidthTerms":
        """The terms of one girder, with its part of the slab and studs, in a hogging region of that `length`.

        `outstand` is the mean distance from a web to the slab's edge or the middle of a bay, with each
        side weighted by its width: Σ b² / Σ b. No real connection is rigid, so a rigid one counts as the
        stiffest of the fit.
        """
        stiffness = np.where(np.isinf(connector_stiffness), STIFFEST_STUDS, connector_stiffness)
        stiffness = np.maximum(stiffness, 1e-9)
        slab = slab_width * slab_thickness
        reinforcement = np.maximum(rho, 1e-9) * slab
        return cls(
            aspect=2 * outstand / length,
            slip=Es * slab / (stiffness * length**2),
            depth=slab_thickness / web_height,
            kink=top_area**2
            * np.sqrt(stiffness / Es)
            / (web_height * web_thickness * reinforcement),
        )

    @property
    def outside(self) -> dict[str, Array]:
        """The cases in which a term is outside the range of the fit, by the text of the flag for it."""
        covers = "than the formula for its cracked width covers"
        return {
            f"the slab is wider {covers}": self.aspect > WIDEST_FITTED,
            f"the slab's studs are softer {covers}": self.slip > _SOFTEST_FITTED,
            f"the slab is thicker relative to the web's height {covers}": self.depth
            > _SHALLOWEST_FITTED,
            f"the web's shear bends the slab more {covers}": self.kink > _MOST_KINKED,
        }


def cracked_width_ratio(
    terms: WidthTerms, *, tension: Array, shear_retention: Array | float = SHEAR_RETENTION
) -> Array:
    """The fraction of a cracked slab's width with which beam theory gives the crack width over a pier.

    `tension` is the force in the reinforcement, if the concrete carried none, over the slab's tensile
    resistance. Beyond its fitted range, no term adds to the effective width.
    """
    aspect = np.minimum(terms.aspect, WIDEST_FITTED)
    slip = np.minimum(terms.slip, _SOFTEST_FITTED)
    depth = np.minimum(terms.depth, _SHALLOWEST_FITTED)
    softness = np.maximum(SHEAR_RETENTION / shear_retention, 1)
    onset = 0.42 + 0.101 * slip + 0.883 * depth
    lag = 3.66 * aspect**1.63 * np.maximum(1 - onset / np.maximum(tension, 1e-9), 0.0429)
    kink = 0.465 * terms.kink**0.786
    return aspect / terms.aspect / (1 + softness**0.248 * (lag + kink))


def design_width_ratio(terms: WidthTerms, *, tension: Array) -> Array:
    """The design value of `cracked_width_ratio`, which allows for its scatter and for the crack model."""
    softest = cracked_width_ratio(terms, tension=tension, shear_retention=LEAST_RETENTION)
    return DESIGN_FACTOR * softest


# By the name of the rule, as `shear_lag` takes it.
CRACKED_RULES = {"cracked": cracked_width_ratio, "cracked_design": design_width_ratio}
