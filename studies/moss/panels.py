"""Moss's stresses and distortion, on the endless cell and on finite panels, and what the edge distance does."""

import matplotlib.pyplot as plt
from common import HARDENING, draw_stresses, peaks, save

DISTANCE, PRESSURE, TOP, BASE = (
    "design.extent.edge_distance",
    "states.loaded.pressure",
    "design.top.thickness",
    "design.base.thickness",
)
EQUAL = {TOP: 0.8e-3, BASE: 0.8e-3}
CHOSEN = {TOP: 0.7e-3, BASE: 0.9e-3}
PLASTIC = {"analysis.plasticity": True} | {f"design.{part}.material.hardening": HARDENING for part in ("top", "base")}


def panel(rows):
    return {"design.extent": {"rows": rows, "columns": 3}}


points = [sheets | {PRESSURE: pressure} for sheets in (CHOSEN, EQUAL) for pressure in (1e5, 2e5)]
cell = peaks("cell", [point | {"analysis.refine": refine} for refine in (1, 2) for point in points])
peaks("cell_plastic", points[1::2], PLASTIC)
edges = [(distance * 1e-3, 2e5) for distance in (30, 40, 50, 55, 60)] + [(0.055, 1e5)]
small = peaks("panel_3x3", [{DISTANCE: d, PRESSURE: pressure} for d, pressure in edges], panel(3) | EQUAL)
edges = [(0.04, 1e5), (0.055, 1e5), (0.055, 2e5)]
peaks("panel_7x3", [{DISTANCE: d, PRESSURE: pressure} for d, pressure in edges], panel(7) | CHOSEN)

small = small[small[PRESSURE] == 2e5]
endless = cell[(cell[TOP] == EQUAL[TOP]) & (cell[PRESSURE] == 2e5)].iloc[0]
figure, axes = plt.subplots(figsize=(6.5, 4), layout="constrained")
draw_stresses(axes, 1e3 * small[DISTANCE], small)
for part, colour in (("top", "C0"), ("base", "C1")):
    axes.axhline(endless[f"{part} stress"] / 1e6, color=colour, linestyle=":", label=f"{part}, endless cell")
axes.axhline(486, color="black", linestyle="--", label="Moss")
axes.set(xlabel="edge weld from the outer holes' centres, mm", ylabel="peak von Mises stress, MPa")
axes.set(title="3 × 3 panel, 0.8 mm sheets, 2 bar", ylim=(0, None))
axes.legend(ncols=3, loc="lower center")
save(figure, "panels")
