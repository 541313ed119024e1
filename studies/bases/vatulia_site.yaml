# yaml-language-server: $schema=../study.schema.json
# Vatulia et al.'s bridge of 34 + 45 + 34 m, without its plates.
model: girder
fixed:
  spans: 34 + 45 + 34 m
  girders: 2                      # the two webs of one of their six box beams
  girder_spacing: 1.5 m
  slab_width: 4.4 m
  carriageway_width: 3 m          # one lane, which is heavier than their own traffic may have been
  slab_thickness: 220
  fck: 28
  stiffener_spacing: 1.5 m
  dead_load: 14 kN/m              # assumed, as are the steel's strength and the prices
  self_weight: true
  steel_allowance: 12 %           # stiffeners and bracing
  traffic: lm1
  temperature_difference: 10 K
  creep_law: ec2
  method: ec4
  shrinkage_from_law: true
  shrinkage_from: hardening
  web_shear: true
  checks: true
