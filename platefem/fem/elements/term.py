"""What the solver sums: each element, load and contact offers a residual and a tangent."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

from platefem.arrays import Array, Indices
from platefem.fem.model import rotations
from platefem.fem.model.load_arrays import LoadArrays

CHUNK = 48  # elements in one batch: their matrices then stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Configuration:
    """The unknowns: `motion` (nodes, 6) is displacement and rotation vector; `pressure` (cavities,) is gauge.

    `penalty_scale` scales the contact penalty. It is less than 1 only while Newton looks for the region in contact.
    """

    motion: Array
    pressure: Array
    large: bool
    penalty_scale: float = 1.0

    @property
    def displacement(self) -> Array:
        return self.motion[:, :3]

    @cached_property
    def rotation_change(self) -> Array:
        """(nodes, 3, 3) the map from a vector fixed in a node to its change."""
        return (rotations.rotation_change if self.large else rotations.skew)(self.motion[:, 3:])


@dataclass(frozen=True, eq=False)
class Tangent:
    """Which tangent is wanted: its material part, its stress and load part, or both.

    After a Newton `step` (nodes, 6) from `before`, the stress part takes the stress that the step predicted.
    A large rotation stretches a thin sheet by accident; the prediction is free of that stress, so Newton takes long
    load steps (Magisano, Leonetti and Garcea's mixed integration points). At equilibrium the two agree.
    """

    material: bool = True
    geometric: bool = True
    before: Configuration | None = None
    step: Array | None = None


@dataclass(frozen=True, eq=False)
class Response:
    """A term's answer at one configuration.

    force: (elements, families, n, 3), internal less external. Family 0 is force; family 1, if there, is moment.
    stiffness: gives (elements, m, m) in the same order, on the term's degrees of freedom, or None if there is none.
    work: stress times strain, the scale for convergence. history: what the material remembers if the step is kept.
    """

    force: Array
    stiffness: Callable[[Tangent], Array | None]
    work: float = 0.0
    history: Any = None


class Term(Protocol):
    """A batch of elements on `nodes` (elements, n); their stiffness covers these `dof_map` of each node."""

    nodes: Indices
    dofs: tuple[int, ...]

    def respond(self, config: Configuration, load: LoadArrays, history: Any) -> Response: ...


def chunks(count: int, lighter: int = 1) -> Iterator[slice]:
    """Even batches of `count` elements, whose matrices are this many times `lighter` than a shell's."""
    batches = -(-count // (CHUNK * lighter))
    for batch in range(batches):
        yield slice(batch * count // batches, (batch + 1) * count // batches)
