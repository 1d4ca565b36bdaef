"""Mirror planes: the mesh is the half or the quarter of a part, and the results are those of the whole."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from platefem.designs.mesh.builder import MeshBuilder
from platefem.designs.mesh.tables import MeshState
from platefem.errors import InputError
from platefem.fem.model.model import Model, Plane
from platefem.mesh.enclosure import Cut
from platefem.mesh.geometry import place


def mirror_cuts(builder: MeshBuilder, mirrors: Sequence[str]) -> Iterator[Cut]:
    """The planes close a cavity. Nodes that all but lie in one are moved into it, or the sheet would be slit there."""
    points, tolerance = builder.mesh.points, builder.names.tolerance
    for axis in mirrors:
        coordinate = points[:, "xy".index(axis)]
        if len(beyond := np.flatnonzero(builder.used & (coordinate < -tolerance))):
            raise InputError(
                f"design.mirrors: the mesh must lie at {axis} >= 0, but it reaches {place(points[beyond[0]])}. "
                f'If it is the whole part, take "{axis}" out of the list.'
            )
        if not len(nodes := np.flatnonzero(builder.used & (coordinate <= tolerance))):
            raise InputError(
                f"design.mirrors: no node lies in the plane {axis} = 0. Move the mesh, so that it is cut there."
            )
        coordinate[nodes] = 0.0
        yield Cut(np.eye(3)["xy".index(axis)], 0.0, nodes)


def check_mirrors(model: Model, states: Mapping[str, MeshState]) -> None:
    """The image of a group gets the same directions as the group, so they must be their own images."""
    for axis in model.mirrors:
        index = "xy".index(axis)
        lines = [("supports", line) for support in model.supports for line in support.axes or ()]
        lines += [("springs", spring.direction) for spring in model.springs]
        lines += [("beams", beam.up) for beam in model.beams]
        askew = [key for key, line in lines if line[index] and np.count_nonzero(line) > 1]
        askew += ["beams" for beam in model.beams if beam.offset[index]]
        askew += ["contacts" for x in model.contacts if isinstance(x.against, Plane) and x.against.normal[index]]
        if askew:
            raise InputError(
                f'design.{askew[0]}: a direction there has no mirror image across {axis} = 0. Take "{axis}" out of '
                f'design.mirrors, and draw the whole part or support the cut with "symmetry-{axis}".'
            )
        for name, state in states.items():
            across = [
                f"{key}.{group}"
                for key in ("surface_force", "line_force", "force")
                for group, vector in getattr(state, key).items()
                if vector[index]
            ]
            across += [
                f"{key}.{group}" for key in ("line_moment", "moment", "displacement") for group in getattr(state, key)
            ]
            if across:
                raise InputError(
                    f"states.{name}.{across[0]}: it is unclear how this acts on the mirror image across {axis} = 0. "
                    f'Take "{axis}" out of design.mirrors, and draw the whole part or support the cut with '
                    f'"symmetry-{axis}".'
                )
