"""A dimensioned section, drawn from the inputs."""

from typing import Any

import numpy as np

from platefem.designs.common.sketchpad import (
    SCHEMATIC,
    Dump,
    Sketchpad,
    colour_of,
    dimension,
    made_of,
)


def sketch(draw: Sketchpad, design: Dump) -> str:
    """Draw it, and return the caption."""
    draw.box(0, 100, 0, 3, colour_of(design))
    kind: Any = "clamp" if design["edges"] == "clamped" else "pin" if design["in_plane"] == "held" else "roller"
    for x in (0, 100):
        draw.support((x, 0), kind, 3)
    draw.push(np.linspace(5, 95, 13), 9, 3.3)
    draw.text((50, 11.5), "pressure")
    draw.upright(0, 3, 104, 108, made_of(design).replace("mm ", "mm\n"))
    draw.text((-5, 1.5), f"{design['edges'].replace('-', chr(10))},\nin plane {design['in_plane']}", "right")
    if design["backing"] is not None:
        draw.ground(-5)
        draw.upright(-5, 0, 104, 108, "")
        draw.note((108, -3), (111, -7), f"{dimension(design['backing'])} to\nthe backing")
    key = "diameter" if design["diameter"] else "width"
    draw.across(0, 100, -4.5, -9 if design["backing"] is None else -13, f"{key} {dimension(design[key])}")
    return f"Section along x. {SCHEMATIC}" + (
        f" Length along y: {dimension(design['length'])}." if design["length"] else ""
    )
