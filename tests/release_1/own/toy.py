import os
from pathlib import Path

from compbridge_core import Input, Model, Output


def function(x, z):
    """Twice x, plus z."""
    with Path(__file__).with_name("calls.txt").open("a") as calls:
        calls.write("".join(f"{os.getpid()} {a} {b}\n" for a, b in zip(x, z)))
    y = 2 * x + z

    return {"y": y}


TOY = Model(
    name="toy",
    summary="A toy",
    inputs=[Input("x", "m", "A length"), Input("z", "m", "Another", default=0)],
    outputs=[Output("y", "m", "Their sum")],
    function=function,
    refinement=300,
)
