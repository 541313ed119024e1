"""The cracked hogging region in OpenSees: shells for every plate, and a layered shell for the slab.

The slab has one of two crack models, neither of which has a shear retention:

- `damage`: ASDConcrete3D, whose damage in tension softens every direction that is in tension;
- `rotating`: OrthotropicRAConcrete, whose cracks turn with the principal strain.

The girder may twist and bend sideways. It needs only NumPy and openseespy, and is run as a program:
it reads a case as JSON, and writes the concrete's largest strain, without shrinkage, under each load.
"""

import json
import os
import sys
from itertools import pairwise

import numpy as np
import openseespy.opensees as ops

POISSON = 0.167
BOTTOM, TOP, WEB, SLAB = 1, 2, 3, 4  # the sections
STEEL = 1  # the uniaxial material
MOST_ITERATIONS = 200
TOLERANCE = 1e-3  # mm, on the norm of all the displacements' last change
UNBALANCE = 0.01  # the largest norm of the unbalanced forces, as a fraction of the load
MOST_RESTARTS = 5
KRYLOV = ("KrylovNewton", "-maxDim", 10)
LINE_SEARCH = (
    "NewtonLineSearch",
    "-type",
    "Bisection",
    "-tol",
    0.5,
    "-minEta",
    0.01,
    "-maxEta",
    1.0,
)
# Krylov's iterations are cheap, but may wander where cracks rotate.
ALGORITHMS = {"damage": (KRYLOV, LINE_SEARCH), "rotating": (LINE_SEARCH, KRYLOV)}


def concrete(case):
    """Define the plate material 10, from the curve of stress against strain in tension."""
    strains = np.array(case["strains"])
    stresses = np.array(case["stresses"])
    Ec = case["Ec"]
    if case["cracks"] == "damage":
        damage = np.maximum(1 - stresses / (Ec * strains), 0)
        tension = ["-Te", 0.0, *strains, "-Ts", 0.0, *stresses, "-Td", 0.0, *damage]
        # It never crushes here.
        compression = ["-Ce", 0.0, 2e-3, 1e-2, "-Cs", 0.0, Ec * 2e-3, Ec * 0.99e-2, "-Cd", 0, 0, 0]
        ops.nDMaterial("ASDConcrete3D", 9, Ec, POISSON, *tension, *compression)
        ops.nDMaterial("PlateFiber", 10, 9)
    else:
        curve = ["-strain", -1e-2, 0.0, *strains, "-stress", -Ec * 1e-2, 0.0, *stresses]
        ops.uniaxialMaterial("ElasticMultiLinear", 2, 0.0, *curve)
        ops.nDMaterial("OrthotropicRAConcrete", 9, 2, strains[0], -2e-3, 0.0)
        ops.nDMaterial("PlateFromPlaneStress", 10, 9, Ec / (2 + 2 * POISSON))


def slab_section(case):
    """Four layers of concrete, with reinforcement both ways at the quarter points."""
    concrete(case)
    ops.uniaxialMaterial("InitStrainMaterial", 3, STEEL, -case["shrinkage"])
    ops.nDMaterial("PlateRebar", 11, 3, 0.0)
    ops.nDMaterial("PlateRebar", 12, 3, 90.0)
    # The rotating model starts with no tangent, so a film of 0.1 % gives the shell its first one.
    ops.nDMaterial("ElasticIsotropic", 13, case["Ec"], 0.0)
    ops.nDMaterial("PlateFiber", 14, 13)
    thickness = case["slab_thickness"]
    bars = case["rho"] * thickness / 2
    half = [(10, thickness / 4), (11, bars), (12, bars), (10, thickness / 4)]
    layers = [*half, (14, thickness / 1000), *half[::-1]]
    ops.section("LayeredShell", SLAB, len(layers), *(x for layer in layers for x in layer))


def tributary_lengths(line):
    """The length that belongs to each node of a `line`."""
    return np.convolve(np.diff(line), [0.5, 0.5])


