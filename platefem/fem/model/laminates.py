"""Laminated sheets. A design meshes the middle of each; here every ply gets a sheet of its own, node for node.

The mesh's own nodes and groups become the last ply, which so takes the loads that are given by group. Whatever
touches a face of the laminate goes to the ply on that face, and supports hold all plies.
"""

from dataclasses import replace

import numpy as np

from platefem.arrays import Array, Indices
from platefem.errors import InputError
from platefem.fem.model.model import PINNED, Model, Plane, Section, ShearLayer, Support, Tie
from platefem.mesh.geometry import dot, node_normals, place, unit
from platefem.mesh.locate import nearest
from platefem.mesh.surface import SurfaceMesh

SMOOTH = np.cos(np.radians(12))  # faces that meet at a larger angle make a fold


def stacked(model: Model) -> Model:
    """The model with each laminated section as plies and the shear layers between them."""
    for section in [section for section in model.sections if section.laminate]:
        model = _Stack(model, section).stacked()
    return model


class _Stack:
    """`nodes` and `faces` (plies, ...) give the copy of each in each ply. Outside the laminate it is its own copy."""

    def __init__(self, model: Model, section: Section) -> None:
        assert section.laminate is not None
        self.model, self.section, self.laminate = model, section, section.laminate
        mesh, self.number = model.mesh, model.sections.index(section)
        self.own_faces = np.flatnonzero(model.face_section == self.number)
        self.own = np.setdiff1d(mesh.faces[self.own_faces], [-1])
        self.normals = self._normals()
        self.nodes = self._copies(len(mesh.points), self.own)
        self.faces = self._copies(len(mesh.faces), self.own_faces)
        self.groups = dict(mesh.surfaces), dict(mesh.curves), dict(mesh.vertices)

    def _copies(self, count: int, own: Indices) -> Indices:
        copies = np.tile(np.append(np.arange(count), -1), (len(self.laminate.plies), 1))
        copies[:-1, own] = count + np.arange((len(copies) - 1) * len(own)).reshape(-1, len(own))
        return copies

    def _normals(self) -> Array:
        model, mesh, part = self.model, self.model.mesh, self.section.part
        others = [np.delete(mesh.faces, self.own_faces, axis=0), *(mesh.curves[beam.group] for beam in model.beams)]
        if len(shared := np.intersect1d(self.own, np.concatenate([nodes.ravel() for nodes in others]))):
            raise InputError(
                f'The laminate "{part}" shares nodes with another sheet or a beam, near '
                f"{place(mesh.points[shared[0]])}. Give it a surface of its own, and join the two with a tie."
            )
        signs = np.ones(len(mesh.faces))
        signs[mesh.surfaces[self.section.flipped] if self.section.flipped else []] = -1
        blocks = [
            (nodes, signs[faces, None, None] * node_normals(shape, mesh.points[nodes]))
            for shape, faces, nodes in mesh.blocks(self.own_faces)
        ]
        normals = np.zeros_like(mesh.points)
        for nodes, own in blocks:
            np.add.at(normals, nodes, own)
        for axis in model.mirrors:
            normals[model.on_mirror(axis), "xyz".index(axis)] = 0.0
        lengths = np.linalg.norm(normals, axis=1)
        for nodes, own in blocks:
            if (folded := dot(own, normals[nodes]) <= SMOOTH * lengths[nodes]).any():
                raise InputError(
                    f'The laminate "{part}" has a fold near {place(mesh.points[nodes[folded][0]])}. Its surface must '
                    "be smooth: round the fold, or make two laminates."
                )
        normals[self.own] = unit(normals[self.own])
        return normals

    def stacked(self) -> Model:
        model, part = self.model, self.section.part
        names = [f"{self.section.group} (ply {ply + 1})" for ply in range(len(self.faces))]
        self.groups[0].update(zip(names, self.faces[:, self.own_faces], strict=True))
        plies = [
            Section(name, part, thickness, material, ply=ply + 1)
            for ply, (name, (thickness, material)) in enumerate(zip(names, self.laminate.plies, strict=True))
        ]
        layers = [ShearLayer(part, names[n], names[n + 1], film) for n, film in enumerate(self.laminate.interlayers)]
        # An earlier section may name these faces too, and must not win them back: the plies stay in its place.
        changed = replace(
            model,
            sections=(*model.sections[: self.number], *plies, *model.sections[self.number + 1 :]),
            shear_layers=(*model.shear_layers, *layers),
            supports=tuple(map(self._support, model.supports)),
            ties=tuple(map(self._tie, model.ties)),
            springs=tuple(replace(x, **self._pair(x.group, x.to)) if x.to else x for x in model.springs),
            pillars=(x := model.pillars) and (replace(x, **self._pair(x.group, x.to)) if x.to else x),
            contacts=tuple(
                replace(
                    x,
                    group=self._facing(x.group, x.against),
                    against=self._facing(x.against, x.group) if isinstance(x.against, str) else x.against,
                )
                for x in model.contacts
            ),
            cavities=tuple(
                replace(x, walls=tuple(replace(wall, group=self._wetted(wall.group, wall.side)) for wall in x.walls))
                for x in model.cavities
            ),
        )
        return replace(changed, mesh=self._mesh())

    def _mesh(self) -> SurfaceMesh:
        mesh = self.model.mesh
        heights = self.section.offset + np.array(self.laminate.heights)
        copies = [mesh.points[self.own] + height * self.normals[self.own] for height in heights[:-1]]
        points = np.concatenate([mesh.points + heights[-1] * self.normals, *copies])
        faces = np.concatenate([mesh.faces, *(nodes[mesh.faces[self.own_faces]] for nodes in self.nodes[:-1])])
        return SurfaceMesh(points, faces, *self.groups)

    def _touches(self, group: str) -> Indices:
        return np.intersect1d(self.model.mesh.nodes(group), self.own)

    def _in(self, group: str, plies: slice, label: str) -> str:
        """The name of a new group: this one in these plies."""
        if not len(self._touches(group)):
            return group
        name = f"{group} ({label} of {self.section.part})"
        for groups, copies in zip(self.groups, (self.faces, self.nodes, self.nodes), strict=True):
            if group in groups:
                groups[name] = np.unique(np.concatenate(copies[plies][:, groups[group]]), axis=0)
        return name

    def _first(self, group: str) -> str:
        return self._in(group, slice(1), "first ply")

    def _every(self, group: str) -> str:
        return self._in(group, slice(None), "plies")

    def _wetted(self, group: str, side: int) -> str:
        mesh = self.model.mesh
        faces = np.intersect1d(mesh.surfaces[group], self.own_faces)
        flipped = self.section.flipped and np.isin(faces, mesh.surfaces[self.section.flipped]).any()
        return self._first(group) if (side < 0) != bool(flipped) else group

    def _facing(self, group: str, other: str | Plane) -> str:
        """The group in the outer ply that the `other` lies over."""
        mesh, nodes = self.model.mesh, self._touches(group)
        if not len(nodes):
            return group
        if isinstance(other, Plane):
            towards = -np.array(other.normal, dtype=float)
        else:
            theirs = mesh.points[mesh.nodes(other)]
            towards = theirs[nearest(theirs, mesh.points[nodes])] - mesh.points[nodes]
        return self._first(group) if np.mean(np.sum(towards * self.normals[nodes], axis=1)) > 1e-9 else group

    def _pair(self, group: str, to: str) -> dict:
        return {"group": self._facing(group, to), "to": self._facing(to, group)}

    def _tie(self, tie: Tie) -> Tie:
        if tie.dofs and len(tie.dofs) == 1 and tie.to in self.model.mesh.vertices:
            return replace(tie, group=self._every(tie.group))  # a cut that stays plane
        return replace(tie, **self._pair(tie.group, tie.to))

    def _support(self, support: Support) -> Support:
        """A support that lets the edge turn holds the mean of the plies: holding each would keep them from slipping."""
        if not len(self._touches(support.group)):
            return support
        if support.moves or support.stiffness is not None:
            return replace(support, mean_of_plies=True)
        clamps = len(set(support.dofs) - set(PINNED)) > 1
        return replace(support, group=self._every(support.group), mean_of_plies=not clamps)
