# yaml-language-server: $schema=../study.schema.json
# A twin-girder road bridge of two 40 m spans with an 11 m deck, cast unpropped.
model: girder
fixed:
  spans: 2 x 40 m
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
  fck: C35/45
  connector_stiffness: 3000
  web_shear: true
  self_weight: true
  dead_load: 35 kN/m              # surfacing, kerbs and barriers
  live_load: 45 kN/m              # frequent traffic, as a distributed load
  temperature_difference: 6 K
  shrinkage: 2.5e-4
  delta_T: 25 K
