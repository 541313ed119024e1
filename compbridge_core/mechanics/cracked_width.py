"""The effective width of a cracked slab, by a formula that is fitted to finite elements."""

from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array

WIDEST_FITTED = 2 / 3  # slab width over hogging length
_SOFTEST_FITTED, _MOST_KINKED = 3.2, 2.1
STIFFEST_STUDS = 1e4  # N/mm², of one girder


class WidthTerms(NamedTuple):
    """What the width of a cracked slab depends on, besides its load. None has a unit."""

    aspect: Array
    slip: Array
    kink: Array

    @classmethod
    def of(
        cls,
        *,
        length: Array,
        slab_width: Array,
        slab_thickness: Array,
        rho: Array,
        connector_stiffness: Array,
        top_area: Array,
        web_area: Array,
        Es: Array,
    ) -> "WidthTerms":
        """Of one girder, with its share of the slab and studs, in a hogging region of that `length`.

        No real connection is rigid, so one that is counts as the stiffest that was fitted.
        """
        stiffness = np.where(np.isinf(connector_stiffness), STIFFEST_STUDS, connector_stiffness)
        stiffness, slab = np.maximum(stiffness, 1e-9), slab_width * slab_thickness
        return cls(
            aspect=slab_width / length,
            slip=Es * slab / (stiffness * length**2),
            kink=top_area**2 * np.sqrt(stiffness / Es) / (web_area * np.maximum(rho, 1e-9) * slab),
        )

    @property
    def outside(self) -> dict[str, Array]:
        """Where they pass those of the fitted girders, by the words of a flag."""
        covers = "than the formula for its cracked width covers"
        return {
            f"the slab is wider {covers}": self.aspect > WIDEST_FITTED,
            f"the slab's studs are softer {covers}": self.slip > _SOFTEST_FITTED,
            f"the web's shear bends the slab more {covers}": self.kink > _MOST_KINKED,
        }


def cracked_width_ratio(
    *, aspect: Array, tension: Array, slip: Array, kink: Array | float = 0.0
) -> Array:
    """The share of a cracked slab with which beam theory gives the crack width over a pier.

    Fitted to finite elements in studies/effective_width_full.yaml. `tension` is the force of the bars,
    if they acted alone, over the slab's strength. Past the widest slab, more width is taken to add nothing.
    """
    within = np.minimum(aspect, WIDEST_FITTED)
    lag = np.maximum(1 - (0.515 + 0.151 * slip) / np.maximum(tension, 1e-9), 0.074)
    return within / aspect / (1 + 3.64 * within**1.6 * lag + 0.512 * kink**0.849)
