"""The stations along a beam, and moving values between a mesh and a finer one.

An element lies between each two neighbouring stations. Where the section changes, and over each pier,
two stations have the same position: one for each side.
"""

from typing import NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.jit import helper, inlined, kernel

_SLIVER = 1e-3  # mm; a shorter element changes nothing, and would spoil the equations' condition
_NEAREST = 15.0  # mm


class Mesh(NamedTuple):
    """Its arrays are [case, station]. A case with fewer stations than others repeats its last."""

    x: Array  # from the left end
    section: Array  # the row in a table of sections; the next row is the same section, cracked open
    parent: Array  # the position in the mesh that was refined, counted in its stations
    first: Array  # [case, span + 1]: each span's first station, and then the number of stations


@inlined
def mesh_of(mesh: Mesh, case: int) -> Mesh:
    return Mesh(mesh.x[case], mesh.section[case], mesh.parent[case], mesh.first[case])


def refined(mesh: Mesh, points: Array, spacing: Array | float, edges: Array | None = None) -> Mesh:
    """The mesh with further stations at `points` [case, any], and with cracks open between `edges`.

    A point is left out if it is infinite, or nearer to another station than `spacing`. The `edges`
    [case, any] are where open zones begin and end in turn, and end with infinity.
    """
    cases, stations = mesh.x.shape
    stop = np.full((cases, 1), np.inf)
    edges = stop if edges is None else edges
    shape = (cases, stations + points.shape[1] + 2 * (edges.shape[1] - 1))
    finer = Mesh(np.empty(shape), np.empty(shape, int), np.empty(shape), np.empty_like(mesh.first))
    points = np.concatenate([points, stop], axis=1)
    points.sort(axis=1)
    _refine(mesh, points, edges, np.full(cases, spacing), finer)
    used = finer.first[:, -1].max()
    x, section, parent = (np.ascontiguousarray(values[:, :used]) for values in finer[:3])
    return Mesh(x, section, parent, finer.first)


@kernel
def _refine(mesh: Mesh, points: Array, edges: Array, spacing: Array, finer: Mesh) -> None:
    for case in range(len(points)):
        own = mesh_of(finer, case)
        divide(mesh_of(mesh, case), points[case], edges[case], spacing[case], own)
        for station in range(own.first[-1], len(own.x)):
            own.x[station] = own.x[station - 1]
            own.section[station] = own.section[station - 1]
            own.parent[station] = own.parent[station - 1]


@helper
def divide(mesh: Mesh, points: Array, edges: Array, spacing: float, finer: Mesh) -> None:
    """As `refined`, for one case. The `points` are in order, and end with infinity."""
    count = point = edge = 0
    for span in range(len(mesh.first) - 1):
        finer.first[span] = count
        for left in range(mesh.first[span], mesh.first[span + 1] - 1):
            start = begin = mesh.x[left]
            stop = mesh.x[left + 1]
            while begin < stop:
                while edges[edge] < begin + _SLIVER:
                    edge += 1
                while points[point] < begin + spacing:
                    point += 1
                end = edges[edge] if edges[edge] < stop - _SLIVER else stop
                if points[point] < end - spacing:
                    end = points[point]
                section = mesh.section[left] + edge % 2
                if count == 0 or finer.section[count - 1] != section:
                    finer.x[count] = begin
                    finer.section[count] = section
                    finer.parent[count] = left + (begin - start) / (stop - start)
                    count += 1
                finer.x[count] = end
                finer.section[count] = section
                finer.parent[count] = left + (end - start) / (stop - start)
                count += 1
                begin = end
    finer.first[-1] = count


@inlined
def rise(mesh: Mesh, values: Array, left: int) -> float:
    """How far a smooth curve lies above its chord, at the middle of the element after `left`.

    It is the harmonic mean for the two nearest parabolas through three stations of the same section,
    and zero if they bend in opposite senses. So the flatter decides, and a step or a kink makes no peak.
    """
    x = mesh.x
    right = left + 1
    length = x[right] - x[left]
    before = _neighbour(mesh, left, -1, length)
    after = _neighbour(mesh, right, 1, length)
    if before >= 0 and after >= 0:
        one = _second_difference(x, values, before, left, right)
        other = _second_difference(x, values, left, right, after)
    elif before >= 0 or after >= 0:
        near, step = (before, -1) if before >= 0 else (after, 1)
        far = _neighbour(mesh, near, step, length)
        one = other = _second_difference(x, values, left, right, near)
        if far >= 0:
            other = _second_difference(x, values, left if step < 0 else right, near, far)
    else:
        return 0.0
    if not one * other > 0:
        return 0.0
    return -one * other / (one + other) * length**2 / 2


