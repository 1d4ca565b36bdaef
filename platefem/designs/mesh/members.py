"""Sections and beams."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from platefem.arrays import Array, Indices
from platefem.designs.common.plan_map import PlanMap
from platefem.designs.mesh.builder import MeshBuilder
from platefem.designs.mesh.sides import side_signs
from platefem.designs.mesh.tables import MeshBeam, MeshSection
from platefem.errors import InputError
from platefem.fem.model.model import Beam, Section
from platefem.inputs import mm, read_table
from platefem.mesh.geometry import dot, face_vectors, place
from platefem.mesh.io.solids import EVEN
from platefem.mesh.skins import aligned, face_centres
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import patches, sides

MAPPED = 0.2, 1.5  # of a sheet's thickness: its gaps and welds are still found with that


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
        faces = np.flatnonzero(owner == number)
        thickness = _thickness(builder, faces, sheet.thickness, f"design.sections.{name}.thickness")
        if thickness > (extent := builder.mesh.extent):
            raise InputError(
                f"design.sections.{name}.thickness ({mm(thickness)}) is more than the size of the whole mesh "
                f"({mm(extent)}). Check its unit, and design.length_unit."
            )
        builder.groups["faces"][f"{name} (section)"] = faces
        flipped = f"{name} (flipped)" if sheet.offset or sheet.plies else None
        if flipped:
            key = f"design.sections.{name}.offset_side"
            meaning = "plies are listed from above" if sheet.plies else "offset leads upwards"
            signs = side_signs(builder.mesh, faces, sheet.offset_side, key, f"design.sections.{name}.{meaning}", name)
            builder.groups["faces"][flipped] = faces[signs < 0]
        sections.append(
            Section(
                f"{name} (section)",
                sheet.part or name,
                thickness,
                sheet.material,
                sheet.offset,
                flipped,
                sheet.laminate,
            )
        )
    thicknesses = np.array([section.thickness for section in sections])[owner]
    _check_hollow(builder.mesh, thicknesses)
    return tuple(sections), thicknesses


def with_thickness_maps(
    sections: tuple[Section, ...], sheets: Mapping[str, MeshSection], mirrors: tuple[str, ...]
) -> tuple[Section, ...]:
    return tuple(
        _mapped(section, sheet.thickness_map, f"design.sections.{name}.thickness_map", mirrors)
        if sheet.thickness_map
        else section
        for section, (name, sheet) in zip(sections, sheets.items(), strict=True)
    )


def _mapped(section: Section, file: Path, key: str, mirrors: tuple[str, ...]) -> Section:
    try:
        table = read_table(file)
        field = PlanMap(table, table["thickness"].si("length"), "thicknesses", key)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    nominal = float(section.thickness_at(np.zeros(3)))
    if len(odd := field.values[(field.values < MAPPED[0] * nominal) | (field.values > MAPPED[1] * nominal)]):
        raise InputError(
            f"{key}: {file.name} has a thickness of {mm(odd[0])}, and the sheet's is {mm(nominal)}. Check the unit "
            f"in its heading. A map may have {MAPPED[0]:g} to {MAPPED[1]:g} times the sheet's thickness."
        )

    def thickness(points: Array) -> Array:
        x, y = (np.abs(points[..., k]) if axis in mirrors else points[..., k] for k, axis in enumerate("xy"))
        return field(x, y)

    return replace(section, thickness=thickness)


def _thickness(builder: MeshBuilder, faces: Indices, given: float | None, key: str) -> float:
    drawn = builder.names.drawn_thickness[faces]
    if given is None:
        if not drawn.all():
            raise InputError(f"{key}: is missing. Only a sheet that is drawn as a solid has its own.")
        if np.ptp(drawn) > EVEN * drawn.min():
            raise InputError(f"{key}: the solids differ in thickness. Give solid_1, solid_2, ... a section each.")
        return float(f"{drawn.min():.6g}")
    if len(other := drawn[(drawn > 0) & (np.abs(drawn - given) > EVEN * given)]):
        builder.warnings.append(f"{key} is {mm(given)}, and that is used, but the solid is {mm(other[0])} thick.")
    return given


def _check_hollow(mesh: SurfaceMesh, thickness: Array) -> None:
    """Refuse the skin of a thin solid: a closed surface whose walls, as sheets, would fill it."""
    side = sides(mesh)
    patch = patches(mesh, np.arange(len(mesh.faces)))
    for number in np.setdiff1d(patch, patch[side.face[side.sharing != 2]]):
        faces = np.flatnonzero(patch == number)
        centres, areas = face_centres(mesh)[faces], face_vectors(mesh)[faces]
        volume = abs(aligned(mesh, faces)[1] @ dot(centres - centres.mean(axis=0), areas)) / 3
        if volume < (1 + EVEN) * np.linalg.norm(areas, axis=1) @ thickness[faces] / 2:
            raise InputError(
                f"design.sections: the closed surface near {place(centres.mean(axis=0))} is the skin of a thin solid, "
                "and would be solved as a hollow box. Give its mid-surface, or the solid itself."
            )


def beam_of(builder: MeshBuilder, name: str, rib: MeshBeam) -> Beam:
    group = builder.use("edges", name, f"design.beams.{name}")
    return Beam(group, rib.part or name, rib.profile, rib.material, rib.offset, rib.up)
