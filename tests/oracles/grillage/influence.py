"""Influence surfaces of the girders' effects, by reciprocity from the model that OpenSees holds."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import openseespy.opensees as ops
from scipy import sparse
from scipy.sparse.linalg import splu

from tests.oracles.grillage.decks import nearest

GAP = 1e-6  # the length over which an influence line jumps


# In OpenSees x is along the deck, y up and z across. Here y is across, and a node has w, dw/dx, dw/dy.
DOFS = np.array([2, 6, 4])
SIGNS = np.array([1, 1, -1])


class Grillage:
    """The model that OpenSees holds. An effect is a row that multiplies the nodal displacements."""

    def __init__(self, deck):
        self.deck = deck
        self.tags = ops.getNodeTags()
        x, _, y = np.array([ops.nodeCoord(tag) for tag in self.tags]).T
        ordered = np.sort(x)
        self.stations = ordered[np.diff(ordered, prepend=-1) > 2e-3]
        station = nearest(self.stations, x)
        line = nearest(deck.lines, y)
        self.node = np.full((len(self.stations), len(deck.lines)), -1)
        self.node[station, line] = np.arange(len(x))
        assert (self.node >= 0).sum() == len(x), "coincident nodes"
        self.size = 3 * len(x)
        # The station of each line at each support.
        self.crossing = nearest(self.stations, deck.supports[:, None] + deck.lines * deck.tan)
        bearings = self.node[self.crossing, np.arange(len(deck.lines))][
            :, deck.girder_lines
        ].ravel()
        assert sorted(ops.getFixedNodes()) == sorted(self.tags[node] for node in bearings)
        self.free = np.setdiff1d(np.arange(self.size), 3 * bearings)

        index = {tag: node for node, tag in enumerate(self.tags)}
        ends = np.array([[index[tag] for tag in ops.eleNodes(e)] for e in ops.getEleTags()])
        self.element = {tuple(pair): e for e, pair in enumerate(ends.tolist())}
        self.dofs = (3 * ends[:, :, None] + np.arange(3)).reshape(-1, 6)
        self.matrices = self.element_matrices(ends, colour=2 * (station % 2) + line % 2)
        rows = np.repeat(self.dofs, 6, axis=1)
        columns = np.tile(self.dofs, 6)
        self.stiffness = sparse.csr_array((self.matrices.ravel(), (rows.ravel(), columns.ravel())))

    def element_matrices(self, ends, colour):
        """From the end forces under unit displacements. An element's two nodes differ in colour."""
        matrices = np.zeros((len(ends), 6, 6))
        for moved, dof in product(range(4), range(3)):
            tags = [self.tags[node] for node in np.flatnonzero(colour == moved)]
            for tag in tags:
                ops.setNodeDisp(tag, int(DOFS[dof]), float(SIGNS[dof]), "-commit")
            forces = np.array([ops.eleForce(e) for e in ops.getEleTags()]).reshape(-1, 2, 6)
            forces = (forces[:, :, DOFS - 1] * SIGNS).reshape(-1, 6)
            for end in (0, 1):
                here = colour[ends[:, end]] == moved
                matrices[here, :, 3 * end + dof] = forces[here]
            for tag in tags:
                ops.setNodeDisp(tag, int(DOFS[dof]), 0.0, "-commit")
        return matrices

    def end_force(self, station, line, which):
        """One of the six end forces of the longitudinal element that starts at a station."""
        element = self.element[self.node[station, line], self.node[station + 1, line]]
        row = np.zeros(self.size)
        row[self.dofs[element]] = self.matrices[element, which]
        return row

    def right_share(self, station):
        """How much of a transverse member's width lies to the right of its station."""
        left, right = np.diff(self.stations[station - 1 : station + 2])
        return right / (left + right)

    def moment(self, station, line):
        """Sagging, with the transverse member's torque spread over its width."""
        share = self.right_share(station)
        left = self.end_force(station - 1, line, 4)
        right = -self.end_force(station, line, 1)
        return share * left + (1 - share) * right

    def reaction(self, station, line):
        return self.stiffness[[3 * self.node[station, line]]].toarray()[0]

    def right_shear(self, station, line):
        """The part of a pier's reaction that comes from the right."""
        left = self.end_force(station - 1, line, 3)
        right = self.end_force(station, line, 0)
        return right + self.right_share(station) * (self.reaction(station, line) - left - right)


@dataclass
class Effect:
    kind: str
    girder: int
    place: int | tuple  # a span, a support, or a span and its end
    row: np.ndarray
    direct: tuple | None = None  # a bearing's node, and how much of a load on it counts
    local: tuple | None = None  # x and ordinates of what nodal loads miss between two stations


