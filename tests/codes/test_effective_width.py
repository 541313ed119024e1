"""The effective widths of a slab, by each design code's rule."""

import numpy as np
import pytest
from pytest import approx

from compbridge_core.codes.effective_width import (
    effective_outstand,
    effective_widths,
    mean_outstand,
)


def widths(rule, spans, slab_width, girders=1, spacing=0):
    sizes = {"slab_width": slab_width, "girders": girders, "girder_spacing": spacing}
    columns = {name: np.array([value], float) for name, value in sizes.items()}
    return effective_widths(rule, spans=np.array([spans], float), **columns)[0]


def test_en_1994_twin_girder():
    # Outstands of 2.5 m and 3.5 m; Le / 8 is 3187.5, 2187.5, 3500, 1875 and 2125 mm.
    computed = widths("ec4", [30000, 40000, 20000], 12000, girders=2, spacing=7000)
    assert computed == approx([2 * (2500 + 3187.5), 4 * 2187.5, 12000, 4 * 1875, 4 * 2125])


def test_the_mean_outstand_weights_each_side_by_its_width():
    # Three girders have two cantilevers of 2 m and four half bays of 1.5 m.
    mean = mean_outstand(slab_width=10000, girders=3, girder_spacing=3000)
    assert mean == approx((2 * 2000**2 + 4 * 1500**2) / 10000)
    assert mean_outstand(slab_width=6000, girders=1, girder_spacing=0) == approx(3000)


def test_a_simple_span_is_its_own_length():
    assert widths("ec4", [10000], 8000) == approx([2500])


@pytest.mark.parametrize(
    ("outstand", "in_span", "at_pier"),
    [
        (100, 100, 100),
        (1600, 1600, 1600 * 0.785),
        (3200, 3200 * 0.9, 3200 * 0.6),
        (12000, 4800, 2400),
    ],
)
def test_jshb(outstand, in_span, at_pier):
    assert widths("jshb", [40000, 40000], 2 * outstand) / 2 == approx([in_span, at_pier, in_span])
    piers = widths("jshb", [40000, 40000, 40000], 2 * outstand)[1::2]
    assert piers / 2 == approx([at_pier, at_pier])


@pytest.mark.parametrize(
    ("ratio", "in_span", "at_pier"),
    [(0.01, 1, 1), (0.1, 1 / 1.064, 1 / (1 + 6 * 0.096 + 0.016)), (1, 1 / 5.9, 1 / 8.6)],
)
def test_en_1993(ratio, in_span, at_pier):
    computed = effective_outstand(
        "ec3", outstand=np.array(ratio), length=1, hogging=np.array([False, True])
    )
    assert computed / ratio == approx([in_span, at_pier])
