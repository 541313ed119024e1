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


def shares_by_width(given: GirderInputs, number: int) -> dict[str, Array]:
    """Of the girder with this `number` from 1, over an equal share, by the name of the load.

    The surfacing lies on the carriageway.
    """
    spacing = girder_spacing(given)
    left = (number - 1 - given.girders / 2) * spacing
    start = np.where(number == 1, -np.inf, left)
    end = np.where(number == given.girders, np.inf, left + spacing)

    def of(width: Array) -> Array:
        own = np.clip(end, -width / 2, width / 2) - np.clip(start, -width / 2, width / 2)
        return given.girders * own / width

    return {"dead_load": of(given.slab_width), "surfacing_load": of(carriageway_width(given))}


def line_inputs(given: GirderInputs, number: int) -> GirderInputs:
    """Those of a deck whose girders all have what this one has."""
    shares = shares_by_width(given, number)
    return replace(
        given,
        slab_width=given.slab_width * shares["dead_load"],
        girder_spacing=girder_spacing(given),
        carriageway_width=carriageway_width(given),
        dead_load=given.dead_load * np.maximum(shares["dead_load"], 1),
        surfacing_load=given.surfacing_load * np.maximum(shares["surfacing_load"], 1),
    )
