# yaml-language-server: $schema=study.schema.json
# How do restraint, creep, loading age, bars, prestress and studs together govern the cracking,
# deflection and slip of a two-span bridge?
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
  tendon_timing: before           # the slab is prestressed before it is joined to the steel
grid:
  beta: {from: 0.07, to: 0.13, step: 0.01}
  phi_f: [0.8, 1.2, 1.6, 2.2, 3.0]
  t1: [7, 14, 28, 45, 60, 90, 180, 365]
  rho: {from: 1 %, to: 3 %, step: 0.25 %}
  prestress: {from: 5, to: 14, step: 1.5}
  connector_stiffness: [500, 1000, 2000, 5000, 10000, inf]
derive:
  cracks: tension_reserve < 0
plots:
  - {x: beta, y: prestress, z: tension_reserve, at: {connector_stiffness: 2000, t1: 28}}
  - {x: t1, y: tension_reserve, by: beta}
  - {x: phi_f, y: deflection_final, by: connector_stiffness}
