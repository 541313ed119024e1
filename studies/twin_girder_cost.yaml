# yaml-language-server: $schema=study.schema.json
# What is the cheapest twin-girder bridge of 60 + 80 + 60 m under load model 1 that passes every
# check, with one section in the spans and one at the piers? twin_girder_schedule.yaml varies the
# whole schedule. The prices are placeholders.
model: girder
fixed:
  spans: [60 m, 80 m, 60 m]
  girders: 2
  girder_spacing: 7 m
  slab_width: 12 m
  carriageway_width: 11 m
  slab_thickness: 300
  stiffener_spacing: 4 m
  dead_load: 45 kN/m
  self_weight: true
  formwork_load: 0.5 kN/m2
  frame_spacing: 6.7 m
  transverse_bar_price: 1400
  traffic: lm1
  temperature_difference: 10 K
  creep_law: ec2
  method: ec4
  shrinkage_from_law: true
  shrinkage_from: hardening
  web_shear: true
  checks: true
derive:
  top_width: bottom_width - 200
optimise:
  minimise: cost
  vary:
    web_height: {from: 2200, to: 2700, step: 50}   # as built: about 1/28 of the span
    web_thickness: [12, 14, 16, 18, 20, 22, 25]
    bottom_width: {from: 800, to: 1500, step: 50}
    bottom_thickness: [20, 25, 30, 35, 40, 50, 60, 70, 80]
    top_thickness: [20, 25, 30, 35, 40, 50, 60, 70, 80]
    pier_web_thickness: [12, 14, 16, 18, 20, 22, 25, 28, 30]
    pier_bottom_thickness: [25, 30, 40, 50, 60, 70, 80, 90, 100, 120, 140]
    pier_top_thickness: [25, 30, 40, 50, 60, 70, 80, 90, 100, 120, 140]
    frame_depth: {from: 500, to: 1100, step: 100}
    pier_fraction: [0.1, 0.15, 0.2]
    rho: {from: 1 %, to: 3 %}
    studs: {from: 10, to: 70, step: 2}
  subject_to:
    - uls_steel_utilisation <= 1
    - shear_utilisation <= 1
    - interaction_utilisation <= 1
    - max(flange_utilisation, web_utilisation) <= 1
    - stud_utilisation <= 1
    - crack_utilisation <= 1
    - deflection_utilisation <= 1
    - utilisation <= 1            # all the checks; those above are named to see which govern
  refinement: 12000
