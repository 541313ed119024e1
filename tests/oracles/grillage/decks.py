"""Forty seeded decks, with the grid and the members of each. Units are N and m."""

from itertools import pairwise

import numpy as np

ES = 210e9
GS = 210e9 / 2.6
EC = 34e9
GC = 34e9 / 2.4
MESH = 0.75  # the greatest distance between transverse members
END_STRIP = 0.25  # the width of the member along a skew end
SLACK = (1e-10, 1e-10)  # I and J of a line that is not a girder


def random_decks():
    rng = np.random.default_rng(1991)

    def draw(low, high, step):
        return step * int(rng.integers(np.ceil(low / step), np.floor(high / step) + 1))

    span_counts = rng.permutation([1] * 20 + [2] * 10 + [3] * 10)
    skews = rng.permutation([0] * 10 + [40, 41, 42, 43, 44, 45, 45, 45, *rng.integers(5, 40, 22)])
    decks = []
    while len(decks) < 40:
        girders = 2 + len(decks) % 7
        skew = int(skews[len(decks)])
        spans = [draw(18000, 45000, 500) for _ in range(span_counts[len(decks)])]
        spacing = draw(5000, 7500, 50) if girders == 2 else draw(2000, 4000, 50)
        width = (girders - 1) * spacing + 2 * draw(500, 0.55 * spacing, 50)
        if width < 7000 or width * np.tan(np.radians(skew)) > 0.8 * min(spans):
            continue
        if len(set(spans)) < len(spans) or min(spans) < 0.55 * max(spans):
            continue
        depth = draw(max(spans) / 28, max(spans) / 22, 10)
        flange = draw(700, 1000, 50) if girders == 2 else draw(400, 700, 50)
        bottom = draw(30, 60, 5)
        top = draw(20, 35, 5)
        decks.append(
            {
                "spans": spans,
                "girders": girders,
                "girder_spacing": spacing,
                "slab_width": width,
                "slab_thickness": draw(280, 340, 10) if girders == 2 else draw(200, 300, 10),
                "carriageway_width": draw(max(6000, width - 5000), width - 500, 250),
                "skew": skew,
                "bottom_width": flange,
                "bottom_thickness": bottom,
                "web_height": depth - bottom - top,
                "web_thickness": draw(12, 20, 2),
                "top_width": draw(max(300, 0.6 * flange), 0.9 * flange, 50),
                "top_thickness": top,
                "Ec": round(EC / 1e6),
            }
        )
    return decks


class Deck:
    """The grid and the members' properties. A support line is x = support + y * tan."""

    def __init__(self, inputs, mesh=MESH, end_strip=END_STRIP):
        self.inputs = inputs
        self.end_strip = end_strip
        self.spans = np.array(inputs["spans"]) / 1e3
        self.supports = np.append(0, np.cumsum(self.spans))
        self.tan = np.tan(np.radians(inputs["skew"]))
        self.width = inputs["slab_width"] / 1e3
        self.spacing = inputs["girder_spacing"] / 1e3
        self.thickness = inputs["slab_thickness"] / 1e3
        count = inputs["girders"]
        self.girder_y = self.width / 2 + self.spacing * (np.arange(count) - (count - 1) / 2)
        lines = [0.0]
        for a, b in pairwise([0, *self.girder_y, self.width]):
            lines.extend(np.linspace(a, b, max(1, int(np.ceil((b - a) * self.tan / mesh))) + 1)[1:])
        self.lines = np.array(lines)
        self.girder_lines = nearest(self.lines, self.girder_y).tolist()
        # The number of bays in the part of each span that no support line crosses.
        self.bays = np.ceil((self.spans - self.width * self.tan) / mesh).astype(int)

    def slab(self, width):
        return width * self.thickness**3 / 12, width * self.thickness**3 / 6

    def longitudinal(self, line):
        """I and J, in concrete units."""
        if line not in self.girder_lines:
            return SLACK
        outer = line in (self.girder_lines[0], self.girder_lines[-1])
        tributary = self.girder_y[0] + self.spacing / 2 if outer else self.spacing
        b = [self.inputs[key] / 1e3 for key in ("bottom_width", "web_thickness", "top_width")]
        h = [self.inputs[key] / 1e3 for key in ("bottom_thickness", "web_height", "top_thickness")]
        steel_torsion = np.sum(np.maximum(b, h) * np.minimum(b, h) ** 3) / 3
        b = np.append(np.multiply(b, ES / EC), tributary)
        h = np.append(h, self.thickness)
        z = np.cumsum(h) - h / 2
        inertia = np.sum(b * h * (h**2 / 12 + (z - np.average(z, weights=b * h)) ** 2))
        return inertia, self.slab(tributary)[1] + steel_torsion * GS / GC

    @property
    def program(self):
        return "OpenSees" if 0 < self.inputs["skew"] <= 11 else "ospgrillage"


def nearest(grid, values):
    return np.abs(np.subtract.outer(values, grid)).argmin(axis=-1)
