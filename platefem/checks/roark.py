"""A thin rectangular plate under uniform pressure: the coefficients of Roark's table, for any shape and any ν."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial import Legendre
from numpy.polynomial.legendre import leggauss

from platefem.errors import InputError
from platefem.ranges import require_positive

Edges = Literal["simply-supported", "clamped"]


class Coefficients(NamedTuple):
    """With b the short side: stress β p b²/t², deflection α p b⁴/(E t³), reaction γ p b at the middle of a long side.

    `beta` is the largest stress: at the centre if simply supported, at the middle of a long side if clamped.
    """

    alpha: float
    beta: float
    beta_centre: float
    gamma: float


def plate_coefficients(ratio: float, nu: float = 0.3, edges: Edges = "simply-supported") -> Coefficients:
    """The coefficients of a plate whose sides are in this ratio, either way round."""
    if not ratio > 0 or edges not in ("simply-supported", "clamped"):
        raise InputError(f'A plate needs a positive ratio and "simply-supported" or "clamped", not {ratio}, "{edges}".')
    ratio = max(ratio, 1 / ratio)
    return _clamped(min(ratio, 8.0), nu) if edges == "clamped" else _supported(min(ratio, 20.0), nu)


def plate_stress(
    pressure: float, width: float, length: float, thickness: float, nu: float = 0.3, edges: Edges = "simply-supported"
) -> float:
    """The largest bending stress, β p b²/t², in Pa."""
    require_positive(width=width, length=length, thickness=thickness)
    return plate_coefficients(length / width, nu, edges).beta * abs(pressure) * (min(width, length) / thickness) ** 2


def plate_deflection(
    pressure: float,
    width: float,
    length: float,
    thickness: float,
    modulus: float,
    nu: float = 0.3,
    edges: Edges = "simply-supported",
) -> float:
    """The deflection of the centre, α p b⁴/(E t³), in m, in the direction of the pressure."""
    require_positive(width=width, length=length, thickness=thickness, modulus=modulus)
    return (
        plate_coefficients(length / width, nu, edges).alpha
        * pressure
        * min(width, length) ** 4
        / (modulus * thickness**3)
    )


def yield_pressure(
    strength: float, width: float, length: float, thickness: float, nu: float = 0.3, edges: Edges = "simply-supported"
) -> float:
    """The pressure at which the largest bending stress reaches `strength`, in Pa."""
    require_positive(strength=strength)
    return strength / plate_stress(1.0, width, length, thickness, nu, edges)


def line_load(
    pressure: float, width: float, length: float, nu: float = 0.3, edges: Edges = "simply-supported"
) -> float:
    """The reaction at the middle of a long side, γ p b, in N/m."""
    require_positive(width=width, length=length)
    return plate_coefficients(length / width, nu, edges).gamma * pressure * min(width, length)


def _supported(ratio: float, nu: float) -> Coefficients:
    """Lévy's series, with b = p = D = 1: w = strip + Σ 4/k⁵ (A cosh ky + B ky sinh ky) sin kx, k = mπ, m odd."""
    m = np.arange(1, 22, 2)
    k, centre = m * np.pi, (-1.0) ** (m // 2)
    half = k * ratio / 2
    a, b = -(half * np.tanh(half) + 2) / (2 * np.cosh(half)), 1 / (2 * np.cosh(half))
    deflection = 5 / 384 + np.sum(4 / k**5 * a * centre)
    moment = 1 / 8 + np.sum(4 / k**3 * (a - nu * (a + 2 * b)) * centre)
    reaction = 1 / 2 + np.sum(4 / k**2 * (a - (2 - nu) * (a + 2 * b)))
    return Coefficients(float(12 * (1 - nu**2) * deflection), float(6 * moment), float(6 * moment), float(reaction))


@lru_cache(maxsize=64)
def _clamped(ratio: float, nu: float, terms: int = 24) -> Coefficients:
    """Galerkin's method for ∇⁴w = 1 on (1 − ξ²)² times even Legendre polynomials, in both directions."""
    edge = Legendre.fromroots([-1, -1, 1, 1])
    basis = [edge * Legendre.basis(2 * n) for n in range(terms)]
    points, weights = leggauss(2 * terms + 4)
    values = [np.array([f.deriv(order)(points) for f in basis]) for order in range(3)]
    mass, slope, bend = ((v * weights) @ v.T for v in values)
    sx, sy = 2.0, 2.0 / ratio  # d/dx and d/dy over d/dξ
    stiffness = sx**4 * np.kron(bend, mass) + 2 * (sx * sy) ** 2 * np.kron(slope, slope) + sy**4 * np.kron(mass, bend)
    load = values[0] @ weights
    c = np.linalg.solve(stiffness, np.kron(load, load)).reshape(terms, terms)

    def w(xi: float, dx: int = 0, dy: int = 0) -> float:
        across, along = [f.deriv(dx)(xi) for f in basis], [f.deriv(dy)(0.0) for f in basis]
        return float(sx**dx * sy**dy * (np.array(across) @ c @ np.array(along)))

    return Coefficients(12 * (1 - nu**2) * w(0), 6 * w(1, 2), -6 * (w(0, 2) + nu * w(0, 0, 2)), w(1, 3))
