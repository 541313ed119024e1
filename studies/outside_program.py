"""A model that writes a deck, runs another program and reads its output, one case at a time."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from compbridge_core import Input, Model, Output, Range

PROGRAM = Path(__file__).with_name("beam_program.py")


def analyse(span, EI, load, cracked_share, cracked_stiffness, elements):
    # Each case starts in an empty folder of its own, so these names never clash.
    sound = [((1 - cracked_share) * span / elements, EI, load, 0)] * elements
    cracked = (cracked_share * span, cracked_stiffness * EI, load)
    deck = np.array([*sound, (*cracked, 1), (*cracked, 0), *sound])
    deck[-1, 3] = 1
    np.savetxt("deck.in", deck)
    subprocess.run([sys.executable, PROGRAM, "deck.in", "deck.out"], check=True)
    deflections, moments = np.loadtxt("deck.out", unpack=True)
    return {"pier_moment": moments.min(), "deflection": deflections.max()}


TWO_SPANS = Model(
    name="two_spans",
    summary="Two equal spans that are softer over their pier",
    inputs=[
        Input("span", "mm", "Each span", possible=Range(above=0)),
        Input("EI", "N*mm2", "Bending stiffness where the slab is sound", possible=Range(above=0)),
        Input("load", "N/mm", "Distributed load"),
        Input("cracked_share", "", "Of each span", possible=Range(above=0, at_most=0.5)),
        Input("cracked_stiffness", "", "As a share of EI", possible=Range(above=0)),
        Input(
            "elements",
            "",
            "In the sound part of a span",
            default=20,
            whole=True,
            possible=Range(at_least=1),
        ),
    ],
    outputs=[
        Output("pier_moment", "N*mm", "Moment over the pier"),
        Output("deflection", "mm", "Largest deflection at a node"),
    ],
    function=analyse,
    vectorised=False,
    reads=[PROGRAM.name],
)
