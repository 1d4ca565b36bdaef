"""The keys that name a heat-transfer liquid."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from platefem.fluids.liquids import Liquid
from platefem.inputs import Choice, Conflict, Input, Quantity


class Fluid(Input):
    """`glycol_fraction` is by mass."""

    fluid: Choice[Literal["water", "propylene-glycol"]] = "water"
    glycol_fraction: Annotated[float, Quantity("fraction", ge=0, le=0.6)] | None = None

    @model_validator(mode="after")
    def _glycol_fits(self) -> Self:
        if self.fluid == "water" and self.glycol_fraction is not None:
            raise Conflict('`glycol_fraction` has no use in water. Leave it out, or set `fluid` = "propylene-glycol".')
        if self.fluid != "water" and self.glycol_fraction is None:
            raise Conflict("`glycol_fraction` is missing. Add the glycol's share by mass, up to 0.6.")
        return self

    @property
    def liquid(self) -> Liquid:
        return Liquid(self.fluid, self.glycol_fraction)
