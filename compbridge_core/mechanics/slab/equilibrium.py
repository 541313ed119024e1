"""Bringing a mesh into equilibrium as its slab cracks."""

import numpy as np
from scipy.linalg.blas import dsbmv
from scipy.linalg.lapack import dpbsv

from compbridge_core.arrays import Array
from compbridge_core.mechanics.slab import assembly
from compbridge_core.mechanics.slab.points import Material
from compbridge_core.mechanics.slab.region import Mesh

_MOST_ITERATIONS = 300
_MOST_ROUNDS = 300
# Of the work that Newton's next step would do, over that of the slab's forces.
_TOLERANCE, _ROUGH = 1e-11, 1e-7
# Across an inclined crack the concrete's stress may fall faster than the bars' rises. Taking less
# of that fall then keeps the matrix definite.
_SOFTENING = (1.0, 0.8, 0.0)


class NoEquilibrium(ArithmeticError):
    """The iteration did not converge."""


class Structure:
    """A mesh with its displacements and its cracks."""

    def __init__(self, mesh: Mesh, material: Material) -> None:
        self.mesh, self.material = mesh, material
        self.load = 0.0
        self.displacements = np.zeros(len(mesh.load))
        self.angles = np.zeros(mesh.strains.shape[:2])
        self.cracked = np.zeros(self.angles.shape, bool)
        self.readings = np.zeros((*self.angles.shape, len(assembly.READINGS)))
        is_held = np.zeros(sum(mesh.linear.shape), bool)
        is_held[mesh.held] = True
        others = np.lib.stride_tricks.sliding_window_view(is_held, mesh.linear.shape[1])[:-1]
        self._coupled_to_held = others | others[:, :1]

    def at_pier(self, reading: int) -> Array:
        """A reading across the slab beside the pier, averaged through the depth."""
        return self.readings[self.mesh.at_pier, :, reading].mean(axis=(1, 2))

    def largest(self, reading: int) -> Array:
        """As `at_pier`, but the largest of each strip along the bridge. That may lie beside the bearing."""
        by_element = self.readings[..., reading].mean(axis=1).reshape(-1, *self.mesh.at_pier.shape)
        return by_element.mean(axis=2).max(axis=0)

    def reactions(self) -> Array:
        """The forces that the supports must give; next to nothing at every other freedom."""
        return -self._unbalanced(0.0)[0]

    def solve_elastic(self) -> None:
        """One linear solution, in which no crack may open."""
        material = self.material
        self.material = material._replace(concrete_stress=np.array([np.inf]))
        self.displacements += self._newton_step(*self._unbalanced(0.0))[0]
        self._assemble(0.0, np.empty(0), np.empty((0, 0)))  # for the readings
        self.material = material

    def carry(self, load: float, *, last: bool) -> None:
        """Find equilibrium under `load`. Only the `last` step waits for every point to settle."""
        self.load = load
        for _ in range(_MOST_ROUNDS):
            self.balance(_TOLERANCE if last else _ROUGH)
            opened = (self.readings[..., assembly.IS_OPEN] > 0) & ~self.cracked
            self.cracked |= opened
            overstressed = self.turn_to_stress() > (1 + 1e-4) * self.material.concrete_stress[0]
            if not (last and (opened.any() or overstressed)):
                return
        raise NoEquilibrium("the cracks did not stop spreading")

    def balance(self, tolerance: float = _TOLERANCE) -> None:
        """Newton's method with a line search, for the cracks that there are."""
        unbalanced, band = self._unbalanced(_SOFTENING[0])
        strength = self.material.concrete_stress[0]
        scale = strength**2 / self.material.elastic[0, 0] * self.mesh.volumes.sum()
        for _ in range(_MOST_ITERATIONS):
            step, work = self._newton_step(unbalanced, band)
            if work <= tolerance * scale:
                return
            unbalanced, band = self._move_along(step, work)
        raise NoEquilibrium("the forces did not balance")

    def _move_along(self, step: Array, work: float) -> tuple[Array, Array]:
        """Go about as far as the energy falls, which may be less than the step, or more."""
        start, share = self.displacements, 1.0
        short, beyond = (0.0, work), None
        for _ in range(12):
            self.displacements = start + share * step
            unbalanced, band = self._unbalanced(_SOFTENING[0])
            left = float(step @ unbalanced)
            if abs(left) < 0.4 * work:
                break
            short, beyond = ((share, left), beyond) if left > 0 else (short, (share, left))
            if beyond is None:
                share *= 3
            else:
                part = np.clip(short[1] / (short[1] - beyond[1]), 0.2, 0.8)
                share = short[0] + part * (beyond[0] - short[0])
        return unbalanced, band

    def turn_to_stress(self) -> float:
        """Point each sound point along its principal stress. Returns the largest of those."""
        sound = ~self.cracked
        x, y, shear = self.readings[sound][:, : assembly.SHEAR + 1].T
        self.angles[sound] = np.arctan2(2 * shear, x - y) / 2
        return ((x + y) / 2 + np.hypot((x - y) / 2, shear)).max(initial=0.0)

    def _unbalanced(self, softening: float) -> tuple[Array, Array]:
        """The forces out of balance, and the tangent band matrix."""
        mesh, band = self.mesh, self.mesh.linear.copy()
        forces = dsbmv(band.shape[1] - 1, 1.0, band.T, self.displacements, lower=1)
        self._assemble(softening, forces, band)
        return self.load * mesh.load - forces, band

    def _assemble(self, softening: float, forces: Array, band: Array) -> None:
        mesh = self.mesh
        slab = assembly.Slab(
            mesh.strains, mesh.volumes, mesh.freedoms, self.angles, self.cracked, self.readings
        )
        assembly.assemble(self.material, slab, self.displacements, softening, forces, band)

    def _newton_step(self, unbalanced: Array, band: Array) -> tuple[Array, float]:
        """The step, and the work that the unbalanced forces do along it."""
        forces = unbalanced.copy()
        forces[self.mesh.held] = 0.0
        for softening in _SOFTENING[1:] + _SOFTENING[-1:]:
            band[self._coupled_to_held] = 0.0
            band[self.mesh.held, 0] = 1.0
            _, step, failure = dpbsv(band.T, forces, lower=1, overwrite_ab=1)
            if not failure and np.isfinite(work := step @ forces):
                return step, work
            band = self._unbalanced(softening)[1]
        raise NoEquilibrium("the slab became a mechanism")
