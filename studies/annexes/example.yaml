# An example of a file of national parameters. It is no country's annex: copy it, and enter the
# values and the clauses of yours. A study names it with `annex: annexes/example.yaml`.
#
# What the file leaves out keeps its recommended value, and what a study gives overrides the file.
# docs/checks.md lists the parameters, each with the clause that leaves it to the annex.

# A value alone.
gamma_M1: 1.1

# A value with its source, which the calculation sheet prints.
eta: {value: 1.0, source: "Example: no gain from strain hardening in the web"}
gamma_Mf: {value: 1.15, source: "Example: the details can be inspected"}

# Units may be written as in a study.
crack_limit: {value: 0.2 mm, source: "Example: the deck is salted in winter"}
design_life: 120 years

# A factor for each lane, from lane 1. The last holds for any further lanes.
alpha_tandem: {value: [0.9, 0.8], source: "Example: a road with few heavy vehicles"}
alpha_distributed: {value: [0.7, 1.0], source: "Example: a road with few heavy vehicles"}
