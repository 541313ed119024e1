# What `compbridge run` and `snakemake` do when they are given no study.
# Paths start from the folder in which the command is run.
studies:
  - studies/ducret_restraint.yaml
  - studies/kurita_creep.yaml
  - studies/two_span_girder.yaml
  - studies/cracking_chance.yaml
  - studies/equal_strength_vatulia.yaml
  - studies/equal_strength.yaml
  - studies/least_prestress_permanent.yaml
  - studies/least_prestress_always.yaml
  - studies/least_reinforcement.yaml
  - studies/hl93_zoned_girder.yaml
  - studies/effective_width.yaml
out: results
