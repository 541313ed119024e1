# yaml-language-server: $schema=study.schema.json
# What is the least prestress that keeps the slab uncracked at all times, under traffic and
# temperature too? This is the highest of the three levels of Ernens et al., as a chart against
# restraint and loading age. Jacking does much of the work, as it does not in
# least_prestress_permanent.yaml.
extends: bases/two_spans.yaml
fixed:
  jacking: 250 mm                 # tendons alone would need more than creep allows
  rho: 1 %
grid:
  beta: [0.08, 0.09, 0.10, 0.11]
  t1: [14, 28, 90]
optimise:
  minimise: prestress
  vary:
    prestress: {from: 0, to: 15}
  subject_to:
    - tension_reserve >= 0        # at 14 days, the slab has not all its strength
  trials: 20
  refinement: 600                 # plenty for one variable
plots:
  - {x: t1, y: prestress, by: beta}
