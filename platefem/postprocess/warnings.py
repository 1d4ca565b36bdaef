"""Warnings that a solved state is outside what its analysis assumes."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product

import numpy as np

from platefem.fem.elements.stress import von_mises
from platefem.fem.solver.solution import Solution
from platefem.inputs import mm, mpa
from platefem.mesh.geometry import place
from platefem.postprocess.members import Member
from platefem.results.state import StateResult

SMALL_STRAIN = 0.1
CLOSE_TO_BUCKLING = 1.2


def state_warnings(
    solution: Solution, result: StateResult, parts: dict[str, list[Member]], large: bool, plastic: bool, counted: bool
) -> Iterator[str]:
    """Sentences that follow `State "name": `."""
    if solution.instability:
        yield (
            f"{solution.instability}. The result is a stable state beyond that point; a real part, never perfect, "
            "gives way earlier and may settle in another shape. No collapse is sought beyond this load."
        )
    elif result.buckling_factor is not None and result.buckling_factor < 1:
        yield (
            f"the structure buckles at {100 * result.buckling_factor:.3g} % of this load in linear theory, which "
            "does not show it. Set analysis.large_deflection = true."
        )
    elif result.buckling_factor is not None and result.buckling_factor < CLOSE_TO_BUCKLING:
        yield (
            f"the buckling factor is only {result.buckling_factor:.3g}. A real part, never perfect, is likely to "
            "wrinkle or buckle at this load."
        )
    for name, contact in result.contacts.items():
        yield f'"{name}" is in contact near {place(np.array(contact.at))}, with a force of {contact.force:.4g} N.'
    for name, members in parts.items():
        part, material = result.parts[name], members[0].material
        strength = min((m.material.yield_strength for m in members if m.material.yield_strength), default=np.inf)
        if (
            part.max_von_mises > strength
            and not (plastic and members[0].samples)
            and not (counted and _only_locally(solution, members, strength))
        ):
            cure = "Beams stay elastic." if plastic else "Set analysis.plasticity = true to see the permanent set."
            yield (
                f'the stress in "{name}" reaches {mpa(part.max_von_mises)}, above its yield strength of '
                f"{mpa(strength)}, near {place(np.array(part.max_von_mises_at))}. {cure}"
            )
        if part.max_plastic_strain and material.curve:
            strains = material.curve[0]
            finite = large and len(strains) > 1
            cure = 'Finite strain needs large deflection and a hardening curve, such as hardening = "typical"'
            limit, what = min(
                (np.inf if finite else SMALL_STRAIN, f"the range of small-strain theory. {cure}"),
                (strains[-1] or np.inf, "the end of its hardening curve, which is taken as level from there"),
            )
            if part.max_plastic_strain > limit:
                yield f'the plastic strain in "{name}" reaches {100 * part.max_plastic_strain:.3g} %, past {what}.'


def past_linear_theory(solutions: Mapping[str, Solution], parts: dict[str, list[Member]]) -> Iterator[str]:
    """One warning, for the sheet that moves most for its thickness: the cure is the same for all of them."""
    found = []
    for (state, solution), (part, (sheet, *_)) in product(solutions.items(), parts.items()):
        if sheet.samples:
            thickness = solution.model.thickness[solution.model.face_section == sheet.number].max()
            moved = np.linalg.norm(solution.displacement[sheet.nodes], axis=1).max()
            if moved > thickness:
                found.append((moved / thickness, moved, state, part))
    if found:
        _, moved, state, part = max(found)
        others = len({name for _, _, name, _ in found}) - 1
        also = f" A part does so in {others} other state{'s' * (others > 1)} too." if others else ""
        yield (
            f'State "{state}": "{part}" moves {mm(moved)}, more than its thickness, where linear theory can be far '
            f"off.{also} Set analysis.large_deflection = true."
        )


def _only_locally(solution: Solution, members: list[Member], strength: float) -> bool:
    """Whether only hot spots yield. With counted cycles, shakedown judges those."""
    return all(von_mises(member.stress(solution))[~member.local].max(initial=0.0) <= strength for member in members)


def said_once(warnings: Iterable[str]) -> list[str]:
    """Each warning once. What several states say alike is said once for all of them."""
    states: dict[str, list[str]] = {}
    for warning in dict.fromkeys(warnings):
        own = re.fullmatch(r'State (".*?"): (.*)', warning, re.DOTALL)
        states.setdefault(own[2] if own else warning, []).extend([own[1]] if own else [])
    return [f"State{'s' * (len(x) > 1)} {', '.join(x)}: {text}" if x else text for text, x in states.items()]
