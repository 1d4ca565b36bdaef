"""Glass against its design strength, on its faces and along its edges."""

import numpy as np

from platefem.arrays import Array
from platefem.checks.codes import EN, CodeStrength
from platefem.checks.glass import design_strength, duration_factor, edge_factor
from platefem.fem.elements.stress import largest_principal
from platefem.fem.solver.solution import Solution
from platefem.inputs import mpa
from platefem.materials import Material
from platefem.mesh.geometry import tangents, unit
from platefem.mesh.shapes import LINE
from platefem.mesh.topology import sides
from platefem.postprocess.members import Member
from platefem.postprocess.service import GlassLoad, Service
from platefem.postprocess.usage import Usage
from platefem.results.safety import GLASS_STRENGTH


def glass_usage(member: Member, service: Service) -> Usage:
    """The principal tension on the faces, and the tension along each edge, under every load and its longer parts."""
    along_edge = _edge_directions(member, service.glass_loads[0].solution)
    values, capacities, states, sources = [], [], [], []
    for load in service.glass_loads:
        stress = member.stress(load.solution)
        tensions = largest_principal(stress).max(axis=1), np.einsum("pfi,pi->pf", stress, along_edge).max(axis=1)
        for edge, tension in zip((False, True), tensions, strict=True):
            glass = member.material
            capacities.append(
                load.code.of(glass, edge) if load.code else design_strength(glass, load.duration, edge=edge)
            )
            values.append(np.maximum(tension, 0.0) / capacities[-1])
            states.append((load.state,))
            demand = "Tension along the edge" if edge else "Principal tension"
            sources.append(demand + _source(member, load, edge))
    return Usage(GLASS_STRENGTH, np.array(values), np.array(capacities)[:, None], states, sources)


def _source(member: Member, load: GlassLoad, edge: bool) -> str:
    """What follows the name of the demand: where and when it acts, and what it is held against."""
    model, words = load.solution.model, ""
    if member.samples and (ply := model.sections[member.number].ply):
        moduli = (load.solution.loads.exposure.modulus(x) for x in model.shear_layers if x.part == member.part)
        words = f" in ply {ply} (interlayer {' and '.join(dict.fromkeys(map(mpa, moduli)))})"
    words += f" under {load.loads} alone" if load.loads else ""
    lasting = load.duration if isinstance(load.duration, str) else f"{load.duration:g} s"
    code, kmod = (load.code.code, load.code.kmod) if load.code else (EN, duration_factor(load.duration))
    words += f"; design strength of {code} for {member.material.glass} glass, kmod {kmod:.2f} ({lasting})"
    return words + (_edge_words(member.material, load.code) if edge else "") + "."


def _edge_words(glass: Material, code: CodeStrength | None) -> str:
    """The factor on the strength of an edge, if there is one, and what sets it."""
    if code and code.code != EN:
        return f", edge factor {code.factors['k_edge']:g} (k_edge)" if glass.glass == "annealed" else ""
    return f", edge factor {edge_factor(glass):g} ({'patterned' if glass.patterned else glass.edge_finish or 'cut'})"


def _edge_directions(member: Member, solution: Solution) -> Array:
    """(points, 3) the weights of σxx, σyy and σxy in the stress along the edge; zero away from edges."""
    weights = np.zeros((len(member.at), 3))
    if not member.samples:
        weights[:, 0] = 1.0  # a bar is all edge
        return weights
    model, stress_points = solution.model, solution.stresses.stress_points
    edges = sides(model.mesh)
    cuts = np.concatenate(model.symmetry_planes)
    own = (edges.sharing == 1) & (model.face_section[edges.face] == member.number) & ~np.isin(edges.nodes[:, 2], cuts)
    if not own.any():
        return weights
    at = stress_points.of_faces[edges.face[own, None], edges.local[own]].ravel()
    along = unit(tangents(LINE.at_nodes[1], model.mesh.points[edges.nodes[own]])).reshape(-1, 3)
    c, s = np.einsum("pki,pi->kp", stress_points.axes[at], along)
    weights[np.searchsorted(np.flatnonzero(stress_points.section == member.number), at)] = np.column_stack(
        [c * c, s * s, 2 * c * s]
    )
    return weights
