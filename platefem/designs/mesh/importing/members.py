"""A deck's materials and sections."""

from typing import Any

import numpy as np

from platefem.designs.mesh.importing.draft import Draft, Placed, first_row, numbers
from platefem.mesh.io.cards import Card
from platefem.mesh.io.sets import Key

KEYWORDS = {"MATERIAL", "ELASTIC", "DENSITY", "EXPANSION", "PLASTIC", "SHELLSECTION", "BEAMSECTION"}
_SIDES = {"SPOS": "0.5", "SNEG": "-0.5"}


def add_members(draft: Draft) -> dict[str, set[Key]]:
    """Add the sections and beams, and return the elements of each part."""
    materials, parts = _materials(draft), {}
    for keyword, key, build in (("SHELLSECTION", "sections", _sheet), ("BEAMSECTION", "beams", _beam)):
        for placed in draft.each(keyword):
            card = placed.card
            if not (table := build(draft, placed)):
                continue
            if (material := materials.get(card.required("MATERIAL").upper())) is None:
                raise card.head.error(f"there is no material {card.options['MATERIAL']}.")
            if "E" not in material:
                raise card.head.error(f"the material {card.options['MATERIAL']} needs an isotropic *ELASTIC.")
            if elements := draft.elements(placed, card.required("ELSET"), card.head):
                name = draft.group("elements", elements, "section", card.options["ELSET"])
                part = name.replace(".", "_")  # a dot would split the paths of the results
                draft.table(key)[name] = table | {"material": material} | ({"part": part} if part != name else {})
                parts[part] = elements
    covered = set().union(*parts.values())
    if bare := draft.shells - covered:
        raise draft.deck.elements[min(bare)][2].error(f"element {min(bare)[1]} has no *SHELL SECTION. Give it one.")
    draft.on_structure = draft.nodes_of(covered)
    for element, kind in draft.deck.kinds.items():
        if kind.startswith(("M3D", "SFM")) and element in covered:
            draft.left[f"elements of type {kind} are taken as shells."] = None
        elif element not in covered and not kind.startswith("SPRING"):
            draft.left[f"elements of type {kind} are left out."] = None
    return parts


def _materials(draft: Draft) -> dict[str, dict[str, Any]]:
    materials: dict[str, dict[str, Any]] = {}
    table: dict[str, Any] = {}
    for card in (placed.card for placed in draft.cards):
        if card.keyword == "MATERIAL":
            table = materials[card.required("NAME").upper()] = {}
        elif card.keyword == "PLASTIC":
            table["hardening"] = _hardening(draft, card)
        elif card.keyword in ("ELASTIC", "DENSITY", "EXPANSION"):
            if not card.options.get("TYPE", "ISO").upper().startswith("ISO"):
                draft.leave(card.head, f"*{card.keyword} is not isotropic, and is left out.")
                continue
            first, second = numbers(first_row(card), 0, 2)
            if len(card.rows) > 1:
                draft.leave(card.head, f"*{card.keyword} varies with temperature. Only its first line is taken.")
            if card.keyword == "ELASTIC":
                table |= {"E": draft.value(first, 1, -2), "nu": second}
            elif card.keyword == "EXPANSION":
                table["expansion"] = f"{first:.10g} 1/K"
            elif first:
                table["density"] = draft.value(first, 1, -4, "s^2")
    return materials


def _hardening(draft: Draft, card: Card) -> list[list[Any]]:
    if card.options.get("HARDENING", "ISOTROPIC").upper() != "ISOTROPIC":
        draft.leave(card.head, "the hardening is taken as isotropic.")
    draft.leave_options(card, "HARDENING")
    points = [numbers(row, 0, 3) for row in [first_row(card), *card.rows[1:]]]
    if len({temperature for *_, temperature in points}) > 1:
        draft.leave(card.head, "*PLASTIC varies with temperature. Only its first curve is taken.")
    return [[draft.value(stress, 1, -2), strain] for stress, strain, own in points if own == points[0][2]]


def _sheet(draft: Draft, placed: Placed) -> dict[str, Any]:
    card = placed.card
    if unknown := card.options.keys() & {"COMPOSITE", "NODALTHICKNESS", "SHELLTHICKNESS"}:
        raise card.head.error(f"a section with {min(unknown)} cannot be imported. Give it one thickness and material.")
    draft.leave_options(card, "ELSET", "MATERIAL", "OFFSET", "ORIENTATION", "SECTIONINTEGRATION")
    (thickness,) = numbers(first_row(card), 0, 1)
    table: dict[str, Any] = {"thickness": draft.value(thickness, length=1)}
    word = card.options.get("OFFSET", "0").upper()
    if offset := card.head.real(_SIDES.get(word, word)):
        # The deck gives the way from the mid-surface to the nodes, in thicknesses.
        table |= {"offset": draft.value(-offset * thickness, length=1), "offset_side": {"normals": "positive"}}
    return table


def _beam(draft: Draft, placed: Placed) -> dict[str, Any]:
    card = placed.card
    first, second = numbers(first_row(card), 0, 2)
    shape = card.required("SECTION").upper()
    if shape == "RECT":
        sizes = {"height": first, "width": second}
    elif shape == "PIPE":
        sizes = {"diameter": 2 * first, "wall": second}
    elif shape == "CIRC" and second in (0, first):  # Abaqus gives the radius, and CalculiX two diameters
        sizes = {"diameter": second or 2 * first}
    else:
        draft.leave(card.head, f"the beam section {shape} is left out, and its beams with it.")
        return {}
    draft.leave_options(card, "ELSET", "MATERIAL", "SECTION", "TEMPERATURE", "POISSON")
    up = np.array(numbers(card.rows[1], 0, 3)) if len(card.rows) > 1 else np.zeros(3)
    up = placed.placement[:, :3] @ (up if up.any() else [0.0, 0.0, -1.0])
    return {key: draft.value(size, length=1) for key, size in sizes.items()} | {"up": up.tolist()}
