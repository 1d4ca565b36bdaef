"""What numbering cannot hold: supports that are askew, elastic or moved, and ties between unlike meshes.

Each node of these is a link, with a gap g (6,) and the energy ½ gᵀ K g. Where the link is meant to be rigid, K is a
penalty.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from platefem.arrays import Array, Indices
from platefem.errors import InputError
from platefem.fem.model.model import DOFS, LocalAxes, Model, Support, Tie
from platefem.mesh.closest import Feet, feet_on_edges, feet_on_faces
from platefem.mesh.geometry import place
from platefem.mesh.locate import nearest
from platefem.mesh.shapes import LINE
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import components

PENALTY = 1e3  # times E t and E t³: a link gives a thousandth as much as one element, and costs three digits
_PIECES = 64  # of an edge, to integrate over the kinks that the other mesh's edges put into it


@dataclass(frozen=True, eq=False)
class Links:
    """The gap is Σ `weights` × motion over `nodes` (links, n). The first node is held; the rest carry it on an `arm`.

    `held` (6, 6) projects a gap on the directions that count, and `stiffness` (6,) is that of each component.
    """

    nodes: Indices
    weights: Array
    arm: Array
    held: Array
    stiffness: Array
    rigid: bool = True

    @property
    def matrix(self) -> Array:
        return self.stiffness[:, None] * self.held

    @property
    def directions(self) -> Array:
        """(directions, 6) unit vectors that span what is held."""
        return np.concatenate([_span(self.held * np.outer(half, half)) for half in np.repeat(np.eye(2), 3, axis=1)])


def links_of(model: Model) -> Iterator[Links]:
    for support in model.supports:
        if not support.eliminated:
            nodes = model.mesh.nodes(support.group)[:, None]
            nodes, weights = _through_plies(model, nodes) if support.mean_of_plies else (nodes, np.ones(nodes.shape))
            stiffness = _penalty(model) if support.stiffness is None else np.full(6, support.stiffness)
            arm = np.zeros((len(nodes), 3))
            links = Links(nodes, weights, arm, _held(support), stiffness, support.stiffness is None)
            yield from _turned(model, links, support.local_axes)
    for tie in model.ties:
        if tie.interpolated:
            yield from _turned(model, tie_links(model, tie), tie.local_axes)


def _turned(model: Model, links: Links, local_axes: LocalAxes | None) -> list[Links]:
    """Links whose axes turn hold other directions at each node, so each stands by itself."""
    if local_axes is None:
        return [links]
    turns = [np.kron(np.eye(2), axes) for axes in local_axes(model.mesh.points[links.nodes[:, 0]])]
    return [
        replace(
            links, nodes=links.nodes[[n]], weights=links.weights[[n]], arm=links.arm[[n]], held=T.T @ links.held @ T
        )
        for n, T in enumerate(turns)
    ]


def batched(all_links: list[Links]) -> Iterator[Links]:
    """Like links in one batch, in which `held` is (links, 6, 6)."""
    kinds: dict[tuple[int, bool, bytes], list[Links]] = {}
    for links in all_links:
        kinds.setdefault((links.nodes.shape[1], links.rigid, links.stiffness.tobytes()), []).append(links)
    for like in kinds.values():
        arrays = {key: np.concatenate([getattr(x, key) for x in like]) for key in ("nodes", "weights", "arm")}
        held = np.concatenate([np.broadcast_to(x.held, (len(x.nodes), 6, 6)) for x in like])
        yield Links(held=held, stiffness=like[0].stiffness, rigid=like[0].rigid, **arrays)


def _through_plies(model: Model, nodes: Indices) -> tuple[Indices, Array]:
    """(stacks, plies) the nodes of all plies at these nodes, and their shares of the thickness."""
    mesh = model.mesh
    stack = components(len(mesh.points), *np.concatenate([layer.pairs(mesh) for layer in model.shear_layers]).T)
    thickness = np.zeros(len(mesh.points) + 1)
    thickness[mesh.faces] = model.thickness
    stacks = [np.flatnonzero(stack == number) for number in np.unique(stack[nodes])]
    most = max(map(len, stacks))
    weights = np.array([np.pad(thickness[own] + 1e-30, (0, most - len(own))) for own in stacks])
    return np.array([np.resize(own, most) for own in stacks]), weights / weights.sum(axis=1, keepdims=True)


def tie_links(model: Model, tie: Tie) -> Links:
    """Along a curve this is a mortar tie, which passes an even stress on exactly. Elsewhere it holds node by node."""
    mesh = model.mesh
    followers = np.setdiff1d(mesh.nodes(tie.group), mesh.nodes(tie.to))
    W = _interpolation(mesh, tie.to, mesh.points[followers])
    if tie.group in mesh.curves and tie.group not in mesh.surfaces:
        on_curve = np.isin(followers, mesh.curves[tie.group])
        W = sparse.diags_array(1.0 * ~on_curve) @ W + _mortar(mesh, mesh.curves[tie.group], tie.to)[followers]
    nodes, weights = padded_rows(sparse.csr_array(-W))
    arm = (mesh.points[followers] - W @ mesh.points) * (tie.dofs is None)
    nodes, weights = np.column_stack([followers, nodes]), np.column_stack([np.ones(len(nodes)), weights])
    return Links(nodes, weights, arm, np.diag(1.0 * np.isin(DOFS, tie.dofs or DOFS)), _penalty(model))


def padded_rows(W: sparse.csr_array) -> tuple[Indices, Array]:
    """The columns and values (rows, n) that count in each row. A short row repeats its first column, with no value."""
    W.data[np.abs(W.data) < 1e-12] = 0
    W.eliminate_zeros()
    counts = np.diff(W.indptr)
    filled = np.arange(counts.max()) < counts[:, None]
    columns, values = np.repeat(W.indices[W.indptr[:-1], None], counts.max(), axis=1), np.zeros(filled.shape)
    columns[filled], values[filled] = W.indices, W.data
    return columns, values


def feet_on_group(mesh: SurfaceMesh, group: str, queries: Array) -> Feet:
    """The closest point to each query on the faces of a group, or else on its edges."""
    on_faces = group in mesh.surfaces
    nodes = np.unique(mesh.faces[mesh.surfaces[group], :6] if on_faces else mesh.curves[group])
    reach = np.linalg.norm(mesh.points[nodes[nearest(mesh.points[nodes], queries)]] - queries, axis=1)
    reach = 1.5 * reach + 1e-6 * mesh.extent
    if on_faces:
        return feet_on_faces(mesh, mesh.surfaces[group], queries, reach).nearest()
    return feet_on_edges(mesh.points, mesh.curves[group], queries, reach).nearest()


def support_motion(model: Model, moved: Mapping[str, tuple[float, ...]]) -> Array:
    """(nodes, 6) where the supports want each node, from the motions of the `moved` groups in their own axes."""
    count = len(model.mesh.points)
    if not moved:
        return np.zeros((count, 6))
    wishes = []
    normal, wanted = np.zeros((count, 6, 6)), np.zeros((count, 6))
    for support in model.supports:
        if support.stiffness is None:
            nodes, held = model.mesh.nodes(support.group), _held(support)
            motion = held @ _axes(support).T @ np.array(moved.get(support.group, np.zeros(6)))
            normal[nodes] += held
            wanted[nodes] += motion
            wishes.append((nodes, held, motion))
    found, touched = np.zeros((count, 6)), wanted.any(axis=1)
    found[touched] = (np.linalg.pinv(normal[touched], 1e-10) @ wanted[touched, :, None])[..., 0]
    for nodes, held, motion in wishes:
        if (torn := np.abs(found[nodes] @ held - motion).max(axis=1) > 1e-5 * np.abs(wanted).max()).any():
            raise InputError(
                f"displacement: two supports want the node at {place(model.mesh.points[nodes[torn][0]])} in different "
                "places. Move both alike, or leave the node out of one."
            )
    return found


def _interpolation(mesh: SurfaceMesh, group: str, queries: Array) -> sparse.csr_array:
    """(queries, nodes) the shape functions of a group at the points closest to the queries."""
    feet = feet_on_group(mesh, group, queries)
    entries = feet.weights.ravel(), (np.repeat(feet.query, 9), feet.nodes.ravel())
    return sparse.csr_array(entries, (len(queries), len(mesh.points)))


def _mortar(mesh: SurfaceMesh, edges: Indices, group: str) -> sparse.csr_array:
    """(nodes, nodes) the least-squares fit of the group's motion on each of these edges, averaged where they meet."""
    points, weights = LINE.quadrature
    along = ((np.arange(_PIECES)[:, None] + points[:, 0]) / _PIECES).reshape(-1, 1)
    N, dN = LINE.basis(along)
    X = mesh.points[edges]
    weighted = N.T * (np.linalg.norm(dN[:, 0] @ X, axis=-1) * np.tile(weights, _PIECES))[:, None]
    lengths = weighted.sum(axis=-1)
    share = lengths / np.bincount(edges.ravel(), lengths.ravel())[edges]
    fit = share[..., None] * np.linalg.solve(weighted @ N, weighted)
    rows, columns = np.broadcast_arrays(edges[..., None], np.arange(fit[:, 0].size).reshape(len(edges), 1, -1))
    fitting = sparse.csr_array((fit.ravel(), (rows.ravel(), columns.ravel())), (len(mesh.points), fit[:, 0].size))
    return fitting @ _interpolation(mesh, group, (N @ X).reshape(-1, 3))


def _axes(support: Support) -> Array:
    return np.kron(np.eye(2), np.eye(3) if support.axes is None else np.array(support.axes))


def _held(support: Support) -> Array:
    rows = _axes(support)[np.isin(DOFS, support.dofs)]
    return rows.T @ rows


def _span(projector: Array) -> Array:
    strengths, vectors = np.linalg.eigh(projector)
    return vectors.T[strengths > 0.5]


def _penalty(model: Model) -> Array:
    moduli = np.array([section.material.E for section in model.sections])[model.face_section]
    members = [(moduli, model.thickness.max(axis=1))]
    members += [(np.array(beam.material.E), np.sqrt(beam.profile.area)) for beam in model.beams]
    return PENALTY * np.repeat([max(np.max(E * t**power) for E, t in members) for power in (1, 3)], 3)
