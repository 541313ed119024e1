"""Draws the three figures of docs/conventions.md."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Polygon, Rectangle

import compbridge_core as cb

STEEL, CONCRETE, HEAVY = "#44566b", "#dcdcd6", "#1c2430"
plt.rcParams.update({"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "compbridge"})


def sheet(width, height):
    figure, axes = plt.subplots(figsize=(width, height), layout="constrained")
    axes.set_axis_off()
    return figure, axes


def box(axes, middle, base, width, height, colour):
    axes.add_patch(Rectangle((middle - width / 2, base), width, height, fc=colour, ec="k", lw=0.5))


def measure(axes, start, end, text, shift):
    style = {"arrowstyle": "<->", "lw": 0.7, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
    axes.annotate("", start, end, arrowprops=style)
    side = "center" if not shift[0] else "left" if shift[0] > 0 else "right"
    middle = np.add(start, end) / 2
    axes.annotate(text, middle, shift, textcoords="offset points", ha=side, va="center")


def point(axes, text, target, place):
    axes.annotate(text, target, place, arrowprops={"arrowstyle": "-", "lw": 0.6}, va="center")


def section():
    figure, axes = sheet(9, 4.2)
    box(axes, 0, 3.3, 11, 0.55, CONCRETE)
    axes.plot(np.linspace(-5.3, 5.3, 40), np.full(40, 3.575), "k.", markersize=2)
    for x in (-2.8, 2.8):
        box(axes, x, 0, 1.5, 0.2, STEEL)
        box(axes, x, 0.2, 0.1, 2.6, STEEL)
        box(axes, x, 2.8, 1.1, 0.18, STEEL)
        box(axes, x, 2.98, 1.1, 0.32, CONCRETE)
    measure(axes, (-5.5, 4.15), (5.5, 4.15), "slab_width", (0, 7))
    measure(axes, (5.7, 3.3), (5.7, 3.85), "slab_thickness", (5, 0))
    measure(axes, (-2.8, -0.75), (2.8, -0.75), "girder_spacing (girders: 2)", (0, -8))
    measure(axes, (-3.55, -0.2), (-2.05, -0.2), "bottom_width", (0, -8))
    measure(axes, (-3.35, 2.62), (-2.25, 2.62), "", (0, 0))
    axes.text(-2.15, 2.62, "top_width", va="center")
    measure(axes, (-3.8, 0.2), (-3.8, 2.8), "web_height", (-5, 0))
    measure(axes, (-3.8, 2.98), (-3.8, 3.3), "haunch", (-5, 0))
    measure(axes, (3.8, 0), (3.8, 2.98), "steel_depth", (5, 0))
    axes.plot([1.0, 2.75], [1.3, 1.3], "k-.", lw=0.6)
    axes.text(1.0, 1.1, "steel's centroid", va="center", color="0.4")
    measure(axes, (1.2, 1.3), (1.2, 3.575), "lever", (-5, 0))
    point(axes, "top_thickness", (3.35, 2.89), (4.3, 2.6))
    point(axes, "web_thickness", (-2.75, 1.4), (-2.1, 1.6))
    point(axes, "bottom_thickness", (-2.05, 0.1), (-1.5, 0.45))
    point(axes, "bars: rho", (-5.3, 3.575), (-6.9, 3.7))
    axes.set(xlim=(-7, 7.6), ylim=(-1.2, 4.5), aspect="equal")
    return figure


def supports(axes, places, size):
    for x in places:
        corners = [(x, 0), (x - size, -size), (x + size, -size)]
        axes.add_patch(Polygon(corners, fc="w", ec="k", lw=0.7))


def elevation():
    figure, axes = sheet(9, 2.7)
    box(axes, 45, 5, 90, 1.2, CONCRETE)
    box(axes, 45, 0, 90, 5, "#aab6c4")
    axes.add_patch(Rectangle((34, 0), 13.5, 5, fc=STEEL, ec="k", lw=0.5))
    axes.text(40.7, 2.5, "pier_* plates", color="w", ha="center", va="center")
    axes.text(17, 2.5, "plain plates", ha="center", va="center")
    supports(axes, (0, 40, 90), 1.3)
    axes.vlines(np.arange(52.5, 90, 4.2), 0, 5, "k", lw=0.6)
    measure(axes, (73.5, 2.5), (77.7, 2.5), "", (0, 0))
    point(axes, "stiffener_spacing", (75.6, 2.3), (78, -2.6))
    measure(axes, (0, -6), (40, -6), "first of spans", (0, -8))
    measure(axes, (40, -6), (90, -6), "second of spans", (0, -8))
    measure(axes, (34, -2.6), (40, -2.6), "", (0, 0))
    measure(axes, (40, -2.6), (47.5, -2.6), "", (0, 0))
    axes.text(48.5, -2.6, "pier_fraction of each span", va="center")
    for start, end, number in ((0, 34, 1), (34, 47.5, 2), (47.5, 90, 3)):
        measure(axes, (start, 8), (end, 8), f"zone {number}: length", (0, 7))
    axes.annotate(
        "x", (0, -2.6), (7, -2.6), arrowprops={"arrowstyle": "<-", "lw": 0.7}, va="center"
    )
    axes.set(xlim=(-3, 93), ylim=(-9, 11), aspect="equal")
    return figure


def signs():
    plates = {"top_width": 600, "top_thickness": 30, "bottom_width": 800, "bottom_thickness": 40}
    plates |= {"web_height": 1900, "web_thickness": 16, "slab_width": 4000, "slab_thickness": 250}
    along = cb.diagrams("girder", spans=[40000, 50000], dead_load=30, cracking="none", **plates)
    figure, rows = plt.subplots(3, figsize=(9, 4.2), layout="constrained", sharex=True)
    curves = (
        ("deflection_final", "deflection\n+ is downward"),
        ("moment_final", "moment\n+ is sagging"),
        ("slab_top_stress_final", "stress at the slab's top\n+ is tension"),
    )
    for axes, (name, words) in zip(rows, curves, strict=True):
        x, values = along.x / 1000, along[name] / along[name].abs().max()
        axes.fill_between(x, values, where=values >= 0, color="C0", alpha=0.3, interpolate=True)
        axes.fill_between(x, values, where=values <= 0, color="C3", alpha=0.3, interpolate=True)
        axes.plot(x, values, "k", [0, 90], [0, 0], "k", lw=0.8)
        axes.plot([0, 40, 90], [0, 0, 0], "k", marker=6, linestyle="")
        for index, sign in ((values.idxmax(), "+"), (values.idxmin(), "−")):
            if abs(values[index]) > 0.2:
                axes.text(x[index], values[index] / 2, sign, ha="center", va="center", size=13)
        axes.text(-2, 0, words, ha="right", va="center")
        axes.set_axis_off()
        axes.yaxis.set_inverted("stress" not in name)
    return figure


for draw in (section, elevation, signs):
    draw().savefig(f"docs/{draw.__name__}.png", dpi=110)
