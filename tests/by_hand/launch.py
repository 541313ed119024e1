"""The girder of `two_spans`, launched without a nose.

It is at its worst just before it lands: a cantilever of 32 m, with two spans of 16 m behind it.
"""

from math import sqrt

from tests.by_hand import formulas as f
from tests.by_hand.formulas import E
from tests.by_hand.register import Result, by_hand
from tests.by_hand.two_spans import BRIDGE, G_STEEL, PIER, STEEL, L

LAUNCHED = BRIDGE | {"launched": True, "stiffener_spacing": 4000, "steel_allowance": 1e-9}
LOAD = 1.35 * G_STEEL
ROOT = -LOAD * L**2 / 2
# The three-moment equation, for the two spans between the rollers.
MIDDLE = (-LOAD * (L / 2) ** 2 / 2 - ROOT) / 4
SHEAR = LOAD * L / 4 + (MIDDLE - ROOT) / (L / 2)
SLENDERNESS = 1500 / (37.4 * 22 * f.eps(355) * sqrt(5.34 + 4 * (1500 / 4000) ** 2))
WEB = 0.83 / SLENDERNESS * 355 * 1500 * 22 / sqrt(3) / 1.1


def strut(width, thickness, compressed_web):
    area = width * thickness + 22 * compressed_web / 3
    return f.chi_d(area, 355, f.euler(width, thickness, 8000)) * 355 / 1.1


@by_hand("top flange's stress, launching")
def top_flange():
    return Result(LAUNCHED, PIER, STEEL.stress(ROOT, 1555), 355)


@by_hand("bottom flange's stress, launching")
def bottom_flange():
    return Result(LAUNCHED, PIER, -STEEL.stress(ROOT, 20), 355)


@by_hand("bottom flange's buckling, launching")
def bottom_flange_buckling():
    return Result(LAUNCHED, PIER, -STEEL.stress(ROOT, 20), strut(700, 40, STEEL.z - 40))


@by_hand("top flange's buckling, launching")
def top_flange_buckling():
    """The leading span sags most just after it lands, when the tail has left the last roller."""
    tail = -LOAD * (L / 2) ** 2 / 2
    behind = (-LOAD * ((L / 2) ** 3 + L**3) / 4 - tail * L / 2) / (2 * (L / 2 + L))
    moment = (LOAD * L / 2 + behind / L) ** 2 / (2 * LOAD)
    x = 2 * L - 14000
    return Result(LAUNCHED, x, -STEEL.stress(moment, 1555), strut(600, 30, 1540 - STEEL.z))


@by_hand("shear, launching")
def shear():
    return Result(LAUNCHED, PIER, max(SHEAR, LOAD * L), WEB)


@by_hand("bending with shear, launching")
def bending_with_shear():
    assert max(SHEAR, LOAD * L) < WEB / 2
    return Result(LAUNCHED, PIER, -ROOT / f.plastic(f.steel_blocks(STEEL, 355))[0], 1)


def patch():
    critical = 0.9 * (6 + 2 * (1500 / 4000) ** 2) * E * 22**3 / 1500
    length = 1000 + 2 * 40 * (1 + sqrt(700 / 22 + 0.02 * (1500 / 40) ** 2))
    slenderness = sqrt(length * 22 * 355 / critical)
    return SHEAR + LOAD * L, 0.5 / slenderness * length * 22 * 355 / 1.1


@by_hand("patch load, launching")
def patch_load():
    return Result(LAUNCHED, PIER, *patch())


@by_hand("patch load with bending, launching")
def patch_load_with_bending():
    force, resistance = patch()
    return Result(LAUNCHED, PIER, force / resistance - 0.8 * STEEL.stress(ROOT, 20) / 355, 1.4)
