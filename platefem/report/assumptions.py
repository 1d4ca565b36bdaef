"""What a result takes for granted, in words for its reader."""

from collections.abc import Iterator

from platefem.designs.case import design_class
from platefem.formatting import number
from platefem.results.result import Result


def assumptions(result: Result) -> Iterator[str]:
    kind, analysis, states = result.case["design"]["kind"], result.case["analysis"], result.case["states"].values()
    yield from design_class(kind).assumptions
    if not any(state.parts for state in result.states.values()):
        return
    theory = "large deflection" if analysis["large_deflection"] else "small deflection (linear theory)"
    material = "Metal sheets may yield, and the states follow one another" if analysis["plasticity"] else None
    yield f"The parts are isotropic shells in {theory}. {material or 'They stay elastic at any stress'}."
    if not analysis["imperfection"]:
        yield "The shape is perfect. A real part buckles earlier than a perfect one."
    weighed = any(state.get("weight") for state in states)
    yield f"The parts' own weight {'acts only in the states that ask for it' if weighed else 'is left out'}."
    heated = any(state.get("temperatures") or state.get("temperature") for state in states)
    if heated or any(state.thermal for state in result.states.values()):
        yield "Thermal strain acts only in the states that ask for it. Each part has one temperature."
    else:
        yield "Thermal strain is left out: no state gives the temperature of a part."
    if any(cavity.temperature for state in result.states.values() for cavity in state.cavities):
        yield "Each sealed cavity holds an ideal gas at one temperature, and does not leak."
    limits = {part.limit for part in result.safety.parts.values()}
    if limits & {"fatigue", "yield"}:
        yield (
            "A metal's factor is Haigh's: the nearer of the Goodman line and the yield line, over all pairs of states. "
            "One state alone cycles from the unloaded part. Creep, corrosion and softening with heat are left out."
        )
    if "glass strength" in limits:
        yield "Glass's factor is its design strength for the load's duration (EN 16612) over its principal tension."
    if result.safety.hot_spots:
        yield (
            "At a hot spot the computed stress grows without limit as the mesh is refined, so it is judged by its "
            f"structural stress, for a length of {number(analysis['hot_spot_length'], 'mm')} mm."
        )
    yield "The loads are those of the case, with no load factor on them."