class Region:
    """From the pier to the end. A symmetric slab is modelled on one side of its web."""

    def __init__(self, case):
        self.case = case
        self.nodes = {}
        self.elements = 0
        self.is_twin = "overhang" in case
        self.part = 1.0 if self.is_twin else 0.5  # of what lies in the web's plane
        self.web_top = case["web_height"] + (case["top_thickness"] + case["bottom_thickness"]) / 2
        self.slab_level = self.web_top + (case["top_thickness"] + case["slab_thickness"]) / 2

        fineness = case["fineness"]
        bearing = case["bottom_width"] / 2
        self.on_bearing = np.linspace(0, bearing, round(3 * fineness) + 1)
        beyond = np.geomspace(bearing, case["span"] / 2, round(14 * fineness) + 1)
        self.x = np.r_[self.on_bearing, beyond[1:]]
        self.z = np.linspace(0, self.web_top, round(4 * fineness) + 1)
        half_top = np.linspace(0, case["top_width"] / 2, round(2 * fineness) + 1)

        def outwards(outstand):
            return np.r_[
                half_top[:-1], np.geomspace(half_top[-1], outstand, round(5 * fineness) + 1)
            ]

        overhang = case.get("overhang", case["slab_width"] / 2)
        self.y = self.across(outwards(overhang), outwards(case["slab_width"] - overhang))
        self.top = self.across(half_top, half_top)
        half_bottom = np.array([0, case["bottom_width"] / 2])
        self.bottom = self.across(half_bottom, half_bottom)

    def across(self, outer, inner):
        return np.r_[-inner[:0:-1], outer] if self.is_twin else outer

    def node(self, *position):
        key = tuple(np.round(position, 3))
        if key not in self.nodes:
            self.nodes[key] = len(self.nodes) + 1
            ops.node(self.nodes[key], *position)
        return self.nodes[key]

    def element(self, kind, *arguments):
        self.elements += 1
        ops.element(kind, self.elements, *arguments)

    def build(self):
        case = self.case
        ops.uniaxialMaterial("Elastic", STEEL, case["Es"])
        slab_section(case)
        web = self.part * case["web_thickness"] * case["web_height"] / self.web_top
        plates = {BOTTOM: case["bottom_thickness"], TOP: case["top_thickness"], WEB: web}
        for section, thickness in plates.items():
            ops.section("ElasticMembranePlateSection", section, case["Es"], 0.3, thickness, 0.0)
        self.plate(BOTTOM, [(y, 0.0) for y in self.bottom])
        self.plate(TOP, [(y, self.web_top) for y in self.top])
        self.plate(WEB, [(0.0, z) for z in self.z])
        self.plate(SLAB, [(y, self.slab_level) for y in self.y])
        self.studs()
        self.expand_the_steel(plates)
        self.bearing()
        self.supports()

    def plate(self, section, line):
        for start, end in pairwise(self.x):
            for first, second in pairwise(line):
                corners = [(start, *first), (end, *first), (end, *second), (start, *second)]
                self.element("ASDShellQ4", *(self.node(*corner) for corner in corners), section)

    def studs(self):
        """Add the studs as posts from the flange to the slab's middle plane, which deform only in shear."""
        case = self.case
        length = self.slab_level - self.web_top
        ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
        for x, dx in zip(self.x, tributary_lengths(self.x), strict=True):
            for y, dy in zip(self.top, tributary_lengths(self.top), strict=True):
                shear = case["connector_stiffness"] * dx * dy / case["top_width"] * length
                ends = self.node(x, y, self.web_top), self.node(x, y, self.slab_level)
                # With E = G = 1, the section's properties are its rigidities.
                bending = 1e3 * shear * length**2
                rigidities = [1e3 * shear, 1.0, bending, bending, shear, shear]
                self.element("ElasticTimoshenkoBeam", *ends, 1.0, 1.0, *rigidities, 1)

    def expand_the_steel(self, thicknesses):
        """The steel and the reinforcement lengthen, in place of the concrete's shrinking."""
        ops.timeSeries("Constant", 2)
        ops.pattern("Plain", 2, 2)
        stress = self.case["Es"] * self.case["shrinkage"]
        for section, y, z, widths in (
            (BOTTOM, self.bottom, 0.0, tributary_lengths(self.bottom)),
            (TOP, self.top, self.web_top, tributary_lengths(self.top)),
            (WEB, 0.0, self.z, tributary_lengths(self.z)),
        ):
            for *position, width in np.broadcast(y, z, widths):
                force = stress * thicknesses[section] * width
                ops.load(self.node(self.x[-1], *position), force, 0.0, 0.0, 0.0, 0.0, 0.0)

    def bearing(self):
        """Add the bearing stiffeners and a unit load."""
        case = self.case
        outstand = (min(case["top_width"], case["bottom_width"]) - case["web_thickness"]) / 2
        fractions = self.part / 2 * tributary_lengths(self.on_bearing) / self.on_bearing[-1]
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for x, fraction in zip(self.on_bearing, fractions, strict=True):
            for low, high in pairwise(self.z):
                ends = self.node(x, 0.0, low), self.node(x, 0.0, high)
                self.element("Truss", *ends, 2 * outstand**2 / 10 * fraction, STEEL)
            ops.load(self.node(x, 0.0, 0.0), 0.0, 0.0, fraction, 0.0, 0.0, 0.0)

    def supports(self):
        for (x, y, z), node in self.nodes.items():
            at_pier = x == 0
            is_symmetric = abs(y - self.y[0]) < 0.01 and (not self.is_twin or z > self.web_top + 1)
            at_end = y == 0 and z < self.web_top + 1 and x > self.x[-1] - 1
            held = [at_pier, is_symmetric, at_end, is_symmetric, at_pier, at_pier or is_symmetric]
            if any(held):
                ops.fix(node, *map(int, held))

    def largest_strain(self):
        """The slab's largest longitudinal strain, as the mean of an element."""
        moved = np.array(
            [[ops.nodeDisp(self.node(x, y, self.slab_level), 1) for y in self.y] for x in self.x]
        )
        strains = np.diff(moved, axis=0) / np.diff(self.x)[:, None]
        return ((strains[:, 1:] + strains[:, :-1]) / 2).max()


