"""Each thing that a Model can hold, solved again by CalculiX's solid elements."""

from dataclasses import replace

import numpy as np
import pytest
from calculix_runs import difference, needs_ccx
from user_meshes import grid, joined, write

import platefem as pf
from platefem.export.calculix.deck import calculix_deck
from platefem.fem.model.model import PillarSupports, Spring
from platefem.fem.solver.solver import Solver

STEEL = {"E": 200e9, "nu": 0.3, "density": 7800, "expansion": 12e-6, "yield_strength": 200e6}
SHEET = {"thickness": 0.002, "material": STEEL}
SOFT = {"thickness": 0.003, "material": {**STEEL, "E": 70e9, "expansion": 24e-6}}
SIDES = {"left": {"x": 0}, "right": {"x": 0.3}, "front": {"y": 0}, "back": {"y": 0.2}, "rim": {"rim": True}}


def plate(size=9, z=0.0, n=8):
    return grid(lambda u, v: (0.3 * u, 0.2 * v, z), size, n, n)


def angle():
    return joined(sheet=plate(), wall=grid(lambda u, v: (0.3, 0.2 * v, 0.1 * u), 9, 4, 8))


def pair():
    return joined(sheet=plate(n=16), upper=plate(z=0.004, n=16))


def tube():
    return joined(
        sheet=grid(lambda u, v: (0.3 * u, 0.1 * np.cos(2 * np.pi * v), 0.1 * np.sin(2 * np.pi * v)), 9, 3, 24)
    )


BOTH = {"sheet": SHEET, "upper": SOFT}
LAYERS = {"low": {"of": "sheet", "rim": True}, "high": {"of": "upper", "rim": True}}
ROD = {"material": STEEL, "diameter": 0.012, "wall": 0.001, "offset": [0, 0, -0.007]}
BAR = {"material": STEEL, "width": 0.003, "height": 0.015, "offset": [0, 0, 0.008]}
DOWN = {"pressure": {"sheet": 2e4}}
CASES = {
    "clamped": (plate(n=16), {"supports": {"rim": "clamped"}}, {"pressure": {"sheet": 1e5}}),
    "triangles": (plate(6, n=16), {"supports": {"rim": "pinned"}}, DOWN),
    "symmetry": (plate(), {"supports": {"left": "symmetry-x", "front": "symmetry-y", "right": "uz"}}, DOWN),
    "fold": (
        angle(),
        {"sections": {"sheet": SHEET, "wall": SOFT}, "supports": {"left": "clamped"}, "groups": {"top": {"z": 0.1}}},
        {"line_force": {"top": [100, 100, 0]}, "line_moment": {"top": [0, 5, 0]}, "weight": True},
    ),
    "tube": (plate(), {"beams": {"front": ROD}, "supports": {"left": "clamped"}}, {"pressure": {"sheet": 1e3}}),
    "hot bar": (
        plate(),
        {"beams": {"front": BAR}, "supports": {"left": "clamped"}},
        {"weight": True, "temperatures": {"front": 313.0}},
    ),
    "rigid tie": (
        pair(),
        {"sections": BOTH, "groups": LAYERS, "ties": [{"group": "high", "to": "low"}], "supports": {"low": "uz"}},
        {"pressure": {"upper": -1e4}, "temperatures": {"upper": 288.0}},
    ),
    "sliding tie": (
        pair(),
        {
            "sections": BOTH,
            "groups": LAYERS,
            "ties": [{"group": "high", "to": "low", "dofs": ["uz"]}],
            "supports": {"left": "clamped"},
        },
        {"pressure": {"upper": -300}},
    ),
    "contact": (
        plate(),
        {
            "supports": {"rim": "pinned"},
            "contacts": [{"group": "sheet", "against": {"point": [0, 0, -0.002], "normal": [0, 0, 1]}}],
        },
        {"pressure": {"sheet": 4e4}},
    ),
    "gas": (
        tube(),
        {
            "supports": {"left": "symmetry-x", "right": "symmetry-x"},
            "cavities": [{"inside": [0.1, 0, 0], "fill": {"temperature": 293.0, "pressure": 1e5}}],
        },
        {"gas_temperature": 400.0},
    ),
}


