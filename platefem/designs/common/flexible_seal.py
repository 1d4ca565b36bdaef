"""A bead of elastomer between a tray's wall and its glass, which lets the two expand apart."""

from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from platefem.constants import ZERO_CELSIUS
from platefem.designs.common.structure import Outputs, Solved
from platefem.fem.model.model import Spring
from platefem.inputs import Conflict, Input, Quantity, Size, Stress, Temperature, mm, mpa
from platefem.results.record import point
from platefem.results.safety import LimitCheck

LASTING = 0.1  # of the tension that a structural silicone is allowed under wind
SOURCES = {
    "allowable_shear_strain": "what structural silicone stood 36,500 times (Carbary and others, 2006)",
    "allowable_tension": "the design tension of structural silicone under wind (ASTM C1401, as quoted)",
}


class FlexibleSeal(Input):
    """A line of springs: `modulus` × `width` / `thickness` along z, and the same with `shear_modulus` in the plane.

    `modulus` is that of the bead as it is confined. The allowables are by default those of structural silicone.
    """

    width: Size
    thickness: Size
    modulus: Stress
    shear_modulus: Stress
    allowable_shear_strain: Annotated[float, Quantity("fraction", gt=0, le=5)] = 0.15
    allowable_tension: Stress = 0.138e6
    max_temperature: Temperature = 150 + ZERO_CELSIUS

    @model_validator(mode="after")
    def _is_a_solid(self) -> Self:
        if self.shear_modulus > self.modulus:
            raise Conflict(
                f"`shear_modulus` ({mpa(self.shear_modulus)}) must not be more than `modulus` ({mpa(self.modulus)}). "
                "In an elastomer it is a third of it, or less."
            )
        return self

    def check(self, span: float) -> None:
        """Raise a Conflict, in the keys of the design, if the seal is no line beside this `span`."""
        for key in ("width", "thickness"):
            if (size := getattr(self, key)) > span / 4:
                raise Conflict(f"`seal.{key}` ({mm(size)}) must be under a quarter of the shorter side ({mm(span)}).")

    def springs(self, wall: str, glass: str) -> tuple[Spring, ...]:
        shear, normal = (modulus * self.width / self.thickness for modulus in (self.shear_modulus, self.modulus))
        directions = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
        # The first group is the upper one where both lie level, so that an opening is a tension.
        return tuple(
            Spring("seal", glass, stiffness, wall, direction)
            for stiffness, direction in zip((shear, shear, normal), directions, strict=True)
        )

    def outputs(self, solved: Solved, before: Outputs, hottest: float | None) -> Outputs:
        """`before` with the seal's slip and its checks. `hottest` is the temperature of the wall, if it is known."""
        own = [springs for springs, _ in solved.solution.springs if springs.name == "seal"]
        x, y, opening = (springs.opening(solved.solution.displacement) for springs in own)
        slip, tension = np.hypot(x, y), self.modulus * opening / self.thickness
        joint = before.result.joints["seal"].replace(
            max_slip=slip.max(), max_shear_strain=slip.max() / self.thickness, max_tension=max(tension.max(), 0.0)
        )

        def given(key: str) -> bool:
            return getattr(self, key) != type(self).model_fields[key].default

        def check(limit: str, key: str, demand: np.ndarray, words: str, unit: str) -> LimitCheck:
            return LimitCheck.of(
                demand.max(),
                getattr(self, key),
                unit=unit,
                part="seal",
                limit=limit,
                states=[solved.name],
                at=point(own[0].at[demand.argmax()]),
                source=f"{words}; {f'design.seal.{key}' if given(key) else SOURCES[key]}.",
            )

        checks = (
            check("seal shear", "allowable_shear_strain", slip / self.thickness, "Slip over the thickness", ""),
            check("seal tension", "allowable_tension", tension, "Pull over the width", "Pa"),
        )
        warnings = []
        if hottest and hottest > self.max_temperature:
            warnings.append(
                f"the tray reaches {hottest - ZERO_CELSIUS:.0f} °C, and the seal stands "
                f"{self.max_temperature - ZERO_CELSIUS:.0f} °C. Choose a hotter grade, and set seal.max_temperature."
            )
        lasting = LASTING * self.allowable_tension
        if not given("allowable_tension") and not getattr(solved.state, "wind_pressure", 0) and tension.max() > lasting:
            warnings.append(
                f"the seal is pulled with {mpa(round(tension.max(), -2))} by a load that lasts. Its default allowable "
                f"is for wind; under lasting load, makers allow about {mpa(lasting)}. Set seal.allowable_tension."
            )
        if -opening.min() > self.thickness / 2:
            warnings.append(
                "the seal is squeezed to under half its thickness, where it is far stiffer than its springs."
            )
        result = before.result.replace(joints={**before.result.joints, "seal": joint})
        return replace(before, result=result, checks=(*before.checks, *checks), warnings=(*before.warnings, *warnings))
