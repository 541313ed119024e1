"""Effective slab widths: those of the design codes, and one for crack control."""

from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode import effective_width as eurocode
from compbridge_core.codes.jshb import effective_width as jshb

_EQUIVALENT_LENGTHS = {"ec4": eurocode.EQUIVALENT_LENGTHS, "jshb": jshb.EQUIVALENT_LENGTHS}
SHEAR_LAG_RULES = ("none", *_EQUIVALENT_LENGTHS, "cracked")
NEAR_PIER = eurocode.NEAR_PIER  # every rule takes the pier's width over this fraction of a span
WIDEST_FITTED = 2 / 3  # slab width over hogging length
_SOFTEST_FITTED, _MOST_KINKED = 3.2, 2.1
STIFFEST_STUDS = 1e4  # N/mm², of one girder


class WidthTerms(NamedTuple):
    """What the width of a cracked slab depends on, besides its load. None has a unit."""

    aspect: Array
    slip: Array
    kink: Array

    @classmethod
    def of(
        cls,
        *,
        length: Array,
        slab_width: Array,
        slab_thickness: Array,
        rho: Array,
        connector_stiffness: Array,
        top_area: Array,
        web_area: Array,
        Es: Array,
    ) -> "WidthTerms":
        """Of one girder, with its share of the slab and studs, in a hogging region of that `length`.

        No real connection is rigid, so one that is counts as the stiffest that was fitted.
        """
        stiffness = np.where(np.isinf(connector_stiffness), STIFFEST_STUDS, connector_stiffness)
        stiffness, slab = np.maximum(stiffness, 1e-9), slab_width * slab_thickness
        return cls(
            aspect=slab_width / length,
            slip=Es * slab / (stiffness * length**2),
            kink=top_area**2 * np.sqrt(stiffness / Es) / (web_area * np.maximum(rho, 1e-9) * slab),
        )

    @property
    def outside(self) -> dict[str, Array]:
        """Where they pass those of the fitted girders, by the words of a flag."""
        covers = "than the formula for its cracked width covers"
        return {
            f"the slab is wider {covers}": self.aspect > WIDEST_FITTED,
            f"the slab's studs are softer {covers}": self.slip > _SOFTEST_FITTED,
            f"the web's shear bends the slab more {covers}": self.kink > _MOST_KINKED,
        }


def cracked_width_ratio(
    *, aspect: Array, tension: Array, slip: Array, kink: Array | float = 0.0
) -> Array:
    """The share of a cracked slab with which beam theory gives the crack width over a pier.

    Fitted to finite elements in studies/effective_width_full.yaml. `tension` is the force of the bars,
    if they acted alone, over the slab's strength. Past the widest slab, more width is taken to add nothing.
    """
    within = np.minimum(aspect, WIDEST_FITTED)
    lag = np.maximum(1 - (0.515 + 0.151 * slip) / np.maximum(tension, 1e-9), 0.074)
    return within / aspect / (1 + 3.64 * within**1.6 * lag + 0.512 * kink**0.849)


def hogging_lengths(spans: Array) -> Array:
    """The usual distance (mm) between the points of no moment beside each pier."""
    return _EQUIVALENT_LENGTHS["ec4"][2] * (spans[..., :-1] + spans[..., 1:])


def effective_outstand(rule: str, *, outstand: Array, length: Array, hogging: Array) -> Array:
    """Effective part (mm) of the slab on one side of a web, for an equivalent `length`."""
    if rule == "ec4":
        return eurocode.concrete_outstand(outstand=outstand, length=length)
    if rule == "ec3":
        return eurocode.steel_outstand(outstand=outstand, length=length, hogging=hogging)
    if rule == "aashto":
        return outstand
    return jshb.effective_outstand(outstand=outstand, length=length, hogging=hogging)


def equivalent_lengths(rule: str, spans: Array) -> Array:
    """Between the points of no moment, as [case, place]: span, pier, span, ..., span."""
    end_span, inner_span, pier = _EQUIVALENT_LENGTHS[rule]
    lengths = np.empty((len(spans), 2 * spans.shape[1] - 1))
    lengths[:, ::2] = inner_span * spans
    lengths[:, [0, -1]] = spans[:, [0, -1]] * (end_span if spans.shape[1] > 1 else 1.0)
    lengths[:, 1::2] = pier * (spans[:, :-1] + spans[:, 1:])
    return lengths


def effective_widths(
    rule: str, *, spans: Array, slab_width: Array, girders: Array, girder_spacing: Array
) -> Array:
    """Effective width (mm) of the whole slab, as [case, place]: span, pier, span, ..., span.

    `spans` is [case, span].
    """
    places = 2 * spans.shape[1] - 1
    if rule == "none":
        return np.repeat(slab_width[:, None], places, axis=1)
    lengths = equivalent_lengths(rule, spans)
    hogging = np.arange(places) % 2 == 1

    bays = (girders - 1)[:, None]
    inner = girder_spacing[:, None] / 2
    cantilever = slab_width[:, None] / 2 - bays * inner
    return 2 * (
        effective_outstand(rule, outstand=cantilever, length=lengths, hogging=hogging)
        + bays * effective_outstand(rule, outstand=inner, length=lengths, hogging=hogging)
    )
