"""The worst placing of load model 1 and of fatigue load model 3 on the influence surfaces."""

from itertools import permutations

import numpy as np

LANE = 3.0
LANE_STEP = 0.25
AXLE_LOADS = (300e3, 200e3, 100e3)
TANDEM = np.array([0, 1.2])
UDL_LANE_1 = 9e3
UDL_ELSEWHERE = 2.5e3
FATIGUE_AXLE = 120e3
FATIGUE_VEHICLE = np.array([0, 1.2, 7.2, 8.4])


def worst_lanes(gains, apart):
    """The greatest sum of gains[lane][position], of any of the lanes in any order, without overlap."""
    best = np.zeros(gains[0].shape[1:])
    for count in range(1, len(gains) + 1):
        for order in permutations(gains, count):
            total = order[0]
            for gain in order[1:]:
                total = (
                    np.maximum.accumulate(total)[:-apart] + gain[len(gain) - len(total) + apart :]
                )
            best = np.maximum(best, total.max(axis=0))
    return best


def traffic(surfaces, lane_step=LANE_STEP):
    """For each effect: the greatest and least under load model 1, and the fatigue range at mid-span."""
    deck = surfaces.deck
    carriageway = deck.inputs["carriageway_width"] / 1e3
    kerb = (deck.width - carriageway) / 2
    steps = round(carriageway / lane_step)
    apart = round(LANE / lane_step)
    signs = np.array([1, -1])[:, None]

    strip = lane_step / 2
    areas = []
    for y in kerb + strip * (np.arange(2 * steps) + 0.5):
        x, ordinates = surfaces.line(y)
        areas.append(strip * np.trapezoid(np.maximum(ordinates[:, None] * signs, 0), x, axis=0))
    from_kerb = np.cumsum([np.zeros_like(areas[0]), *areas], axis=0)[::2]

    centres = kerb + LANE / 2 + lane_step * np.arange(steps - apart + 1)
    tandems = np.array([surfaces.crossing(centre, TANDEM) * signs for centre in centres])
    gains = [load * tandems for load in AXLE_LOADS[: int(carriageway / LANE)]]
    gains[0] += (UDL_LANE_1 - UDL_ELSEWHERE) * (from_kerb[apart:] - from_kerb[:-apart])
    greatest, least = signs * (UDL_ELSEWHERE * from_kerb[-1] + worst_lanes(gains, apart))

    middle = [i for i, effect in enumerate(surfaces.effects) if effect.kind == "middle"]
    ranges = np.zeros(len(surfaces.effects))
    crossings = np.array([surfaces.crossing(centre, FATIGUE_VEHICLE, middle) for centre in centres])
    ranges[middle] = FATIGUE_AXLE * np.ptp(crossings, axis=1).max(axis=0)
    return greatest, least, ranges
