"""The loads of people on glass: along a line, and on a patch."""

from typing import Annotated, Literal

import numpy as np

from platefem.designs.glazing.shape import Bend
from platefem.fem.model.loads import LineForce, PatchForce
from platefem.inputs import Choice, Conflict, Input, Length, Quantity, Size, mm
from platefem.mesh.outline import Loop, Outline

Side = Choice[Literal["inside", "outside"]]
_UPWARDS = {"inside": 1, "outside": -1}


class BarrierLine(Input):
    """A load per length across the whole width at the height `y`, which pushes on the glass from one `side`."""

    value: Annotated[float, Quantity("line load", ge=0)]
    y: Length
    side: Side

    def check(self, plan: Outline) -> None:
        heights = plan.pieces[0].imag
        if not heights.min() <= self.y <= heights.max():
            raise Conflict(
                f"`line_load.y` ({mm(self.y)}) is beside the glass, which reaches from {mm(heights.min())} to "
                f"{mm(heights.max())}. Measure it from the origin of the plan."
            )

    def force(self, pane: str, bend: Bend | None, height: float) -> LineForce:
        return LineForce(pane, self.y, _UPWARDS[self.side] * self.value)


class BarrierPatch(Input):
    """A force on a square of this `size` round the point `at`, which pushes on the glass from one `side`."""

    value: Annotated[float, Quantity("force", ge=0)]
    at: tuple[Length, Length]
    size: Size
    side: Side

    @property
    def square(self) -> Loop:
        return Loop.polygon(complex(*self.at) + self.size / 2 * np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]))

    def check(self, plan: Outline) -> None:
        inner = complex(*self.at) + 0.999 * (self.square.along(np.linspace(0, 1, 17)).ravel() - complex(*self.at))
        if (plan.depth(inner) < 0).any() or Loop.polygon(inner[::17]).holds(plan.pieces[0]).any():
            raise Conflict("`point_load` reaches past an edge of the glass. Change its `at` or its `size`.")

    def force(self, pane: str, bend: Bend | None, height: float) -> PatchForce:
        """`height` is that of the loaded sheet in the flat unit."""
        ends = np.array([[x.real, x.imag, height] for x in self.square.corners[::2]])
        (left, low, _), (right, high, _) = (bend.place(ends) if bend else ends).tolist()
        return PatchForce(pane, (left, right), (low, high), _UPWARDS[self.side] * self.value)


class Barrier(Input):
    """The keys of the loads that people put on the outermost or the innermost pane."""

    line_load: BarrierLine | None = None
    point_load: BarrierPatch | None = None

    @property
    def barrier_loads(self) -> list[BarrierLine | BarrierPatch]:
        return [load for load in (self.line_load, self.point_load) if load]
