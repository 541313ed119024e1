# yaml-language-server: $schema=../study.schema.json
# The site, the deck and the depth of the JRC's twin girder (EUR 25193). The base's bar_diameter,
# lane_offset and temperature_difference are assumed, and its wet_spans stands for the JRC's sixteen segments.
extends: twin_girder_road.yaml
fixed:
  spans: 60 + 80 + 60 m
  steel_depth: 2800
  fy: S355
  fck: C35/45
  slab_thickness: 325             # assumed: a rectangle with the slab's area of 3.9 m²
  haunch: 75                      # so that its top is 400 above the steel
  stud_stiffness_from_law: true   # assumed; the JRC has no slip
  dead_load: 47.6 kN/m            # the finishes at their greatest
  lorries: 5e5
  t1: 88
  rh: 80
  h0: 672
