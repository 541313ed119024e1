"""The traffic of EN 1991-2. Loads are for the whole deck, as if every girder took what the worst one does."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.trains import LoadModel, Train

TANDEM_SPACING = 1200.0
LANE = 3000.0
_LUMPS = 20
_AXLES = (300e3, 200e3, 100e3)
_FIRST_LANE, _ELSEWHERE = 9e-3, 2.5e-3  # N/mm²


def load_model_1(
    *,
    carriageway_width: Array,
    eccentricity_rate: Array,
    alpha_tandem: Array,
    alpha_distributed: Array,
) -> LoadModel:
    """4.3.2, with the lanes against one edge of a central carriageway.

    The adjustment factors are [case, lane]. The last holds for any further lanes, and for the remaining area.
    """
    edge, rate = carriageway_width / 2, eccentricity_rate
    lanes = np.where(carriageway_width < 5400, 1, np.maximum(carriageway_width // LANE, 2))
    lane = np.minimum(carriageway_width / lanes, LANE)
    adverse_from = np.maximum(-edge, -1 / np.maximum(rate, 1e-12))

    def strip(start: Array, end: Array) -> Array:
        start, end = np.maximum(start, adverse_from), np.maximum(end, adverse_from)
        return (end - start) * (1 + rate * (start + end) / 2)

    def factor(factors: Array, number: int) -> Array:
        return factors[:, min(number, factors.shape[1] - 1)]

    elsewhere = _ELSEWHERE * alpha_distributed[:, -1]
    distributed, axle = elsewhere * strip(-edge, edge), np.zeros_like(edge)
    for number in range(alpha_distributed.shape[1]):
        pressure = factor(alpha_distributed, number) * (_ELSEWHERE if number else _FIRST_LANE)
        area = strip(edge - (number + 1) * lane, edge - number * lane)
        distributed += (lanes > number) * (pressure - elsewhere) * area
    for number, load in enumerate(_AXLES):
        share = np.maximum(1 + rate * (edge - (number + 0.5) * lane), 0)
        axle += (lanes > number) * factor(alpha_tandem, number) * load * share
    tandem = Train(
        loads=np.column_stack([axle, axle]), gaps=np.array([TANDEM_SPACING]), is_symmetric=True
    )
    return LoadModel(distributed, [tandem])


def fatigue_load_model_3() -> LoadModel:
    """One lorry (4.6.4)."""
    lorry = Train(
        loads=np.full(4, 120e3), gaps=np.array([1200.0, 6000.0, 1200.0]), is_symmetric=True
    )
    return LoadModel(np.zeros(()), [lorry])


def load_model_71() -> LoadModel:
    """One track (6.3.2): four axles at 1.6 m, and 80 kN/m from 0.8 m beyond them. What relieves is
    left out (6.8.1).

    The distributed load is taken off the axles' 6.4 m again by upward forces, one on each side of each axle.
    """
    loads, gaps = np.tile([-64e3, 250e3, -64e3], 4), np.tile([400.0, 400.0, 800.0], 4)[:-1]
    return LoadModel(
        np.array(80.0), [Train(loads=loads, gaps=gaps, is_symmetric=True, relieves=False)]
    )


def load_model_sw0() -> Train:
    """For continuous girders, in place of load model 71 (6.3.3): 133 kN/m on twice 15 m, 5.3 m apart.

    It is never curtailed. Each length is lumped into forces by the trapezoidal rule.
    """
    loads = 133 * 15000 / _LUMPS * np.array([0.5, *np.ones(_LUMPS - 1), 0.5])
    gaps = np.full(_LUMPS, 15000 / _LUMPS)
    return Train(
        loads=np.tile(loads, 2),
        gaps=np.array([*gaps, 5300, *gaps]),
        is_symmetric=True,
        distributed=0.0,
    )


def rail_dynamic_factor(*, spans: Array, is_careful: bool = True) -> Array:
    """Φ2 for carefully maintained track, or else Φ3 (6.4.5.2), with the determinant length of Table 6.2."""
    count = spans.shape[1]
    length = np.maximum(
        spans.mean(axis=1) * (min(1 + count / 10, 1.5) if count > 1 else 1), spans.max(axis=1)
    )
    root = np.sqrt(length / 1000) - 0.2
    return np.clip(1.44 / root + 0.82, 1, 1.67) if is_careful else np.clip(2.16 / root + 0.73, 1, 2)
