"""A task as plain data for a peer: a graded mesh of the quarter, ready made, with what to load and read."""

import re
from collections import defaultdict
from unittest.mock import patch

import numpy as np

from meshes import peer_layout
from platefem.export.calculix import deck
from platefem.export.calculix.bricks import fibres_of
from platefem.export.calculix.lines import Numbers
from platefem.fem.model.loads import Held, Loads, Sealed
from platefem.fem.solver.solver import Solver
from platefem.mesh.geometry import area_vectors

START = 0.9  # the secant iteration starts at this fraction of the converged pressure, which no user would know
QUARTERS = {
    9: [(0, 4, 8, 7), (4, 1, 5, 8), (8, 5, 2, 6), (7, 8, 6, 3)],
    6: [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)],
}


def problem(peer, task, setting):
    """Nodes count from 1. `swept` holds (node, volume for each unit of ux, uy, uz), which is also a unit pressure."""
    case = task.case(refine=setting["refine"])
    layout = peer_layout(case, setting)
    model = layout.model
    side = np.full(len(model.mesh.faces), 0.0 if model.cavities else -1.0)
    for wall in model.cavities[0].walls if model.cavities else ():
        side[model.mesh.surfaces[wall.group]] = wall.side
    solver = Solver(model, large_deflection=False)
    own = {"CalculiX": for_calculix, "OpenSees": for_opensees}[peer](solver, side, case.analysis.plasticity, setting)
    loads = {"sealed": any(cavity.fill for cavity in model.cavities), "states": states(case, model, task.answer)}
    return {"setting": setting, **loads, **probes(case, layout), **own}


def states(case, model, answer):
    found = {}
    for name, state in case.states.items():
        loads = case.design.loads(state)
        if loads.cavities and isinstance(gas := loads.cavities[0], Sealed):
            fill, volume = model.cavities[0].fill, model.cavities[0].volume
            content = fill.pressure * volume * gas.temperature / fill.temperature
            start = START * answer[f"{name}.cavities.0.gauge_pressure"]
            found[name] = {"pressure": start, "gas": [content, volume, loads.ambient_pressure]}
        else:
            found[name] = {"pressure": state.pressure}
    return found


def probes(case, layout):
    """The node at the centre of each sheet, and those that deflections are measured from."""
    mesh, centres = layout.model.mesh, {}
    for section in layout.model.sections:
        nodes = mesh.nodes(section.group)
        node = nodes[np.linalg.norm((mesh.points[nodes] - layout.centre)[:, :2], axis=1).argmin()]
        centres[section.part] = {"node": int(node) + 1, "at": mesh.points[node].tolist(), "t": section.thickness}
    datum = np.unique(mesh.curves[layout.datum][:, :2]) + 1 if layout.datum else np.empty(0)
    return {"centres": centres, "datum": datum.tolist(), "gap": getattr(case.design, "gap", None)}


def summed(nodes, vectors):
    total = defaultdict(float)
    for node, vector in zip(nodes, vectors, strict=True):
        total[int(node)] += vector
    return [(node, *vector.tolist()) for node, vector in total.items() if vector.any()]


def held_freedoms(solver):
    return np.append(solver.system.held(), True)[solver.dof_map.number]


def for_calculix(solver, side, plastic, setting):
    """The deck up to its first step, and the lines of a unit pressure."""
    model, mesh, element = solver.model, solver.model.mesh, setting["element"]
    forces = np.zeros((len(mesh.faces), 9, 3))
    for shape, faces, nodes in mesh.blocks():
        areas = area_vectors(shape, mesh.points[nodes]) * side[faces, None, None]
        forces[faces, : shape.size] = np.einsum("qa,eqi->eai", shape.at_quadrature[0], areas)
    forces = forces[:, :8] + forces[:, 8:] * np.repeat([-0.25, 0.5], 4)[:, None]  # no node in the middle of a face
    real = mesh.faces[:, :8] >= 0
    if element.startswith("S"):
        unit = [(face + 1, "P", value) for face, value in enumerate(side.tolist())]
        swept = summed(mesh.faces[:, :8][real] + 1, forces[real])
        return {"deck": shell_deck(solver, element), "unit": unit, "swept": swept}

    loads = Loads((Held(1.0),)) if model.cavities else Loads(pressures={"plate": -1.0})
    layers = setting.get("layers", 1)
    with patch.object(deck, "_PLASTIC_LAYERS", layers):
        text = deck.calculix_deck([solver.solve(loads)], "bench", large_deflection=False, plasticity=plastic).text
    unit = [(int(e), face, float(value)) for e, face, value in re.findall(r"^(\d+), *(P[12]), *(\S+)$", text, re.M)]
    fibres = fibres_of(model, layers, Numbers(len(mesh.points)))
    skins = fibres.solid[fibres.of_face[real]][:, [0, -1]]
    swept = summed(skins.ravel(), np.repeat(forces[real] / 2, 2, axis=0))
    return {"deck": text[: text.index("*STEP")].replace("C3D20R", element), "unit": unit, "swept": swept}


