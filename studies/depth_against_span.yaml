# yaml-language-server: $schema=study.schema.json
# How do the best depth and the weight of steel grow with the span of a twin-girder bridge?
extends: bases/twin_girder_road.yaml
fixed:
  depth_price: 100000             # for higher approaches
grid:
  span: [30 m, 45 m, 60 m, 80 m]
derive:
  spans: [0.75 * span, span, 0.75 * span]
  steel_depth: span / span_over_depth
  bottom_width: top_width + 200
optimise:
  minimise: cost
  vary:
    span_over_depth: {from: 16, to: 34, step: 2}
    top_width: {from: 400, to: 1100, step: 100}
    frame_spacing: [5 m, 7.5 m, 10 m]
    frame_depth: {from: 400, to: 1000, step: 100}
  schedule:
    symmetric: true
    step: 3.75 m
    largest_step: 40
    shortest_plate: 5 m
    sizes:
      top_thickness: [20, 25, 30, 35, 40, 50, 60, 80, 100]
      bottom_thickness: [20, 25, 30, 35, 40, 50, 60, 80, 100, 120]
      web_thickness: [12, 14, 16, 18, 20, 22, 25, 28]
      stiffener_spacing: [2.5 m, 3.75 m, 7.5 m]
      rho: [1 %, 1.5 %, 2 %]
      studs: [16, 24, 32, 40]
  trials: 16
  refinement: 2200
plots:
  - {x: span, y: steel_depth}
  - {x: span, y: steel_per_area}
