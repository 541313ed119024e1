# yaml-language-server: $schema=study.schema.json
# How much prestress makes it unlikely that the slab cracks over the pier, given the scatter of its
# strength, shrinkage and creep?
model: girder
fixed:
  # The bridge of two_span_girder.yaml under its permanent loads, and prestressed in the same way.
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
  rho: 1.5 %
  connector_stiffness: 4000
  web_shear: true
  self_weight: true
  dead_load: 35 kN/m
  delta_T: 25 K
  tendon_timing: before
sample:
  count: 1024
  ranges:                         # they scatter by 18, 35 and 20 %, as is usual without tests of the mix
    fct: {distribution: lognormal, mean: 3.2 MPa, std: 0.58 MPa}
    shrinkage: {distribution: lognormal, mean: 250 microstrain, std: 88 microstrain}
    phi_f: {distribution: normal, mean: 1.6, std: 0.32, from: 0.5}
grid:
  prestress: {from: 0, to: 10, step: 1}
derive:
  cracks: tension_reserve < 0
sensitivity: [tension_reserve]
outputs: [tension_reserve, slab_stress, crack_width]
