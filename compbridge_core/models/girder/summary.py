"""The outputs and flags of a batch of girders, from its analysis."""

from typing import Any

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode.bending import LIKE_SPANS
from compbridge_core.codes.eurocode.slab import CONCRETE_IN_SERVICE
from compbridge_core.materials.concrete import LINEAR_CREEP_LIMIT
from compbridge_core.mechanics.girder.extremes import (
    BUILDING,
    PEAKS,
    PIER_MOMENT,
    REACTION,
    SERVICE,
)
from compbridge_core.mechanics.girder.records import RESULT, SLAB_TOP
from compbridge_core.models import ageing
from compbridge_core.models.girder.analyses import Analysed
from compbridge_core.models.girder.costs import costs
from compbridge_core.models.girder.cracks import crack_control
from compbridge_core.models.girder.setup import Girders

_LEAST_DRYING = 28  # days


def summary(girders: Girders, analysed: Analysed) -> dict[str, Any]:
    results = analysed.found.results
    outputs: dict[str, Any] = {name: results[name] for name in RESULT.names or ()}
    outputs |= {name: analysed.peak(name).max(axis=1) for name in PEAKS}
    for name in ("slip_initial", "slip_final"):
        outputs[name] = np.where(girders.is_rigid, 0.0, outputs[name])
    for name in ("deflection_traffic", "slab_compression"):
        outputs[name] = np.maximum(outputs[name], 0.0)
    outputs |= {"fct_eff": girders.fct_eff, "steel_stress": _steel_stress(analysed).max(axis=1)}
    outputs |= _supports(girders, analysed) | _construction(girders, analysed)
    # The stages' tables hold their own peak more closely than a search of them does.
    for name in ("slab_stress", "slab_stress_permanent"):
        outputs[name] = np.fmax(outputs[name], outputs["construction_slab_stress"])
    outputs |= costs(girders) | crack_control(girders, analysed)
    outputs["flags"] |= _flags(girders, analysed, outputs)
    return outputs


def _steel_stress(analysed: Analysed, period: int | None = None) -> Array:
    return np.maximum(
        analysed.peak("steel_top_stress", period), analysed.peak("steel_bottom_stress", period)
    )


def _supports(girders: Girders, analysed: Analysed) -> dict[str, Array]:
    by_period = analysed.found.supports
    # Props, which the analysis does not know, share the reactions until t1.
    building = by_period[:, SERVICE if girders.given.propped else BUILDING]
    least = np.minimum(building[..., 0], by_period[:, SERVICE, ..., 0])
    reactions = np.maximum(building[..., REACTION, 1], by_period[:, SERVICE, :, REACTION, 1])
    has_piers = reactions.shape[1] > 2
    return {
        "end_reaction": np.maximum(reactions[:, 0], reactions[:, -1]),
        "pier_reaction": reactions[:, 1:-1].max(axis=1) if has_piers else np.zeros(len(girders)),
        "pier_moment": least[:, 1:-1, PIER_MOMENT].min(axis=1)
        if has_piers
        else np.zeros(len(girders)),
        "least_reaction": least[..., REACTION].min(axis=1),
        "least_service_reaction": by_period[:, SERVICE, :, REACTION, 0].min(axis=1),
    }


def _construction(girders: Girders, analysed: Analysed) -> dict[str, Array]:
    tension, place, time, launch_stress, launch_moment = np.full((5, len(girders)), np.nan)
    for index in np.flatnonzero(girders.is_staged).tolist():
        times, stages = analysed.stages[index]
        top = stages.values[..., SLAB_TOP]
        stage, *station = np.unravel_index(top.argmax(), top.shape)
        tension[index], place[index], time[index] = top.max(), stages.x[*station], times[stage]
    for index, envelope in enumerate(girders.launches):
        launch_stress[index], launch_moment[index] = envelope.stress, envelope.hogging.min()
    steel = _steel_stress(analysed, BUILDING).max(axis=1)
    # Poineau et al.
    heavy = (tension > 4) | (analysed.peak("slab_stress", SERVICE).max(axis=1) > 5.5)
    return {
        "construction_slab_stress": tension,
        "construction_position": place,
        "construction_time": time.round(9) + 0.0,
        "construction_steel_stress": np.where(np.isfinite(steel), steel, np.nan),
        "rho_required": np.where(heavy, 0.0135, 0.01),
        "launch_steel_stress": launch_stress,
        "launch_moment": launch_moment,
    }


def _flags(girders: Girders, analysed: Analysed, outputs: dict[str, Array]) -> dict[str, Array]:
    given, fy = girders.given, girders.zones.by_run(girders.zones.fy)
    outside = girders.width_terms.outside if given.shear_lag == "cracked" else {}
    yields = (_steel_stress(analysed) > fy).any(axis=1) | (
        outputs["launch_steel_stress"] > fy.min(axis=1)
    )
    ratios = given.spans[:, 1:] / given.spans[:, :-1]
    is_unlike = (np.minimum(ratios, 1 / ratios) < LIKE_SPANS - 1e-9).any(axis=1)
    return ageing.law_flags(given, uses_chi=given.method == "aaem") | {
        "EN 1994-2 allows no fixed cracked zones with jacking, or with spans so unlike": (
            (given.checks and given.cracking == "fixed") & (is_unlike | (given.jacking != 0))
        ),
        **{words: where.any(axis=1) for words, where in outside.items()},
        "the girders yield": yields,
        "the slab's compression passes 0.6 fck": outputs["slab_compression"]
        > CONCRETE_IN_SERVICE * given.fck,
        "prestress is too high for linear creep": given.prestress > LINEAR_CREEP_LIMIT * given.fck,
        "a bearing lifts off": given.self_weight & (outputs["least_reaction"] < 0),
        "all of shrinkage acts, though t is within four weeks of t1": (given.shrinkage > 0)
        & (given.t - given.t1 < _LEAST_DRYING),
    }
