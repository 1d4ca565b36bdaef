"""The seams that a case marks as welds."""

from collections.abc import Iterator, Sequence

import numpy as np

from platefem.arrays import Indices
from platefem.designs.mesh.builder import MeshBuilder
from platefem.designs.mesh.inputs import MeshInputs
from platefem.errors import InputError
from platefem.fem.model.model import Section, Tie
from platefem.postprocess.details import Weld


def welds_of(
    builder: MeshBuilder, design: MeshInputs, tied: Sequence[tuple[Tie, Indices]], sections: Sequence[Section]
) -> Iterator[Weld]:
    """`tied` starts with the case's own ties, each with the pairs of nodes that it joins."""
    for name, given in design.welds.items():
        if given:
            yield Weld(
                builder.use("edges", name, f"design.welds.{name}"), fatigue_class=None if given is True else given
            )
    mesh, unmarked = builder.mesh, []
    metal = [mesh.faces[builder.groups["faces"][s.group]].ravel() for s in sections if s.material.yield_strength]
    for number, (link, (tie, pairs)) in enumerate(zip(design.ties, tied, strict=False)):
        key = f"design.ties.{number}"
        curves = [group for group in (tie.group, tie.to) if group in builder.groups["edges"]]
        if link.weld or link.weld_class:
            if tie.group not in curves:
                raise InputError(f'{key}: a weld runs along a curve, and "{link.group}" is none.')
            yield from (Weld(group, fatigue_class=link.weld_class) for group in curves)
        elif link.weld is None and link.dofs is None and metal and np.isin(pairs, np.concatenate(metal)).all():
            apart = np.linalg.norm(mesh.points[pairs[:, 0]] - mesh.points[pairs[:, 1]], axis=1).min()
            unmarked += [key] * bool(tie.group in curves and apart > 10 * builder.names.tolerance)
    if unmarked:
        builder.warnings.append(
            f"{', '.join(unmarked)}: a lap between metal sheets is judged as plain sheet, and a weld is far weaker in "
            "fatigue. Set weld = true, or weld = false if it is none."
        )
