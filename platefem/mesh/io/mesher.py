"""Meshes a geometry file with Gmsh. It runs as a process of its own, because a bad file can crash Gmsh."""

import json
import math
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from platefem.errors import InputError, PlatefemError
from platefem.limits import check_limit, limit_of
from platefem.mesh.generate.session import gmsh_session

_UNKNOWNS_PER_SQUARE = 24  # four nodes of its own for each quadratic element
_ELEMENTS_ACROSS = 20
_ELEMENTS_PER_CIRCLE = 16
_POOR_QUADRILATERAL = 0.3
_POOR_JACOBIAN = 0.1


@dataclass(frozen=True)
class Job:
    """Lengths are in the units of the model. `points` must become nodes; `step_unit` is None for a script."""

    source: str
    target: str
    size: float | None
    refine: float
    points: list[list[float]]
    step_unit: str | None


def mesh(job: Job) -> list[str]:
    """Write the mesh of `job.source` to `job.target` as a .msh file. Returns notes for the user."""
    with gmsh_session() as gmsh:
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        gmsh.logger.start()
        notes = _load_step(gmsh, job) if job.step_unit else _load_script(gmsh, job)
        if not gmsh.model.getEntities(2):
            raise InputError("the geometry has no surfaces.")
        # Splitting halves every element, also where the script fixes their number; the rest scales the sizes.
        splits = max(math.floor(math.log2(job.refine) + 1e-9), 0)
        if len(gmsh.model.mesh.getElementTypes(2)):
            splits = max(math.ceil(math.log2(job.refine) - 1e-9), 0)
            notes += ["the script meshes itself, so design.element_size has no effect."] * (job.size is not None)
            _finish(gmsh, splits)
        else:
            _set_sizes(gmsh, job, job.refine / 2**splits)
            _generate(gmsh, splits)
        if errors := [line for line in gmsh.logger.get() if line.startswith("Error")]:
            raise InputError(f"Gmsh cannot mesh this geometry: {errors[0].removeprefix('Error: ')}")
        if gmsh.option.getNumber("Mesh.ScalingFactor") != 1:
            notes.append("Mesh.ScalingFactor is ignored: design.length_unit is the unit of the script's numbers.")
        gmsh.option.restoreDefaults()
        for option, value in {"General.AbortOnError": 2, "Mesh.Binary": 1, "Mesh.SaveAll": 1}.items():
            gmsh.option.setNumber(option, value)
        gmsh.write(job.target)
    return notes


def _load_script(gmsh: Any, job: Job) -> list[str]:
    gmsh.merge(job.source)
    if gmsh.model.getPhysicalGroups(3) and not gmsh.model.getPhysicalGroups(2):
        raise InputError("its only groups are solids. platefem solves shells: draw the mid-surfaces of the sheets.")
    return [] if gmsh.model.getPhysicalGroups(2) else _solids(gmsh)


def _load_step(gmsh: Any, job: Job) -> list[str]:
    """Faces that touch are joined, and a point that lies on a face is drawn into it."""
    gmsh.option.setString("Geometry.OCCTargetUnit", job.step_unit)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", _ELEMENTS_PER_CIRCLE)
    occ = gmsh.model.occ
    occ.importShapes(job.source, highestDimOnly=False, format="step")
    occ.synchronize()
    notes = _solids(gmsh)
    occ.remove(occ.getEntities(3))
    shapes = occ.getEntities(2) + [(0, occ.addPoint(*point)) for point in job.points]
    if len(shapes) > 1:
        occ.fragment(shapes, [])
    occ.synchronize()
    return notes


def _solids(gmsh: Any) -> list[str]:
    if not gmsh.model.getEntities(3):
        return []
    return ["the geometry is solid. Each face of its skin is taken as the mid-surface of a sheet."]


def _set_sizes(gmsh: Any, job: Job, refine: float) -> None:
    option = gmsh.option
    extent = _spans(gmsh, -1, -1)
    sizes = [size for size in gmsh.model.mesh.getSizes(gmsh.model.getEntities(0)) if size > 0]
    if job.size is not None:
        option.setNumber("Mesh.MeshSizeMax", job.size / option.getNumber("Mesh.MeshSizeFactor"))
        option.setNumber("Mesh.MeshSizeMin", min(option.getNumber("Mesh.MeshSizeMin"), job.size))
    elif option.getNumber("Mesh.MeshSizeMax") > 1e20 and not sizes and not len(gmsh.model.mesh.field.list()):
        option.setNumber("Mesh.MeshSizeMax", float(np.linalg.norm(extent)) / _ELEMENTS_ACROSS)
        if not option.getNumber("Mesh.MeshSizeFromCurvature"):
            option.setNumber("Mesh.MeshSizeFromCurvature", _ELEMENTS_PER_CIRCLE)
    if refine != 1:
        option.setNumber("Mesh.FlexibleTransfinite", 1)
        option.setNumber("Mesh.MeshSizeFactor", option.getNumber("Mesh.MeshSizeFactor") / refine)


