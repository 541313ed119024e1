"""A stand-in for a finite element program: `python beam_program.py deck.in deck.out`.

Each line of the deck is a beam element: its length, its EI, its distributed load, and 1 if a support
is at its right end. The left end of the beam is supported. Each line of the output is a node: its
deflection and its moment.
"""

import sys

import numpy as np


def stiffness(length, EI):
    scale = np.array([1, length, 1, length])
    pattern = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    return EI / length**3 * pattern * np.outer(scale, scale)


def nodal_loads(length, load):
    return load * length / 12 * np.array([6, length, 6, -length])


def solve(elements):
    size = 2 * len(elements) + 2
    matrix, forces = np.zeros((size, size)), np.zeros(size)
    for number, (length, EI, load, _) in enumerate(elements):
        own = slice(2 * number, 2 * number + 4)
        matrix[own, own] += stiffness(length, EI)
        forces[own] += nodal_loads(length, load)
    free = np.setdiff1d(range(size), [0, *(2 * np.flatnonzero(elements[:, 3]) + 2)])
    moved = np.zeros(size)
    moved[free] = np.linalg.solve(matrix[np.ix_(free, free)], forces[free])
    moments = [
        (stiffness(length, EI) @ moved[2 * number : 2 * number + 4] - nodal_loads(length, load))[1]
        for number, (length, EI, load, _) in enumerate(elements)
    ]
    return np.column_stack([moved[::2], [*moments, 0]])


if __name__ == "__main__":
    deck = np.loadtxt(sys.argv[1], ndmin=2)
    np.savetxt(sys.argv[2], solve(deck))
    print(f"solved {len(deck)} elements")
