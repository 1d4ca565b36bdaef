"""Solid models for CalculiX, to check the structural stress of the shells against."""

import os
import subprocess
from itertools import pairwise

import numpy as np

from platefem.fem.elements.stress import largest_principal, von_mises
from platefem.mesh.generate.grid import coincident

# A twenty-node brick from a nine-node face: (node of the face, 0 at the bottom to 2 at the top).
BRICK = [
    (n, level)
    for nodes, level in [(range(4), 0), (range(4), 2), (range(4, 8), 0), (range(4, 8), 2), (range(4), 1)]
    for n in nodes
]
CORNERS = np.array([(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
GAUSS = np.array([(x, y, z) for z in (-1, 1) for y in (-1, 1) for x in (-1, 1)]) / np.sqrt(3)
FACES = {
    "P1": [0, 1, 2, 3],
    "P2": [4, 5, 6, 7],
    "P3": [0, 1, 4, 5],
    "P4": [1, 2, 5, 6],
    "P5": [2, 3, 6, 7],
    "P6": [0, 3, 4, 7],
}


def bricks(plan, heights):
    """(bricks, 20, 3) layers between `heights` over the quadrilaterals of a flat mesh."""
    xy = plan.points[plan.faces[:, [node for node, _ in BRICK]], :2]
    share = np.array([level for _, level in BRICK]) / 2
    layers = (np.broadcast_to(low + share * (high - low), xy.shape[:2]) for low, high in pairwise(heights))
    return np.concatenate([np.dstack([xy, z]) for z in layers])


def solve(folder, parts, held, pressures, large=False, heating=0.0):
    """The places (points, 3) of the Gauss points of each part and the stress tensors (points, 3, 3) there.

    parts: (bricks, E, nu, expansion) each. held: by direction, a test of points (n, 3).
    pressures: (pressure, test of a face's corners) each, on the first part.
    """
    elements = np.concatenate([part[0] for part in parts])
    kept, number = coincident(elements.reshape(-1, 3))
    points, nodes = elements.reshape(-1, 3)[kept], number.reshape(-1, 20) + 1
    starts = np.cumsum([0, *(len(part[0]) for part in parts)])
    lines = ["*NODE, NSET=ALL", *(f"{n + 1}, {x:.12e}, {y:.12e}, {z:.12e}" for n, (x, y, z) in enumerate(points))]
    for index, (_, E, nu, expansion) in enumerate(parts):
        lines.append(f"*ELEMENT, TYPE=C3D20R, ELSET=E{index}")
        for element in range(starts[index], starts[index + 1]):
            lines += [
                ", ".join(map(str, [element + 1, *nodes[element, :15]])) + ",",
                ", ".join(map(str, nodes[element, 15:])),
            ]
        lines += [f"*MATERIAL, NAME=M{index}", "*ELASTIC", f"{E}, {nu}", "*EXPANSION", f"{expansion}"]
        lines.append(f"*SOLID SECTION, ELSET=E{index}, MATERIAL=M{index}")
    lines += ["*ELSET, ELSET=EVERY, GENERATE", f"1, {len(elements)}", "*BOUNDARY"]
    lines += [
        f"{n + 1}, {axis + 1}, {axis + 1}" for axis, test in enumerate(held) for n in np.flatnonzero(test(*points.T))
    ]
    lines += [
        "*INITIAL CONDITIONS, TYPE=TEMPERATURE",
        "ALL, 0",
        "*STEP" + ", NLGEOM" * large,
        "*STATIC",
        "0.25, 1" if large else "1, 1",
    ]
    lines += ["*TEMPERATURE", f"ALL, {heating}", "*DLOAD"]
    for pressure, test in pressures:
        for face, corners in FACES.items():
            loaded = np.flatnonzero(test(*np.moveaxis(parts[0][0][:, corners], -1, 0)).all(axis=1))
            lines += [f"{element + 1}, {face}, {pressure}" for element in loaded]
    lines += ["*EL PRINT, ELSET=EVERY, FREQUENCY=1000", "S", "*END STEP", ""]
    (folder / "solid.inp").write_text("\n".join(lines))
    run = subprocess.run(
        ["ccx", "solid"], cwd=folder, env=os.environ | {"OMP_NUM_THREADS": "1"}, capture_output=True, text=True
    )
    assert run.returncode == 0 and "ERROR" not in run.stdout, run.stdout[-2000:]
    table = np.loadtxt((folder / "solid.dat").read_text().split("stresses")[-1].splitlines()[1:], usecols=range(8))
    stress = table[:, 2:][:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
    at = (np.prod(1 + GAUSS[:, None] * CORNERS, axis=-1) / 8 @ elements[:, :8]).reshape(-1, 3)
    return [(at[8 * a : 8 * b], stress[8 * a : 8 * b]) for a, b in pairwise(starts)]


def linearised(at, stress, normal, middle, thickness):
    """The places, and the von Mises and principal stress of the worse face, of each column of points across a sheet.

    The layers are equally thick, so a straight line fitted to a column has its force and its moment.
    """
    plane = [axis for axis in range(3) if axis != normal]
    kept, column = coincident(at[:, plane])
    height = (at[:, normal] - middle) / thickness
    values = stress[:, [plane[0], plane[1], plane[0]], [plane[0], plane[1], plane[1]]]
    sums = np.zeros((len(kept), 2, 3))
    np.add.at(sums, column, np.stack([values, 6 * height[:, None] * values], axis=1))
    membrane, bending = np.moveaxis(sums / np.bincount(column)[:, None, None], 1, 0)
    faces = np.stack([membrane + bending, membrane - bending], axis=1)
    return at[kept], von_mises(faces).max(axis=1), largest_principal(faces).max(axis=1)
