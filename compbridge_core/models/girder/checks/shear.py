"""The webs in shear, alone and with the moment that acts at the same time."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode import webs
from compbridge_core.modelling.checks import Check
from compbridge_core.models.girder.checks.effects import DesignEffects
from compbridge_core.models.girder.checks.stations import Stations


def web_resistance(stations: Stations) -> Array:
    """Its design value, without the flanges."""
    spacing, to_end = (
        stations.here.stiffener_spacing,
        np.minimum(stations.x, stations.x[:, -1:] - stations.x),
    )
    is_anchored = (stations.given.end_posts == "rigid") | (
        to_end > np.minimum(spacing, stations.span_length / 2)
    )
    own = webs.shear_resistance(
        stations.plates, fy=stations.web_fy, stiffener_spacing=spacing, is_anchored=is_anchored
    )
    return own / stations.given.gamma_M1


def shear_checks(effects: DesignEffects) -> tuple[Check, Check]:
    """Shear, and bending with it."""
    stations = effects.stations
    moments = effects.concurrent.moments
    shears = np.abs(effects.concurrent.shears)
    sagging, hogging, web = (
        stations.plastic[True],
        stations.plastic[False],
        web_resistance(stations),
    )
    whole, flanges = (np.where(moments > 0, sagging[n], hogging[n]) for n in (0, 1))
    of_each = [
        webs.flange_shear(
            stations.plates,
            width=each.width,
            thickness=each.thickness,
            flange_fy=each.fy,
            fy=stations.web_fy,
            stiffener_spacing=stations.here.stiffener_spacing,
        )
        for each in (stations.bottom, stations.top)
    ]
    helped = (
        np.minimum(*of_each)
        / stations.given.gamma_M1
        * webs.left_by_moment(moment=moments, flanges_moment=flanges)
    )
    resistances = np.minimum(
        web + helped,
        webs.greatest_shear(stations.plates, fy=stations.web_fy) / stations.given.gamma_M1,
    )
    worst = (shears / resistances).argmax(axis=0)[None]
    shear, resistance = (
        np.take_along_axis(each, worst, axis=0)[0] for each in (shears, resistances)
    )
    together = webs.bending_with_shear(
        moment=np.abs(moments),
        plastic_moment=whole,
        flanges_moment=flanges,
        shear_share=shears / web,
    )
    return (
        stations.check("shear", "EN 1993-1-5, 5.2 to 5.4", "N", shear, resistance),
        stations.check("bending with shear", "EN 1993-1-5, 7.1", "", together.max(axis=0), 1),
    )
