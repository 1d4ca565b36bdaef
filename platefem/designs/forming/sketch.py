"""A dimensioned section, drawn from the inputs."""

import numpy as np

from platefem.designs.common.sketchpad import (
    METAL,
    TOOL,
    Dump,
    Sketchpad,
    dimension,
    made_of,
)


def sketch(draw: Sketchpad, design: Dump) -> str:
    """Draw it, and return the caption."""
    mould, shape = design["mould"], design["mould"]["shape"]
    size = mould["diameter"] or mould["width"]
    scale = 100 / (mould["pitch"] or 1.4 * size)
    land = size / 2 * scale if shape == "island" else 50 - size / 2 * scale
    depth, lip = mould["depth"] * scale, mould["lip_radius"] * scale
    turn = np.linspace(0, np.arccos(1 - min(depth / lip, 1)), 20)
    side = np.column_stack([land + lip * np.sin(turn), lip * (1 - np.cos(turn))])
    side = np.vstack([(0, 0), side, (side[-1, 0], depth)])
    draw.area([*side, *(side * (-1, 1) + (100, 0))[::-1], (100, depth + 6), (0, depth + 6)], TOOL, hatch="////")
    thick = max(design["sheet"]["thickness"] * scale, 0.5)
    draw.box(0, 100, -thick, 0, METAL)
    draw.push(np.linspace(30, 70, 7), -thick - 5, -thick - 0.3)
    draw.text((50, -thick - 7), "oil pressure")
    draw.upright(0, depth, 101, 104, f"depth {dimension(mould['depth'])}")
    draw.note((99, -thick / 2), (106, -6), f"sheet\n{made_of(design['sheet'])}")
    draw.note(
        (100 - side[10, 0], side[10, 1]), (100 - side[10, 0] + 5, -thick - 5), f"lip R {dimension(mould['lip_radius'])}"
    )
    if shape == "island":
        draw.box(-min(land, 22), 0, 0, depth + 6, TOOL, hatch="////")
        draw.box(-min(land, 22), 0, -thick, 0, METAL)
        draw.across(-min(land, 22), land, -thick - 1, -thick - 14, "")
        draw.text((land + 1.5, -thick - 14), f"island Ø {dimension(size)}", "left")
    else:
        draw.across(
            land, 100 - land, -thick - 1, -thick - 14, f"{'Ø' if shape == 'pocket' else 'width'} {dimension(size)}"
        )
    if mould["pitch"]:
        draw.across(0, 100, depth + 7, depth + 10, f"pitch {dimension(mould['pitch'])}")
    return f"Section of the mould ({shape}) and the flat sheet, to scale."
