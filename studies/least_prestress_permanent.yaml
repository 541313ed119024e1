# yaml-language-server: $schema=study.schema.json
# What is the least prestress that keeps the slab uncracked under permanent actions? Cracks then
# still open under traffic. This is the second of the three levels of Ernens et al., as a chart
# against restraint and loading age.
extends: bases/two_spans.yaml
fixed:
  rho: 1 %
grid:
  beta: [0.08, 0.09, 0.10, 0.11]
  t1: [14, 28, 90]
optimise:
  minimise: prestress
  vary:
    prestress: {from: 0, to: 15}
  subject_to:
    - slab_stress_permanent <= fct_eff
  trials: 20
  refinement: 600                 # plenty for one variable
plots:
  - {x: t1, y: prestress, by: beta}
