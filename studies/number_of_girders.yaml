# yaml-language-server: $schema=study.schema.json
# How many girders, and how thick a slab, make the cheapest simple span under an 11 m road?
# docs/deck.md goes through the answer.
extends: bases/twin_girder_road.yaml
fixed:
  girder_spacing: null            # derived below
  slab_thickness: null            # searched
  lane_offset: null               # the slow lane is wherever it is worst for each girder
  distribution: grillage          # for two girders as well, so that all are judged alike
  stud_height: 150
  bar_diameter: 20                # thinner transverse bars would lie too close
  rho: 1 %
  depth_price: 20000              # for higher approaches
grid:
  span: [20 m, 30 m, 45 m]
  girders: [2, 3, 4, 6]
derive:
  spans: [span]
  girder_spacing: 12 m / (girders - 0.25)       # the cantilever is 3/8 of it
  steel_depth: span / span_over_depth
  slab_thickness: max(200, ceil(girder_spacing / 250) * 10) + thicker
optimise:
  minimise: cost
  vary:
    thicker: [0, 20, 40, 60]       # than a 25th of the girders' spacing, and than 200
    span_over_depth: {from: 14, to: 24, step: 2}
    top_width: [350, 400, 500, 600, 700]
    bottom_width: [400, 500, 600, 800, 1000]
    frame_spacing: [4 m, 5 m, 7.5 m]
    frame_depth: [300, 400, 600]
  schedule:
    symmetric: true
    step: 2.5 m
    largest_step: 30
    shortest_plate: 5 m
    sizes:
      top_thickness: [15, 20, 25, 30, 35, 40, 50]
      bottom_thickness: [20, 25, 30, 35, 40, 45, 50, 60, 70, 80]
      web_thickness: [10, 12, 14, 16, 18, 20]
      stiffener_spacing: [2.5 m, 5 m, inf]
      studs: [24, 32, 40, 48, 56, 64, 80, 96]
  trials: 32
  refinement: 4400
plots:
  - {x: girders, y: cost, by: span}
  - {x: girders, y: slab_thickness, by: span}
  - {x: girders, y: steel_per_area, by: span}
