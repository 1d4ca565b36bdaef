"""The inputs of a collector's heat balance: its optics and flow, and the sun and weather of a state."""

from typing import Annotated, Self

from pydantic import model_validator

from platefem.designs.common.fluid import Fluid
from platefem.designs.common.gas import Weather
from platefem.designs.common.gas_layers import UNCOATED_GLASS
from platefem.inputs import Conflict, Flag, Fraction, Input, Quantity
from platefem.thermal.collector import Conditions
from platefem.thermal.coupling import LOWEST_BARE_KELVIN

Outdoors = Annotated[float, Quantity("temperature", ge=LOWEST_BARE_KELVIN, le=373.15)]
_NEED_SUN = (
    "ambient_temperature",
    "fluid_temperature",
    "stagnation",
    "wind_speed",
    "sky_temperature",
    "efficiency_curve",
    "curve_range",
    "temperature_field",
)


class Optics(Input):
    """The glass's solar `transmittance`; the absorber's solar `absorptance` and long-wave `emittance`."""

    transmittance: Fraction
    absorptance: Fraction
    emittance: Fraction
    glass_emittance: Fraction = UNCOATED_GLASS


class Flow(Fluid):
    """The liquid in the tubes, at a `rate` for the collector or a `rate_per_area`."""

    rate: Annotated[float, Quantity("mass flow", gt=0)] | None = None
    rate_per_area: Annotated[float, Quantity("mass flux", gt=0)] | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.rate is None) == (self.rate_per_area is None):
            raise Conflict("Give one of `rate` and `rate_per_area`.")
        return self

    def mass_flow(self, area: float) -> float:
        return self.rate or (self.rate_per_area or 0.0) * area


class Sunlight(Weather):
    """With an `irradiance`, the temperatures follow from the heat balance, at a `fluid_temperature` or in `stagnation`.

    `efficiency_curve` also rates the collector in this weather, with the fluid up to `curve_range` above the air.
    `thermal_strain` says whether parts expand; by default they do with given temperatures, but not with the sun's.
    `temperature_field` makes them expand by their temperature at each point, instead of by their mean.
    """

    irradiance: Annotated[float, Quantity("heat flux", ge=0, le=5000)] | None = None
    ambient_temperature: Outdoors | None = None
    fluid_temperature: Annotated[float, Quantity("temperature", ge=LOWEST_BARE_KELVIN, le=700)] | None = None
    stagnation: Flag = False
    wind_speed: Annotated[float, Quantity("speed", ge=0, le=100)] = 0.0
    sky_temperature: Annotated[float, Quantity("temperature", ge=150, le=373.15)] | None = None
    thermal_strain: Flag | None = None
    efficiency_curve: Flag = False
    curve_range: Annotated[float, Quantity("temperature difference", ge=10, le=300)] = 75.0
    temperature_field: Flag = False

    @model_validator(mode="after")
    def _one_source_of_heat(self) -> Self:
        changed = [key for key in _NEED_SUN if getattr(self, key) != Sunlight.model_fields[key].default]
        if self.irradiance is None:
            if changed:
                raise Conflict(
                    f'`{changed[0]}` is for the heat balance. Add `irradiance` ("0 W/m^2" at night), or leave it out.'
                )
            return self
        if self.temperature_field and self.thermal_strain is False:
            raise Conflict("`temperature_field` is for thermal strain, which `thermal_strain` turns off. Keep one.")
        if self.gas_temperature is not None or self.temperatures:
            key = "temperatures" if self.temperatures else "gas_temperature"
            raise Conflict(f"`{key}` is given, but with `irradiance` it follows from the heat balance. Keep one.")
        if self.ambient_temperature is None:
            raise Conflict("`ambient_temperature` is missing, and `irradiance` needs it. Add it.")
        if self.stagnation and self.fluid_temperature is not None:
            raise Conflict("`fluid_temperature` is given, but in `stagnation` nothing flows. Keep one.")
        if not self.stagnation and self.fluid_temperature is None:
            raise Conflict("`irradiance` needs either `fluid_temperature` or `stagnation` = true. Add one.")
        if self.efficiency_curve and not self.irradiance:
            raise Conflict("`efficiency_curve` needs an `irradiance` above zero.")
        if "curve_range" in changed and not self.efficiency_curve:
            raise Conflict("`curve_range` has no use without `efficiency_curve` = true.")
        return self

    @property
    def conditions(self) -> Conditions | None:
        if self.irradiance is None or self.ambient_temperature is None:
            return None
        return Conditions(
            irradiance=self.irradiance,
            ambient_temperature=self.ambient_temperature,
            fluid_temperature=self.fluid_temperature,
            wind_speed=self.wind_speed,
            sky_temperature=self.sky_temperature,
        )
