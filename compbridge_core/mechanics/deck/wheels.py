"""The transverse moments of a long elastic slab under one wheel, for each unit of its load.

The girders do not deflect. A wheel stands `along` the bridge from the section. Lengths are in mm, and a
wheel's `size` is the side of its square patch at mid-slab.
"""

import numpy as np

from compbridge_core.arrays import Array

POISSON = 0.2


def at_mid_span(*, span: Array, across: Array, along: Array | float, size: Array) -> Array:
    """Sagging, in a simply supported strip, for a wheel at the distance `across` from its middle.

    A distant wheel is a point load (Nadai). Under the wheel itself, the moment is that of a circular patch
    (Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, sections 34 and 35).
    """
    phase = np.pi * np.minimum(along / span, 20) + 1e-6
    cosine = np.cos(np.pi * np.minimum(np.abs(across) / span, 0.5))
    near = np.cosh(phase) - cosine
    far = np.cosh(phase) + cosine
    point = (1 + POISSON) * np.log(far / near)
    point += (1 - POISSON) * phase * np.sinh(phase) * (1 / near - 1 / far)
    radius = np.minimum(size / np.sqrt(np.pi), span / 2)
    under = 2 * ((1 + POISSON) * np.log(2 * span / (np.pi * radius)) + 1)
    return np.minimum(point, under) / (8 * np.pi)


def at_root(*, cantilever: Array, across: Array, along: Array | float, size: Array) -> Array:
    """Hogging, at the clamped root of a cantilever, for a wheel at the distance `across` from the root.

    The peak is 1 / π for a near wheel and 0.51 for one on the edge (Jaramillo). It falls along the root
    as 1 / cosh, which keeps the whole moment in equilibrium (Bakht and Holland).
    """
    beyond = np.clip(across / size + 0.5, 0, 1)  # the fraction of the patch on the cantilever
    lever = np.maximum(across, (across + size / 2) / 2).clip(min=1)
    peak = 1 + 0.6 * np.minimum(lever / np.maximum(cantilever, 1), 1) ** 2
    return beyond * peak / (np.pi * np.cosh(np.minimum(peak * along / lever, 20)))


def over_girder(*, span: Array, across: Array, along: Array | float) -> Array:
    """Hogging, over the girder between two equal spans, for a wheel at the distance `across` from it.

    It is half the moment at the clamped edge of a half plane, and falls to zero at the next girder.
    """
    distance = np.maximum(np.abs(across), 1)
    within = 1 - np.minimum(distance / span, 1) ** 1.5
    return within * distance**2 / (distance**2 + along**2) / (2 * np.pi)
