"""A spot weld's round cell as an axisymmetric solid in CalculiX, with finite strain. Lengths in mm, stress in MPa."""

import os
import re
import subprocess

import numpy as np

from platefem.mesh.generate.grid import graded, patch

LAYERS = 4


def inflate(folder, material, thickness, spot, rim, pressures, increments=40):
    """One sheet of two, solid with its mirror image out to the radius `spot`, under each of `pressures` in turn.

    For each increment that converges: the pressure, the gap at the `rim`, and the structural stress beside the
    weld. The last one is the burst, if the pressure is too high.
    """
    lines = graded([0, spot, rim], 1.5 * thickness, {spot: thickness / LAYERS})
    mesh = patch("sheet", lines, np.linspace(0, thickness, LAYERS + 1))
    (r, z, _), faces = mesh.points.T, mesh.faces[:, :8]
    nodes = np.unique(faces)
    edge, wet = nodes[np.isclose(r[nodes], rim)] + 1, np.flatnonzero(r[faces[:, 0]] > spot - 1e-9)
    deck = [
        "*NODE, NSET=EVERY",
        *(f"{n + 1}, {r[n]:.8f}, {z[n]:.8f}, 0" for n in nodes),
        "*ELEMENT, TYPE=CAX8R, ELSET=ALL",
    ]
    deck += [", ".join(map(str, [number + 1, *face + 1])) for number, face in enumerate(faces)]
    deck += ["*ELSET, ELSET=HINGE, GENERATE", f"{wet[0] + 1}, {wet[0] + LAYERS}"]
    deck += ["*MATERIAL, NAME=M", "*ELASTIC", f"{material.E / 1e6}, {material.nu}", "*PLASTIC"]
    deck += [f"{stress / 1e6:.4f}, {strain:.6f}" for strain, stress in zip(*material.curve, strict=True)]
    deck += ["*SOLID SECTION, ELSET=ALL, MATERIAL=M", "*EQUATION"]
    deck += [f"2\n{node}, 1, 1, {edge[0]}, 1, -1" for node in edge[1:]]
    deck += ["*BOUNDARY", *(f"{n + 1}, 2, 2" for n in nodes if z[n] == 0 and r[n] < spot + 1e-9)]
    deck += [f"{n + 1}, 1, 1" for n in nodes if r[n] == 0]
    for pressure in pressures:
        deck += ["*STEP, NLGEOM, INC=500", "*STATIC", f"0.002, 1, 0.0003, {1 / increments}", "*DLOAD"]
        deck += [f"{number + 1}, P1, {pressure}" for number in wet[::LAYERS]]
        deck += ["*NODE PRINT, NSET=EVERY", "U", "*EL PRINT, ELSET=HINGE", "S", "*END STEP"]
    (folder / "ring.inp").write_text("\n".join([*deck, ""]))
    subprocess.run(["ccx", "ring"], cwd=folder, env=os.environ | {"OMP_NUM_THREADS": "1"}, capture_output=True)
    found, column = [], faces[wet[:LAYERS]]
    for block in (folder / "ring.dat").read_text().split("displacements")[1:]:
        time = float(re.search(r"time\s+(\S+)", block)[1])
        rows = [row.split() for row in block.splitlines() if re.match(r"\s+\d+\s", row)]
        moved = mesh.points.copy()
        moved[nodes] += np.array([row[1:] for row in rows if len(row) == 4], float)
        across = moved[column[-1, 6], :2] - moved[column[0, 4], :2]
        stress = np.array([row[2:] for row in rows if len(row) == 8], float)
        pressure = np.interp(time, np.arange(len(pressures) + 1), [0, *pressures])
        found.append((pressure, 2 * moved[edge[0] - 1, 1], _structural(stress, across / np.linalg.norm(across))))
    return found


def _structural(stress, across):
    """The stress along the sheet on its wet face, made straight through the points nearest the weld."""
    xx, yy, _, xy, _, _ = stress.reshape(LAYERS, 2, 2, 2, 6)[:, 0, :, 0].reshape(-1, 6).T
    depth = np.arange(LAYERS)[:, None] + (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
    c, s = across
    return np.polyfit(depth.ravel(), s * s * xx + c * c * yy - 2 * c * s * xy, 1)[1]
