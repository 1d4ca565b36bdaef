"""Graded meshes of quadrilaterals alone for the peers: the few triangles in platefem's own lock as solid wedges."""

from dataclasses import replace

import numpy as np

from platefem.designs.absorber.mesh import Meridian
from platefem.designs.common.sheets import make_periodic
from platefem.mesh.generate.grid import graded, grouped, joined, patch, together
from platefem.mesh.topology import edges_where


def peer_layout(case, setting):
    """The design's own layout, with one of these meshes if the setting has its key."""
    layout = case.design.layout(case.states, case.analysis)
    mesher = cell if "sectors" in setting else tray if "finest" in setting else None
    return replace(layout, model=replace(layout.model, mesh=mesher(case.design, setting))) if mesher else layout


def cell(design, setting):
    """Rings round the island, in `sectors`, whose last ones turn into the square."""
    radii = (design.hole_diameter / 2, design.weld_diameter / 2, design.island_diameter / 2)
    p = Meridian(*radii, design.lip_radius, design.toroid_radius, design.gap)
    half, bend, end = design.pitch / 2, p.island + p.lip * p.slope, p.island + (p.lip + p.toroid) * p.slope
    angles = np.linspace(0, np.pi / 2, setting["sectors"] + 1)
    inside = graded([p.hole, p.weld], p.weld / 3, {p.weld: p.weld / 6}, setting["refine"])
    outside = graded([p.weld, p.island, bend, end, end + half], half / 5, {p.weld: p.weld / 16}, setting["refine"])

    def sheet(name, level, rises):
        def place(s, angle):
            radius, height = p.meridian(np.minimum(s, end))
            side = half / np.maximum(np.cos(angle), np.sin(angle))
            radius = radius + np.maximum(s - end, 0) / half * (side - radius)
            return radius * np.cos(angle), radius * np.sin(angle), level + rises * height

        wet = grouped(patch("ring", outside, angles, place), name, f"{name}.wet", **{f"{name}.weld": "ring.west"})
        return joined([grouped(patch("ring", inside, angles, place), name), wet])

    mesh = together([sheet("top", (design.top.thickness + design.base.thickness) / 2, 1), sheet("base", 0.0, 0)])
    return make_periodic(replace(mesh, curves={**mesh.curves, "datum": mesh.curves["base.weld"]}), (half, half))[0]


def tray(design, setting):
    """One grid for floor and glass, down to `finest` at the tubes' ends."""
    a, b, t = design.width / 2, design.length / 2, design.absorber.thickness
    tubes, top = [x for x in design.tubes.positions(design.width) if x > 0], design.gap + t / 2
    finest, refine = setting["finest"], setting["refine"]
    x = graded([0, *tubes, a], design.tubes.pitch / 2, dict.fromkeys([*tubes, a], 2 * finest), refine)
    y = graded([0, b], b / 12, {b: finest}, refine)
    z = graded([0, top], top, {0: 2 * finest}, refine)
    side, front = patch("wall", y, z, lambda y, z: (a, y, z)), patch("wall", z, x, lambda z, x: (x, b, z))
    glass = patch("glass", x, y, top + design.glass.thickness / 2)
    mesh = together([joined([patch("floor", x, y), side, front]), glass])
    floor, wall = mesh.surfaces["floor"], mesh.surfaces["wall"]
    curves = {
        "glass.edge": np.concatenate([mesh.curves["glass.east"], mesh.curves["glass.north"]]),
        "wall.top": edges_where(mesh, wall, np.isclose(mesh.points[:, 2], top)),
        "tubes": edges_where(mesh, floor, np.isclose(mesh.points[:, :1], tubes).any(axis=1)),
    }
    return replace(mesh, surfaces={**mesh.surfaces, "tray": np.concatenate([floor, wall])}, curves=curves)
