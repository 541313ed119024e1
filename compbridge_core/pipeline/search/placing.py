"""Where a schedule changes: the cheapest way through the cells, by dynamic programming."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.modelling.sizing import Resized
from compbridge_core.study.schedule import Schedule

# As shares of the whole price: of a utilisation that is 1 too high in one cell, and of any change at all.
# The second keeps sizes whose change is free from changing for next to nothing.
_OVER, _NUISANCE = 30.0, 1.5e-4
_FORBIDDEN = 1e4


class Table(NamedTuple):
    """Costs in each cell, as [cell, option], and from one to the next, as [cell, option, option]."""

    within: Array
    between: Array


def table(
    schedule: Schedule,
    options: Array,
    found: Resized,
    limits: Mapping[str, Array],
    may_change: Array,
    welds: float,
) -> Table:
    """Of `options` [option, cell, catalogue]. `limits` are those of each utilisation, as [option, cell].

    Plates stay as they are between cells unless they `may_change`. The joints' prices count `welds` times.
    """
    whole, sizes = found.prices[0].sum(), schedule.sizes(options.swapaxes(0, 1))
    within = found.prices / whole
    for name, shares in found.utilisations.items():
        within = within + _OVER * np.maximum(shares - limits[name], 0)
    differs = {name: each[:-1, :, None] != each[1:, None] for name, each in sizes.items()}
    changes: Array = np.stack(list(differs.values())).sum(axis=0, dtype=np.uint8)
    between = changes * (_NUISANCE * (1 + schedule.symmetric))
    for joint in found.joints:
        if changing := [differs[name] for name in joint.sizes if name in differs]:
            price = np.broadcast_to(welds * joint.price / whole, within.shape).T
            cost = np.minimum(price[:-1, :, None], price[1:, None])
            if joint.check:
                over = _OVER * np.maximum(joint.utilisation - limits[joint.check], 0).T
                cost = (
                    cost
                    + over[:-1, :, None]
                    + over[1:, None]
                    + _FORBIDDEN * ~may_change[:, None, None]
                )
            between += np.any(changing, axis=0) * cost
    for name, each in sizes.items():
        if name.endswith("thickness") and schedule.largest_step < np.inf:
            between += _FORBIDDEN * (
                np.abs(each[:-1, :, None] - each[1:, None]) > schedule.largest_step
            )
    return Table(within.T, between)


def folded(found: Resized) -> Resized:
    """The left half. Each cell has the worse utilisations of itself and its mirror image, and both prices."""
    cells = found.prices.shape[1]

    def fold(combine: np.ufunc, values: Array | float) -> Array:
        whole = np.broadcast_to(values, found.prices.shape)
        return combine(whole, whole[:, ::-1])[:, : (cells + 1) // 2]

    prices = fold(np.add, found.prices)
    prices[:, -1] /= 1 + cells % 2
    joints = [
        each._replace(
            price=fold(np.add, each.price), utilisation=fold(np.maximum, each.utilisation)
        )
        for each in found.joints
    ]
    return Resized(
        {name: fold(np.maximum, each) for name, each in found.utilisations.items()}, prices, joints
    )


def cheapest(costs: Table) -> Array:
    """The option of each cell."""
    best, came_from = costs.within[0], []
    for between, within in zip(costs.between, costs.within[1:], strict=True):
        ways = best[:, None] + between
        came_from.append(ways.argmin(axis=0))
        best = ways.min(axis=0) + within
    path = [best.argmin()]
    for earlier in reversed(came_from):
        path.append(earlier[path[-1]])
    return np.array(path[::-1])
