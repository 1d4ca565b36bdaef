"""A dimensioned section, drawn from the inputs."""

import numpy as np

from platefem.designs.channel.section import ChannelSection
from platefem.designs.common.sketchpad import (
    FLUID,
    METAL,
    Dump,
    Sketchpad,
    dimension,
    made_of,
)
from platefem.plotting import FAIL


def sketch(draw: Sketchpad, design: Dump) -> str:
    """Draw it, and return the caption."""
    walls = ChannelSection(**design["section"]).walls()
    upper, lower = (np.vstack([piece(np.linspace(0, 1, 101)) for piece in wall]) for wall in walls)
    width, height = np.ptp(np.vstack([upper, lower]), axis=0)
    scale = min(50 / width, 36 / height)
    upper, lower = (wall * scale + (50, 0) for wall in (upper, lower))
    wall = max(design["sheet"]["thickness"] / 2 * scale, 0.4)
    (left, left_z), (right, right_z) = upper[[0, -1]]
    draw.sheet(upper, 0, wall)
    draw.sheet(lower, -wall, 0)
    for start, end, z in ((0, left, left_z), (right, 100, right_z)):
        draw.box(start, end, z - wall, z + wall, METAL)
        draw.line((start, z), (end, z), color=FAIL, linewidth=1)
    draw.area(np.vstack([upper, lower[::-1]]), FLUID)
    top, bottom = upper[:, 1].max(), lower[:, 1].min()
    draw.across(left, right, left_z + wall + 1, top + wall + 3, f"inner width {dimension(width)}")
    draw.upright(bottom, top, 50, 50, dimension(height))
    draw.upright(right_z - wall, right_z + wall, 101, 105, made_of(design["sheet"]).replace("mm ", "mm\n"))
    draw.across(0, 100, left_z - wall - 1, bottom - wall - 7, f"pitch {dimension(design['pitch'])}")
    return (
        f"Section across one channel; the bond in red. The pitch is not to scale. "
        f"Length: {dimension(design['length'])}."
    )
