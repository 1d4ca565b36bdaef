"""Moss's choice of 0.7 and 0.9 mm: the peak stress at 1 bar for each pair of gauges, and the lightest that passes."""

import matplotlib.pyplot as plt
from common import CASE, OUT, YIELD, peaks, save

import platefem as pf

TOP, BASE = "design.top.thickness", "design.base.thickness"
STOCK = {TOP: [0.5e-3, 0.6e-3, 0.7e-3, 0.8e-3], BASE: [0.7e-3, 0.8e-3, 0.9e-3, 1e-3]}

table = peaks("thickness", [{TOP: top, BASE: base} for top in STOCK[TOP] for base in STOCK[BASE]])
for limit in ("255 MPa", "240 MPa"):
    sizing = pf.size(CASE, list(STOCK), f"states.loaded.parts.*.max_von_mises <= {limit}", stock=STOCK, out=OUT, jobs=1)
    factors = {f"{check.part} {check.limit}": round(check.factor, 2) for check in sizing.result.safety.checks}
    print(limit, sizing.values, factors, sizing.governing, sizing.warnings)

figure, both = plt.subplots(1, 2, figsize=(9, 3.8), sharey=True, layout="constrained")
for axes, part in zip(both, ("top", "base"), strict=True):
    for base, rows in table.groupby(BASE):
        axes.plot(1e3 * rows[TOP], rows[f"{part} stress"] / 1e6, marker="o", label=f"base {1e3 * base:.1f} mm")
    axes.axhline(YIELD / 1e6, color="black", linestyle="--", label="yield")
    axes.set(title=f"in the {part}", xlabel="top sheet, mm", xticks=[1e3 * top for top in STOCK[TOP]])
both[0].set(ylabel="peak von Mises stress at 1 bar, MPa")
both[0].legend()
save(figure, "thickness")
