"""The hogging region, and the form that each of its meshes takes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.section import Plates, Shape

_STIFFEST = 1e9  # N/mm²; rigid to five digits, and no stiffer, for the sake of the equations
_SOFTEST = 1e-3


@dataclass(frozen=True, kw_only=True)
class Region:
    """One girder with its slab. `divisions` cuts each usual element along each axis."""

    span: float
    plates: Plates
    slab_width: float
    slab_thickness: float
    bearing_length: float
    connector_stiffness: float
    continuous: bool
    Es: float
    Ec: float
    stiffener_area: float
    divisions: int = 1

    @cached_property
    def steel(self) -> Shape:
        return self.plates.shape()

    @cached_property
    def lever(self) -> float:
        return float(self.plates.depth - self.steel.centroid + self.slab_thickness / 2)

    @cached_property
    def EI(self) -> float:
        return float(self.Es * self.steel.inertia)

    @cached_property
    def restraint(self) -> float:
        """The girder's axial stiffness (N) against a force in the slab's middle plane."""
        return float(1 / (1 / (self.Es * self.steel.area) + self.lever**2 / self.EI))

    @property
    def connected_width(self) -> float:
        """The studs are spread over the top flange, or most of a slab that is no wider."""
        return min(float(self.plates.top_width), 0.9 * self.slab_width)

    @property
    def stud_stiffness(self) -> float:
        """N/mm for each mm² of the connected area."""
        return min(max(self.connector_stiffness, _SOFTEST), _STIFFEST) / self.connected_width

    def hogging_moment(self, x: Array) -> Array:
        """The moment (N·mm) that a unit load on the bearing gives."""
        under_bearing = np.maximum(self.bearing_length / 2 - x, 0)
        return (self.span / 2 - x - under_bearing**2 / self.bearing_length) / 2

    @cached_property
    def x(self) -> Array:
        return _graded(
            self.bearing_length / 2, self.span / 2, 3 * self.divisions, 25 * self.divisions
        )

    @property
    def flange_elements(self) -> int:
        return 2 * self.divisions

    @cached_property
    def y(self) -> Array:
        return _graded(
            self.connected_width / 2, self.slab_width / 2, self.flange_elements, 8 * self.divisions
        )


def _graded(even_to: float, end: float, even: int, growing: int) -> Array:
    """Even elements from zero, then elements that grow with the distance."""
    shares = np.arange(growing) / growing
    return np.concatenate(
        [even_to * np.arange(even) / even, even_to * (end / even_to) ** shares, [end]]
    )


@dataclass(frozen=True, kw_only=True)
class Mesh:
    """Concrete elements, and everything else as one linear band matrix."""

    elastic: Array  # the concrete's matrix
    strains: Array  # [element, point, component, local freedom]
    volumes: Array  # of each point of an element
    freedoms: Array  # [element, local freedom]
    linear: Array  # [freedom, distance to the freedom after it]
    load: Array  # nodal forces for a unit load on the bearing
    held: Array  # the freedoms that cannot move
    at_pier: Array  # the elements beside the pier, as [across the slab, through its depth]
    deflection: Callable[[Array, float], float]  # from the displacements and the load
    to_the_top: float = 1.0  # the level of the upper bars, over that of the highest points
