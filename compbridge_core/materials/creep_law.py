"""What the solvers ask of any law of creep. Ages are in days, and compliances in units of 1 / Ec."""

from abc import ABC, abstractmethod
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array

FOREVER = 1e7  # days; stands for infinity, which would give inf * 0 in the laws

_RATES = np.geomspace(1e3, 1e-7, 16)
_DURATIONS = np.geomspace(1e-3, FOREVER, 41)


class Increment(NamedTuple):
    """One step of the Dirichlet series, for a stress that changes evenly within it.

    With `pending` the creep that each term has still to give, a step's strain is

        Δε = `compliance` Δσ + Σ (1 - `decay`) `pending`,

    and then `pending` becomes `decay` `pending` + `gain` Δσ. So a step costs the same, however many
    came before it. Jurkiewiez and Destrebecq expand the relaxation function in this way; expanding
    the creep function spares inverting it.
    """

    compliance: Array
    decay: Array  # [..., term]
    gain: Array  # [..., term]


class CreepLaw(ABC):
    """Linear, ageing creep. Ec is the modulus at 28 days."""

    @abstractmethod
    def phi(self, *, t1: Array, t: Array) -> Array:
        """The creep coefficient, as the law itself defines it."""

    @abstractmethod
    def shrinkage(self, t: Array) -> Array:
        """Free shrinkage since casting, as a positive strain."""

    @abstractmethod
    def stiffness(self, age: Array) -> Array:
        """The modulus over Ec."""

    def creep(self, *, t1: Array, t: Array) -> Array:
        """The compliance that time adds to the elastic one."""
        return self.phi(t1=t1, t=t) / self.stiffness(t1)

    def shrinkage_share(self, age: Array, *, t1: Array, t: Array) -> Array:
        """How much of the shrinkage from `t1` to `t` has happened by `age`."""
        start = self.shrinkage(t1)
        return share(self.shrinkage(age) - start, self.shrinkage(t) - start, age >= t)

    @property
    def rates(self) -> Array:
        """Those of the series (1/day), as [..., term]."""
        return _RATES

    def amplitudes(self, age: Array) -> Array:
        """The series of `creep` for loading at `age`, as [..., term]."""
        later = age + _DURATIONS.reshape(-1, *[1] * np.ndim(age))
        return fitted(np.ascontiguousarray(np.moveaxis(self.creep(t1=age, t=later), 0, -1)))

    def factored_amplitudes(self, age: Array) -> tuple[Array, Array]:
        """The same as a factor times a series, which does not depend on the age if it need not."""
        return np.ones(()), self.amplitudes(age)

    def increment(self, start: Array, end: Array) -> Increment:
        return self.increment_over(start, end - start)

    def increment_over(self, start: Array, duration: Array) -> Increment:
        """Concrete of several ages may share one `duration`, which spares most of the work."""
        middle = start + duration / 2
        elapsed = self.rates * duration[..., None]
        amplitudes = self.amplitudes(middle)
        gain = amplitudes * mean_decay(elapsed)
        compliance = 1 / self.stiffness(middle) + (amplitudes - gain).sum(axis=-1)
        return Increment(compliance, np.exp(-elapsed), gain)


class ProductLaw(CreepLaw):
    """A law whose creep is a function of the age at loading times one of the duration."""

    @abstractmethod
    def final_creep(self, t1: Array) -> Array:
        """The creep compliance after an endless time."""

    @abstractmethod
    def growth(self, duration: Array | float) -> Array:
        """The share of it after `duration`."""

    def creep(self, *, t1: Array, t: Array) -> Array:
        return self.final_creep(t1) * self.growth(np.minimum(t - t1, FOREVER))

    def amplitudes(self, age: Array) -> Array:
        return self.final_creep(age)[..., None] * self._growth_series

    def factored_amplitudes(self, age: Array) -> tuple[Array, Array]:
        return self.final_creep(age), np.broadcast_to(
            self._growth_series, (*age.shape[1:], len(_RATES))
        )

    @cached_property
    def _growth_series(self) -> Array:
        return fitted(np.stack([self.growth(each) for each in _DURATIONS], axis=-1))


def fitted(values: Array) -> Array:
    """The amplitudes that best give `values` [..., duration]."""
    # Not a matrix product, whose rounding would depend on the size of the batch.
    return np.einsum("...d,td->...t", values, _fitting_matrix())


@cache
def _fitting_matrix() -> Array:
    return np.linalg.pinv(-np.expm1(-np.outer(_DURATIONS, _RATES)))


def mean_decay(x: Array) -> Array:
    """The mean of exp(-u) for u from 0 to x."""
    x = np.maximum(x, 1e-300)
    return -np.expm1(-x) / x


def share(part: Array, whole: Array, otherwise: Array) -> Array:
    """`part / whole`, or `otherwise` where the whole is zero."""
    return np.where(whole == 0, otherwise, part / np.where(whole == 0, 1.0, whole))


def step_ends(start: Array, end: Array, steps: int) -> Array:
    """The ages [step, ...] at which steps end: short after a change of load, then ever longer."""
    duration = np.minimum(end - start, FOREVER)
    first = np.minimum(0.02, duration / 2 ** min(steps, 8))
    shares = np.linspace(0, 1, steps + 1)[1:].reshape(-1, *[1] * np.ndim(duration))
    growth = np.log1p(share(duration, first, np.zeros(())))
    ends = start + first * np.expm1(growth * shares)
    ends[-1] = start + duration
    return ends
