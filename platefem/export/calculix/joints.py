"""Supports, ties, folds and beams act on a node's six degrees of freedom, which become two extra nodes of CalculiX."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.export.calculix.bricks import Fibres
from platefem.export.calculix.lines import Form, Numbers, comment, equation, row, rows, scaled
from platefem.fem.model.dof_map import DofMap

_SERENDIPITY = [-0.25] * 4 + [0.5] * 4


class Joints:
    """One node carries the displacement of a joint and one its rotation; the fibres there follow them.

    The equations are linear in the rotation. `turned` (nodes,) are the nodes that take a moment.
    """

    def __init__(self, dof_map: DofMap, fibres: Fibres, turned: Mask, numbers: Numbers) -> None:
        model = dof_map.model
        self.dof_map, self.fibres, self.numbers = dof_map, fibres, numbers
        quads = model.mesh.faces[model.mesh.faces[:, 8] >= 0]
        self.around = dict(zip(quads[:, 8].tolist(), quads[:, :8].tolist(), strict=True))  # solids have no centre node
        self.fibres_at: dict[int, list[int]] = defaultdict(list)
        for fibre, node in enumerate(fibres.node.tolist()):
            self.fibres_at[node].append(fibre)

        self.held = np.append(dof_map.held(()), True)[dof_map.number]
        shared = np.bincount(dof_map.number.ravel() + 1)[dof_map.number + 1] > 1
        used = np.bincount(fibres.node, minlength=len(turned))
        self.on_beam = np.zeros(len(turned), dtype=bool)
        for beam in model.beams:
            self.on_beam[model.mesh.curves[beam.group]] = True
        self.tied = (shared & (dof_map.number >= 0)).any(axis=1) | (dof_map.master != np.arange(len(turned)))
        self.jointed = self.on_beam | ((used > 0) & (self.tied | self.held.any(axis=1) | turned)) | (used > 1)
        self.masters = np.unique(dof_map.master[self.jointed])
        self.pair = np.zeros((len(turned), 2), np.intp)
        self.pair[self.masters] = numbers.nodes(np.repeat(model.mesh.points[self.masters, None], 2, axis=1))
        # A linear turn would stretch the sheet between the offsets of one joint, so these get CalculiX's rigid bodies.
        faces = model.mesh.faces[:, :6]
        masters = dof_map.master[faces]
        spanning = ((masters[:, :, None] == masters[:, None]).sum(axis=2) > 1) & dof_map.offset[faces].any(axis=2)
        tips = np.flatnonzero(np.isin(dof_map.master, masters[spanning]) & dof_map.offset.any(axis=1) & self.jointed)
        self.tips = dict(zip(tips.tolist(), numbers.nodes(model.mesh.points[tips]).tolist(), strict=True))

    def motion(self, node: int, dof: int, offset: Array | float = 0.0) -> Form:
        """Freedom 0 to 5 of a node of the mesh, or at a joint that of a point carried rigidly at `offset` from it."""
        if node in self.around and not self.jointed[node]:
            parts = zip(self.around[node], _SERENDIPITY, strict=True)
            return [term for other, weight in parts for term in scaled(self.motion(other, dof), weight)]
        if not self.jointed[node]:
            faces = self.fibres.solid[self.fibres_at[node][0], [0, -1]]
            return [(solid, dof + 1, 0.5) for solid in faces] if dof < 3 else []
        shift, turn = self.pair[self.dof_map.master[node]]
        if dof >= 3:
            return [(turn, dof - 2, 1.0)]
        shift, arm = (self.tips[node], np.zeros(3)) if node in self.tips else (shift, self.dof_map.offset[node])
        arm, j, k = arm + offset, (dof + 1) % 3, (dof + 2) % 3
        return [(shift, dof + 1, 1.0), (turn, j + 1, arm[k]), (turn, k + 1, -arm[j])]

    def lone_centres(self, marked: Mask) -> list[int]:
        """Those centres of faces among the `marked` nodes whose sides do not stand in for them."""
        return [centre for centre, others in self.around.items() if marked[centre] and not marked[others].all()]

    def lines(self, softness: float) -> Iterator[str]:
        """`softness` (N m) holds the rotation about a sheet's normal, which no solid resists."""
        yield from comment("At each joint a fibre stays straight and turns with the joint; it is free to stretch.")
        for fibre in np.flatnonzero(self.jointed[self.fibres.node]).tolist():
            yield from self._fibre(fibre)
        bodies = defaultdict(list)
        for node, tip in self.tips.items():
            bodies[self.dof_map.master[node]].append(tip)
        for master, tips in bodies.items():
            shift, turn = self.pair[master]
            yield from (f"*NSET, NSET=ARMS{shift}", *rows(tips, 12))
            yield f"*RIGID BODY, NSET=ARMS{shift}, REF NODE={shift}, ROT NODE={turn}"
        first: dict[int, Form] = {}
        supports = []
        for node in self.masters:
            for dof, unknown in enumerate(self.dof_map.number[node].tolist()):
                own = [(int(self.pair[node, dof // 3]), dof % 3 + 1, 1.0)]
                if self.held[node, dof]:
                    supports.append(row(*own[0][:2]))
                elif first.setdefault(unknown, own) is not own:
                    yield from equation(own + scaled(first[unknown], -1))
        if supports:
            yield from [*comment("Supports and planes of symmetry."), "*BOUNDARY", *supports]
        for direction in (1, 2, 3) if len(self.masters) else ():
            yield from self.numbers.elements("SPRING1", f"DRILL{direction}", self.pair[self.masters, 1:])[1]
            yield from (f"*SPRING, ELSET=DRILL{direction}", str(direction), row(softness))

    def _fibre(self, fibre: int) -> Iterator[str]:
        node, normal, solid = int(self.fibres.node[fibre]), self.fibres.normal[fibre], self.fibres.solid[fibre]
        k = int(np.abs(normal).argmax())
        heights = self.fibres.thickness[fibre] * np.linspace(-0.5, 0.5, len(solid))
        for number, height in zip(solid[solid > 0], heights[solid > 0], strict=True):
            slip = [[(number, i + 1, 1.0), *scaled(self.motion(node, i, height * normal), -1)] for i in range(3)]
            for j in sorted({0, 1, 2} - {k}):
                yield from equation(slip[j] + scaled(slip[k], -normal[j] / normal[k]))
        yield from equation([(solid[0], k + 1, 1.0), (solid[-1], k + 1, 1.0), *scaled(self.motion(node, k), -2)])

    def node_set(self, name: str, nodes: Indices) -> list[str]:
        """The nodes of a group that kept their numbers."""
        kept = [node for node in (nodes + 1).tolist() if node in self.numbers.points]
        return [f"*NSET, NSET={name}", *rows(kept, 12)] if kept else []
