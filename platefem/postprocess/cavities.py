"""Pressure, volume and gap of each cavity."""

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.contact import CavityGap
from platefem.fem.model.loads import Sealed
from platefem.fem.model.model import Model, Vector
from platefem.fem.solver.solution import Solution
from platefem.mesh.gap_field import GapField
from platefem.mesh.generate.grid import coincident
from platefem.mesh.geometry import frames
from platefem.results.state import BandResult, CavityResult, GapResult

TRIANGLES = 6000  # about as many as a gap field gets: its mean is then that of the curved faces to 0.03 %


def gap_field(model: Model, pair: CavityGap, gap: Array) -> GapField | None:
    """The `gap` over the gap elements of a cavity's floor, on triangles finer than its faces, seen along its axis."""
    mesh = model.mesh
    nodal = np.zeros((len(mesh.points), 3))
    nodal[:, :2], nodal[:, 2] = mesh.points @ frames(pair.axis).T, np.nan
    nodal[pair.gap_elements.nodes[:, 0], 2] = gap
    count = 2 * int(np.clip(np.sqrt(TRIANGLES / 8 / len(pair.faces)), 1, 6))
    rows, triangles, total = [], [], 0
    for shape, _, nodes in mesh.blocks(pair.faces):
        nodes = nodes[~np.isnan(nodal[nodes, 2]).any(axis=1)]
        reference, pieces = shape.subdivision(count)
        rows.append((shape.basis(reference)[0] @ nodal[nodes]).reshape(-1, 3))
        triangles.append((total + pieces + len(reference) * np.arange(len(nodes))[:, None, None]).reshape(-1, 3))
        total += len(rows[-1])
    if not total:
        return None
    values = np.concatenate(rows)
    kept, number = coincident(values[:, :2])
    mirrors = model.mirrors if pair.axis[2] == 1 else ()
    # Between nodes a parabola can dip below a closed gap.
    return GapField(values[kept, :2], number[np.concatenate(triangles)], np.maximum(values[kept, 2], 0.0), mirrors)


def gap_fields(solution: Solution) -> tuple[GapField | None, ...]:
    return tuple(gap and gap_field(solution.model, *gap) for gap in solution.gaps)


def read_cavities(
    solution: Solution, fields: tuple[GapField | None, ...], centre: Vector | None, bands: int
) -> list[CavityResult]:
    loads = solution.loads
    return [
        CavityResult(
            name=cavity.name,
            gauge_pressure=pressure,
            absolute_pressure=loads.ambient_pressure + pressure,
            volume=volume,
            temperature=load.temperature if isinstance(load, Sealed) else None,
            gap=_summary(field, centre, bands) if field else None,
        )
        for cavity, load, pressure, volume, field in zip(
            solution.model.cavities, loads.cavities, solution.pressure, solution.volume, fields, strict=True
        )
    ]


def _summary(field: GapField, centre: Vector | None, bands: int) -> GapResult:
    central = float(field.at(*(np.mean(field.bounds, axis=0) if centre is None else centre[:2])))
    return GapResult(
        min=field.min,
        mean=field.mean,
        max=field.max,
        harmonic_mean=field.harmonic_mean,
        centre=None if np.isnan(central) else central,
        bands=[BandResult(gap=band.gap, area_fraction=band.area_fraction) for band in field.bands(bands)],
    )
