"""A sheet's section: forces and moments per length from the eight local strains (ε, κ, γ)."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.plasticity import Hardening, plane_stress, radial_return
from platefem.fem.elements.strains import BENDING, MEMBRANE, SHEAR
from platefem.fem.elements.stress import von_mises

# Simpson's rule from face to face, in thicknesses: exact for the elastic and for the fully plastic moment.
HEIGHTS = np.linspace(-0.5, 0.5, 9)
WEIGHTS = np.array([1, 4, 2, 4, 2, 4, 2, 4, 1]) / 24
FACES = [-1, 0]  # the face that the normal points to, then the other


@dataclass(frozen=True, eq=False)
class Yielded:
    """Plastic strain (elements, q, layers, 3) and its equivalent (elements, q, layers)."""

    strain: Array
    equivalent: Array


class ShellSection:
    """Isotropic sheet of `thickness` (elements, q): elastic, or with a `curve` plastic in layers.

    Shear stays elastic, and is as soft against bending as if the thickness squared were greater by `slack`.
    """

    def __init__(
        self, thickness: Array, E: float, nu: float, curve: Hardening | None, slack: Array | float = 0.0
    ) -> None:
        self.thickness, self.E, self.nu, self.curve = thickness, E, nu, curve
        self.G = E / (2 * (1 + nu))
        self.C = plane_stress(E / (1 - nu), self.G)
        self._moduli = np.zeros((8, 8))
        self._moduli[MEMBRANE, MEMBRANE] = self._moduli[BENDING, BENDING] = self.C
        self._moduli[SHEAR, SHEAR] = 5 / 6 * self.G * np.eye(2)
        shear_depth = thickness**3 / (thickness**2 + slack)
        self._depths = np.stack([thickness] * 3 + [thickness**3 / 12] * 3 + [shear_depth] * 2, axis=-1)

    def respond(self, strain: Array, history: Yielded | None) -> tuple[Array, Array | None, Yielded | None]:
        """Resultants (elements, q, 8); what plastic flow takes off their tangent, if any; the new history."""
        resultants = strain @ self._moduli * self._depths
        if self.curve is None:
            return resultants, None, None
        trial = self._stress(strain, history, slice(None))
        hardened = history.equivalent if history else np.zeros(trial.shape[:-1])
        flowing = von_mises(trial) > self.curve.at(hardened) * (1 + 1e-9)
        loss = None
        z = self.thickness[..., None] * HEIGHTS
        dz = self.thickness[..., None] * WEIGHTS
        if flowing.any():
            history = Yielded(history.strain.copy() if history else np.zeros_like(trial), hardened.copy())
            _, flow, history.equivalent[flowing], tangent = radial_return(
                trial[flowing], hardened[flowing], self.E, self.nu, self.curve
            )
            history.strain[flowing] += flow
            layers = np.zeros((*flowing.shape, 9))
            layers[flowing] = (self.C - tangent).reshape(-1, 9)
            loss = (np.stack([dz, z * dz, z * z * dz], axis=-2) @ layers).reshape(*z.shape[:2], 3, 3, 3)
        if history:
            resultants[..., :6] -= (np.stack([dz, z * dz], axis=-2) @ history.strain @ self.C).reshape(*z.shape[:2], 6)
        return resultants, loss, history

    def tangent(self, loss: Array | None) -> Array:
        """(elements, q, 8, 8)"""
        D = self._depths[..., None] * self._moduli
        if loss is not None:
            for i, rows in enumerate((MEMBRANE, BENDING)):
                for j, columns in enumerate((MEMBRANE, BENDING)):
                    D[..., rows, columns] -= loss[:, :, i + j]
        return D

    def face_stress(self, strain: Array, history: Yielded | None) -> Array:
        """(elements, q, 2, 3) on the two faces."""
        return self._stress(strain, history, FACES)

    def _stress(self, strain: Array, history: Yielded | None, layers: slice | list[int]) -> Array:
        z = self.thickness[..., None, None] * HEIGHTS[layers, None]
        total = strain[..., None, MEMBRANE] + z * strain[..., None, BENDING]
        elastic = total - history.strain[:, :, layers] if history else total
        return (elastic.reshape(-1, 3) @ self.C).reshape(elastic.shape)
