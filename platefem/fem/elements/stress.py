"""Invariants of plane stress. Arrays end in (σxx, σyy, σxy)."""

import numpy as np

from platefem.arrays import Array


def von_mises(stress: Array) -> Array:
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    return np.sqrt(xx**2 - xx * yy + yy**2 + 3 * xy**2)


def largest_principal(stress: Array) -> Array:
    """The larger principal stress in the plane; negative where both are compressive."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    return (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
