"""A dimensioned section, drawn from the inputs."""

from platefem.designs.common.sketchpad import (
    FLUID,
    METAL,
    SCHEMATIC,
    TOOL,
    Dump,
    Sketchpad,
    dimension,
    made_of,
)


def sketch(draw: Sketchpad, design: Dump) -> str:
    """Draw it, and return the caption."""
    for low in (-14.0, 4.0):
        draw.box(0, 100, low, low + 10, TOOL)
    draw.box(0, 100, 0.5, 4, TOOL, hatch="////")
    draw.box(15, 85, -4, -0.5, FLUID, outline=False)
    for left in (0, 85):
        draw.box(left, left + 15, -4, -0.5, TOOL)
    draw.box(0, 100, -0.5, 0.5, METAL)
    draw.text((50, -2.4), "oil")
    draw.note((2, 2.2), (-5, 6), "mould")
    draw.upright(4, 14, 101, 105, "clamp plate\n" + made_of(design["clamp_plate"]))
    draw.across(15, 85, -4, -22, f"width {dimension(design['width'])}")
    if design["sheet"]:
        draw.note((99, 0), (106, -3), f"sheet {dimension(design['sheet']['thickness'])}")
    if bolts := design["bolts"]:
        for x in (7.5, 92.5):
            draw.box(x - 1.3, x + 1.3, -18, 14, "white")
            for low in (14, -16.5):
                draw.box(x - 2.8, x + 2.8, low, low + 2.5, "white")
        draw.note((7.5, 15.3), (14, 19), f"{bolts['size']}, class {bolts['grade']}, every {dimension(bolts['pitch'])}")
        if bolts["grip_length"]:
            draw.upright(-14, 14, -1, -3, "")
            draw.text((-5, -4), f"grip\n{dimension(bolts['grip_length'])}", "right")
    return f"{SCHEMATIC} The pressurised area is {dimension(design['length'])} long."
