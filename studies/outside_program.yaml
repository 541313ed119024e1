# yaml-language-server: $schema=study.schema.json
# How much moment does a cracked pier shed? Each case runs an outside program, as one that drives
# a finite element package would.
model: outside_program.py:TWO_SPANS
timeout: 1 min
fixed:
  span: 40 m
  EI: 30000 MN*m2
  load: 100 kN/m
grid:
  cracked_share: [5 %, 10 %, 15 %, 20 %]
  cracked_stiffness: [0.4, 0.6, 0.8, 1]
derive:
  moment_shed: 1 + pier_moment / (load * span**2 / 8)
