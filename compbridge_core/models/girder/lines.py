"""The slab and the permanent loads of an outer and of an inner girder.

Each girder has the slab up to the middle of the bays beside it. Loads on the hardened slab lie between two
bounds: by that width if the slab is soft, and equal shares if it is stiff. A girder takes the greater.
"""

from dataclasses import replace

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.traffic import carriageway_width, girder_spacing


def cantilever(given: GirderInputs) -> Array:
    """From the outer web to the slab's edge."""
    return (given.slab_width - (given.girders - 1) * girder_spacing(given)) / 2


def by_width(given: GirderInputs, width: Array, *, is_outer: bool) -> Array:
    """A girder's share of a load on this central `width`, over an equal share. An inner one is the middle."""
    spacing = girder_spacing(given)
    own = np.minimum(spacing, width)
    if is_outer:
        own = np.maximum(width - (given.girders - 2) * spacing, 0) / 2
    return given.girders * own / width


def shares_by_width(given: GirderInputs, *, is_outer: bool) -> dict[str, Array]:
    """By the name of the load. The surfacing lies on the carriageway."""
    return {
        "dead_load": by_width(given, given.slab_width, is_outer=is_outer),
        "surfacing_load": by_width(given, carriageway_width(given), is_outer=is_outer),
    }


def line_inputs(given: GirderInputs, *, is_outer: bool) -> GirderInputs:
    """Those of a deck whose girders all have what this one has."""
    shares = shares_by_width(given, is_outer=is_outer)
    return replace(
        given,
        slab_width=given.slab_width * shares["dead_load"],
        girder_spacing=girder_spacing(given),
        carriageway_width=carriageway_width(given),
        dead_load=given.dead_load * np.maximum(shares["dead_load"], 1),
        surfacing_load=given.surfacing_load * np.maximum(shares["surfacing_load"], 1),
    )
