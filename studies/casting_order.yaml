# yaml-language-server: $schema=study.schema.json
# Does casting by pilgrim's steps keep the young slab from cracking, and how much do the length of
# the segments and the rhythm matter? The bridge is the twin girder of the other studies, with a
# third span.
extends: bases/two_spans.yaml
fixed:
  spans: 40 + 50 + 40 m
  rho: 1.35 %
  creep_law: ec2
  method: steps
  delta_T: 0
  early_shrinkage: 1.5e-4         # Poineau et al.'s limit; it stands for the heat of hydration too
grid:
  casting: [continuous, pilgrim]
  segments: [7, 10, 13]
  casting_interval: [2, 3.5, 7]
outputs:
  - construction_slab_stress
  - construction_position
  - construction_time
  - rho_required
  - cracked_length
  - crack_width
  - deflection_final
plots:
  - {x: segments, y: construction_slab_stress, by: casting}