def prepared(folder, mesh, design, state):
    groups = SIDES | design.get("groups", {})
    groups = {name: pick for name, pick in groups.items() if name in str([design, state])}
    path = write(replace(mesh, curves={}, vertices={}).scrambled(), folder)
    tables = {"kind": "mesh", "file": path, "length_unit": "m", "sections": {"sheet": SHEET}} | design
    case = pf.load({"design": tables | {"groups": groups}, "states": {"a": state}})
    return case.design.layout(case.states, case.analysis).model, case.design.loads(case.states["a"])


def exported(folder, model, *loads, large_deflection=True, plasticity=False):
    solver, path = Solver(model, large_deflection=large_deflection, plasticity=plasticity), []
    for step in loads:
        path.append(solver.solve(step, path[-1] if path else None))
    deck = calculix_deck(path, "Test", large_deflection=large_deflection, plasticity=plasticity)
    (folder / "deck.inp").write_text(deck.text)
    return folder / "deck.inp", path[-1], deck.warnings


@needs_ccx
@pytest.mark.slow
@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_calculix_agrees_within_2_percent(tmp_path, name, large):
    deck, solution, _ = exported(tmp_path, *prepared(tmp_path, *CASES[name]), large_deflection=large)
    assert difference(deck, solution) < 0.02


@needs_ccx
@pytest.mark.slow
def test_calculix_agrees_on_springs_and_pillars(tmp_path):
    design = {"groups": {"pad": {"x": [0.225, 0.2625], "y": [0.1, 0.125]}}, "supports": {"left": ["ux", "uy"]}}
    state = {"pressure": {"sheet": 1e3}, "line_force": {"left": [0, 0, -10]}, "surface_force": {"pad": [0, 0, 0]}}
    model, loads = prepared(tmp_path, plate(), design, state)
    model = replace(model, springs=(Spring("bed", "left", 1e5),), pillars=PillarSupports("pad", 1e5))
    assert difference(*exported(tmp_path, model, loads)[:2]) < 0.02


@needs_ccx
@pytest.mark.slow
def test_calculix_agrees_on_the_set_left_by_yielding(tmp_path):
    supports = {"left": "symmetry-x", "front": "symmetry-y", "right": "pinned", "back": "pinned"}
    hardening = {"E": 200e9, "nu": 0.3, "hardening": [[100e6, 0], [300e6, 0.02]]}
    design = {"supports": supports, "sections": {"sheet": {"thickness": 0.004, "material": hardening}}}
    model, loads = prepared(tmp_path, plate(n=6), design, {"pressure": {"sheet": 3e5}})
    deck, solution, _ = exported(tmp_path, model, loads, replace(loads, pressures={}), plasticity=True)
    assert np.abs(solution.displacement).max() > 0.004
    assert difference(deck, solution) < 0.02


def test_what_has_no_counterpart_is_said_in_the_deck_and_in_a_warning(tmp_path):
    deck, _, warnings = exported(tmp_path, *prepared(tmp_path, *CASES["contact"]))
    assert len(warnings) == 1
    assert "does not search for contact" in warnings[0]
    assert "** Warning:" in deck.read_text()


def test_a_deck_keeps_to_the_line_format_of_calculix(tmp_path):
    deck, _, warnings = exported(tmp_path, *prepared(tmp_path, *CASES["tube"]))
    data = [line.split(", ") for line in deck.read_text(encoding="ascii").splitlines() if not line.startswith("*")]
    assert max(map(len, data)) <= 16
    assert max(len(entry) for line in data for entry in line) <= 20
    assert warnings == ()
