"""The inputs, rules and outputs of the `shear_lag` model."""

from compbridge_core.modelling.declaration import Input, Output, Range, Rule
from compbridge_core.models.glossary import (
    BAR_RATIO,
    NOT_NEGATIVE,
    PLATE_NAMES,
    SCALING_BETA,
    adapted,
    from_strength,
    shared,
)

CODES = {"jshb": "JSHB", "ec4": "EN 1994-2", "ec3": "EN 1993-1-5", "aashto": "AASHTO"}
WIDTHS = CODES | {"cracked": "the formula fitted to this model"}
ACROSS = {"quarter": 0.25, "half": 0.5, "three_quarters": 0.75, "edge": 1.0}

INPUTS = (
    adapted("span", "here the points of no moment on either side of the pier"),
    *shared(*PLATE_NAMES),
    adapted("slab_width", "here that of one girder"),
    *shared("slab_thickness"),
    Input(
        "slab_edges",
        "",
        "Whether the slab ends, or goes on to the next girder",
        default="free",
        choices=("free", "continuous"),
    ),
    SCALING_BETA,
    *shared("rho"),
    Input(
        "rho_transverse",
        "",
        "Reinforcement ratio across the bridge; if left out, rho",
        default=None,
        possible=BAR_RATIO,
    ),
    adapted("bar_diameter", default=20),
    *shared("connector_stiffness", "fcm"),
    *from_strength("fcm", "Ec", "fct"),
    *shared("Es", "fsk"),
    adapted("shrinkage", "it acts before the load, without creep"),
    Input(
        "load",
        "N",
        "Force at the pier; give this or nominal_stress",
        default=None,
        possible=NOT_NEGATIVE,
    ),
    Input(
        "nominal_stress",
        "MPa",
        "Sets the load: the stress of the bars at the pier, if all of them and no concrete acted",
        default=None,
        possible=NOT_NEGATIVE,
    ),
    Input(
        "bearing_length",
        "mm",
        "Length over which the load is spread; if left out, bottom_width",
        default=None,
        possible=Range(at_least=10),
    ),
    Input(
        "bearing_stiffener_area",
        "mm2",
        "Of all the stiffeners over the bearing; if left out, two flats that fill the narrower flange "
        "and are a tenth as thick as wide",
        default=None,
        possible=NOT_NEGATIVE,
    ),
    Input(
        "web_shear",
        "",
        "Whether the membrane's girder is made of plates and bends the slab, as the solid's always does",
        default=True,
        choices=(True, False),
    ),
    Input(
        "mesh",
        "",
        "The slab in its plane, or as bricks",
        default="membrane",
        choices=("membrane", "solid"),
    ),
    Input(
        "divisions",
        "",
        "Cuts each element into this many along each axis",
        default=1,
        possible=Range(at_least=1, at_most=4),
        whole=True,
    ),
    Input(
        "load_steps",
        "",
        "Steps from first cracking to the full load",
        default=20,
        possible=Range(at_least=1, at_most=1000),
        whole=True,
    ),
)

RULES = (
    Rule(
        "give either load or nominal_stress",
        lambda load, nominal_stress: (load is None) != (nominal_stress is None),
    ),
    Rule(
        "bearing_length must be at most half the span",
        lambda bearing_length, span: bearing_length is None or bearing_length <= span / 2,
    ),
)

OUTPUTS = (
    Output(
        "width_ratio",
        "",
        "Share of the slab with which beam theory gives the same cracks; empty before cracking",
        optional=True,
    ),
    Output("elastic_width_ratio", "", "Mean over largest stress of the uncracked slab at the pier"),
    Output("crack_width", "mm", "Design width of a crack; zero if the slab is uncracked"),
    Output(
        "rebar_stress", "MPa", "Largest stress of the bars at a crack, at mid-depth", optional=True
    ),
    Output("top_rebar_stress", "MPa", "The same near the slab's top", optional=True),
    Output("crack_formation", "", "Largest crack strain over that at which cracking is stabilised"),
    Output("cracking_load", "N", "Load at which the slab first cracks at the pier"),
    Output("pier_moment", "N*mm", "Moment at the pier"),
    Output("deflection", "mm", "Of the ends, below the pier"),
    *(
        Output(
            f"crack_width_{name}", "mm", f"Crack width at {share:.0%} of the way from web to edge"
        )
        for name, share in ACROSS.items()
    ),
    *(
        Output(f"width_ratio_{code}", "", f"Effective share of the slab by {name}")
        for code, name in WIDTHS.items()
    ),
    *(
        Output(f"crack_width_{code}", "mm", f"Crack width by beam theory with the width of {name}")
        for code, name in WIDTHS.items()
    ),
)