def shell_deck(solver, element):
    """CalculiX's own shells, for flat sheets of quadrilaterals with no ties."""
    mesh, used = solver.model.mesh, np.unique(solver.model.mesh.faces[:, :8])
    lines = ["*NODE", *(f"{node + 1}, " + ", ".join(f"{x:.10g}" for x in mesh.points[node]) for node in used)]
    for section in solver.model.sections:
        name, material = section.part, section.material
        lines += [f"*ELEMENT, TYPE={element}, ELSET={name}"]
        lines += [", ".join(map(str, [face + 1, *mesh.faces[face, :8] + 1])) for face in mesh.surfaces[section.group]]
        lines += [f"*MATERIAL, NAME={name}", "*ELASTIC", f"{material.E}, {material.nu}"]
        lines += [f"*SHELL SECTION, ELSET={name}, MATERIAL={name}", str(section.thickness)]
    held = held_freedoms(solver)
    lines += ["*BOUNDARY", *(f"{node + 1}, {dof + 1}" for node in used for dof in range(5) if held[node, dof])]
    return "\n".join([*lines, ""])


def for_opensees(solver, side, plastic, setting):
    """Each quadratic element cut into four. The pressure is forces on nodes, which keep their direction."""
    model, mesh, dof_map = solver.model, solver.model.mesh, solver.dof_map
    sheets, loaded, forces = [], [], []
    for section in model.sections:
        cells = []
        for shape, faces, nodes in mesh.blocks(mesh.surfaces[section.group]):
            cut = nodes[:, QUARTERS[shape.size]]
            x = mesh.points[cut]
            area = np.cross(x[..., 2, :] - x[..., 0, :], x[..., -1, :] - x[..., 1, :]) / 2 * side[faces, None, None]
            loaded += (cut.ravel() + 1).tolist()
            forces += list(np.repeat(area.reshape(-1, 3) / shape.corners, shape.corners, axis=0))
            cells += (cut.reshape(-1, shape.corners) + 1).tolist()
        material = section.material
        curve = np.array(material.curve)[:, :2].tolist() if plastic else None
        sheets.append({"E": material.E, "nu": material.nu, "t": section.thickness, "curve": curve, "cells": cells})

    points, beams = mesh.points.tolist(), []
    links = [(int(dof_map.master[node]) + 1, int(node) + 1) for node in dof_map.dependents]
    for beam in model.beams:
        axis = {node: len(points) + n + 1 for n, node in enumerate(mesh.nodes(beam.group).tolist())}
        points += (mesh.points[list(axis)] + beam.offset).tolist()
        links += [(node + 1, follower) for node, follower in axis.items()]
        p, E, nu = beam.profile, beam.material.E, beam.material.nu
        section = [p.area, E, E / (2 + 2 * nu), p.torsion_constant, p.inertia_y, p.inertia_z]
        beams += [[axis[end], axis[middle], *section] for *ends, middle in mesh.curves[beam.group] for end in ends]

    held = held_freedoms(solver)
    own = dof_map.master == np.arange(len(held))
    return {
        "points": points,
        "sheets": sheets,
        "beams": beams,
        "links": links,
        "fixed": [(int(node) + 1, *map(int, held[node])) for node in np.flatnonzero(held.any(axis=1) & own)],
        "equal": equal_freedoms(np.where(own[:, None] & ~held, dof_map.number, -1)),
        "swept": summed(loaded, forces),
    }


def equal_freedoms(number):
    """(leader, node, *dofs) for nodes that share unknowns. OpenSees allows a node one leader, so a corner leads."""
    shared = (number >= 0) & (np.bincount(number.ravel() + 1)[number + 1] > 1)
    master, dofs = shared.sum(axis=1).argmax(), defaultdict(list)
    for node, dof in np.argwhere(shared).tolist():
        dofs[node].append(dof + 1)
    return [(int(master) + 1, node + 1, *tied) for node, tied in dofs.items() if node != master]
