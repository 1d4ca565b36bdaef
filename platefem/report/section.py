"""The sketch of any mesh: a cut through its middle, before its silhouette."""

import numpy as np

from platefem.designs.common.sketchpad import Sketchpad
from platefem.formatting import number
from platefem.plotting import literal
from platefem.report.facets import facets
from platefem.results.fields import Fields

MOST_NOTES = 8


def mesh_section(draw: Sketchpad, fields: Fields) -> str:
    """Draw it, and return the caption."""
    triangles, parts = facets(fields)
    low, sides = fields.points.min(axis=0), np.ptp(fields.points, axis=0)
    # A flat part is cut across its plane.
    depth = 1 if sides[1] > 1e-6 * sides.max() and sides[[0, 2]].max() > 1e-6 * sides.max() else 2
    plane = [axis for axis in range(3) if axis != depth]
    width, height = sides[plane]
    scale = 100 / max(width, 2 * height)
    left = 50 - width * scale / 2
    flat = (fields.points - low)[:, plane] * scale + (left, 0)
    draw.silhouette(flat[triangles])

    beyond = (fields.points[:, depth] - low[depth] - 0.50001 * sides[depth])[triangles]
    ahead = np.roll(beyond, -1, axis=1)
    crosses = (beyond > 0) != (ahead > 0)
    share = (beyond[crosses] / (beyond - ahead)[crosses])[:, None]
    cuts = ((1 - share) * flat[triangles[crosses]] + share * flat[np.roll(triangles, -1, axis=1)[crosses]]).reshape(
        -1, 2, 2
    )
    cut_parts = parts[crosses.any(axis=1)]
    for index, name in enumerate(fields.parts):
        colour = f"C{index % 10}"
        draw.strokes(cuts[cut_parts == index], colour)
        draw.strokes(flat[fields.beams[fields.beam_part == index, :2]], colour)
        if index < MOST_NOTES:
            thickness = fields.thickness[triangles[parts == index]]
            ends = [number(x, "mm", 3) for x in (thickness.min(), thickness.max())] if thickness.size else []
            words = f"{' to '.join(dict.fromkeys(ends))} mm" if ends else "beam"
            draw.text((105, height * scale - 7 * index), f"{literal(name, 20)}\n{words}", "left", color=colour)
    draw.across(left, 100 - left, -1, -7, f"{'xyz'[plane[0]]}: {number(width, 'mm')} mm")
    if height > 1e-6 * width:
        draw.upright(0, height * scale, left - 1, left - 4, f"{'xyz'[plane[1]]}: {number(height, 'mm')} mm")
    axis, middle = "xyz"[depth], number(round(low[depth] + sides[depth] / 2, 6), "mm")
    return f"Mid-surfaces cut at {axis} = {middle} mm, to scale. Size along {axis}: {number(sides[depth], 'mm')} mm."
