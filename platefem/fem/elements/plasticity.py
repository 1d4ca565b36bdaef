"""Von Mises plasticity in plane stress, with isotropic hardening. Arrays end in (xx, yy, xy); shear strain is 2εxy."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.stress import von_mises

FLOW = np.array([[1.0, -0.5, 0.0], [-0.5, 1.0, 0.0], [0.0, 0.0, 3.0]])  # σᵀ FLOW σ is the von Mises stress squared


def plane_stress(mean: Array | float, shear: Array | float) -> Array:
    """(..., 3, 3) the isotropic matrix with these moduli for the mean stress, E / (1 - ν), and for shear, G."""
    along = np.array([[0.5, 0.5, 0.0], [0.5, 0.5, 0.0], [0.0, 0.0, 0.0]])
    across = np.array([[1.0, -1.0, 0.0], [-1.0, 1.0, 0.0], [0.0, 0.0, 1.0]])
    return np.multiply.outer(mean, along) + np.multiply.outer(shear, across)


@dataclass(frozen=True, eq=False)
class Hardening:
    """Flow stress against equivalent plastic strain: straight between the points, level past the last."""

    strain: Array
    stress: Array

    def at(self, strain: Array) -> Array:
        return np.interp(strain, self.strain, self.stress)

    def slope(self, strain: Array) -> Array:
        slopes = np.append(np.diff(self.stress) / np.diff(self.strain), 0.0)
        return slopes[np.searchsorted(self.strain, strain, side="right") - 1]


def radial_return(
    trial: Array, hardened: Array, E: float, nu: float, curve: Hardening
) -> tuple[Array, Array, Array, Array]:
    """Bring trial stresses (p, 3) outside the yield surface back to it by backward Euler, Δεp = γ FLOW σ.

    `hardened` (p,) is the equivalent plastic strain so far. Returns the stress, the step of plastic strain, the new
    equivalent plastic strain and the consistent tangent (p, 3, 3).
    """
    K, G = E / (1 - nu), E / (2 * (1 + nu))
    mean = (trial[:, :1] + trial[:, 1:2]) / 2 * np.array([1.0, 1.0, 0.0])
    mean_squared, rest_squared = mean[:, 0] ** 2, von_mises(trial - mean) ** 2
    gamma, low = np.zeros(len(trial)), np.zeros(len(trial))
    high = (von_mises(trial) / curve.stress.min() - 1) / min(K / 2, 3 * G) * 1.001
    for _ in range(60):
        a, b = 1 / (1 + K / 2 * gamma), 1 / (1 + 3 * G * gamma)
        mises = np.sqrt(mean_squared * a**2 + rest_squared * b**2)
        strain = hardened + gamma * mises
        flow, H = curve.at(strain), curve.slope(strain)
        miss = flow / mises - 1  # nearly straight in γ, unlike the yield function itself
        if np.abs(miss).max() < 1e-12:
            break
        low, high = np.where(miss < 0, gamma, low), np.where(miss > 0, gamma, high)
        fall = (mean_squared * a**3 * K / 2 + rest_squared * b**3 * 3 * G) / mises
        guess = gamma - miss * mises / (H * (mises - gamma * fall) + flow * fall / mises)
        gamma = np.where((guess >= low) & (guess <= high), guess, (low + high) / 2)
    stress = a[:, None] * mean + b[:, None] * (trial - mean)
    normal = stress @ FLOW / mises[:, None]
    softened = plane_stress(K * a, G * b)
    direction = np.einsum("pij,pj->pi", softened, normal)
    H = np.maximum(H, 1e-7 * E)  # keeps the tangent of a perfectly plastic sheet invertible
    weight = (1 - H * gamma) / ((1 - H * gamma) * np.einsum("pi,pi->p", normal, direction) + H)
    tangent = softened - weight[:, None, None] * direction[:, :, None] * direction[:, None, :]
    return stress, (gamma * mises)[:, None] * normal, strain, tangent
