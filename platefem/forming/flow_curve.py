"""Von Mises flow of an incompressible sheet in its principal logarithmic strains."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.materials import Material

# ε̄² = e·M e for the in-plane strains e = (along the section, across it), with the third being −e1 − e2.
_M = np.array([[4.0, 2.0], [2.0, 4.0]]) / 3


class Strained(NamedTuple):
    """True stress (n, 2), its tangent (n, 2, 2), and the plastic strain: principal (n, 2) and equivalent (n,)."""

    stress: Array
    tangent: Array
    plastic: Array
    equivalent: Array


@dataclass(frozen=True)
class FlowCurve:
    """Young's modulus, and true stress against plastic strain: straight between the points and level past the last."""

    modulus: float
    plastic_strain: Array
    stress: Array

    @cached_property
    def necking_strain(self) -> float:
        """The plastic strain at which a sheet in plane strain carries its greatest tension, σ exp(−ε̄ √3/2)."""
        strain = np.linspace(0, self.plastic_strain[-1], 2001)
        tension = np.interp(strain, self.plastic_strain, self.stress) * np.exp(-np.sqrt(0.75) * strain)
        return float(strain[tension.argmax()])

    def necks(self, state: Strained) -> bool:
        """Whether a groove can form across the section, by Stören and Rice's condition dσ1/dε1 < σ1 at fixed ε2.

        The modulus is that of deformation theory, (σ̄/ε̄)(4/3 − n²) + H n² with n = σ1/σ̄ from the whole plastic
        strain. Below the necking strain, as on a yield plateau, later hardening saves the sheet.
        """
        past = state.equivalent > self.necking_strain
        plastic, strain = state.plastic[past], state.equivalent[past]
        flow = np.interp(strain, self.plastic_strain, self.stress)
        slopes = np.append(np.diff(self.stress) / np.diff(self.plastic_strain), 0)
        hardening = slopes[np.searchsorted(self.plastic_strain, strain) - 1]
        n = plastic @ _M[0] / np.sqrt(np.sum(plastic @ _M * plastic, axis=1))
        return bool(np.any(flow / strain * (4 / 3 - n**2) + hardening * n**2 < flow * n))

    def respond(self, strain: Array, plastic: Array, equivalent: Array) -> Strained:
        """Radial return from the last plastic state to the total `strain` (n, 2); exact, since volume is kept."""
        trial = strain - plastic
        direction = trial @ _M
        size = np.sqrt(np.sum(trial * direction, axis=1)) + 1e-30
        knots = self.plastic_strain + self.stress / self.modulus
        flow = np.interp(equivalent + size, knots, self.stress)
        slopes = np.concatenate([[self.modulus], np.diff(self.stress) / np.diff(knots), [0.0]])
        yields = flow < self.modulus * size
        secant = np.where(yields, flow / size, self.modulus)
        slope = np.where(yields, slopes[np.searchsorted(knots, equivalent + size)], self.modulus)
        normal = direction / size[:, None]
        tangent = secant[:, None, None] * _M + (slope - secant)[:, None, None] * normal[:, :, None] * normal[:, None, :]
        share = 1 - secant / self.modulus
        return Strained(
            secant[:, None] * direction, tangent, plastic + share[:, None] * trial, equivalent + share * size
        )


def flow_of(material: Material) -> tuple[FlowCurve, list[str]]:
    """The material's own curve, or else Swift's law through its strengths, with a warning that says so."""
    if (curve := material.curve) and len(curve[0]) > 1:
        return FlowCurve(material.E, *curve), []
    initial, ultimate, elongation = material.yield_strength, material.ultimate_strength, material.uniform_elongation
    if not (initial and ultimate and elongation and ultimate > initial):
        raise InputError(
            "Forming needs a material that hardens. Give it hardening or tensile_test, "
            "or else yield_strength, a higher ultimate_strength and uniform_elongation."
        )
    # σ = σy (1 + ε/ε0)ⁿ, with n = εu + ε0 so that it necks at εu (Considère), and there it carries the ultimate load.
    uniform = np.log1p(elongation)
    offsets = np.geomspace(1e3, 1e-12, 4000)
    gains = (uniform + offsets) * np.log1p(uniform / offsets)
    offset = np.interp(np.log(ultimate * (1 + elongation) / initial), gains, offsets)
    strain = np.append(0, np.geomspace(1e-4, 1.5, 200))
    warning = (
        "The sheet's hardening curve is estimated from its yield strength, ultimate strength and uniform elongation. "
        "Give hardening or tensile_test for a result to rely on."
    )
    return FlowCurve(material.E, strain, initial * (1 + strain / offset) ** (uniform + offset)), [warning]
