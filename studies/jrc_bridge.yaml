# yaml-language-server: $schema=study.schema.json
# Does the twin girder of the JRC's "Bridge Design to Eurocodes: Worked Examples" (EUR 25193) pass
# the checks? Its data were read second-hand. What is marked here or in its base is assumed.
# Nothing is tuned. docs/validation.md sets the results beside the published ones.
extends: bases/jrc_site.yaml
fixed:
  top_width: 1000
  bottom_width: 1200
  zones: jrc_bridge.csv           # assumed: the lengths, and the webs beside flanges of 55 and 80
  stiffener_spacing: 8 m
  frame_spacing: 8 m              # assumed: rigid, and no more of them beside the piers
  rho: 1.22 %                     # that over the piers; assumed elsewhere
  studs: 36                       # assumed: rows of four on each girder, as close as the ends need
