"""Koiter's initial post-buckling analysis: whether a structure carries more load as it buckles.

Along the branch u = ξ φ + ξ² v, the load over the critical one is 1 + a ξ + b ξ². The derivatives are central
differences of the residual. The field v is symmetric whatever the parity of φ, so a quarter model serves.
"""

import numpy as np

from platefem.arrays import Array
from platefem.fem.solver.buckling import Buckling
from platefem.fem.solver.factorisation import Factor
from platefem.fem.solver.gas_law import solve_bordered
from platefem.fem.solver.system import Residual, System

PROBE = 0.1  # thicknesses: the amplitude of the differences
DEPTH = 3.0  # thicknesses: at this amplitude a plate has gained 300 %, and a column or a long tube nothing
LEAST_GAIN = 0.1  # of the load, at DEPTH, for a branch that counts as stable
MOST_DIP = 0.05  # of the load: a branch that falls further is reached by a jump


def branch_is_stable(system: System, residual: Residual, factor: Factor, buckling: Buckling, thickness: float) -> bool:
    """Whether the mode grows as wrinkles do, in a sheet of this `thickness`. The state must be near the bifurcation."""
    a, b = load_coefficients(system, residual, factor, buckling, thickness)
    amplitude = np.linspace(0, DEPTH, 31)
    gain = b * amplitude**2 - abs(a) * amplitude
    return bool(gain[-1] > LEAST_GAIN and gain.min() > -MOST_DIP)


def load_coefficients(
    system: System, residual: Residual, factor: Factor, buckling: Buckling, thickness: float
) -> tuple[float, float]:
    """Koiter's a and b, for an amplitude ξ in thicknesses."""
    gas, symmetric = residual.gas, not buckling.parity
    mode = thickness * buckling.vector
    pressure = -(gas.G @ mode) / gas.c * symmetric

    def parts(size: float, v: Array, q: Array) -> tuple[Array, Array, Array]:
        """The residual's odd part over ξ; and its even part and the gas law's, over ξ²."""
        ahead, behind = (
            system.stepped(residual, xi * mode + xi**2 * v, xi * pressure + xi**2 * q) for xi in (size, -size)
        )
        even = (ahead.vector + behind.vector) / 2 - residual.vector, (ahead.gas.e + behind.gas.e) / 2 - gas.e
        return (ahead.vector - behind.vector) / (2 * size), even[0] / size**2, even[1] / size**2

    _, quadratic, volume = parts(PROBE, 0 * mode, 0 * pressure)
    v, q = solve_bordered(factor, gas, quadratic, volume)
    a = float(mode @ quadratic - pressure @ volume) * symmetric
    stiffness = thickness**2 * buckling.stiffness
    v, q = v + a / stiffness * mode, q + a / stiffness * pressure
    near, far = (mode @ parts(size, v, q)[0] for size in (PROBE, 2 * PROBE))
    softening = stiffness * buckling.factor / (buckling.factor - 1)
    return a / softening, float(far - near) / (3 * PROBE**2) / softening
