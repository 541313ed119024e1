# yaml-language-server: $schema=study.schema.json
# What does the cheapest girder for Vatulia et al.'s 34 + 45 + 34 m bridge look like, once stages,
# slip, creep and the checks are inside the search? vatulia_bridge_guess.yaml stands beside it.
extends: bases/vatulia_site.yaml
derive:
  top_width: bottom_width - 200
optimise:
  minimise: cost
  vary:
    web_height: {from: 1000, to: 2400, step: 50}
    web_thickness: [12, 14, 16, 18, 20, 22, 25]
    bottom_width: {from: 500, to: 900, step: 50}
    bottom_thickness: [20, 25, 30, 35, 40, 50, 60, 70, 80]
    top_thickness: [20, 25, 30, 35, 40, 50, 60, 70, 80]
    pier_web_thickness: [12, 14, 16, 18, 20, 22, 25, 28, 30]
    pier_bottom_thickness: [25, 30, 40, 50, 60, 70, 80, 90, 100, 120, 140]
    pier_top_thickness: [25, 30, 40, 50, 60, 70, 80, 90, 100, 120, 140]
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
