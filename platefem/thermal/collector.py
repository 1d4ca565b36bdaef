"""What the heat balance of a flat-plate collector takes and gives. SI throughout; temperatures in K."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import floor, inf, pi

from platefem.errors import InputError
from platefem.fluids.gases import Gas
from platefem.fluids.liquids import Liquid
from platefem.ranges import require_between, require_one_positive, require_positive
from platefem.thermal.coupling import LOWEST_BARE_KELVIN, Temperatures
from platefem.thermal.layer import LayerConductance


@dataclass(frozen=True, kw_only=True)
class TubeBank:
    """Tubes along the collector's length, centred, of outer `diameter`.

    `parallel` paths share the flow: 1 for a meander, the number of tubes for a harp. The sheet is at the tube's
    temperature over `bond_width`, by default the diameter; `bond_conductance` is in W/(m K).
    """

    diameter: float
    wall: float
    pitch: float
    conductivity: float
    parallel: int = 1
    bond_width: float | None = None
    bond_conductance: float = inf

    def __post_init__(self) -> None:
        require_positive(diameter=self.diameter, wall=self.wall, pitch=self.pitch, conductivity=self.conductivity)
        if not 2 * self.wall < self.diameter < self.pitch:
            raise InputError("The tubes' diameter must be more than twice their wall, and less than their pitch.")
        if not 0 <= self.root_width < self.pitch:
            raise InputError("The tubes' bond_width must be at least 0 and less than their pitch.")
        if self.bond_conductance != inf:
            require_positive(bond_conductance=self.bond_conductance)

    @property
    def bore(self) -> float:
        return self.diameter - 2 * self.wall

    @property
    def root_width(self) -> float:
        return self.diameter if self.bond_width is None else self.bond_width


@dataclass(frozen=True, kw_only=True)
class CollectorNetwork:
    """A glazed absorber with its `length` up the `tilt`, rad.

    The `gas` is `amount` moles sealed in, or is held at the absolute `pressure`.
    `emittance` is the absorber's. From the absorber to the ambient air go `back_conductance`, W/(m² K), and
    `edge_conductance`, W/K per metre of perimeter. `mass_flow`, kg/s, is the whole collector's; stagnation needs none.
    """

    width: float
    length: float
    tilt: float
    gas: Gas
    amount: float | None = None
    pressure: float | None = None
    transmittance: float
    absorptance: float
    emittance: float
    absorber_thickness: float
    absorber_conductivity: float
    tubes: TubeBank | None
    back_conductance: float
    edge_conductance: float = 0.0
    cover_thickness: float = 0.004
    cover_conductivity: float = 1.0
    cover_emittance: float = 0.84
    liquid: Liquid = field(default_factory=Liquid)
    mass_flow: float | None = None

    def __post_init__(self) -> None:
        def named(names: str) -> dict[str, float]:
            return {name: getattr(self, name) for name in names.split()}

        require_one_positive(amount=self.amount, pressure=self.pressure)
        require_positive(**named("width length absorber_thickness absorber_conductivity"))
        require_positive(**named("cover_thickness cover_conductivity"))
        require_between(0, 1, **named("transmittance absorptance emittance cover_emittance"))
        require_between(0, inf, **named("back_conductance edge_conductance"))
        require_between(0, pi + 1e-9, tilt=self.tilt)
        if self.mass_flow is not None:
            require_positive(mass_flow=self.mass_flow)
        if self.tubes and not self.tube_count:
            raise InputError("The tubes' pitch must not be more than the collector's width.")
        if self.tubes and self.tubes.parallel not in range(1, self.tube_count + 1):
            raise InputError(f"The number of parallel tubes must be a whole number from 1 to {self.tube_count}.")

    @property
    def area(self) -> float:
        return self.width * self.length

    @property
    def tube_count(self) -> int:
        return floor(self.width / self.tubes.pitch + 1e-9) if self.tubes else 0


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """`irradiance`, W/m², square to the cover. `fluid_temperature` is the mean of inlet and outlet; None stagnates.

    The sky is 10 K below the ambient air unless `sky_temperature` is given.
    """

    irradiance: float
    ambient_temperature: float
    fluid_temperature: float | None = None
    wind_speed: float = 0.0
    sky_temperature: float | None = None

    def __post_init__(self) -> None:
        require_between(0, inf, irradiance=self.irradiance, wind_speed=self.wind_speed)
        require_between(LOWEST_BARE_KELVIN, inf, ambient_temperature=self.ambient_temperature)
        if self.fluid_temperature is not None:
            require_between(LOWEST_BARE_KELVIN, inf, fluid_temperature=self.fluid_temperature)
        require_between(150, inf, sky_temperature=self.sky)

    @property
    def wind_coefficient(self) -> float:
        """W/(m² K) from the cover to the air."""
        return 2.8 + 3.0 * self.wind_speed

    @property
    def sky(self) -> float:
        return self.ambient_temperature - 10 if self.sky_temperature is None else self.sky_temperature


@dataclass(frozen=True)
class HeatFlows:
    """W per m² of absorber: absorbed = useful + gap_convection + gap_radiation + back + edge.

    What crosses the gap leaves the cover as `cover_convection` + `cover_radiation`.
    """

    absorbed: float
    useful: float
    gap_convection: float
    gap_radiation: float
    back: float
    edge: float
    cover_convection: float
    cover_radiation: float


@dataclass(frozen=True, kw_only=True)
class HeatBalance:
    """A collector in steady state. Temperatures are means over each part; a stagnant one has no fluid figures.

    `loss_coefficient` is U_L, W/(m² K): the slope of the losses between the fluid's and the absorber's temperature.
    `efficiency_factor` is F′ and `heat_removal_factor` F_R. There is no `efficiency` without sun.
    `root_conductance`, W/(m K), is from the sheet at a bond to the fluid.
    """

    gas_temperature: float
    cover_temperature: float
    absorber_temperature: float
    tube_temperature: float
    mean_gap: float
    heat_flows: HeatFlows
    layer: LayerConductance
    loss_coefficient: float
    efficiency: float | None
    inlet_temperature: float | None = None
    outlet_temperature: float | None = None
    efficiency_factor: float | None = None
    heat_removal_factor: float | None = None
    reynolds: float | None = None
    root_conductance: float = 0.0
    warnings: tuple[str, ...] = ()

    def temperatures(self, parts: Iterable[str] = ()) -> Temperatures:
        """What goes back to the structure: the gas, and these of "glass", "absorber", "tubes" and "headers"."""
        known = {"glass": self.cover_temperature, "absorber": self.absorber_temperature, "tubes": self.tube_temperature}
        known["headers"] = self.tube_temperature
        return Temperatures((self.gas_temperature,), {part: known[part] for part in parts})