def _generate(gmsh: Any, splits: int) -> None:
    _check_size(4**splits * _squares(gmsh))
    gmsh.model.mesh.generate(1)
    _check_size(4**splits * _squares(gmsh))
    for recombine in (gmsh.option.getNumber("Mesh.RecombineAll"), 0):
        gmsh.option.setNumber("Mesh.RecombineAll", recombine)
        gmsh.option.setNumber("Mesh.ElementOrder", 1)
        gmsh.model.mesh.clear()
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.splitQuadrangles(_POOR_QUADRILATERAL)
        _finish(gmsh, splits)
        faces = np.concatenate([np.empty(0, np.uint64), *gmsh.model.mesh.getElements(2)[1]])
        if not recombine or gmsh.model.mesh.getElementQualities(faces, "minSJ").min(initial=1) > _POOR_JACOBIAN:
            return


def _finish(gmsh: Any, splits: int) -> None:
    if solids := gmsh.model.getEntities(3):
        gmsh.model.mesh.clear(solids)
    _check_size(4**splits * sum(map(len, gmsh.model.mesh.getElements(2)[1])) / 2)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 0)
    for _ in range(splits):
        gmsh.model.mesh.refine()
    gmsh.model.mesh.setOrder(2)


def _check_size(squares: float) -> None:
    unknowns = _UNKNOWNS_PER_SQUARE * squares
    check_limit("unknowns", unknowns, f"its mesh would have about {unknowns:,.0f} unknowns")


def _squares(gmsh: Any) -> float:
    """A low estimate of the number of elements: each surface's area over the square of its largest element size."""
    model, total = gmsh.model, 0.0
    factor = gmsh.option.getNumber("Mesh.MeshSizeFactor")
    drawn_by_occ = set(model.occ.getEntities(2))
    for surface in model.getEntities(2):
        area = (
            model.occ.getMass(*surface) if surface in drawn_by_occ else np.sort(_spans(gmsh, *surface))[1:].prod() / 2
        )
        size = factor * gmsh.option.getNumber("Mesh.MeshSizeMax")
        at_corners = model.mesh.getSizes(model.getBoundary([surface], combined=False, oriented=False, recursive=True))
        if len(at_corners) and min(at_corners) > 0:
            size = min(size, factor * max(at_corners))
        curves = model.getBoundary([surface], combined=False, oriented=False)
        counts = [sum(map(len, model.mesh.getElements(*curve)[1])) for curve in curves]
        on_rim = [np.linalg.norm(_spans(gmsh, *curve)) / n for curve, n in zip(curves, counts, strict=True) if n]
        if on_rim and gmsh.option.getNumber("Mesh.MeshSizeExtendFromBoundary") and max(on_rim) > 0:
            size = min(size, 3 * max(on_rim))  # a curve is at most some three times as long as its box
        total += area / max(size, 1e-100) ** 2
    return total


def _spans(gmsh: Any, dimension: int, tag: int) -> np.ndarray:
    return np.ptp(np.reshape(gmsh.model.getBoundingBox(dimension, tag), (2, 3)), axis=0)


def _confine() -> None:
    """Limit this process's memory, and its time too, in case the parent is gone. Windows has no such limits."""
    if sys.platform != "win32":
        import resource

        seconds = 2 * limit_of("meshing_seconds")
        for kind, most in (
            (resource.RLIMIT_DATA, limit_of("meshing_memory")),
            (resource.RLIMIT_CPU, seconds),
            (resource.RLIMIT_CORE, 0),
        ):
            with suppress(ValueError, OverflowError):  # a lower limit holds already
                resource.setrlimit(kind, (most, most))


if __name__ == "__main__":
    order = Path(sys.argv[1])
    try:
        _confine()
        answer: dict[str, Any] = {"notes": mesh(Job(**json.loads(order.read_text())))}
    except PlatefemError as error:
        answer = {"error": str(error), "input": isinstance(error, InputError)}
    order.with_suffix(".answer").write_text(json.dumps(answer))
