# yaml-language-server: $schema=study.schema.json
# What is the least prestress that keeps the slab uncracked at all times, under traffic and
# temperature too? This is the highest of the three levels of Ernens et al., as a chart against
# restraint and loading age. Jacking does much of the work, as it does not in
# least_prestress_permanent.yaml.
model: girder
fixed:
  # A twin-girder road bridge of two 40 m spans with an 11 m deck, cast unpropped.
  spans: [40 m, 40 m]
  girders: 2
  girder_spacing: 6 m
  slab_width: 11 m
  slab_thickness: 280
  bottom_width: 800
  bottom_thickness: 40
  web_height: 1900
  web_thickness: 16
  top_width: 600
  top_thickness: 30
  pier_bottom_width: 900
  pier_bottom_thickness: 70
  pier_web_thickness: 22
  pier_top_width: 700
  pier_top_thickness: 55
  fck: 35
  web_shear: true
  self_weight: true
  dead_load: 35 kN/m              # surfacing, kerbs and barriers
  live_load: 45 kN/m              # frequent traffic, as a distributed load
  temperature_difference: 6 K
  shrinkage: 2.5e-4
  delta_T: 25 K
  jacking: 250 mm                 # tendons alone would need more than creep allows
  rho: 1 %
  connector_stiffness: 3000
grid:
  beta: [0.08, 0.09, 0.10, 0.11]
  t1: [14, 28, 90]
optimise:
  minimise: prestress
  vary:
    prestress: {from: 0, to: 15}
  subject_to:
    - tension_reserve >= 0        # at 14 days, the slab has not all its strength
  trials: 20
  refinement: 600                 # plenty for one variable
plots:
  - {x: t1, y: prestress, by: beta}
