"""Supports, ties and mirror planes: which of the six degrees of freedom of each node are unknowns."""

from itertools import combinations

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.errors import InputError
from platefem.fem.model.links import links_of
from platefem.fem.model.model import DOFS, SYMMETRY, Model, Tie
from platefem.fem.model.rotations import CYCLES
from platefem.mesh.geometry import cross, place
from platefem.mesh.locate import nearest
from platefem.mesh.topology import components

Parity = tuple[str, ...]  # the mirror planes about which a motion is antisymmetric


def tied_nodes(model: Model, tie: Tie) -> tuple[Indices, Indices]:
    """The nodes that follow, and the node that each follows."""
    masters = model.mesh.nodes(tie.to)
    dependents = np.setdiff1d(model.mesh.nodes(tie.group), masters)
    return dependents, masters[nearest(model.mesh.points[masters], model.mesh.points[dependents])]


def columns(dofs: tuple[str, ...]) -> Indices:
    return np.array([DOFS.index(dof) for dof in dofs], np.intp)


class DofMap:
    """The numbering of the unknowns.

    master: (nodes,) the node that each moves rigidly with, itself unless it is one of the `dependents` on an `offset`.
    number: (nodes, 6) the unknown of each freedom of a node's master, or -1 if it is supported.
    Freedoms on mirror planes keep their unknowns, and `held` masks them: every parity then shares one sparsity pattern.
    `links` are the supports and ties that the numbering does not hold.
    """

    def __init__(self, model: Model) -> None:
        mesh = model.mesh
        count = len(mesh.points)
        self.model = model
        self.master = self._masters()
        self.dependents = np.flatnonzero(self.master != np.arange(count))
        self.offset = mesh.points - mesh.points[self.master]
        self.is_offset = np.abs(self.offset).max(axis=1) > 0

        dof_numbers = 6 * self.master[:, None] + np.arange(6)
        supported, equated = np.zeros((count, 6), bool), np.zeros((count, 6), bool)
        for support in model.supports:
            supported[np.ix_(mesh.nodes(support.group), columns(support.dofs))] |= support.eliminated
        pairs = [np.empty((2, 0), np.intp)]
        for tie in model.ties:
            if tie.dofs is not None and not tie.interpolated:
                nodes = np.array(tied_nodes(model, tie))
                pairs.append(dof_numbers[nodes][..., columns(tie.dofs)].reshape(2, -1))
                equated[np.ix_(nodes.ravel(), columns(tie.dofs))] = True
        self.equal = np.concatenate(pairs, axis=1)
        label = components(6 * count, *self.equal)[dof_numbers]

        used = np.concatenate([mesh.faces[mesh.faces >= 0], *(mesh.curves[b.group].ravel() for b in model.beams)])
        free = np.zeros(label.max() + 1, bool)
        free[label[used]] = True
        free[label[supported]] = False
        self.number = np.where(free, np.cumsum(free) - 1, -1)[label]
        self.count = int(free.sum())
        self._check_offsets(supported | equated)
        self.links = list(links_of(model))

    def _masters(self) -> Indices:
        count = len(self.model.mesh.points)
        pairs = [np.array(tied_nodes(self.model, tie)) for tie in self.model.ties if not (tie.dofs or tie.interpolated)]
        dependents, masters = np.concatenate([np.empty((2, 0), np.intp), *pairs], axis=1)
        body = components(count, dependents, masters)
        # Each rigid body is led by a node that follows none, if it has one.
        order = np.argsort(np.isin(np.arange(count), dependents), kind="stable")
        return order[np.unique(body[order], return_index=True)[1]][body]

    def _check_offsets(self, constrained: Mask) -> None:
        """A dependent node's support goes to its master, which is the same only if the offset gives it no lever."""
        turning = self.number[:, 3:] >= 0
        long = np.abs(self.offset) > 1e-9 * self.model.mesh.extent
        for i, j, k in CYCLES:
            levered = constrained[:, i] & ((long[:, k] & turning[:, j]) | (long[:, j] & turning[:, k]))
            if levered.any():
                raise InputError(
                    f"The node at {place(self.model.mesh.points[levered][0])} follows a rigid tie and is also held in "
                    f"{DOFS[i]}. Put the support on the group that the tie leads to."
                )

    @property
    def parities(self) -> list[Parity]:
        """The symmetric parity, then every other."""
        mirrors = self.model.mirrors
        return [chosen for size in range(len(mirrors) + 1) for chosen in combinations(mirrors, size)]

    def held(self, parity: Parity) -> Mask:
        """(unknowns,) those that the mirror planes hold."""
        held = np.zeros(self.count + 1, bool)
        for axis in self.model.mirrors:
            dofs = tuple(dof for dof in DOFS if (dof in SYMMETRY[axis]) != (axis in parity))
            held[self.number[np.ix_(self.model.on_mirror(axis), columns(dofs))]] = True
        return held[:-1]

    def gathered(self, force: Array, offset: Array) -> Array:
        """Nodal forces (nodes, 6) as forces on the unknowns; `offset` (dependents, 3) is as the offsets now stand."""
        if len(offset):
            force = force.copy()
            force[self.dependents, 3:] += cross(offset, force[self.dependents, :3])
        return np.bincount(self.number.ravel() + 1, force.ravel(), self.count + 1)[1:].astype(float, copy=False)

    def spread(self, values: Array, offset: Array) -> Array:
        """A small change of the unknowns as a change of every node (nodes, 6)."""
        change = np.append(values, 0.0)[self.number]
        change[self.dependents, :3] += cross(change[self.dependents, 3:], offset)
        return change
