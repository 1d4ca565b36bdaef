"""Draw the pictures in this folder from the cases that `platefem new` prints: python docs/images/make.py"""

from pathlib import Path

import matplotlib as mpl

import platefem as pf
from platefem.designs.kinds import KINDS, starter

HERE = Path(__file__).parent

mpl.rcParams["svg.hashsalt"] = "platefem"  # The same picture gives the same file.

for kind in KINDS:
    case = pf.load(starter(kind))
    figure = pf.figures.sketch(pf.run(case) if case.design.kind == "mesh" else case)
    figure.savefig(HERE / f"sketch-{kind}.svg", metadata={"Date": None, "Creator": None})

collector = pf.run(pf.load(starter("collector")))
pf.figures.deformed(collector, "stagnation").savefig(HERE / "collector.png", dpi=120, bbox_inches="tight")
