# yaml-language-server: $schema=study.schema.json
# What is the cheapest plate schedule for the JRC's twin girder? The site, the loads, the depth and
# the rates are those of jrc_bridge.yaml. docs/cost-example.md goes through the answer.
extends: bases/jrc_site.yaml
optimise:
  minimise: cost
  vary:                           # one value for the whole bridge
    top_width: {from: 600, to: 1200, step: 100}
    bottom_width: {from: 900, to: 1500, step: 100}
    frame_spacing: [4 m, 5 m, 6.7 m, 8 m, 10 m]
    frame_depth: {from: 500, to: 1000, step: 100}
  schedule:
    symmetric: true
    step: 2.5 m
    largest_step: 40
    shortest_plate: 5 m
    sizes:                        # these may change along it
      top_thickness: [25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 110, 120, 130]
      bottom_thickness: [25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 110, 120, 130]
      web_thickness: [14, 16, 18, 20, 22, 24, 26, 28]
      stiffener_spacing: [2 m, 2.7 m, 4 m, 8 m]
      rho: [1 %, 1.25 %, 1.5 %, 2 %]
      studs: [16, 24, 32, 40, 48]
