"""Checks of the influence surfaces against statics, beam theory and OpenSees's own solution."""

from itertools import pairwise, product

import numpy as np
import openseespy.opensees as ops

from tests.oracles.grillage.influence import GAP


def check_equilibrium(surfaces):
    """The reactions balance a load anywhere: as a force, and as moments about both axes."""
    deck = surfaces.deck
    columns = [i for i, effect in enumerate(surfaces.effects) if effect.kind == "reaction"]
    bearing_y = deck.girder_y[surfaces.girder[columns]]
    bearing_x = deck.supports[[surfaces.effects[i].place for i in columns]] + bearing_y * deck.tan
    for y in np.linspace(0.3, deck.width - 0.3, 7):
        x, ordinates = surfaces.line(y)
        reactions = ordinates[1:-1, columns]
        np.testing.assert_allclose(reactions.sum(axis=1), 1, atol=1e-5)
        np.testing.assert_allclose(reactions @ bearing_y, y, atol=2e-3)
        np.testing.assert_allclose(reactions @ bearing_x, x[1:-1], atol=2e-3)


def check_against_beam(surfaces):
    """Without skew the girders' moments and shears add up to those of the three-moment equation."""
    deck = surfaces.deck
    spans = deck.spans
    x, ordinates = (values[1:-1] for values in surfaces.line(0.37 * deck.width))
    loaded = np.clip(np.searchsorted(deck.supports, x) - 1, 0, len(spans) - 1)
    a = x - deck.supports[loaded]
    length = spans[loaded]
    b = length - a
    case = np.arange(len(x))
    moments = np.zeros((len(spans) + 1, len(x)))
    if len(spans) > 1:
        terms = np.zeros_like(moments)
        terms[loaded, case] = -a * b * (length + b) / length
        terms[loaded + 1, case] = -a * b * (length + a) / length
        coupling = np.diag(spans[1:-1], 1)
        flexibility = np.diag(2 * (spans[:-1] + spans[1:])) + coupling + coupling.T
        moments[1:-1] = np.linalg.solve(flexibility, terms[1:-1])
    clear = np.abs(x[:, None] - deck.supports[1:-1]).min(axis=1, initial=1) > GAP / 2

    def compare(kind, place, expected, tolerance):
        total = ordinates[:, surfaces.select(kind, place)].sum(axis=1)
        np.testing.assert_allclose(total[clear], expected[clear], atol=tolerance)

    for span, (left, right) in enumerate(pairwise(moments)):
        here = loaded == span
        turning = (right - left) / spans[span]
        for kind, t in (("quarter", 0.25), ("middle", 0.5)):
            free = here * np.minimum(a * (1 - t), b * t)
            compare(kind, span, free + (1 - t) * left + t * right, 1e-3 * spans[span] / 4)
        compare("shear", (span, 0), here * b / length + turning, 1e-3)
        compare("shear", (span, 1), here * a / length - turning, 1e-3)
        if span:
            compare("pier", span, left, 1e-3 * spans[span] / 4)


def check_against_analysis(surfaces):
    """OpenSees' own solution for a load on the edge gives the reactions that reciprocity does."""
    grillage = surfaces.grillage
    deck = surfaces.deck
    loaded = grillage.node[grillage.crossing[:2, 0].sum() // 2, 0]
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(grillage.tags[loaded], 0, -1, 0, 0, 0, 0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.reactions()
    for support, girder in product(range(len(deck.supports)), range(len(deck.girder_y))):
        (i,) = surfaces.select("reaction", support, [girder])
        reaction = ops.nodeReaction(grillage.tags[surfaces.effects[i].direct[0]], 2)
        np.testing.assert_allclose(surfaces.shapes[loaded, 0, i], reaction, atol=1e-5)
