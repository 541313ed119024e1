"""The greatest thickness of a plate against brittle fracture (EN 1993-1-10:2005, Table 2.1)."""

import numpy as np

from compbridge_core.arrays import Array

_GRADES = (355, 420)  # a steel takes the first grade that is as strong, or else S460
_LEAST_STRESS, _STRESS_STEP = 0.25, 0.25  # over the yield strength
_WARMEST, _TEMPERATURE_STEP = -20, 10  # °C
_J2 = [[130, 110, 95], [80, 65, 55], [50, 40, 35]]
# As [grade, stress, temperature]. J2 is made up to S355 alone, and a stronger one takes the lesser table.
_N = [
    [[150, 130, 110], [95, 80, 65], [60, 50, 40]],
    [[140, 120, 100], [85, 70, 60], [55, 45, 35]],
    [[130, 115, 95], [75, 65, 55], [50, 40, 30]],
]
_NL = [
    [[200, 175, 150], [135, 110, 95], [90, 75, 60]],
    [[185, 160, 140], [120, 100, 85], [80, 65, 55]],
    [[175, 155, 130], [110, 95, 75], [70, 60, 50]],
]
_THICKNESSES = {"J2": np.minimum(_J2, _N), "N": np.array(_N), "NL": np.array(_NL)}


def greatest_thickness(*, quality: str, fy: Array, stress: Array, temperature: Array) -> Array:
    """In mm, for the tensile `stress` over the yield strength, at the reference `temperature` (°C).

    It is interpolated in both. The table's line is continued from 0.75 up to the yield strength.
    """
    table = _THICKNESSES[quality][np.searchsorted(_GRADES, fy)]
    colder = np.maximum(_WARMEST - temperature, 0)[..., None, None] / _TEMPERATURE_STEP
    columns = np.maximum(1 - np.abs(colder - np.arange(table.shape[-1])), 0)
    low, middle, high = np.moveaxis((table * columns).sum(axis=-1), -1, 0)
    beyond = (np.clip(stress, _LEAST_STRESS, 1) - _LEAST_STRESS) / _STRESS_STEP - 1
    return middle + beyond * np.where(beyond > 0, high - middle, middle - low)
