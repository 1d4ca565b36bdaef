"""Field types for values with units: "0.7 mm" anywhere, or a bare SI float in Python."""

import math
import numbers
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
from pydantic_core import core_schema

from platefem.errors import InputError
from platefem.units import KINDS, Kind, convert, from_si, parse_quantity

# In SI. A value beyond these is a slip of the pen, on which the solver would run long or overflow.
_LARGEST = {"length": 1e4, "pressure": 1e10, "absolute pressure": 1e10, "temperature": 4273.15}
_SMALLEST = {"length": 1e-7}


def show(value: float, unit: str) -> str:
    """An SI value for a message: show(2e5, "bar") is "2 bar"."""
    return f"{from_si(value, unit) if unit else value:.6g} {unit}".strip()


def mm(value: float) -> str:
    return f"{value * 1e3:.4g} mm" if abs(value) < 1 else f"{value * 1e3:.6g} mm"


def mpa(value: float) -> str:
    return f"{value / 1e6:.4g} MPa" if abs(value) < 1e9 else f"{value / 1e6:.6g} MPa"


def _is_finite(number: Any) -> bool:
    return abs(number) < 1e300 if isinstance(number, int) else math.isfinite(number)


@dataclass(frozen=True)
class Quantity:
    """Makes a float field take a value with a unit, within bounds given in SI.

    A new type is one line: `Viscosity = Annotated[float, Quantity(Kind("viscosity", "mPa s"), gt=0)]`.
    """

    kind: Kind | str
    gt: float | None = None
    ge: float | None = None
    lt: float | None = None
    le: float | None = None

    @property
    def _kind(self) -> Kind:
        return KINDS[self.kind] if isinstance(self.kind, str) else self.kind

    def _read(self, given: Any, info: core_schema.ValidationInfo) -> float:
        name, unit = self._kind
        if isinstance(given, str):
            value = parse_quantity(given, self._kind)
        elif isinstance(given, bool) or not isinstance(given, numbers.Real):
            raise InputError(f'must be a number with a unit, such as "1 {unit}".' if unit else "must be a number.")
        elif not _is_finite(given):
            raise InputError("must be a finite number.")
        else:
            from_file = bool(info.context and info.context.get("file"))
            value = convert(float(given), "", self._kind) if from_file else float(given)
        written = given if isinstance(given, str) else show(value, unit)
        for words, bound, broken in (
            ("more than", self.gt, self.gt is not None and value <= self.gt),
            ("at least", self.ge, self.ge is not None and value < self.ge),
            ("less than", self.lt, self.lt is not None and value >= self.lt),
            ("at most", self.le, self.le is not None and value > self.le),
        ):
            if broken and bound is not None:
                raise InputError(f"must be {words} {show(bound, unit)}, not {written}.")
        if abs(value) > _LARGEST.get(name, 1e30):
            raise InputError(f"{written} is too large for any real part. Check the number and its unit.")
        if self.gt == 0 and value < _SMALLEST.get(name, 1e-30):
            raise InputError(f"{written} is too small for any real part. Check the number and its unit.")
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_before_validator_function(self._read, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        name, unit = self._kind
        if handler.mode == "serialization":
            return {"type": "number"}
        if not unit:
            return {"type": ["number", "string"], "pattern": "[0-9]"}
        return {
            "type": "string",
            "pattern": r"[0-9].*[^0-9.,\s]",
            "description": f'{name.capitalize()}, with its unit: "1 {unit}"',
            "examples": [f"1 {unit}"],
        }


Length = Annotated[float, Quantity("length")]
Size = Annotated[float, Quantity("length", gt=0)]
Clearance = Annotated[float, Quantity("length", ge=0)]
Volume = Annotated[float, Quantity("volume", ge=0)]
Pressure = Annotated[float, Quantity("pressure")]
AbsolutePressure = Annotated[float, Quantity("absolute pressure", ge=0)]
Stress = Annotated[float, Quantity("stress", gt=0)]
Temperature = Annotated[float, Quantity("temperature", gt=0)]
TemperatureDifference = Annotated[float, Quantity("temperature difference")]
Expansion = Annotated[float, Quantity("thermal expansion", gt=-1e-3, lt=1e-3)]
Angle = Annotated[float, Quantity("angle")]
Force = Annotated[float, Quantity("force")]
Moment = Annotated[float, Quantity("moment")]
LineLoad = Annotated[float, Quantity("line load")]
LineMoment = Annotated[float, Quantity("line moment")]
LineStiffness = Annotated[float, Quantity("line stiffness", ge=0)]
Duration = Annotated[float, Quantity("duration", gt=0)]
Density = Annotated[float, Quantity("density", gt=0)]
Conductivity = Annotated[float, Quantity("conductivity", gt=0)]
HeatTransferCoefficient = Annotated[float, Quantity("heat transfer coefficient", ge=0)]
HeatFlux = Annotated[float, Quantity("heat flux", ge=0)]
MassFlow = Annotated[float, Quantity("mass flow", ge=0)]
MassFlux = Annotated[float, Quantity("mass flux", ge=0)]
Speed = Annotated[float, Quantity("speed", ge=0)]
Fraction = Annotated[float, Quantity("fraction", ge=0, le=1)]
CycleCount = Annotated[float, Quantity(Kind("a plain number", ""), ge=1, le=1e12)]
Number = Annotated[float, Quantity(Kind("a plain number", ""))]


def _not_a_flag(given: Any) -> Any:
    if isinstance(given, bool):
        raise InputError("must be a whole number.")
    return given


Count = Annotated[int, Field(ge=1), BeforeValidator(_not_a_flag)]
