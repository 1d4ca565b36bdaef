"""A pane of glass: one solid sheet, or plies with interlayers between them."""

from dataclasses import replace
from math import isclose
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from platefem.designs.common.sheets import Sheet
from platefem.fem.model.model import Laminate, Section
from platefem.inputs import Conflict, Input, OneOrMany, Size, mm, one_each
from platefem.materials import Material
from platefem.materials.interlayers import Interlayer


class Laminated(Input):
    """The keys with which a table that has a `thickness` and a `material` may give a laminate instead.

    `plies` are listed from outside (up) in. `interlayer` is one table, or a list with one between each pair.
    The `thickness` is then that of the whole, and the `material` that of the last ply.
    """

    plies: Annotated[tuple[Sheet, ...], Field(min_length=2)] | None = None
    interlayer: OneOrMany[Interlayer] | None = None

    needed: ClassVar[tuple[str, ...]] = ("thickness", "material")  # without plies

    @model_validator(mode="after")
    def _solid_or_laminated(self) -> Self:
        if self.plies is None:
            if self.interlayer is not None:
                raise Conflict("`interlayer` needs `plies`. List them in place of `thickness` and `material`.")
            if missing := [key for key in self.needed if getattr(self, key) is None]:
                raise Conflict(f"`{missing[0]}` is missing. Add it, or give the `plies` of a laminate.")
            return self
        if self.interlayer is None:
            raise Conflict('`interlayer` is missing. Add it: { thickness = "0.76 mm", material = "PVB" }.')
        assert self.laminate is not None
        thinnest = min(ply.thickness for ply in self.plies)
        if (thickest := max(film.thickness for film in self.laminate.interlayers)) > 2 * thinnest:
            raise Conflict(
                f"`interlayer` ({mm(thickest)}) is over twice as thick as one of the `plies` ({mm(thinnest)}), so it "
                "is no film. Check both units."
            )
        # A result's case holds both, and must load again.
        given, thickness, material = self.__dict__, self.laminate.thickness, self.plies[-1].material
        other_material = given["material"] and dict(given["material"]) != dict(material)
        if other_material or not isclose(given["thickness"] or thickness, thickness):
            raise Conflict("`plies` give the `thickness` and the `material`. Leave those two out.")
        given.update(thickness=thickness, material=material)
        return self

    @property
    def laminate(self) -> Laminate | None:
        if not (self.plies and self.interlayer is not None):
            return None
        films = one_each(self.interlayer, len(self.plies) - 1, "interlayer", "pair of plies")
        return Laminate(tuple((ply.thickness, ply.material) for ply in self.plies), films)


class Pane(Laminated, Sheet):
    """A `thickness` and a `material`; or `plies`, from outside in, and the `interlayer` between them."""

    thickness: Size = Field(default=None)  # type: ignore[assignment]  # Never None once validated.
    material: Material = Field(default=None)  # type: ignore[assignment]

    @model_validator(mode="before")
    @classmethod
    def _from_sheet(cls, data: Any) -> Any:
        return dict(data) if type(data) is Sheet else data

    @property
    def sheets(self) -> tuple[Sheet, ...]:
        """The plies, or the solid pane."""
        return self.plies or (self,)

    @property
    def loose(self) -> Sheet:
        """The solid sheet that bends as the pane does at its softest, for estimates that size a mesh."""
        if not self.plies:
            return self
        return Sheet(thickness=sum(ply.thickness**3 for ply in self.plies) ** (1 / 3), material=self.material)

    def section(self, part: str, group: str | None = None) -> Section:
        return replace(super().section(part, group), laminate=self.laminate)
