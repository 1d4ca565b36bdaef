"""The checks that no part has passed through another, or slid off one that still holds it."""

from dataclasses import replace

import numpy as np

from platefem.arrays import Array, Indices
from platefem.errors import SolutionError
from platefem.fem.elements.gap_elements import GapElements
from platefem.fem.model.model import Model
from platefem.mesh.geometry import dot, face_vectors, place, unit
from platefem.mesh.projection import project
from platefem.mesh.shapes import LINE
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import patches, sides

SLID_OFF = 0.5  # of a contact's force


class Crossings:
    """Looks for edges of one piece that pierce a face of another. A piece is a connected sheet of one part."""

    def __init__(self, model: Model) -> None:
        self.model, mesh = model, model.mesh
        self.part = np.array([section.part for section in model.sections])[model.face_section]
        self.piece = np.zeros(len(mesh.faces), np.intp)
        for name in dict.fromkeys(self.part):
            faces = np.flatnonzero(self.part == name)
            self.piece[faces] = self.piece.max() + 1 + patches(mesh, faces)
        self.normals = unit(face_vectors(mesh))
        edges = sides(mesh)
        first = np.unique(edges.nodes[:, 2], return_index=True)[1]
        self.edges, self.face = edges.nodes[first], edges.face[first]

    def check(self, displacement: Array) -> None:
        """Refuse a state in which mid-surfaces cross that were apart before the load."""
        moved = replace(self.model.mesh, points=self.model.mesh.points + displacement)
        ends = moved.points[self.edges]
        for piece in range(1, self.piece.max() + 1) if self.piece.max() > 1 else ():
            faces = np.flatnonzero(self.piece == piece)
            points = moved.points[moved.faces[faces, :6]].reshape(-1, 3)
            near = ((ends.max(axis=1) >= points.min(axis=0)) & (ends.min(axis=1) <= points.max(axis=0))).all(axis=1)
            edges = np.flatnonzero(near & (self.piece[self.face] != piece))
            # A chord may cut a face that its curved edge stays clear of, so a second, closer look decides.
            for chords in (2, 32):
                edges, met, at = self._pierced(moved, faces, edges, chords)
            if len(edges):
                first, second = self.part[self.face[edges[0]]], self.part[met[0]]
                what = (
                    f'"{first}" passes through "{second}"' if first != second else f'"{first}" collapses through itself'
                )
                raise SolutionError(
                    f"{what} near {place(at[0])}. Stiffen it or leave more room; on a mesh of your own, add a contact "
                    "there, or refine the one that it has."
                )

    def _pierced(
        self, moved: SurfaceMesh, faces: Indices, edges: Indices, chords: int
    ) -> tuple[Indices, Indices, Array]:
        """Those `edges` that pierce a face, each with that face and the unloaded place."""
        if not len(edges):
            return edges, edges, np.empty((0, 3))
        mesh, thickness = self.model.mesh, self.model.thickness[:, 0]
        points = LINE.basis(np.linspace(0, 1, chords + 1)[:, None])[0] @ moved.points[self.edges[edges]]
        chord = np.diff(points, axis=1).reshape(-1, 3)
        length = np.linalg.norm(chord, axis=1)
        met = project(moved, faces, points[:, :-1].reshape(-1, 3), chord / length[:, None], 0.0, length)
        edges, along = edges[met.rays // chords], (met.rays % chords + met.distance / length[met.rays]) / chords
        on_edge = np.einsum("pa,pai->pi", LINE.basis(along[:, None])[0], mesh.points[self.edges[edges]])
        offset = on_edge - np.einsum("pa,pai->pi", met.weights, mesh.points[mesh.faces[met.faces]])
        # Sheets that are joined have always met.
        apart = np.abs(dot(offset, self.normals[met.faces])) > (thickness[self.face[edges]] + thickness[met.faces]) / 4
        edges, first = np.unique(edges[apart], return_index=True)
        return edges, met.faces[apart][first], on_edge[apart][first]


def check_sliding(model: Model, contacts: list[GapElements], displacement: Array) -> None:
    """Refuse a state in which most of a contact's force is on nodes that no longer face the other surface."""
    moved, thickness = replace(model.mesh, points=model.mesh.points + displacement), model.thickness.max()
    surfaces = {x.name: (x.group, x.against) for x in model.contacts if isinstance(x.against, str)}
    for own in contacts:
        force = -own.tension(displacement)
        if own.name not in surfaces or not len(loaded := np.flatnonzero(force > 0)):
            continue
        nodes, held = own.nodes[loaded, 0], np.zeros(len(loaded), bool)
        for group in surfaces[own.name]:
            reach = 3 * thickness + np.abs(displacement).max()
            met = project(moved, moved.surfaces[group], moved.points[nodes], -own.lever[loaded, 0], -thickness, reach)
            held[met.rays[(moved.faces[met.faces] != nodes[met.rays, None]).all(axis=1)]] = True
        if force[loaded[~held]].sum() > SLID_OFF * force.sum():
            raise SolutionError(
                f'the surfaces of contact "{own.name}" slide off each other near {place(own.at[loaded[~held][0]])}, '
                "so it would not hold. Give them more overlap, or remove the contact."
            )
