"""Vestlund's collectors as cases, and the same with a gap that stays flat."""

from dataclasses import replace
from pathlib import Path

import platefem as pf
from platefem.designs.collector.heat import network_of
from platefem.thermal.network import heat_balance

BEST_GAPS = {"air": 9.3e-3, "argon": 8.6e-3, "krypton": 5.7e-3, "xenon": 3.9e-3}  # his Table 4.2
AMBIENT = 298.15


def collector(gas, metal="copper", thickness=0.25e-3, pitch=0.12, gap=None, settings=None, **state):
    """Ten tubes wide."""
    changes = {
        "design.fill.gas": gas,
        "design.gap": gap or BEST_GAPS[gas],
        "design.absorber": {"thickness": thickness, "material": metal},
        "design.tubes.pitch": pitch,
        "design.width": 10 * pitch,
    }
    changes |= {f"states.rated.{key}": value for key, value in state.items()}
    return pf.load(Path(__file__).with_name("collector.toml"), changes | (settings or {}))


def solve(case):
    return pf.run(case).states["rated"]


def flat_balance(case, fluid_temperature, gap=None):
    """The balance of the same gas in an even gap, by default as built. No fluid temperature means stagnation."""
    design, state = case.design, case.states["rated"]
    even = pf.heat.GapField.uniform(design.width, design.length, gap or design.gap)
    return heat_balance(network_of(design, state), even, replace(state.conditions, fluid_temperature=fluid_temperature))


def heading(*cells):
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
