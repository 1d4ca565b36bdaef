"""A dimensioned section, drawn from the inputs."""

import numpy as np

from platefem.designs.common.sketchpad import (
    FLUID,
    LIQUID,
    SCHEMATIC,
    Dump,
    Sketchpad,
    colour_of,
    dimension,
    fill_text,
    made_of,
)


def sketch(draw: Sketchpad, design: Dump) -> str:
    """Draw it, and return the caption."""
    gaps, seal, liquid = design["gaps"], design.get("seal"), design.get("liquid")
    fills = iter(design["fill"] if isinstance(design["fill"], list) else [design["fill"]] * len(gaps))
    draw.text((50, 3), "outside")
    glued = ""
    for index, pane in enumerate(design["panes"]):
        top = -13.0 * index
        draw.box(0, 100, top - 3, top, colour_of(pane), zorder=2)
        draw.upright(top - 3, top, 104, 107, f"pane_{index + 1}\n{made_of(pane)}")
        for x in (0, 100) if index == len(gaps) or not seal else ():
            draw.support((x, top - 3), "clamp" if design["edges"] == "clamped" else "roller", 3)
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
    draw.across(0, 100, bottom - 4.5, bottom - 9, f"width {dimension(design['width'])}")
    edges = "on elastic seals" if seal else design["edges"]
    return f"Section along x. {SCHEMATIC} Length along y: {dimension(design['length'])}. Edges {edges}.{glued}"
