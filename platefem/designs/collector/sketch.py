"""A dimensioned section, drawn from the inputs."""

import numpy as np

from platefem.designs.common.sketchpad import (
    FLUID,
    GLASS,
    METAL,
    SCHEMATIC,
    Dump,
    Sketchpad,
    dimension,
    fill_text,
    made_of,
)


def sketch(draw: Sketchpad, design: Dump) -> str:
    """Draw it, and return the caption."""
    draw.box(0, 100, 0, 10, FLUID, outline=False)
    draw.sheet([(0, 10), (0, 0), (100, 0), (100, 10)], -0.9, 0)
    draw.box(-3, 103, 10, 13, GLASS)
    draw.text((50, 5), fill_text(design["fill"]))
    draw.upright(0, 10, -6, -9, f"gap\n{dimension(design['gap'])}")
    draw.upright(10, 13, 104, 107, f"glass\n{made_of(design['glass'])}")
    draw.note((100.5, 2), (108, 2), f"absorber\n{made_of(design['absorber'])}")
    draw.note((-0.4, 10), (-6, 17), "flexible seal" if design.get("seal") else f"{design['joint']} joint")
    draw.across(0, 100, 14, 18, f"width {dimension(design['width'])}")
    caption = f"Section along x. {SCHEMATIC} Length along y: {dimension(design['length'])}."
    if not (tubes := design["tubes"]):
        return caption
    count = int(design["width"] / tubes["pitch"] + 1e-9)
    pitch = 100 * tubes["pitch"] / design["width"]
    xs, radius = 50 + pitch * (np.arange(count) - (count - 1) / 2), min(2.2, 0.4 * pitch)
    for x in xs:
        draw.disc((x, -0.9 - radius), radius, METAL)
        draw.disc((x, -0.9 - radius), 0.7 * radius, "white")
    words = (
        f"{count} × tube Ø {dimension(tubes['diameter'])}\nwall {dimension(tubes['wall'])}\n"
        f"bond {dimension(tubes['bond_width'])} wide"
    )
    draw.note((xs[-1] + 0.85 * radius, -0.9 - radius), (108, -8), words)
    if count > 1:
        draw.across(xs[0], xs[1], -1.5 - 2 * radius, -11, "")
        draw.text((xs[1] + 1.5, -11), f"pitch {dimension(tubes['pitch'])}", "left")
    return f"{caption} The tubes stop {dimension(tubes['end_clearance'])} short of each end."
