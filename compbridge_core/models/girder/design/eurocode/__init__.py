"""The Eurocodes' checks of a batch of girders. `code` is the object that the rest of the model sees.

`limit_states` makes the analyses for the `combinations`, and gathers their results in one record of design
`effects`. `stations` has the sections, and `bare_steel` the stages before the slab helps. The other modules
each turn those into some checks, which `verdict` gathers. Forces are those of one girder.
"""
