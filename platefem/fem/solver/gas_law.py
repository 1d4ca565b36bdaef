"""The ideal gas law of each sealed cavity, which borders the structure's equations.

[  K  -G ] [Δu]     [ r ]      r = internal - external forces,    G = ∂V/∂u
[ -Gᵀ -c ] [Δp] = - [ e ]      e = n R T / (pₐ + p) - V,          c = n R T / (pₐ + p)²
"""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array, Mask
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.solver.factorisation import Factor

# However far a Newton step overshoots, the gas keeps these fractions of its last pressure and of its fill's.
LEAST_OF_LAST, LEAST_OF_FILL = 0.1, 1e-6


@dataclass(frozen=True, eq=False)
class GasLaw:
    """The law, linearised, for the `sealed` cavities: G (sealed, unknowns), e and c (sealed,)."""

    sealed: Mask
    G: Array
    e: Array
    c: Array


def gas_law(load: LoadArrays, pressure: Array, volume: Array, G: Array) -> GasLaw:
    """At the gauge `pressure` and the `volume` of every cavity."""
    absolute = (load.ambient + pressure)[load.sealed]
    gas_volume = load.content[load.sealed] / absolute
    return GasLaw(load.sealed, G, gas_volume - volume[load.sealed], gas_volume / absolute)


def next_pressure(pressure: Array, step: Array, load: LoadArrays, built_volume: Array) -> Array:
    """The gauge pressure of every cavity after a `step` of the sealed ones."""
    pressure = np.where(load.sealed, pressure, load.held)
    fill = load.content / np.where(load.sealed, built_volume, 1.0)  # a held cavity may start with no volume
    least = np.maximum(LEAST_OF_LAST * (load.ambient + pressure), LEAST_OF_FILL * fill)
    pressure[load.sealed] = np.maximum(pressure[load.sealed] + step, (least - load.ambient)[load.sealed])
    return pressure


def solve_bordered(factor: Factor, gas: GasLaw, r: Array, e: Array, dry: Array | None = None) -> tuple[Array, Array]:
    """The steps of the unknowns and of the sealed pressures that remove `r` and `e`. `dry` is -K⁻¹ r, if known."""
    du = factor.inverse(-r[None])[0] if dry is None else dry
    if not len(e):
        return du, e
    # A factor that serves again keeps the G that it first met, and so saves a solve for each cavity.
    key = gas.sealed.tobytes()
    if key not in factor.borders:
        factor.borders[key] = gas.G, factor.inverse(gas.G)
    G, swelling = factor.borders[key]
    pressure: Array = np.linalg.solve(np.diag(gas.c) + swelling @ G.T, e - G @ du).astype(float)
    return du + pressure @ swelling, pressure


def gas_stabilises(factor: Factor, gas: GasLaw) -> bool:
    """Whether K + G c⁻¹ Gᵀ has no negative eigenvalue even if K has, by Sylvester's law of inertia."""
    if not 0 < factor.negatives <= len(gas.c):
        return not factor.negatives
    compliance = np.diag(gas.c) + factor.inverse(gas.G) @ gas.G.T
    return bool((np.linalg.eigvalsh(compliance) < 0).sum() == factor.negatives)
