"""The tables within `[design]` of a user's own geometry, and its states."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from platefem.designs.common.gas import Climate, Fill
from platefem.fem.model import profiles
from platefem.inputs import (
    Choice,
    Conflict,
    Flag,
    Force,
    Input,
    Length,
    LineLoad,
    LineMoment,
    Moment,
    Number,
    OneOrMany,
    Pressure,
    Size,
    mm,
)
from platefem.materials import Material

Point = tuple[Length, Length, Length]
Direction = tuple[Number, Number, Number]
Dof = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
Hold = Literal[Dof, "clamped", "pinned", "symmetry-x", "symmetry-y", "symmetry-z"]


def _check_direction(direction: tuple[float, ...] | None, key: str) -> None:
    if direction is not None and not any(direction):
        raise Conflict(f"`{key}` has no direction. Write, for example, [0, 0, 1].")


class MeshGroup(Input):
    """A group by position: the part of the group `of` that meets every condition.

    `x`, `y`, `z`: a value or a range. `point`: the nearest node, or with `normal` a plane. `rim`: free edges only.
    """

    of: str = "all"
    rim: Flag = False
    x: OneOrMany[Length] | None = None
    y: OneOrMany[Length] | None = None
    z: OneOrMany[Length] | None = None
    point: Point | None = None
    normal: Direction | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for axis in "xyz":
            if isinstance(span := getattr(self, axis), tuple) and (len(span) != 2 or span[0] > span[1]):
                raise Conflict(f"`{axis}` must be one value, or a range: [low, high].")
        _check_direction(self.normal, "normal")
        if self.normal and not self.point:
            raise Conflict("`normal` needs a `point` of the plane.")
        return self


class MeshSection(Input):
    """The section of a surface group. Groups with the same `part` are reported together."""

    thickness: Size
    material: Material
    part: str | None = None


class MeshBeam(Input):
    """A beam on a curve group: a tube (`diameter`, `wall`), a rod (`diameter`) or a bar (`width`, `height`)."""

    material: Material
    diameter: Size | None = None
    wall: Size | None = None
    width: Size | None = None
    height: Size | None = None
    offset: Point = (0.0, 0.0, 0.0)
    up: Direction = (0.0, 0.0, 1.0)
    part: str | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [key for key in ("diameter", "wall", "width", "height") if getattr(self, key)]
        if given not in (["diameter"], ["diameter", "wall"], ["width", "height"]):
            raise Conflict("Give either `diameter`, with `wall` for a tube, or `width` and `height`.")
        if self.wall and self.diameter and 2 * self.wall > self.diameter:
            raise Conflict(f"`wall` ({mm(self.wall)}) must be at most half of `diameter` ({mm(self.diameter)}).")
        _check_direction(self.up, "up")
        return self

    @property
    def profile(self) -> profiles.Profile:
        if self.diameter:
            return profiles.tube(self.diameter, self.wall or self.diameter / 2)
        assert self.width and self.height
        return profiles.bar(self.width, self.height)


class MeshTie(Input):
    """Each node of `group`, or each one `within` this distance, follows the nearest node of `to`."""

    group: str
    to: str
    dofs: Annotated[tuple[Choice[Dof], ...], Field(min_length=1)] | None = None
    within: Size | None = None
    name: str | None = None


class MeshCavity(Input):
    """The space round the point `inside`, closed by faces of the groups `walls`."""

    inside: Point
    walls: Annotated[tuple[str, ...], Field(min_length=1)] = ("all",)
    fill: Fill | None = None
    name: str | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.fill and self.fill.amount is not None:
            raise Conflict("`fill.amount` is for flat cavities. Give `fill.pressure`.")
        return self


class RigidPlane(Input):
    """`normal` points to the side on which the structure is."""

    point: Point
    normal: Direction

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_direction(self.normal, "normal")
        return self


class MeshContact(Input):
    """Frictionless contact of a surface group with another, or with a rigid plane."""

    group: str
    against: str | RigidPlane
    name: str | None = None


class PressureSide(Input):
    """The face of a surface that a pressure acts on: the one `facing` a direction, or the one `seen_from` a point."""

    facing: Direction | None = None
    seen_from: Point | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.facing is None) == (self.seen_from is None):
            raise Conflict("Give either `facing` or `seen_from`.")
        _check_direction(self.facing, "facing")
        return self


class MeshState(Climate):
    """Loads by group. A `force` or a `moment` acts on each point of its group."""

    pressure: dict[str, Pressure] = {}
    surface_force: dict[str, tuple[Pressure, Pressure, Pressure]] = {}
    line_force: dict[str, tuple[LineLoad, LineLoad, LineLoad]] = {}
    line_moment: dict[str, tuple[LineMoment, LineMoment, LineMoment]] = {}
    force: dict[str, tuple[Force, Force, Force]] = {}
    moment: dict[str, tuple[Moment, Moment, Moment]] = {}
