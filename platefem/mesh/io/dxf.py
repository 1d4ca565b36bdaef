"""An outline with its holes, from the lines, arcs and curves of a DXF drawing."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from platefem.errors import InputError
from platefem.mesh.outline import Loop, Outline
from platefem.text import suggest

METRES = {1: 0.0254, 2: 0.3048, 4: 1e-3, 5: 1e-2, 6: 1.0}  # by the drawing's $INSUNITS
NOTES = {"TEXT", "MTEXT", "DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "HATCH", "POINT", "ATTDEF", "VIEWPORT"}
JOINED = 1e-4  # of the drawing's size: ends this close meet
FLATTENING = 1e-3  # of a spline's size: the sag of the chords whose ends its arcs pass through

Side = tuple[complex, complex, float]  # start, end and bulge


def read_outline(path: Path, scale: float | None, layer: str | None) -> Outline:
    """The largest loop is the outline, and the others are holes. `scale` is metres per unit, if not the drawing's."""
    import ezdxf

    try:
        drawing = ezdxf.readfile(path)
    except (OSError, ValueError, StopIteration, ezdxf.DXFError) as error:
        raise InputError(f"{path.name} cannot be read as DXF ({error}). Save it again as ASCII DXF.") from None
    scale = scale or METRES.get(drawing.header.get("$INSUNITS", 0))
    if scale is None:
        raise InputError(f'{path.name} does not give its unit. Write outline = {{ file = "…", length_unit = "mm" }}.')
    entities = [entity for entity in drawing.modelspace() if entity.dxftype() not in NOTES]
    layers = sorted({entity.dxf.layer for entity in entities})
    if layer is None and len(layers) > 1:
        raise InputError(f"{path.name} has lines on the layers {', '.join(layers)}. Say which `layer` has the glass.")
    if layer is not None and layer not in layers:
        raise InputError(f'{path.name} has no lines on the `layer` "{layer}". {suggest(layer, layers)}')
    chosen = (entity for entity in entities if layer in (None, entity.dxf.layer))
    sides = [(scale * start, scale * end, bulge) for start, end, bulge in _sides(chosen, path.name)]
    if not sides:
        raise InputError(f"{path.name} has no lines. Draw the outline in model space.")
    return Outline(tuple(sorted(_loops(sides, path.name), key=lambda loop: -abs(loop.signed_area))))


def _sides(entities: Iterable[Any], name: str) -> Iterator[Side]:
    from ezdxf.path import make_path

    for entity in entities:
        kind = entity.dxftype()
        if kind in ("LWPOLYLINE", "POLYLINE", "INSERT"):
            yield from _sides((part for part in entity.virtual_entities() if part.dxftype() not in NOTES), name)
        elif kind == "LINE":
            start, end = _flat([entity.dxf.start, entity.dxf.end])
            yield start, end, 0.0
        elif kind in ("ARC", "CIRCLE"):
            first, last = (entity.dxf.start_angle, entity.dxf.end_angle) if kind == "ARC" else (0, 360)
            sweep = (last - first) % 360 or 360
            yield from _arcs(_flat(entity.vertices(first + np.linspace(0, sweep, 2 * int(np.ceil(sweep / 90)) + 1))))
        elif kind in ("ELLIPSE", "SPLINE"):
            curve = make_path(entity)
            rough = _flat(curve.control_vertices())
            yield from _arcs(_flat(curve.flattening(FLATTENING * np.abs(rough - rough[0]).max(), segments=4)))
        else:
            raise InputError(f"{name} has a {kind}, which is no part of an outline. Move it to another `layer`.")


def _flat(vertices: Iterable[Any]) -> np.ndarray:
    return np.array([complex(vertex[0], vertex[1]) for vertex in vertices])


def _arcs(points: np.ndarray) -> Iterator[Side]:
    """An arc through each three points."""
    for start, middle, end in zip(points[:-2:2], points[1::2], points[2::2], strict=False):
        yield start, end, round(float(np.tan(np.angle((end - middle) / (middle - start)) / 2)), 9)
    if len(points) % 2 == 0:
        yield points[-2], points[-1], 0.0


def _loops(sides: list[Side], name: str) -> Iterator[Loop]:
    near = JOINED * max(abs(end - sides[0][0]) for _, end, _ in sides)
    left = [side for side in sides if abs(side[1] - side[0]) > near]
    while left:
        chain = [left.pop(0)]
        while abs((tip := chain[-1][1]) - chain[0][0]) > near:
            meeting = [side for side in left if min(abs(side[0] - tip), abs(side[1] - tip)) <= near]
            if len(meeting) != 1:
                fault = "branches" if meeting else "is open"
                raise InputError(
                    f"{name}: the outline {fault} at x = {1e3 * tip.real:.5g} mm, y = {1e3 * tip.imag:.5g} mm. "
                    "Draw each edge once, in closed loops."
                )
            left.remove(meeting[0])
            start, end, bulge = meeting[0]
            chain.append((start, end, bulge) if abs(start - tip) <= near else (end, start, -bulge))
        yield Loop(np.array([side[0] for side in chain]), np.array([side[2] for side in chain]))
