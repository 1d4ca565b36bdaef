"""The stress in the notch at a lap weld's root, from a solid of revolution with that notch in it."""

import numpy as np
import pytest
from examples import solved
from scipy import sparse
from skfem import Basis, BilinearForm, ElementTriP2, ElementVector, LinearForm, MeshTri, solve

from platefem.checks.welds import NOTCH_RADIUS, notch_factor
from platefem.designs.absorber.mesh import Meridian
from platefem.mesh.generate.planar import mesh_region, polyline

E, NU, PRESSURE = 200e9, 0.28, 1e5
HOLE, WELD, RIM = 0.0065, 0.01, 0.06 / np.sqrt(np.pi)
SLIT = 1e-5


def section(top, base):
    """The outline of both sheets, joined by a weld 1.5 sheets wide whose outer root is a keyhole."""
    meridian = Meridian(HOLE, WELD, 0.011, 0.002, 0.012, 0.002)
    r, z = meridian.meridian(np.linspace(WELD + 3 * NOTCH_RADIUS, 0.04, 200))
    middle = np.append((r + 1j * (z + top / 2))[r < RIM - 2e-4], RIM + 1j * (0.002 + top / 2))
    normal = 1j * np.gradient(middle) / np.abs(np.gradient(middle))
    upper, under = middle + normal * top / 2, middle - normal * (top - SLIT) / 2
    centre, back = WELD - NOTCH_RADIUS, WELD - 1.5 * max(top, base)
    keyhole = centre + NOTCH_RADIUS * np.exp(1j * np.linspace(0.1, 2 * np.pi - 0.1, 60))

    def line(start, end):
        return np.linspace(start, end, int(abs(end - start) / 1.5e-4) + 2)[:-1]

    corners = [RIM - 0.5j * SLIT, RIM - 1j * base, HOLE - 1j * base, HOLE - 0.5j * SLIT, back - 0.5j * SLIT]
    corners += [back + 0.5j * SLIT, HOLE + 0.5j * SLIT, HOLE + 1j * top, upper[0]]
    loop = [keyhole[:-1], line(keyhole[-1], corners[0]), *map(line, corners, corners[1:]), upper[:-1]]
    loop = np.concatenate([*loop, line(upper[-1], under[-1]), under[::-1], keyhole[:1]])
    mesh = mesh_region("s", [polyline(loop.real, loop.imag)], 2e-4, 0.3)
    quads = mesh.faces[mesh.faces[:, -1] >= 0]
    used, triangles = np.unique(np.vstack([mesh.faces[:, :3], quads[:, [0, 2, 3]]]), return_inverse=True)
    return MeshTri(mesh.points[used, :2].T.copy(), triangles.reshape(-1, 3).T.copy()), centre


def strain(u, r):
    return np.array([u.grad[0, 0], u.grad[1, 1], u[0] / r, u.grad[0, 1] + u.grad[1, 0]])


def stress(e):
    shear = E / (2 + 2 * NU)
    normal = 2 * shear * (e[:3] + NU / (1 - 2 * NU) * e[:3].sum(axis=0))
    return np.array([*normal, shear * e[3]])


@pytest.mark.slow
@pytest.mark.parametrize(("top", "base"), [(0.4e-3, 0.4e-3), (0.7e-3, 0.9e-3), (1.5e-3, 1.5e-3), (0.5e-3, 1.5e-3)])
def test_structural_stress_times_the_notch_factor_covers_the_notch(top, base, record_figure):
    mesh, centre = section(top, base)
    basis = Basis(mesh, ElementVector(ElementTriP2()))
    K = BilinearForm(lambda u, v, w: (stress(strain(u, w.x[0])) * strain(v, w.x[0])).sum(axis=0) * w.x[0]).assemble(
        basis
    )
    facets = mesh.boundary_facets()
    x, z = mesh.p[:, mesh.facets[:, facets]].mean(axis=1)
    up = basis.boundary(facets).normals[1].mean(axis=1)
    wet = (x > centre - 1.01 * NOTCH_RADIUS) & (x < RIM - 1e-9) & (np.where(z > 0, -up, up) > -1e-9)
    wet |= np.hypot(x - centre, z) < 1.01 * NOTCH_RADIUS
    f = LinearForm(lambda v, w: -PRESSURE * (w.n * v).sum(axis=0) * w.x[0]).assemble(basis.boundary(facets[wet]))
    # The rim stays plane and draws in as one, and one point is held along the axis.
    rim = basis.get_dofs(lambda at: at[0] > RIM - 1e-9).all("u^1")
    number = np.arange(basis.N)
    number[rim] = rim[0]
    kept = np.setdiff1d(number, [1])
    T = sparse.csr_matrix((np.ones(basis.N), (np.arange(basis.N), number)), (basis.N, basis.N))[:, kept]
    u = T @ solve(T.T @ K @ T, T.T @ f)
    notch = basis.boundary(lambda at: np.hypot(at[0] - centre, at[1]) < 1.01 * NOTCH_RADIUS)
    s = stress(strain(notch.interpolate(u), notch.global_coordinates()[0])).mean(axis=-1)
    solid = ((s[0] + s[1]) / 2 + np.hypot((s[0] - s[1]) / 2, s[3])).max()

    sheets = {"design__top__thickness": top, "design__base__thickness": base, "design__extent": "ring"}
    checks = solved("absorber", cycles=[], analysis={"large_deflection": False}, **sheets).safety.checks
    thickness = {"top": top, "base": base}
    ours = max(x.demand * notch_factor(thickness[x.part]) for x in checks if x.limit == "weld fatigue")
    record_figure(f"lap weld's notch, {1e3 * top:g} on {1e3 * base:g} mm", ours, solid)
    assert 0.97 * solid < ours < 1.4 * solid
