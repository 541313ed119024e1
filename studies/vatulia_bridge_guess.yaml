# yaml-language-server: $schema=study.schema.json
# Does an equal-strength section pass the checks when it is used for the whole bridge, and what
# does it cost? The bridge is that of vatulia_bridge.yaml. The first row is the answer of
# equal_strength.yaml for their 22.6 MN·m, and the others are from their Table 2.
extends: bases/vatulia_site.yaml
fixed:
  rho: 2 %
  studs: 24
cases:
  - {label: cheapest equal strength, slab_thickness: 180, web_height: 1650, web_thickness: 10, top_width: 300,
     top_thickness: 16, bottom_width: 500, bottom_thickness: 35, pier_bottom_width: 500, pier_bottom_thickness: 35}
  - {label: their equal strength, slab_thickness: 155, web_height: 2060, web_thickness: 12, top_width: 530,
     top_thickness: 20, bottom_width: 630, bottom_thickness: 30, pier_bottom_width: 630, pier_bottom_thickness: 30}
  - {label: their final design, slab_thickness: 225, web_height: 2130, web_thickness: 12, top_width: 600,
     top_thickness: 20, bottom_width: 700, bottom_thickness: 30, pier_bottom_width: 900, pier_bottom_thickness: 40}
outputs: [cost, steel_per_area, utilisation, uls_steel_utilisation, shear_utilisation, web_utilisation]
