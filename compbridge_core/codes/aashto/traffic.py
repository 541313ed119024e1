"""The design load HL-93 (3.6.1)."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.deck.lanes import Lanes, Strip, side_by_side
from compbridge_core.mechanics.trains import LoadModel, Train

_KIP, _FOOT = 4448.2216152605, 304.8
_DYNAMIC = 1.33  # on the axles (3.6.2.1)
_PRESENCE = (1.2, 1.0, 0.85, 0.65)  # for one, two, three and more lanes (3.6.1.1.2)


def hl93() -> LoadModel:
    """One lane: its distributed load with a truck, a tandem, or for hogging 90 % of it with two trucks."""
    truck, gaps = _DYNAMIC * _KIP * np.array([8.0, 32.0, 32.0]), _FOOT * np.array([14.0, 14.0])
    trains = [
        Train(loads=truck, gaps=gaps, loose_gap=1, slack=16 * _FOOT, relieves=False),
        Train(loads=truck, gaps=_FOOT * np.array([14.0, 30.0]), relieves=False),
        Train(
            loads=np.full(2, _DYNAMIC * 25 * _KIP),
            gaps=np.array([4 * _FOOT]),
            is_symmetric=True,
            relieves=False,
        ),
        Train(
            loads=0.9 * np.tile(truck, 2),
            gaps=np.array([*gaps, 50 * _FOOT, *gaps]),
            loose_gap=2,
            slack=np.inf,
            relieves=False,
            hogs_only=True,
            distributed=0.9,
        ),
    ]
    return LoadModel(np.array(0.64 * _KIP / _FOOT), trains)


def design_lanes(*, carriageway_width: Array, are_packed: bool) -> Lanes:
    """Those of `hl93` on a central carriageway, with multiple presence. The tandem stands for all vehicles.

    Each load is 10 ft wide, at one edge of its lane. If they `are_packed`, all the loads lie side by side,
    as the two nearest to an inner girder may.
    """
    feet = carriageway_width / _FOOT + 1e-6
    count = np.where(feet >= 20, np.maximum(feet // 12, 2), 1)
    loaded = np.minimum(10 * _FOOT, carriageway_width)
    pitch = loaded if are_packed else np.minimum(carriageway_width / count, 12 * _FOOT)
    loads = np.ones((len(count), int(count.max())))
    return Lanes(
        centres=side_by_side(
            carriageway=carriageway_width - loaded + pitch, lane=pitch, count=count
        ),
        width=loaded,
        gauge=6 * _FOOT,
        vehicle=hl93().trains[2],
        vehicles=loads,
        distributed=loads,
        carriageway=Strip(0 * loaded, carriageway_width / 2, 0 * loaded),
        presence=_PRESENCE,
    )
