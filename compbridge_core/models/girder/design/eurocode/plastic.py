"""The plastic resistance of the section at each station (EN 1994-2:2005, 6.2.1.2)."""

from typing import Any, NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.codes.eurocode.bending import concrete_block
from compbridge_core.mechanics.plastic import Block, yielded
from compbridge_core.models.girder.design.eurocode.stations import Stations
from compbridge_core.steps import is_recording, known, step

_CLAUSE = "EN 1994-2, 6.2.1.2"
_LEAST_LEFT = 1e-3  # of the moment, under a thrust that squashes the steel


class Plastic(NamedTuple):
    """Design moments (as magnitudes), the height of the whole one's axis, and the slab's force under it."""

    whole: Array
    flanges: Array
    axis: Array
    slab_force: Array


def plastic_section(stations: Stations, *, sagging: bool, has_slab: bool = True) -> Plastic:
    given = stations.given
    blocks = _plates(stations)
    squash = step(
        "N_a",
        blocks["bf"].pushing + blocks["w"].pushing + blocks["tf"].pushing,
        "Plastic force of the steel",
        "N",
    )
    slab_force = np.zeros(())
    if has_slab:
        blocks["c" if sagging else "s"] = slab = _slab(stations, sagging)
        slab_force = step(
            "N_c,f",
            np.minimum(slab.pushing if sagging else slab.pulling, squash),
            "The slab's force under the plastic moment",
            "N",
        )
    whole, axis = _moment(blocks, sagging, "pl", "Plastic moment")
    del blocks["w"]
    flanges = _moment(blocks, sagging, "f", "Plastic moment without the web")[0]
    if given.external_anchorage == "girder" and given.external_force.any():
        left = step(
            "k_N",
            np.maximum(1 - given.external_force / given.girders / squash, _LEAST_LEFT),
            "Fraction that the tendons' axial compression leaves",
            clause="EN 1993-1-5, 7.1(4)",
        )
        whole = step("M_pl,N", left * whole, "Plastic moment with that compression", "N*mm")
        of_flanges = blocks["bf"].pushing + blocks["tf"].pushing
        of_flanges = known("N_f", of_flanges, "Plastic force of the two flanges", "N")
        flanges = step(
            "M_f,N",
            np.maximum(1 - given.external_force / given.girders / of_flanges, _LEAST_LEFT)
            * flanges,
            "The same without the web, where the flanges take all of the compression",
            "N*mm",
            "EN 1993-1-5, 5.4(2)",
        )
    return Plastic(whole, flanges, axis, slab_force)


def _plates(stations: Stations) -> dict[str, Block]:
    """From the bottom up, by their subscripts."""
    plates = stations.plates
    gamma = stations.given.gamma_M0
    web = step("A_w", plates.web_height * plates.web_thickness, "Area of the web", "mm2")
    web_top = step(
        "z_tf", plates.bottom_thickness + plates.web_height, "Height of the web's top", "mm"
    )
    parts: dict[str, tuple[Any, Array, Array, Array]] = {
        "bf": (0.0, plates.bottom_thickness, stations.bottom.area, stations.bottom.fy),
        "w": (plates.bottom_thickness, web_top, web, stations.web_fy),
        "tf": (web_top, plates.depth, stations.top.area, stations.top.fy),
    }
    blocks = {}
    for name, (base, top, area, fy) in parts.items():
        force = step(f"N_{name}", area * fy / gamma, "Plastic force of that plate", "N")
        blocks[name] = Block(base, top, force, force)
    return blocks


def _slab(stations: Stations, sagging: bool) -> Block:
    """The concrete in sagging, and the reinforcement at mid-slab in hogging."""
    given = stations.given
    area = stations.slab_area(is_open=not sagging)
    nothing = np.zeros(())
    if sagging:
        soffit = step(
            "z_c,bot", stations.plates.depth + given.haunch, "Height of the slab's soffit", "mm"
        )
        force = concrete_block(area=area, fck=given.fck, gamma_C=given.gamma_C)
        return Block(soffit, stations.height, force, nothing)
    force = step(
        "N_s",
        stations.here.rho * area * given.fsk / given.gamma_S,
        "Plastic force of the reinforcement",
        "N",
    )
    return Block(stations.slab_level, stations.slab_level, nothing, force)


def _moment(
    blocks: dict[str, Block], sagging: bool, name: str, meaning: str
) -> tuple[Array, Array]:
    """The moment and the height of its axis. For a sheet it is added up again, block by block."""
    moment, axis = yielded(list(blocks.values()), sagging=sagging)
    if not is_recording():
        return moment, axis
    axis = known(f"z_{name}", axis, "Height of the axis at which the plastic forces balance", "mm")
    parts = [_about(axis, block, sagging, f"M_{name},{part}") for part, block in blocks.items()]
    return step(f"M_{name},Rd", sum(parts), meaning, "N*mm", _CLAUSE), axis


def _about(axis: Array, block: Block, sagging: bool, symbol: str) -> Array:
    base = block.base
    top = block.top
    forces = [each if each.any() else 0.0 for each in (block.pushing, block.pulling)]
    above, below = forces if sagging else forces[::-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        return step(
            symbol,
            np.where(
                axis <= base,
                above * ((base + top) / 2 - axis),
                np.where(
                    axis >= top,
                    below * (axis - (base + top) / 2),
                    (above * (top - axis) ** 2 + below * (axis - base) ** 2) / (2 * (top - base)),
                ),
            ),
            "Moment of that force about the axis",
            "N*mm",
        )
