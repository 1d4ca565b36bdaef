"""The tangent, kept as its elements' matrices. They are summed only in the fronts of the factorisation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array, Indices
from platefem.fem.elements.pressure import Pressures
from platefem.fem.elements.shell import Shells
from platefem.fem.elements.term import Term
from platefem.fem.model.dof_map import DofMap
from platefem.fem.model.rotations import skew
from platefem.fem.solver.dissection import dissect
from platefem.mesh.topology import components

QUAD_UNKNOWNS = 54
DIRECTIONS = np.array([[1, 1e-4, 1e-8], [1e-4, 1, 1e-8], [1e-4, 1e-8, 1], [1, 1.001, 0], [1, -1.001, 0]])


@dataclass(frozen=True, eq=False)
class Matrix:
    """The sum of symmetric `blocks` (elements, m, m) on their `unknowns` (elements, m), and a diagonal `shift`."""

    count: int
    unknowns: Sequence[Indices]
    blocks: Sequence[Array]
    shift: Array | None = None

    def __matmul__(self, vectors: Array) -> Array:
        """The product with a vector, or with each row of (vectors, unknowns)."""
        rows = np.atleast_2d(vectors)
        padded = np.vstack([rows.T, np.zeros(len(rows))])
        product = np.zeros((len(rows), self.count + 1))
        for unknowns, blocks in zip(self.unknowns, self.blocks, strict=True):
            for total, forces in zip(product, np.moveaxis(blocks @ padded[unknowns], 2, 0), strict=True):
                np.add.at(total, unknowns.ravel(), forces.ravel())
        product = product[:, :-1] if self.shift is None else product[:, :-1] + self.shift * rows
        return product.reshape(vectors.shape)

    def diagonal(self) -> Array:
        total = np.zeros(self.count + 1)
        for unknowns, blocks in zip(self.unknowns, self.blocks, strict=True):
            np.add.at(total, unknowns, np.einsum("eii->ei", blocks))
        return total[:-1]

    def toarray(self) -> Array:
        return self @ np.eye(self.count)


class Assembly:
    """Groups the terms' elements by size. The pressure on a face shares the matrix of its shell.

    unknowns: for each group, (elements, m). The last group is the rotations of the masters of rigid offsets.
    """

    def __init__(self, dof_map: DofMap, terms: Sequence[Term]) -> None:
        self.dof_map, self.terms = dof_map, terms
        self.linked = [np.flatnonzero(dof_map.is_offset[term.nodes].any(axis=1)) for term in terms]
        self._rows: list[tuple[int, slice | Indices]] = []
        groups: dict[object, list[tuple[Indices, Indices]]] = {}
        row_of_face = np.zeros(len(dof_map.model.mesh.faces), np.intp)
        for term, linked in zip(terms, self.linked, strict=True):
            if isinstance(term, Pressures) and term.faces is not None:
                self._rows.append((list(groups).index(term.shape), row_of_face[term.faces]))
                continue
            numbers = dof_map.number[term.nodes].reshape(*term.nodes.shape, 2, 3).swapaxes(1, 2)
            # A force on a rigid offset is a moment on the master, even in a term that knows no rotations.
            numbers = numbers.reshape(len(term.nodes), -1)[:, slice(None) if len(linked) else _covered(term)]
            key = term.shape if isinstance(term, Shells) else (term.nodes.shape[1], numbers.shape[1])
            start = sum(len(nodes) for nodes, _ in groups.setdefault(key, []))
            groups[key].append((term.nodes, numbers))
            self._rows.append((list(groups).index(key), slice(start, start + len(numbers))))
            if isinstance(term, Shells):
                row_of_face[term.faces] = start + np.arange(len(numbers))
        self.masters, self.of_master = np.unique(dof_map.master[dof_map.dependents], return_inverse=True)
        groups["spin"] = [(self.masters[:, None], dof_map.number[self.masters, 3:])]
        self._nodes, self.unknowns = ([np.concatenate([own[k] for own in g]) for g in groups.values()] for k in (0, 1))

    def zeros(self) -> Matrix:
        blocks = [np.zeros((*unknowns.shape, unknowns.shape[1])) for unknowns in self.unknowns]
        return Matrix(self.dof_map.count, self.unknowns, blocks)

    def add(self, matrix: Matrix, index: int, K: Array) -> None:
        """Add the matrices of the term with this `index`."""
        group, rows = self._rows[index]
        matrix.blocks[group][rows, : K.shape[1], : K.shape[1]] += K

    def on_masters(self, index: int, K: Array, offsets: Array) -> Array:
        """A term's matrices with dependent nodes moved by their masters: δu + ψ × `offsets` (nodes, 3)."""
        linked, nodes = self.linked[index], self.terms[index].nodes
        if not len(linked):
            return K
        n = nodes.shape[1]
        if K.shape[1] < 6 * n:
            covered, own, K = _covered(self.terms[index]), K, np.zeros((len(K), 6 * n, 6 * n))
            K[:, covered[:, None], covered] = own
        lever = np.zeros((len(linked), 3 * n, 3 * n))
        np.einsum("eaiaj->eaij", lever.reshape(-1, n, 3, n, 3))[:] = -skew(offsets[nodes[linked]])
        block = K[linked]
        block[:, :, 3 * n :] += block[:, :, : 3 * n] @ lever
        block[:, 3 * n :] += lever.swapaxes(1, 2) @ block[:, : 3 * n]
        K[linked] = block
        return K

    def dissection(self) -> tuple[list[Indices], int]:
        """For each group, its elements' paths in a nested dissection, or -1 for those on one node; and the depth."""
        dof_map, points = self.dof_map, self.dof_map.model.mesh.points
        vertex = components(len(points), *(dof_map.equal // 6))[dof_map.master]
        cost = np.zeros(len(points))
        cost[vertex] = (dof_map.number >= 0).mean(axis=1)
        joining = [number for number, nodes in enumerate(self._nodes) if nodes.shape[1] > 1]
        nodes, sizes = [self._nodes[number] for number in joining], [self.unknowns[n].shape for n in joining]
        widths = np.concatenate([np.full(len(own), own.shape[1]) for own in nodes])
        centres = np.concatenate([points[own].mean(axis=1) for own in nodes])
        # Meshers number their nodes patch by patch and row by row, so that order has good cuts too.
        numbers = np.concatenate([own[:, -1] for own in nodes])
        path, depth = dissect(
            np.repeat(np.arange(len(widths)), widths),
            vertex[np.concatenate([own.ravel() for own in nodes])],
            np.vstack([DIRECTIONS @ centres.T, numbers]),
            np.concatenate([np.full(count, min(size / QUAD_UNKNOWNS, 1.0) ** 2) for count, size in sizes]),
            cost,
        )
        found = dict(zip(joining, np.split(path, np.cumsum([len(own) for own in nodes])[:-1]), strict=True))
        return [found.get(number, np.full(len(own), -1)) for number, own in enumerate(self._nodes)], depth


def _covered(term: Term) -> Indices:
    """Which of an element's 6 n degrees of freedom, displacements before rotations, the term's stiffness has."""
    dof_map = np.broadcast_to(np.arange(6).reshape(2, 1, 3), (2, term.nodes.shape[1], 3))
    return np.flatnonzero(np.isin(dof_map, term.dofs))
