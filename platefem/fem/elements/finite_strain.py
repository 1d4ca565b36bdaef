"""Finite strain of a metal sheet, by the logarithmic strain space of Miehe, Apel and Lambrecht.

The section works on the logarithmic strain e = ½ ln C of the mid-surface, with C = I + 2ε, and on its slope through
the unloaded thickness, k = λ₃ sym(C⁻¹ κ). Flow keeps the volume, so the sheet thins to λ₃ = 1 / √det C, and the
stress that does work on e is the true stress. Arrays end in the eight local strains.
"""

from functools import cached_property

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.strains import BENDING, MEMBRANE

STEP = 1e-7  # of strain, for the second derivative, which only the tangent needs
NEARLY_EVEN = 1e-8  # of the squared difference of the stretches: below it a series takes the place of 0 / 0
IN_PLANE = np.eye(8)[MEMBRANE]


class LogarithmicStrain:
    """The map from a shell's Green `strain` (..., 8) to the section's, `value`, with its derivatives."""

    def __init__(self, strain: Array) -> None:
        self.strain, self.value = strain, logarithmic(strain)

    @cached_property
    def jacobian(self) -> Array:
        return _jacobian(self.strain)

    def pulled_back(self, resultants: Array) -> Array:
        """The forces and moments that do work on the Green strain."""
        return np.einsum("...i,...ij->...j", resultants, self.jacobian)

    def tangent(self, resultants: Array, D: Array) -> Array:
        """Jᵀ D J, plus the resultants times the map's curvature. The map is linear in κ, so only ε is varied."""
        J = self.jacobian
        ahead = _jacobian(self.strain[..., None, :] + STEP * IN_PLANE)
        rows = (resultants[..., None, None, :] @ (ahead - J[..., None, :, :]))[..., 0, :] / STEP
        rows[..., MEMBRANE] /= 2
        tangent = J.swapaxes(-1, -2) @ D @ J
        tangent[..., MEMBRANE, :] += rows
        tangent[..., MEMBRANE] += rows.swapaxes(-1, -2)
        return tangent


def logarithmic(strain: Array) -> Array:
    """(..., 8) e, k and the unchanged shear. It is not finite where a trial step has turned the sheet inside out."""
    return np.concatenate([np.stack(_mapped(*np.moveaxis(strain[..., :6], -1, 0)), axis=-1), strain[..., 6:]], axis=-1)


def _mapped(xx: Array, yy: Array, xy: Array, kxx: Array, kyy: Array, kxy: Array) -> list[Array]:
    mean, half = 1 + xx + yy, xx - yy
    growth = 2 * (xx + yy) + 4 * xx * yy - xy**2  # det C - 1, kept apart from the 1 so that small strains keep digits
    uneven = (half**2 + xy**2) / mean**2
    with np.errstate(invalid="ignore", divide="ignore"):
        even = uneven < NEARLY_EVEN
        root = np.sqrt(np.where(even, 0.25, uneven))
        slope = np.where(even, 1 + uneven / 3, np.arctanh(root) / root) / mean
        swell, scale = np.log1p(growth) / 4, 1 / ((1 + growth) * np.sqrt(1 + growth))
    return [
        swell + slope * half / 2,
        swell - slope * half / 2,
        slope * xy,
        scale * ((1 + 2 * yy) * kxx - xy * kxy / 2),
        scale * ((1 + 2 * xx) * kyy - xy * kxy / 2),
        scale * (mean * kxy - xy * (kxx + kyy)),
    ]


def _jacobian(strain: Array) -> Array:
    """(..., 8, 8) of `logarithmic`."""
    xx, yy, xy, kxx, kyy, kxy = np.moveaxis(strain[..., :6], -1, 0)
    J = np.zeros((8, 8, *xx.shape))
    mean, half, det = 1 + xx + yy, xx - yy, (1 + 2 * xx) * (1 + 2 * yy) - xy**2
    uneven = (half**2 + xy**2) / mean**2
    with np.errstate(invalid="ignore", divide="ignore"):
        even = uneven < NEARLY_EVEN
        safe = np.where(even, 0.25, uneven)
        f = np.where(even, 1 + uneven / 3, np.arctanh(np.sqrt(safe)) / np.sqrt(safe))
        df = np.where(even, 1 / 3, (1 / (1 - safe) - f) / (2 * safe))
        scale = 1 / (det * np.sqrt(det))
    d_mean, d_half, d_xy = (np.reshape(row, (3,) + (1,) * xx.ndim) for row in ([1, 1, 0], [1, -1, 0], [0, 0, 1]))
    d_swell = np.array([1 + 2 * yy, 1 + 2 * xx, -xy]) / (2 * det)
    d_uneven = 2 * (half * d_half + xy * d_xy - uneven * mean * d_mean) / mean**2
    slope = f / mean
    d_slope = (df * d_uneven - slope * d_mean) / mean
    d_apart = (d_slope * half + slope * d_half) / 2
    J[MEMBRANE, MEMBRANE] = d_swell + d_apart, d_swell - d_apart, d_slope * xy + slope * d_xy
    zero = np.zeros_like(xx)
    J[BENDING, BENDING] = scale * np.array([[1 + 2 * yy, zero, -xy / 2], [zero, 1 + 2 * xx, -xy / 2], [-xy, -xy, mean]])
    k = J[BENDING, 3] * kxx + J[BENDING, 4] * kyy + J[BENDING, 5] * kxy
    direct = np.array([[zero, 2 * kxx, -kxy / 2], [2 * kyy, zero, -kxy / 2], [kxy, kxy, -kxx - kyy]])
    J[BENDING, MEMBRANE] = scale * direct - 6 * k[:, None] * d_swell
    J[6, 6] = J[7, 7] = 1.0
    return np.ascontiguousarray(np.moveaxis(J, (0, 1), (-2, -1)))
