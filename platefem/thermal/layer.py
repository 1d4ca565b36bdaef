"""Heat across a gas layer whose gap varies: conduction, convection and radiation."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

import numpy as np

from platefem.arrays import Array
from platefem.constants import ZERO_CELSIUS
from platefem.errors import InputError
from platefem.fluids.gases import Gas, gas_pressure
from platefem.mesh.gap_field import GapField
from platefem.ranges import require_between, require_one_positive
from platefem.thermal.convection import convection_warnings, nusselt, rayleigh

STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m² K⁴)
# Walls that touch would conduct without limit; their waviness keeps about this much gas between them.
CONTACT_GAP = 1e-5
BANDS = 100


@dataclass(frozen=True)
class LayerConductance:
    """In W/(m² K): `convective`, which includes conduction, and `radiative`.

    `nusselt` is `convective` over conduction alone; `rayleigh` is that of the mean gap.
    """

    convective: float
    radiative: float
    rayleigh: float
    nusselt: float
    warnings: tuple[str, ...]

    @property
    def total(self) -> float:
        return self.convective + self.radiative


@dataclass(frozen=True)
class GasLayer:
    """A `gas` in a `gap`, between an outer and an inner wall with the given `emittances`.

    Give the absolute `pressure`, Pa, or the `amount` of moles sealed in.
    `tilt`, rad, is 0 when the outer wall faces the zenith and π/2 when upright. The plan's y runs up the slope.
    """

    gap: GapField
    gas: Gas
    _: KW_ONLY
    tilt: float
    pressure: float | None = None
    amount: float | None = None
    emittances: tuple[float, float] = (0.84, 0.84)

    def __post_init__(self) -> None:
        if not (isinstance(self.gap, GapField) and isinstance(self.gas, Gas)):
            raise InputError('A gas layer needs a GapField and a Gas, such as Gas("argon").')
        require_one_positive(amount=self.amount, pressure=self.pressure)
        require_between(0, np.pi + 1e-9, tilt=self.tilt)
        require_between(0, 1, outer_emittance=self.emittances[0], inner_emittance=self.emittances[1])
        if self.gap.max == 0:
            raise InputError("The gap is closed everywhere, so it holds no gas layer.")

    def flat(self, gap: float) -> "GasLayer":
        """The same fill between flat walls `gap` apart: what the layer would be if nothing deformed."""
        plan = self.gap
        field = GapField(plan.points, plan.triangles, np.full(len(plan.values), gap), plan.mirrors)
        return replace(self, gap=field)

    def conductance(self, outer: float, inner: float) -> LayerConductance:
        """The area mean of Nu(gap) k / gap, and radiation, between walls at `outer` and `inner`, K.

        Each place convects as a flat layer of its own gap would.
        """
        # A number in °C would pass for a plausible, very cold layer.
        require_between(150, np.inf, outer_temperature=outer, inner_temperature=inner)
        mean = (outer + inner) / 2
        pressure = self.pressure or gas_pressure(self.amount or 0.0, mean, self.gap.volume)
        conductivity = self.gas.properties(mean, pressure).conductivity
        tilt = self.tilt if inner >= outer else abs(np.pi - self.tilt)
        per_cube = float(rayleigh(self.gas, 1.0, outer, inner, pressure))
        gaps, fractions = self._bands
        moving = float(fractions @ ((nusselt(per_cube * gaps**3, tilt, self._length / gaps) - 1) / gaps))
        still = 1 / self._open_gap.harmonic_mean

        warnings = convection_warnings(per_cube * self.gap.max**3, tilt, self._length / self.gap.max)
        if self._open_gap is not self.gap:
            warnings += (
                f"The walls of the gas layer touch. The heat that crosses there is a rough guess: "
                f"that of {CONTACT_GAP * 1e3:g} mm of gas.",
            )
        if not 220 <= mean <= 500:
            warnings += (
                f"The gas is at {mean - ZERO_CELSIUS:.0f} °C, far from where its linear property fits were made.",
            )
        if pressure * self.gap.mean < 1:
            warnings += ("The gas is so thin that it conducts less than its bulk conductivity, which is used here.",)
        return LayerConductance(
            convective=conductivity * (still + moving),
            radiative=float(radiative_conductance(outer, inner, self.emittances)),
            rayleigh=per_cube * self.gap.mean**3,
            nusselt=1 + moving / still,
            warnings=warnings,
        )

    def local_conductance(self, gaps: Array, outer: float, inner: float) -> Array:
        """Nu k / gap, W/(m² K), at places with these `gaps`, between walls at the mean temperatures given."""
        gaps, found = np.maximum(gaps, CONTACT_GAP), self.conductance(outer, inner)
        conductivity = found.convective * self._open_gap.harmonic_mean / found.nusselt
        tilt = self.tilt if inner >= outer else abs(np.pi - self.tilt)
        return conductivity / gaps * nusselt(found.rayleigh * (gaps / self.gap.mean) ** 3, tilt, self._length / gaps)

    @cached_property
    def _open_gap(self) -> GapField:
        gap = self.gap
        if gap.min >= CONTACT_GAP:
            return gap
        return GapField(gap.points, gap.triangles, np.maximum(gap.values, CONTACT_GAP), gap.mirrors)

    @cached_property
    def _bands(self) -> Array:
        return np.transpose(self._open_gap.bands(BANDS))

    @cached_property
    def _length(self) -> float:
        low, high = self.gap.bounds
        return float(high[1] - low[1])


def radiative_conductance(first: float, second: float, emittances: tuple[float, float]) -> float:
    """σ (T₁² + T₂²)(T₁ + T₂) / (1/ε₁ + 1/ε₂ - 1), W/(m² K), between large grey walls at `first` and `second`, K."""
    a, b = emittances
    exchange = a * b / (a + b - a * b) if a and b else 0.0
    return exchange * STEFAN_BOLTZMANN * (first**2 + second**2) * (first + second)