def iterate(increment, algorithms, tolerance):
    """Add to the load, and tell whether the displacements settle with one of the algorithms."""
    for algorithm in algorithms:
        ops.test("NormDispIncr", tolerance, MOST_ITERATIONS)
        ops.algorithm(*algorithm)
        ops.integrator("LoadControl", increment)
        if ops.analyze(1) == 0:
            return True
    return False


def unbalance():
    """The norm of the unbalanced forces at the nodes, as a fraction of the load."""
    equations = np.array([ops.nodeDOFs(node)[:3] for node in ops.getNodeTags()])
    return np.linalg.norm(np.array(ops.printB("-ret"))[equations[equations >= 0]]) / ops.getTime()


def step(increment, algorithms, tolerance):
    """Whether a step reaches equilibrium. The displacements also settle if the iterations stall."""
    for added in [increment] + [0.0] * MOST_RESTARTS:
        if not iterate(added, algorithms, tolerance):
            return False
        if unbalance() < UNBALANCE:
            return True
    return False


def solve(case):
    """The largest strain under each load. It raises an error if any step does not reach equilibrium."""
    ops.logFile(os.devnull, "-noEcho")
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    region = Region(case)
    region.build()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    steps = case["steps"]
    tolerance = case.get("tolerance", TOLERANCE)
    algorithms = ALGORITHMS[case["cracks"]]
    strains = []
    for before, load in pairwise([0.0, *case["loads"]]):
        for _ in range(steps):
            if not step((load - before) / steps, algorithms, tolerance):
                raise ArithmeticError(f"no equilibrium on the way to {load:.0f} N")
        strains.append(region.largest_strain())
    return strains


if __name__ == "__main__":
    print(json.dumps(solve(json.load(sys.stdin))))
