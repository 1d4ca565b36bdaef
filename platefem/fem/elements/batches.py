"""A Model's shells, beams and pressures, in batches of like elements."""

from collections.abc import Iterator

import numpy as np

from platefem.arrays import Array, Indices
from platefem.fem.elements.beam import Beams
from platefem.fem.elements.interlayer import Interlayers
from platefem.fem.elements.linkage import Linkage
from platefem.fem.elements.pressure import Pressures, closing_strips
from platefem.fem.elements.shell import Shells
from platefem.fem.elements.term import CHUNK, Term, chunks
from platefem.fem.model.dof_map import DofMap
from platefem.fem.model.links import batched
from platefem.mesh.shapes import Shape


def element_terms(dof_map: DofMap, plastic: bool) -> list[Term]:
    """The shells, then the beams, then the pressure on every face, then the links and the interlayers."""
    model = dof_map.model
    mesh = model.mesh
    if any(section.laminate for section in model.sections):
        raise ValueError("A laminate would be solved as one solid sheet. Stack the model first.")
    # Faces on rigid offsets cost more to assemble, so they are kept out of the others' batches.
    on_offsets = np.append(dof_map.is_offset, False)[mesh.faces].max(axis=1)

    def batches(faces: Indices, lighter: int = 1) -> Iterator[tuple[Shape, Indices, Indices, Array]]:
        for kind in (faces[~on_offsets[faces]], faces[on_offsets[faces]]) if len(faces) > CHUNK else (faces,):
            for shape, numbers, nodes in mesh.blocks(kind):
                for part in chunks(len(numbers), lighter):
                    yield shape, numbers[part], nodes[part], mesh.points[nodes[part]]

    terms: list[Term] = []
    for material in dict.fromkeys(section.material for section in model.sections):
        numbers = [number for number, section in enumerate(model.sections) if section.material == material]
        for shape, faces, nodes, X in batches(np.flatnonzero(np.isin(model.face_section, numbers))):
            thickness = model.thickness[faces, : shape.size]
            terms.append(Shells(shape, faces, nodes, X, thickness, material, plastic, model.offset[faces]))
    for number, beam in enumerate(model.beams):
        nodes = mesh.curves[beam.group]
        terms.append(Beams(number, beam, nodes, mesh.points[nodes], model.share(mesh.points[nodes[:, 2]])))
    sides = np.zeros((len(mesh.faces), len(model.cavities)))
    for number, cavity in enumerate(model.cavities):
        for wall in cavity.walls:
            sides[mesh.surfaces[wall.group], number] += wall.side
    for shape, faces, nodes, X in batches(np.arange(len(mesh.faces)), lighter=4):
        terms.append(Pressures(shape, faces, nodes, X, sides[faces]))
    terms += [*closing_strips(dof_map, sides), *(Linkage(model, links) for links in batched(dof_map.links))]
    return [*terms, *(Interlayers(model, number) for number in range(len(model.shear_layers)))]
