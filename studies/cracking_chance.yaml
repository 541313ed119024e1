# yaml-language-server: $schema=study.schema.json
# How much prestress makes it unlikely that the slab cracks over the pier, given the scatter of its
# strength, shrinkage and creep?
extends: bases/two_spans.yaml
fixed:
  # Under its permanent loads alone, and prestressed as in two_span_girder.yaml.
  live_load: 0
  temperature_difference: 0
  rho: 1.5 %
  connector_stiffness: 4000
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
