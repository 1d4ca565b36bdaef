"""Sections and beams."""

from collections.abc import Mapping

import numpy as np

from platefem.arrays import Array
from platefem.designs.mesh.builder import MeshBuilder
from platefem.designs.mesh.tables import MeshBeam, MeshSection
from platefem.errors import InputError
from platefem.fem.model.model import Beam, Section
from platefem.inputs import mm
from platefem.mesh.geometry import place
from platefem.mesh.skins import face_centres


def sections_of(builder: MeshBuilder, sheets: Mapping[str, MeshSection]) -> tuple[tuple[Section, ...], Array]:
    """The sections, and the thickness of each face. Where groups overlap, the later one holds."""
    names = builder.names
    owner = np.full(len(builder.mesh.faces), -1)
    for number, name in enumerate(sheets):
        owner[names.members("faces", name, f"design.sections.{name}")] = number
    if len(bare := np.flatnonzero(owner < 0)):
        holders = [name for name, group in names.groups.items() if bare[0] in group.faces]
        smallest = min(holders, key=lambda name: len(names.groups[name].faces), default="all")
        raise InputError(
            f"design.sections: {len(bare):,} elements have no section; one is near "
            f'{place(face_centres(builder.mesh)[bare[0]])}, in the group "{smallest}". Give it a section.'
        )
    sections = []
    for number, (name, sheet) in enumerate(sheets.items()):
        if number not in owner:
            raise InputError(f"design.sections.{name}: later sections cover all of this group. List it after them.")
        if sheet.thickness > (extent := builder.mesh.extent):
            raise InputError(
                f"design.sections.{name}.thickness ({mm(sheet.thickness)}) is more than the size of the whole mesh "
                f"({mm(extent)}). Check its unit, and design.length_unit."
            )
        builder.groups["faces"][f"{name} (section)"] = np.flatnonzero(owner == number)
        sections.append(Section(f"{name} (section)", sheet.part or name, sheet.thickness, sheet.material))
    return tuple(sections), np.array([sheet.thickness for sheet in sheets.values()])[owner]


def beam_of(builder: MeshBuilder, name: str, rib: MeshBeam) -> Beam:
    group = builder.use("edges", name, f"design.beams.{name}")
    return Beam(group, rib.part or name, rib.profile, rib.material, rib.offset, rib.up)
