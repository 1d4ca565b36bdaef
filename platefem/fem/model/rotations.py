"""Finite rotations, stored as rotation vectors (..., 3)."""

import numpy as np

from platefem.arrays import Array
from platefem.mesh.geometry import cross, dot

CYCLES = ((0, 1, 2), (1, 2, 0), (2, 0, 1))


def skew(vectors: Array) -> Array:
    """(..., 3, 3) the matrices S with S b = v × b."""
    matrices = np.zeros((*vectors.shape, 3))
    for i, j, k in CYCLES:
        matrices[..., k, j] = vectors[..., i]
        matrices[..., j, k] = -vectors[..., i]
    return matrices


def subtract_skew(blocks: Array, vectors: Array) -> None:
    """blocks[e, a, :, b, :] -= skew(vectors[e, a, b]), in place."""
    for i, j, k in CYCLES:
        blocks[:, :, k, :, j] -= vectors[..., i]
        blocks[:, :, j, :, k] += vectors[..., i]


def rotation_change(rotations: Array) -> Array:
    """(..., 3, 3) R - I by Rodrigues' formula. Without the identity, small rotations keep all their digits."""
    angle = np.sqrt(dot(rotations, rotations))[..., None, None]
    S = skew(rotations)
    return np.sinc(angle / np.pi) * S + np.sinc(angle / (2 * np.pi)) ** 2 / 2 * (S @ S)


def composed(second: Array, first: Array) -> Array:
    """The rotation `first` followed by `second`, both about the global axes."""
    (a, u), (b, v) = _quaternion(second), _quaternion(first)
    scalar, vector = a * b - dot(u, v)[..., None], a * v + b * u + cross(u, v)
    half_angle = np.arctan2(np.sqrt(dot(vector, vector))[..., None], np.abs(scalar))
    return np.where(scalar < 0, -2.0, 2.0) * vector / np.sinc(half_angle / np.pi)


def spin_to_vector(rotations: Array) -> Array:
    """(..., 3, 3) the change of a rotation vector for a small further turn about the global axes."""
    half = np.maximum(np.sqrt(dot(rotations, rotations)), 1e-3)[..., None, None] / 2
    S = skew(rotations)
    return np.eye(3) - S / 2 + (1 - half / np.tan(half)) / (4 * half**2) * (S @ S)


def spin_stiffness(moments: Array) -> Array:
    """Second derivative of f · R c by the rotation, from the dyads f ⊗ R c (..., 3, 3)."""
    trace = np.einsum("...ii->...", moments)[..., None, None]
    return (moments + moments.swapaxes(-1, -2)) / 2 - trace * np.eye(3)


def _quaternion(rotations: Array) -> tuple[Array, Array]:
    half_angle = np.sqrt(dot(rotations, rotations))[..., None] / 2
    return np.cos(half_angle), np.sinc(half_angle / np.pi) / 2 * rotations
