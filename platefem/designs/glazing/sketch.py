"""A dimensioned section, and a plan unless that is a plain rectangle, drawn from the inputs."""

from pathlib import Path

import numpy as np

from platefem.designs.common.sketchpad import (
    FLUID,
    GLASS,
    LIQUID,
    SCHEMATIC,
    Dump,
    Sketchpad,
    colour_of,
    dimension,
    fill_text,
    made_of,
)
from platefem.designs.glazing.shape import Shaped

EDGE_STYLES: dict[str, dict] = {
    "simply-supported": {"linewidth": 2},
    "clamped": {"linewidth": 4},
    "free": {"linewidth": 0.7, "linestyle": (0, (4, 3))},
}
PLAN_SIZE = (70, 45)  # the room for the plan


def sketch(draw: Sketchpad, design: Dump) -> str:
    """Draw it, and return the caption."""
    gaps, seal, liquid = design["gaps"], design.get("seal"), design.get("liquid")
    fills = iter(design["fill"] if isinstance(design["fill"], list) else [design["fill"]] * len(gaps))
    shape = _shape(design)
    edges = design["edges"]
    holds = set(edges.values() if isinstance(edges, dict) else edges if isinstance(edges, list) else [edges])
    ends = [edges["left"], edges["right"]] if isinstance(edges, dict) else [edges] * 2
    draw.text((50, 3), "outside")
    glued = ""
    for index, pane in enumerate(design["panes"]):
        top = -13.0 * index
        draw.box(0, 100, top - 3, top, colour_of(pane), zorder=2)
        draw.upright(top - 3, top, 104, 107, f"pane_{index + 1}\n{made_of(pane)}")
        plies = len(pane.get("plies") or [pane])
        for z in top - 3 * np.arange(1, plies) / plies:
            draw.line((0, z), (100, z), linewidth=1.2, zorder=3)
        for x, hold in zip((0, 100), ends, strict=True) if index == len(gaps) or not seal else ():
            if hold in ("simply-supported", "clamped"):
                draw.support((x, top - 3), "clamp" if hold == "clamped" else "roller", 3)
    for index, gap in enumerate(gaps):
        top, wet = -13.0 * index - 3, liquid and liquid["under"] == f"pane_{index + 1}"
        draw.box(0, 100, top - 10, top, LIQUID if wet else FLUID, outline=False, zorder=0)
        draw.text((50, top - 5), "liquid" if wet else fill_text(next(fills)), backgroundcolor=LIQUID if wet else FLUID)
        draw.upright(top - 10, top, -4, -7, dimension(gap))
        for x in (0, 97) if seal else ():
            draw.box(x, x + 3, top - 10, top, "0.35")
        if wet and liquid and (webs := liquid["webs"]):
            lanes = int(np.ceil(design["width"] / webs["pitch"] - 1e-6))
            half = 50 * webs["width"] / design["width"]
            for x in np.arange(1, lanes) * 100 / lanes:
                draw.box(x - half, x + half, top - 10, top, "0.35")
            apart = dimension(design["width"] / lanes)
            glued = f"\n{lanes - 1} webs ({webs['pattern']}), {dimension(webs['width'])} wide, {apart} apart."
    bottom = -13.0 * len(gaps) - 3
    if key := next((key for key in ("width", "diameter") if design.get(key)), None):
        draw.across(0, 100, bottom - 4.5, bottom - 9, f"{key} {dimension(design[key])}")
    caption = f"Section along x. {SCHEMATIC}"
    caption += f" Length along y: {dimension(design['length'])}." if design["length"] else ""
    if len(holds) == 1:
        caption += f" Edges {'on elastic seals' if seal else min(holds)}."
    if radius := design.get("radius"):
        caption += f"\nBent to a radius of {dimension(abs(radius))}, {'convex' if radius > 0 else 'concave'} outside."
    if shape and (len(holds) > 1 or design["outline"] or design["holes"]):
        _plan(draw, shape, bottom - 17)
        caption += "\nPlan, to scale. A dashed edge is free, a bold one simply supported, and a very bold one clamped."
    return caption + glued


def _shape(design: Dump) -> Shaped | None:
    """None if the outline's file is gone."""
    if isinstance(outline := design.get("outline"), dict) and not Path(outline["file"]).is_file():
        return None
    return Shaped(**{key: design[key] for key in Shaped.model_fields if key in design})


def _plan(draw: Sketchpad, shape: Shaped, top: float) -> None:
    points = shape.plan.pieces[0]
    width, length = np.ptp(points.real), np.ptp(points.imag)
    scale = min(PLAN_SIZE[0] / width, PLAN_SIZE[1] / length)
    corner = complex(points.real.min() + width / 2, points.imag.max())

    def placed(line: np.ndarray) -> np.ndarray:
        line = (line - corner) * scale + complex(50, top)
        return np.column_stack([line.real, line.imag])

    holds = iter(shape.holds)
    for number, loop in enumerate(shape.plan.loops):
        draw.area(placed(loop.pieces[0]), "white" if number else GLASS, outline=False)
        for side in loop.along(np.linspace(0, 1, 17)):
            draw.line(*placed(side), **EDGE_STYLES[next(holds)])
    right, bottom = 50 + scale * width / 2, top - scale * length
    draw.across(100 - right, right, bottom - 1, bottom - 6, dimension(width))
    draw.upright(bottom, top, right + 1, right + 5, dimension(length))
