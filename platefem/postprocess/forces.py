"""The forces in welds, seals, webs and contacts."""

import numpy as np

from platefem.arrays import Array, Indices
from platefem.fem.elements.linkage import Linkage
from platefem.fem.model.dof_map import tied_nodes
from platefem.fem.model.links import tie_links
from platefem.fem.model.model import Tie
from platefem.fem.solver.solution import Solution
from platefem.mesh.geometry import node_lengths
from platefem.mesh.surface import SurfaceMesh
from platefem.results.record import point
from platefem.results.state import ContactResult, JointResult


def read_joints(solution: Solution) -> dict[str, JointResult]:
    """The springs of each name, and each named tie along a curve."""
    model = solution.model
    joints = {}
    springs = list(zip((spring for spring in model.springs if spring.stiffness > 0), solution.springs, strict=True))
    for name in dict.fromkeys(spring.name for spring, _ in springs if spring.name):
        line_load, force = np.zeros((len(model.mesh.points), 3)), 0.0
        own = [(spring, *solved) for spring, solved in springs if spring.name == name]
        for spring, gap_elements, tension in own:
            line_load[gap_elements.nodes[:, 0]] += np.outer(tension / gap_elements.measure, spring.direction)
            force += tension.sum() * spring.direction[2] * model.copies
        nodes = np.unique(np.concatenate([gap_elements.nodes[:, 0] for _, gap_elements, _ in own]))
        joints[name] = _joint(force, line_load[nodes], model.mesh.points[nodes])
    for tie in model.ties:
        if tie.name and tie.group in model.mesh.curves:
            joints[tie.name] = _weld(solution, tie)
    return joints


def _weld(solution: Solution, tie: Tie) -> JointResult:
    """The force per length is the mean over each edge: the nodal forces of quadratic elements zigzag."""
    model = solution.model
    points, edges = model.mesh.points, model.mesh.curves[tie.group]
    dependents, masters = tied_nodes(model, tie)
    force = np.zeros((len(points), 3))
    force[dependents] = solution.force[dependents, :3]
    if tie.interpolated:
        linkage = Linkage(model, tie_links(model, tie))
        force[dependents] = linkage.reaction(*solution.resume[:2])[:, :3]
    upper, lower = (_height_beside(model.mesh, nodes) for nodes in (dependents, masters))
    force[:, 2] *= -1 if upper > lower else 1
    for axis in "xy":
        # Across a plane of symmetry the force is that plane's, not the weld's.
        force[model.on_symmetry(axis), "xy".index(axis)] = 0.0
    lengths = node_lengths(points, edges)
    shares = lengths / np.bincount(edges.ravel(), lengths.ravel())[edges]
    line_load = np.einsum("ea,eai->ei", shares, force[edges]) / lengths.sum(axis=1, keepdims=True)
    middles = points[edges[:, 2]]
    if tie.gauge:
        weights = np.maximum(tie.gauge - np.linalg.norm(middles[:, None] - middles, axis=-1), 0) * lengths.sum(axis=1)
        line_load = weights @ line_load / weights.sum(axis=1, keepdims=True)
    return _joint(force[:, 2].sum() * model.copies, line_load, middles)


def _height_beside(mesh: SurfaceMesh, nodes: Indices) -> float:
    """The mean z of the sheet at these nodes, which says who lies on whom even where the nodes coincide."""
    faces = mesh.faces[np.isin(mesh.faces, nodes).any(axis=1), :6]
    return float(mesh.points[faces if len(faces) else nodes, 2].mean())


def _joint(force: float, line_load: Array, at: Array) -> JointResult:
    size = np.linalg.norm(line_load, axis=1)
    return JointResult(
        force=force,
        max_line_load=size.max(),
        max_line_load_at=point(at[size.argmax()]),
        max_pull=max(line_load[:, 2].max(), 0.0),
    )


def read_contacts(solution: Solution) -> dict[str, ContactResult]:
    """The contacts that carry a force."""
    copies = solution.model.copies
    contacts = {}
    for gap_elements, tension in solution.contacts:
        if (tension < 0).any():
            pressure = -tension / gap_elements.measure
            contacts[gap_elements.name] = ContactResult(
                force=-tension.sum() * copies,
                area=gap_elements.measure[tension < 0].sum() * copies,
                max_pressure=pressure.max(),
                at=point(gap_elements.at[pressure.argmax()]),
            )
    return contacts