@inlined
def _neighbour(mesh: Mesh, station: int, step: int, length: float) -> int:
    """The next station of the same section that suits a parabola over this `length`, or −1.

    A much nearer one would magnify the local disturbance beside a change.
    """
    other = station + step
    while 0 <= other < mesh.first[-1] and mesh.section[other] == mesh.section[station]:
        if abs(mesh.x[other] - mesh.x[station]) > max(length / 4, _NEAREST):
            return other
        other += step
    return -1


@inlined
def _second_difference(x: Array, values: Array, a: int, b: int, c: int) -> float:
    """Half the curvature of the parabola through three stations, in any order."""
    turn = (values[c] - values[b]) * (x[b] - x[a]) - (values[b] - values[a]) * (x[c] - x[b])
    return turn / ((x[b] - x[a]) * (x[c] - x[b]) * (x[c] - x[a]))


def balanced(mesh: Mesh, curves: Array) -> Array:
    """Smooth `curves` [case, ..., station], moved outwards by half the rise of an element.

    Their chords then lie as much outside the true curves as inside.
    """
    lengths = np.diff(mesh.x).reshape(len(curves), *[1] * (curves.ndim - 2), -1)
    before, after = lengths[..., :-1], lengths[..., 1:]
    weight = (before * after > 0) / (8 * (before + after + _SLIVER))
    steps = np.diff(curves)
    moved = curves.copy()
    moved[..., 1:-1] -= steps[..., 1:] * (weight * before) - steps[..., :-1] * (weight * after)
    return moved


def interpolated(mesh: Mesh, values: Array, finer: Mesh) -> Array:
    """Smooth `values` [case, row, station] of a mesh, at the stations of one that was refined from it."""
    result = np.empty((*values.shape[:2], finer.x.shape[1]))
    _interpolate(mesh, np.ascontiguousarray(values), finer.parent, result)
    return result


@kernel
def _interpolate(mesh: Mesh, values: Array, parent: Array, result: Array) -> None:
    for case in range(len(values)):
        own = mesh_of(mesh, case)
        for row in range(values.shape[1]):
            known = values[case, row]
            for station in range(parent.shape[1]):
                left = int(parent[case, station])
                share = parent[case, station] - left
                value = known[left]
                if share > 0:
                    value += share * (known[left + 1] - value)
                    value += 4 * share * (1 - share) * rise(own, known, left)
                result[case, row, station] = value


def on_parent(mesh: Mesh, values: Array, stations: int, *, with_peaks: bool) -> Array:
    """`values` [case, ..., station] at the `stations` of the mesh that this one was refined from.

    `with_peaks`, a maximum between two of those stations is given to the higher of them. It may be
    at a station of this mesh, or interpolated.
    """
    rows = np.ascontiguousarray(values).reshape(len(values), -1, values.shape[-1])
    result = np.empty((*rows.shape[:2], stations))
    _gather(mesh, rows, with_peaks, result)
    return result.reshape(*values.shape[:-1], stations)


@kernel
def _gather(mesh: Mesh, values: Array, with_peaks: bool, result: Array) -> None:
    source = np.empty(result.shape[2], np.uint32)
    for case in range(len(values)):
        own = mesh_of(mesh, case)
        count = own.first[-1]
        for station in range(count - 1, -1, -1):
            source[int(own.parent[station])] = station
        for station in range(int(own.parent[count - 1]), len(source)):
            source[station] = count - 1
        for row in range(values.shape[1]):
            known = values[case, row]
            gathered = result[case, row]
            for station in range(len(source)):
                gathered[station] = known[source[station]]
            if with_peaks:
                _add_peaks(own, known, gathered)


@inlined
def _add_peaks(mesh: Mesh, values: Array, gathered: Array) -> None:
    count = mesh.first[-1]
    for left in range(count - 1):
        if mesh.section[left + 1] != mesh.section[left]:
            continue
        climb = values[left + 1] - values[left]
        top = left + 1 if climb > 0 else left
        beyond = top + 1 if climb > 0 else top - 1
        peak = values[top]
        goes_on = 0 <= beyond < count and mesh.section[beyond] == mesh.section[top]
        if goes_on and not values[beyond] < peak:
            continue
        # The parabola with this rise has its vertex within the element if 4 rise > |climb|.
        bulge = 4 * rise(mesh, values, left)
        if bulge > abs(climb):
            peak += (bulge - abs(climb)) ** 2 / (4 * bulge)
        target = int(mesh.parent[left])
        if gathered[target + 1] > gathered[target]:
            target += 1
        if peak > gathered[target]:
            gathered[target] = peak
