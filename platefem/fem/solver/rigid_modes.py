"""Rigid motions that nothing holds. They are pinned, and the pins must then carry no load."""

from collections.abc import Sequence

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.errors import InputError
from platefem.fem.elements.gap_elements import GapElements
from platefem.fem.model.dof_map import DofMap
from platefem.fem.model.links import Links
from platefem.fem.model.rotations import composed, rotation_change, skew
from platefem.mesh.geometry import place
from platefem.mesh.topology import components


class RigidModes:
    """`free` (motions, bodies, 6) are the free motions: a shift, and a turn about the middle in radians × extent."""

    def __init__(self, dof_map: DofMap, held: Mask, gap_elements: Sequence[GapElements]) -> None:
        model = dof_map.model
        mesh = model.mesh
        self.dof_map, self.extent = dof_map, mesh.extent
        joined = [mesh.faces, np.column_stack([dof_map.master, np.arange(len(mesh.points))])]
        joined += [mesh.curves[beam.group] for beam in model.beams]
        joined += [layer.pairs(mesh) for layer in model.shear_layers]
        first = np.concatenate([np.broadcast_to(nodes[:, :1], nodes.shape)[nodes >= 0] for nodes in joined])
        self.body = components(len(mesh.points), first, np.concatenate([nodes[nodes >= 0] for nodes in joined]))
        self.middle = mesh.points.mean(axis=0)
        self.reach = (mesh.points - self.middle) / self.extent

        leads = (dof_map.master == np.arange(len(mesh.points)))[:, None]
        rows = [self._rows(np.flatnonzero(np.append(held, True)[dof_map.number] & leads))]
        rows.append(self._rows(dof_map.equal[0]) - self._rows(dof_map.equal[1]))
        for batch in gap_elements:
            closed = batch.clearance <= 0
            moved = self._rows((6 * batch.nodes[closed, :, None] + np.arange(3)).ravel())
            shaped = moved.reshape(*batch.lever[closed].shape, moved.shape[1])
            rows.append(np.einsum("eai,eaim->em", batch.lever[closed], shaped))
        rows += [self._link_rows(links) for links in dof_map.links]
        size = rows[0].shape[1]
        _, strengths, motions = np.linalg.svd(np.linalg.qr(np.concatenate([*rows, np.zeros((size, size))]), mode="r"))
        self.free = motions[strengths < 1e-7].reshape(-1, size // 6, 6)
        self.pins = self._pins()

    def _rows(self, dof_map: Indices) -> Array:
        """How far these degrees of freedom (6 node + dof) go in each of the six motions of each body."""
        node, dof = np.divmod(dof_map, 6)
        motion = np.tile(np.eye(6), (len(node), 1, 1))
        motion[:, :3, 3:] = -skew(self.reach[node])
        rows = np.zeros((len(node), self.body.max() + 1, 6))
        rows[np.arange(len(node)), self.body[node]] = motion[np.arange(len(node)), dof]
        return rows.reshape(len(node), 6 * rows.shape[1])

    def _link_rows(self, links: Links) -> Array:
        """The same for the gaps of links. A tie's nodes all move its first one as a point of their own body."""
        count, n = links.nodes.shape
        at = self.reach[links.nodes] + links.arm[:, None] * (np.arange(n) > 0)[:, None] / self.extent
        motion = np.tile(np.eye(6), (count, n, 1, 1))
        motion[..., :3, 3:] = -skew(at)
        rows = np.zeros((count, self.body.max() + 1, len(links.directions), 6))
        gaps = links.weights[..., None, None] * (links.directions @ motion)
        np.add.at(rows, (np.arange(count)[:, None], self.body[links.nodes]), gaps)
        return rows.swapaxes(1, 2).reshape(-1, 6 * rows.shape[1])

    def _shapes(self) -> Array:
        """(motions, nodes, 6) the free motions at the nodes."""
        shapes = self.free[:, self.body]
        shapes[..., :3] += np.cross(shapes[..., 3:], self.reach)
        shapes[..., 3:] /= self.extent
        return shapes

    def _pins(self) -> Indices:
        """One unknown for each free motion, as far apart as can be."""
        if not len(self.free):
            return np.empty(0, np.intp)
        number = self.dof_map.number
        usable = (number >= 0) & ~self.dof_map.is_offset[:, None]
        shapes = (self._shapes() * np.repeat([1, 1e-3 * self.extent], 3))[:, usable]
        pins = []
        for _ in self.free:
            pins.append(np.argmax((shapes**2).sum(axis=0)))
            taken = shapes[:, pins[-1]] / np.linalg.norm(shapes[:, pins[-1]])
            shapes -= np.outer(taken, taken @ shapes)
        return number[usable][np.array(pins, np.intp)]

    def check_balance(self, force: Array, tolerance: float) -> None:
        """Refuse nodal forces (nodes, 6) that push a free motion by more than `tolerance` newtons."""
        push = -np.tensordot(self._shapes(), force, 2)
        if np.linalg.norm(push) <= tolerance:
            return
        motion = np.tensordot(push, self.free, 1)
        body = int(np.argmax(np.linalg.norm(motion, axis=1)))
        model = self.dof_map.model
        parts = np.array([section.part for section in model.sections])[model.face_section]
        names = ", ".join(dict.fromkeys(parts[self.body[model.mesh.faces[:, 0]] == body])) or "a beam"
        raise InputError(
            f"The structure is a mechanism: {names} is free to {self._describe(body, motion[body], push)}, "
            "and the load drives it. Add a support or a tie that stops this motion."
        )

    def _describe(self, body: int, motion: Array, push: Array) -> str:
        own = self.free[:, body]
        # A free shift is the plainer description, where the load drives one.
        _, strengths, mixes = np.linalg.svd(own[:, 3:].T)
        shifts = mixes[(strengths > 1e-7).sum() :]
        shift = shifts @ push @ shifts @ own[:, :3]
        if np.linalg.norm(shift) > 1e-3 * np.linalg.norm(motion):
            return f"move along {_direction(shift)}"
        through = self.middle + self.extent * np.cross(motion[3:], motion[:3]) / (motion[3:] @ motion[3:])
        return f"rotate about {_direction(motion[3:])} through {place(through)}"

    def removed(self, motion: Array, large: bool, areas: Array) -> Array:
        """`motion` (nodes, 6) less its mean free motion by `areas` (nodes,), so that it is the same for any pins."""
        if not len(self.free):
            return motion
        shapes = self._shapes()
        weights = np.sqrt(areas + 1e-9 * areas.max())[:, None]
        fit = np.linalg.pinv((shapes[..., :3] * weights).reshape(len(shapes), -1), rcond=1e-9)
        for _ in range(4 if large else 1):
            amounts = -(motion[:, :3] * weights).ravel() @ fit
            if not large:
                return motion + np.tensordot(amounts, shapes, 1)
            shift, rotation = np.hsplit(np.tensordot(amounts, self.free, 1)[self.body], 2)
            rotation = rotation / self.extent
            swing = np.einsum("nij,nj->ni", rotation_change(rotation), self.extent * self.reach + motion[:, :3])
            motion = np.hstack([motion[:, :3] + shift + swing, composed(rotation, motion[:, 3:])])
        return motion


def _direction(vector: Array) -> str:
    unit = vector / np.linalg.norm(vector)
    if np.abs(unit).max() > 0.9999:
        return "xyz"[np.abs(unit).argmax()]
    return "({:.2f}, {:.2f}, {:.2f})".format(*np.round(unit, 2) + 0.0)
