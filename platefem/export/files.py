"""Files for other programs: a state as VTU for ParaView, and a gap as CSV. SI units."""

from pathlib import Path

import numpy as np

from platefem.mesh.gap_field import GapField
from platefem.mesh.shapes import LINE
from platefem.mesh.surface import SurfaceMesh
from platefem.results.fields import Fields
from platefem.results.state import GapResult

GRID_CELLS = 100  # along the longer side


def write_vtu(fields: Fields, state: str, file: Path) -> None:
    """The whole, unloaded part with the state's values at its points. Arrays are named by number, never by users."""
    import meshio

    own = fields.states[state]
    blocks = [
        (shape.name, nodes, fields.face_part[faces])
        for shape, faces, nodes in SurfaceMesh(fields.points, fields.faces).blocks()
    ]
    blocks += [(LINE.name, fields.beams, fields.beam_part)] * bool(len(fields.beams))
    values = {"displacement": own.displacement, "plastic_strain": own.plastic_strain, "thickness": fields.thickness}
    for name, stress in (("von_mises", own.von_mises), ("principal", own.principal)):
        values |= {name: stress.max(axis=1), f"{name}_upper": stress[:, 0], f"{name}_lower": stress[:, 1]}
    for number, (gap, plane) in enumerate(zip(own.gaps, fields.gap_planes, strict=True)):
        if gap:
            values[f"gap_{number}"] = gap.at(*plane @ fields.points.T)
    if own.buckling_mode is not None:
        values["buckling_mode"] = own.buckling_mode
    cells = [(name, nodes) for name, nodes, _ in blocks]
    meshio.Mesh(fields.points, cells, values, {"part": [parts for *_, parts in blocks]}).write(file, "vtu")


def write_gap_grid(gap: GapField, file: Path) -> None:
    """A row a cell, x running fastest. The gap is empty off the plan and in holes."""
    sides = np.ptp(gap.bounds, axis=0)
    grid = gap.grid(*(max(10, round(GRID_CELLS * side / sides.max())) for side in sides))
    rows = np.column_stack([*(axis.ravel() for axis in np.meshgrid(grid.x, grid.y)), grid.gap.ravel()])
    lines = (",".join(f"{value:.9g}" for value in row).removesuffix("nan") for row in rows.tolist())
    file.write_text("\n".join(["x [m],y [m],gap [m]", *lines, ""]), encoding="utf-8")


def write_gap_bands(gap: GapResult, file: Path) -> None:
    lines = (f"{band.gap!r},{band.area_fraction!r}" for band in gap.bands)
    file.write_text("\n".join(["gap [m],area_fraction [-]", *lines, ""]), encoding="utf-8")
