# yaml-language-server: $schema=study.schema.json
# Without prestress, what is the least reinforcement that keeps cracks to 0.2 or 0.3 mm, and how
# much do thinner bars and the choice of crack law change it?
extends: bases/two_spans.yaml
grid:
  allowed_width: [0.2 mm, 0.3 mm]
  crack_law: [ec2, hanswille]
  bar_diameter: [16, 20, 25]
optimise:
  minimise: rho
  vary:
    rho: {from: 0.5 %, to: 5 %}
  subject_to:
    - crack_width <= allowed_width
  trials: 20
  refinement: 600                 # plenty for one variable