def effects_on(grillage, girder):
    deck = grillage.deck
    stations = grillage.stations
    line = deck.girder_lines[girder]
    bearings = grillage.crossing[:, line]
    for span, (first, last) in enumerate(pairwise(bearings)):
        fractions = (stations - stations[first]) / deck.spans[span]
        for station in np.flatnonzero(np.abs(fractions - 0.5) < 0.3):
            yield Effect("sagging", girder, span, grillage.moment(station, line))
        for kind, fraction in (("quarter", 0.25), ("middle", 0.5)):
            x = stations[first] + fraction * (stations[last] - stations[first])
            station = np.searchsorted(stations, x) - 1
            a, b = stations[station : station + 2]
            t = (x - a) / (b - a)
            row = (1 - t) * grillage.moment(station, line) + t * grillage.moment(station + 1, line)
            yield Effect(kind, girder, span, row, local=([a, x, b], [0, t * (b - x), 0]))
    for support, station in enumerate(bearings):
        node = grillage.node[station, line]
        reaction = grillage.reaction(station, line)
        yield Effect("reaction", girder, support, reaction, (node, 1))
        if support == 0:
            yield Effect("shear", girder, (0, 0), reaction, (node, 1))
        elif support == len(deck.spans):
            yield Effect("shear", girder, (support - 1, 1), reaction, (node, 1))
        else:
            yield Effect("pier", girder, support, grillage.moment(station, line))
            share = grillage.right_share(station)
            right = grillage.right_shear(station, line)
            a, x, b = stations[station - 1 : station + 2]
            knots = [a, x - GAP, x + GAP, b]
            jump = np.array([0, -share, 1 - share, 0])
            yield Effect("shear", girder, (support, 0), right, (node, share), (knots, jump))
            left = reaction - right
            yield Effect("shear", girder, (support - 1, 1), left, (node, 1 - share), (knots, -jump))


def interpolate(x, knots, values):
    """Linear along the first axis, and constant beyond the ends."""
    i = np.clip(np.searchsorted(knots, x) - 1, 0, len(knots) - 2)
    t = np.clip((x - knots[i]) / (knots[i + 1] - knots[i]), 0, 1)[:, None]
    return (1 - t) * values[i] + t * values[i + 1]


class Surfaces:
    """The influence surfaces of all the effects, for a unit downward load."""

    def __init__(self, grillage):
        self.grillage = grillage
        self.deck = grillage.deck
        girders = range(len(self.deck.girder_y))
        self.effects = [effect for girder in girders for effect in effects_on(grillage, girder)]
        self.girder = np.array([effect.girder for effect in self.effects])
        free = grillage.free
        factors = splu(grillage.stiffness[free][:, free].tocsc())
        local = [effect.local[0] for effect in self.effects if effect.local]
        self.knots = np.unique(np.concatenate([grillage.stations, *local]).round(9))
        self.local = np.zeros((len(self.knots), len(self.effects)))
        shapes = np.zeros((grillage.size, len(self.effects)))
        for i, effect in enumerate(self.effects):
            shapes[free, i] = -factors.solve(effect.row[free])
            if effect.direct:
                shapes[3 * effect.direct[0], i] = effect.direct[1]
            if effect.local:
                self.local[:, i] = np.interp(self.knots, *effect.local)
        self.shapes = shapes.reshape(-1, 3, len(self.effects))

    def select(self, kind, place, girders=None):
        return [
            i
            for i, e in enumerate(self.effects)
            if (e.kind, e.place) == (kind, place) and (girders is None or e.girder in girders)
        ]

    def line(self, y):
        """The influence lines at y: knots, and ordinates by knot and effect, zero off the deck."""
        deck = self.deck
        grillage = self.grillage
        k = np.searchsorted(deck.lines, y) - 1
        bay = deck.lines[k + 1] - deck.lines[k]
        t = (y - deck.lines[k]) / bay

        def cubic(a, b, tan=0.0):
            """Along the members from nodes a to nodes b."""
            a = self.shapes[a]
            b = self.shapes[b]
            slope_a = a[:, 2] + tan * a[:, 1]
            slope_b = b[:, 2] + tan * b[:, 1]
            level = a[:, 0] + (b[:, 0] - a[:, 0]) * t**2 * (3 - 2 * t)
            return level + bay * t * (1 - t) * ((1 - t) * slope_a - t * slope_b)

        start, end = deck.supports[[0, -1]] + y * deck.tan
        a = grillage.node[:, k]
        b = grillage.node[:, k + 1]
        inside = (
            (a >= 0)
            & (b >= 0)
            & (np.abs(grillage.stations - (start + end) / 2) < (end - start) / 2 - 1e-3)
        )
        first, last = cubic(
            a[grillage.crossing[[0, -1], k]], b[grillage.crossing[[0, -1], k + 1]], deck.tan
        )
        nodal = np.vstack([first, cubic(a[inside], b[inside]), last])
        x = np.array(
            [start, *self.knots[(self.knots > start + GAP) & (self.knots < end - GAP)], end]
        )
        ordinates = interpolate(x, np.array([start, *grillage.stations[inside], end]), nodal)
        # What a strip of slab built in at the girders passes to each of them.
        away = np.abs(np.clip(y, *deck.girder_y[[0, -1]]) - deck.girder_y) / deck.spacing
        passed = np.where(away < 1, 1 - away**2 * (3 - 2 * away), 0)
        ordinates += interpolate(x, self.knots, self.local) * passed[self.girder]
        return np.array([start - GAP, *x, end + GAP]), np.pad(ordinates, ((1, 1), (0, 0)))

    def crossing(self, centre, axles, columns=slice(None)):
        """The greatest and least effects of a vehicle with unit axle loads, along a lane."""
        tracks = [self.line(centre + side) for side in (-1, 1)]
        fronts = np.unique([x - axle for knots, _ in tracks for x in knots for axle in axles])
        history = sum(
            interpolate(fronts + axle, knots, ordinates[:, columns]) / 2
            for (knots, ordinates), axle in product(tracks, axles)
        )
        return np.array([history.max(axis=0), history.min(axis=0)])
