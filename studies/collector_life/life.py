"""What it takes for a sealed collector to last twenty years: its seal, its bond and its sheet, one at a time."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import platefem as pf

HERE = Path(__file__).parent
STARTER = HERE.parents[1] / "platefem/designs/collector/starter.toml"
VARIED = {
    "design.seal.thickness": ("seal's thickness", [10, 16, 24]),
    "design.tubes.bond_width": ("bond's width", [1.5, 3, 6]),
    "design.tubes.end_clearance": ("tube's end to the wall", [15, 30, 60]),
    "design.absorber.thickness": ("sheet", [0.3, 0.4, 0.5, 0.6]),
}
CHECKS = ["seal: seal shear", "absorber: yield", "absorber: shakedown", "absorber: fatigue", "tubes: yield"]


def row(path, size):
    safety = pf.run(pf.load(STARTER, {path: size * 1e-3, "analysis.buckling": False})).safety
    factors = {f"{check.part}: {check.limit}": check.factor for check in safety.checks}
    return {"input": path, "mm": size, **{check: factors[check] for check in CHECKS}, "damage": safety.damage}


if "--redraw" not in sys.argv:
    rows = [row(path, size) for path, (_, sizes) in VARIED.items() for size in sizes]
    pd.DataFrame(rows).to_csv(HERE / "life.csv", index=False, float_format="%.3g")
table = pd.read_csv(HERE / "life.csv")
print(table.to_string(index=False))

figure, panels = plt.subplots(1, len(VARIED), figsize=(12, 3.6), sharey=True, layout="constrained")
for axes, (path, (name, _)) in zip(panels, VARIED.items(), strict=True):
    rows = table[table["input"] == path]
    for check in CHECKS:
        axes.plot(rows["mm"], rows[check], marker="o", label=check)
    axes.axhline(1, color="black", linewidth=0.8)
    axes.set(xlabel=f"{name}, mm", xticks=rows["mm"], ylim=(0, 4))
panels[0].set(ylabel="safety factor")
figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
figure.savefig(HERE / "life.png", dpi=80)
