"""Building a deck's grillage in OpenSees, through ospgrillage or directly."""

from contextlib import chdir
from itertools import pairwise
from tempfile import TemporaryDirectory

import numpy as np
import openseespy.opensees as ops
import ospgrillage as og

from tests.oracles.grillage.decks import EC, GC, nearest


def build_in_ospgrillage(deck):
    with TemporaryDirectory() as folder, chdir(folder):  # it writes its library of materials there
        concrete = og.create_material(E=EC, G=GC, v=0.2, rho=0.0)

    def member(inertia, torsion, **options):
        section = og.create_section(A=1.0, Iz=inertia, Iy=1.0, J=torsion, **options)
        return og.create_member(section=section, material=concrete)

    model = og.create_grillage(
        bridge_name="deck",
        long_dim=deck.supports[-1],
        width=deck.width,
        skew=-deck.inputs["skew"],
        num_long_grid=len(deck.lines),
        num_trans_grid=deck.bays[0] + 1,
        edge_beam_dist=deck.girder_y[0],
        mesh_type="Ortho" if deck.tan else "Oblique",  # which is orthogonal without skew
        beam_spacing=np.diff(deck.lines).tolist(),
        multi_span_dist_list=deck.spans.tolist(),
        multi_span_num_points=(deck.bays + 1).tolist(),
    )

    def assign(name, group, properties):
        model.common_grillage_element_z_group[name] = [group]
        model.set_member(member(*properties), member=name)

    for line in range(len(deck.lines)):
        assign("interior_main_beam", line, deck.longitudinal(line))
    model.set_member(member(*deck.slab(1), unit_width=True), member="transverse_slab")
    mesh = model.Mesh_obj
    bays = np.pad(deck.spans / deck.bays, 1)
    for support, group in enumerate(sorted({element[3] for element in mesh.edge_span_ele})):
        width = deck.end_strip if deck.tan else bays[support : support + 2].mean()
        assign("end_edge", group, deck.slab(width))
    for node in list(mesh.edge_node_recorder):
        if mesh.node_spec[node]["z_group"] not in deck.girder_lines:
            del mesh.edge_node_recorder[node]
    model.create_osp_model()
    if deck.tan:  # the mesher also lays skew members along the piers, where the deck has none
        for tag, node, *_ in mesh.edge_span_ele:
            x, _, y = ops.nodeCoord(node)
            if 0 < nearest(deck.supports, x - y * deck.tan) < len(deck.spans):
                ops.remove("ele", tag)


def build_in_opensees(deck):
    crossings = deck.supports[:, None] + deck.lines * deck.tan
    between = [
        np.linspace(before[-1], after[0], bays + 1)
        for (before, after), bays in zip(pairwise(crossings), deck.bays, strict=True)
    ]
    stations = np.unique(np.concatenate([*crossings, *between]).round(9))
    at_supports = nearest(stations, crossings)
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 0, 1, 0)
    nodes = {}
    tributary = {}
    members = []
    for line, y in enumerate(deck.lines):
        along = range(at_supports[0, line], at_supports[-1, line] + 1)
        bays = np.pad(np.diff(stations[along]), 1)
        for i, station in enumerate(along):
            here = (station, line)
            before = (station - 1, line)
            beside = (station, line - 1)
            nodes[here] = len(nodes) + 1
            tributary[here] = bays[i : i + 2].mean()
            ops.node(nodes[here], stations[station], 0.0, y)
            if line in deck.girder_lines and station in at_supports[:, line]:
                ops.fix(nodes[here], 1, 1, 1, 0, 0, 0)
            if before in nodes:
                members.append((before, here, deck.longitudinal(line)))
            if beside in nodes:
                members.append((beside, here, deck.slab((tributary[beside] + tributary[here]) / 2)))
        if deck.tan and line:
            for end in at_supports[[0, -1]]:
                members.append(
                    ((end[line - 1], line - 1), (end[line], line), deck.slab(deck.end_strip))
                )
    for tag, (a, b, (inertia, torsion)) in enumerate(members, 1):
        ops.element(
            "elasticBeamColumn", tag, nodes[a], nodes[b], 1.0, EC, GC, torsion, inertia, 1.0, 1
        )
