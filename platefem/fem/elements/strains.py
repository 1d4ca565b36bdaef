"""The shell's strains on the reference element, tied against locking.

With positions x and directors d stacked as Q (2n, 3), each covariant strain is a quadratic form,
e = ½ A : (Q Qᵀ - Q₀ Q₀ᵀ), whose matrix A is the same for every element. The eight strains are

    ε₁₁, ε₂₂, 2ε₁₂ from ½ x,α · x,β      κ₁₁, κ₂₂, 2κ₁₂ from x,α · d,β      γ₁, γ₂ from x,α · d
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from platefem.arrays import Array
from platefem.mesh.shapes import LINE, QUAD, Shape

MEMBRANE, BENDING, SHEAR = slice(0, 3), slice(3, 6), slice(6, 8)

Space = Callable[[Array], np.ndarray]  # points (p, 2) -> (p, components, functions)


_CONSTANT = [(0, 0)]
_LINEAR = [(0, 0), (1, 0), (0, 1)]
_ALONG_R = [(0, 0), (1, 0), (0, 1), (1, 1), (0, 2), (1, 2)]  # linear in r, quadratic in s
_ALONG_S = [(j, i) for i, j in _ALONG_R]


@cache
def strain_forms(shape: Shape) -> Array:
    """A (q, 8, 2n, 2n) at the quadrature points, with shear tied as in the MITC elements."""
    if shape is QUAD:
        space, interior = _monomials(_ALONG_R, _ALONG_S), _monomials(_ALONG_R[:2], _ALONG_S[:2])
    else:
        space, interior = _rotated_raviart_thomas, _monomials(_CONSTANT, _CONSTANT)
    points = shape.quadrature[0]
    forms = _forms(shape, points)
    coefficients = _tied(shape, space, interior, lambda at: _forms(shape, at)[:, SHEAR].reshape(len(at), 2, -1))
    forms[:, SHEAR] = (space(points) @ coefficients).reshape(forms[:, SHEAR].shape)
    return forms


def membrane_projection(shape: Shape, to_local: Array, area: Array) -> Array:
    """(elements, 3q, 3q) the map from the covariant membrane strains at the quadrature points to the assumed ones.

    The assumed space is that of MITC9 or MITC6. Its three constant strains, and the constant stresses that test it,
    are taken in the element's Cartesian frame, so that a distorted element passes the patch test.
    to_local: (elements, q, 3, 3) covariant to Cartesian strain; area: (elements, q).
    """
    constant = np.linalg.inv(to_local) / area.sum(axis=1)[:, None, None, None]
    means = to_local.swapaxes(-1, -2) * area[..., None, None]
    S, W = (
        np.concatenate([own, np.broadcast_to(rest, (len(area), *rest.shape))], axis=-1).reshape(
            len(area), 3 * len(rest), -1
        )
        for own, rest in zip((constant, means), _varying_membrane(shape), strict=True)
    )
    return S @ np.linalg.solve(W.swapaxes(1, 2) @ S, W.swapaxes(1, 2))


@cache
def _varying_membrane(shape: Shape) -> tuple[Array, Array]:
    """(q, 3, m) the assumed membrane strains that are not constant, and tests for them that ignore a constant."""
    points, weights = shape.quadrature
    if shape is QUAD:
        strains = _monomials(_ALONG_R[1:], _ALONG_S[1:], _ALONG_R[1:4])(points - shape.centre)
        return strains, weights[:, None, None] * (strains - np.tensordot(weights, strains, 1))
    # A triangle's strain is quadratic, so its six quadrature points give it on the edges too.
    through = np.linalg.inv(shape.at_quadrature[0])
    space = _monomials(*[_LINEAR] * 3)
    tying = _tied(
        shape,
        space,
        _monomials(*[_CONSTANT] * 3),
        lambda at: np.kron((shape.basis(at)[0] @ through)[:, None], np.eye(3)),
    )
    varying = np.arange(9) % 3 > 0
    return space(points - shape.centre)[..., varying], tying[varying].T.reshape(len(points), 3, -1)


def _forms(shape: Shape, points: Array) -> Array:
    N, dN = shape.basis(points)
    x1, x2 = (np.pad(dN[:, axis], ((0, 0), (0, shape.size))) for axis in (0, 1))
    d, d1, d2 = (np.pad(values, ((0, 0), (shape.size, 0))) for values in (N, dN[:, 0], dN[:, 1]))

    def form(a: Array, b: Array) -> Array:
        return a[:, :, None] * b[:, None] + b[:, :, None] * a[:, None]

    membrane = [form(x1, x1) / 2, form(x2, x2) / 2, form(x1, x2)]
    bending = [form(x1, d1), form(x2, d2), form(x1, d2) + form(x2, d1)]
    return np.stack([*membrane, *bending, form(x1, d), form(x2, d)], axis=1)


def _monomials(*powers: list[tuple[int, int]]) -> Space:
    """The space with these powers of (r, s) in each component."""
    terms = [(component, i, j) for component, pairs in enumerate(powers) for i, j in pairs]

    def space(points: Array) -> Array:
        values = np.zeros((len(points), len(powers), len(terms)))
        for column, (component, i, j) in enumerate(terms):
            values[:, component, column] = points[:, 0] ** i * points[:, 1] ** j
        return values

    return space


def _rotated_raviart_thomas(points: Array) -> Array:
    swirl = np.column_stack([points[:, 1], -points[:, 0]])
    return np.concatenate([_monomials(_LINEAR, _LINEAR)(points), swirl[:, :, None] * points[:, None]], axis=-1)


def _tied(shape: Shape, space: Space, interior: Space, strain: Space) -> Array:
    """Coefficients in `space` that match the strain's tangential part at two Gauss points an edge, and its moments."""
    start, end = (shape.nodes[shape.edges[:, k]] for k in (0, 1))
    on_edges = np.concatenate([start + along * (end - start) for along in LINE.quadrature[0][:, 0]])
    r, s = np.tile(end - start, (2, 1)).T
    points, weights = shape.quadrature
    tests = interior(points)
    tangential = np.column_stack([r, s] if tests.shape[1] == 2 else [r * r, s * s, r * s])

    def conditions(field: Space) -> Array:
        moments = np.einsum("q,qcj,qck->jk", weights, tests, field(points))
        return np.concatenate([np.einsum("pc,pck->pk", tangential, field(on_edges)), moments])

    return np.asarray(np.linalg.solve(conditions(space), conditions(strain)), dtype=float)
