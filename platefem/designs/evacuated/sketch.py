"""A dimensioned section, drawn from the inputs."""

import numpy as np

from platefem.designs.common.sketchpad import (
    FLUID,
    METAL,
    SCHEMATIC,
    TOOL,
    Dump,
    Sketchpad,
    colour_of,
    dimension,
    made_of,
)


def sketch(draw: Sketchpad, design: Dump) -> str:
    """Draw it, and return the caption."""
    pillars, extent = design["pillars"], design["extent"]
    finite = isinstance(extent, dict)
    name, back = (
        ("tray", design["tray"]) if design["tray"] else ("second_pane", design["second_pane"] or design["glass"])
    )
    thick, half = 1.0 if design["tray"] else 3.0, max(12.5 * pillars["diameter"] / pillars["pitch"], 0.6)
    draw.box(0, 100, 0, 9, FLUID, outline=False)
    draw.box(0, 100, 9, 12, colour_of(design["glass"]))
    draw.box(0, 100, -thick, 0, colour_of(back))
    for x in (12.5, 37.5, 62.5, 87.5):
        draw.box(x - half, x + half, 0, 9, TOOL)
    for x in (0, 100):
        if finite:
            draw.box(x - 0.5, x + 0.5, 0, 9, METAL)
        else:
            draw.axis(x, -thick - 2, 14)
    draw.text((50, 4.5), "vacuum")
    draw.push(np.linspace(5, 95, 13), 17, 12.3)
    draw.text((50, 19.5), "air pressure")
    draw.upright(0, 9, -2, -5, dimension(pillars["height"]))
    draw.upright(9, 12, 101, 105, f"glass\n{made_of(design['glass'])}")
    draw.upright(-thick, 0, 101, 105, f"{name}\n{made_of(back)}")
    draw.across(12.5, 37.5, -thick - 1, -thick - 7, f"pitch {dimension(pillars['pitch'])}")
    draw.note(
        (62.5, 2), (68, -thick - 6), f"pillar Ø {dimension(pillars['diameter'])} {pillars['material']['base'] or ''}"
    )
    if not finite:
        return f"Section along x. {SCHEMATIC} The pattern is square and endless."
    draw.across(0, 100, -thick - 1, -thick - 14, f"width {dimension(extent['width'])}")
    return f"Section along x. {SCHEMATIC} Length along y: {dimension(extent['length'])}. The seal is {design['joint']}."
