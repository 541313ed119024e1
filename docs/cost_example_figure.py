"""Draws the two figures of docs/cost-example.md, from results/ or from the folders given."""

import sys

import matplotlib.pyplot as plt
import numpy as np

import compbridge_core as cb
from compbridge_core.report.figures.elevation import elevation
from compbridge_core.report.figures.style import STYLE

# AISC/NSBA, Standard Plans for Steel Bridges (2025), two spans: m, span over depth, kg/m² of plates.
NSBA = np.array(
    [
        [30.5, 35.1, 39.6, 44.2, 48.8, 53.3, 57.9],
        [27.1, 27.5, 27.7, 28.0, 28.1, 28.3, 29.2],
        [152, 151, 160, 180, 188, 197, 232],
    ]
)
schedule, depths = sys.argv[1:] or ("results/twin_girder_schedule", "results/depth_against_span")
plt.rcParams.update(STYLE)

best = cb.inputs(schedule)
along = {name: column.to_numpy() for name, column in cb.diagrams("girder", **best).items()}
elevation(best, along).savefig("docs/cost-example.png", dpi=130)

found, spans = cb.load(depths), np.linspace(30, 80)
figure, (depth, weight) = plt.subplots(1, 2, figsize=(9.6, 3.4))
for axes, ours, setra, plans, jrc in (
    (depth, found.steel_depth / 1000, spans / 28, NSBA[0] / NSBA[1], 2.8),
    (weight, found.steel_per_area, 63 + 0.936 * spans**1.2 + 0.25 * spans, NSBA[2], 285),
):
    axes.plot(found.span / 1000, ours, "o-", label="the search")
    axes.plot(spans, setra, "k--", linewidth=0.9, label="Sétra's estimate")
    axes.plot(NSBA[0], plans, "s", markersize=4, label="NSBA's plans: five girders, plates only")
    axes.plot(80, jrc, "D", label="the JRC's bridge")
    axes.set(xlabel="main span [m]", ylim=(0, None))
depth.set_ylabel("depth of the steel [m]")
weight.set_ylabel("steel [kg/m²]")
weight.legend(frameon=False, loc="lower right")
figure.savefig("docs/depth-against-span.png", dpi=130)
