"""A dimensioned section, drawn from the inputs."""

import numpy as np

from platefem.designs.absorber.mesh import Meridian
from platefem.designs.common.sketchpad import (
    FLUID,
    METAL,
    Dump,
    Sketchpad,
    dimension,
    made_of,
)
from platefem.formatting import number


def sketch(draw: Sketchpad, design: Dump) -> str:
    """Draw it, and return the caption."""
    if not design["gap"]:
        return _flat(draw, design)
    scale, both = 100 / design["pitch"], design["both_formed"]
    rise = design["gap"] / (2 if both else 1)
    hole, weld, island = (design[f"{key}_diameter"] / 2 for key in ("hole", "weld", "island"))
    toroid = design["toroid_radius"] or 3 * rise
    profile = Meridian(hole, weld, island, design["lip_radius"], toroid, rise)
    radius, height = profile.meridian(np.linspace(hole, design["pitch"], 600))
    inside = radius < design["pitch"] / 2
    x, z = np.append(radius[inside] * scale, 50), np.append(height[inside], rise) * scale
    x, z = np.append(x, 100 - x[::-1]), np.append(z, z[::-1])
    upper, lower = (max(design[name]["thickness"] * scale, 0.5) for name in ("top", "base"))
    top, base = np.column_stack([x, z]), np.column_stack([x, -z * both])
    draw.area(np.vstack([top, base[::-1]]), FLUID, outline=False)
    draw.sheet(top, 0, upper)
    draw.sheet(base, -lower, 0)
    for low, high in ((0, upper), (-lower, 0)):  # the other half of the first island
        draw.box(-min(island * scale, 22), -min(hole * scale, 22), low, high, METAL)
    high, low = z.max() + upper, base[:, 1].min() - lower
    for side, centre in ((-1, 0), (1, 0), (-1, 100)):
        draw.axis(centre, low - 3, high + 4)
        draw.weld(centre + side * weld * scale, -lower, upper)
    for row, key in enumerate(key for key in ("hole", "weld", "island") if design[f"{key}_diameter"]):
        reach, level = design[f"{key}_diameter"] / 2 * scale, low - 4 - 4 * row
        draw.across(-min(reach, 22), reach, -lower - 0.5, level, "")
        draw.text((island * scale + 1.5, level), f"{key} Ø {dimension(design[f'{key}_diameter'])}", "left")
    draw.across(0, 100, high + 4, high + 14, f"pitch {dimension(design['pitch'])}")
    lip, arc = profile.meridian(island + profile.slope * (profile.lip * np.array([0.5, 1]) + [0, toroid / 2]))
    shape = (
        f"R {dimension(toroid)}"
        if design["toroid_radius"]
        else f"formed at {number(design['forming_pressure'], 'MPa')} MPa"
    )
    draw.note(
        (lip[0] * scale, arc[0] * scale + upper), (lip[0] * scale + 3, high + 8), f"lip R {dimension(profile.lip)}"
    )
    draw.note((lip[1] * scale, arc[1] * scale + upper), (lip[1] * scale + 4, high + 3), f"toroid {shape}")
    draw.upright(low + lower, high - upper, 56, 56, "")
    draw.note((56, (high - upper + low + lower) / 2), (60, low - 4), f"gap {dimension(design['gap'])}")
    end = 100 - max(hole * scale, 0.5) - 0.5
    draw.note((end, upper / 2), (106, 5), f"top\n{made_of(design['top'])}")
    draw.note((end, -lower / 2), (106, -5), f"base\n{made_of(design['base'])}")
    return _caption(design)


def _flat(draw: Sketchpad, design: Dump) -> str:
    scale = 100 / design["pitch"]
    hole, weld = (design[f"{key}_diameter"] / 2 * scale for key in ("hole", "weld"))
    upper, lower = (max(design[name]["thickness"] * scale, 0.5) for name in ("top", "base"))
    for low, high in ((0, upper), (-lower, 0)):
        for start, end in ((-weld - 4, -hole), (hole, 100 - hole)) if hole else ((-weld - 4, 100),):
            draw.box(start, end, low, high, METAL)
    for side, centre in ((-1, 0), (1, 0), (-1, 100)):
        draw.axis(centre, -lower - 3, upper + 4)
        draw.weld(centre + side * weld, -lower, upper)
    for row, (key, reach) in enumerate([("hole", hole), ("weld", weld)][not hole :]):
        draw.across(-reach, reach, -lower - 0.5, -lower - 4 - 4 * row, "")
        draw.text((weld + 1.5, -lower - 4 - 4 * row), f"{key} Ø {dimension(design[f'{key}_diameter'])}", "left")
    draw.across(0, 100, upper + 4, upper + 8, f"pitch {dimension(design['pitch'])}")
    draw.note((99.5 - hole, upper / 2), (106, 5), f"top\n{made_of(design['top'])}")
    draw.note((99.5 - hole, -lower / 2), (106, -5), f"base\n{made_of(design['base'])}")
    return f"{_caption(design)} The sheets are flat until a state inflates them."


def _caption(design: Dump) -> str:
    extent = design["extent"]
    size = f"{extent['rows']} × {extent['columns']} islands" if isinstance(extent, dict) else f"one {extent}"
    backing = "" if design["backing"] is None else f" A rigid backing is {dimension(design['backing'])} below."
    return f"Section from island to island; welds in red. A {design['pattern']} pattern, {size}.{backing}"
