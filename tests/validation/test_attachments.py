"""The structural stress at each kind of attachment, against solid models. Ours agrees with them, or is higher."""

from dataclasses import replace

import numpy as np
import pytest
import solids
from calculix_runs import needs_ccx
from skfem import Basis, ElementQuad2, ElementVector, LinearForm, MeshQuad, condense, solve
from skfem.models.elasticity import lame_parameters, linear_elasticity

import platefem as pf
from platefem.designs.collector.bond import SETBACK
from platefem.fem.elements.stress import von_mises
from platefem.fem.model.loads import Held, Loads
from platefem.fem.model.model import Support
from platefem.fem.model.profiles import bar
from platefem.fem.solver.solver import Solver
from platefem.mesh.generate.grid import graded, joined, patch
from platefem.mesh.generate.round import quarter_disc, quarter_tile
from platefem.postprocess.members import members_of
from platefem.runner.layout import layout_of

E, NU = 118e9, 0.3
METAL = {"E": E, "nu": NU, "expansion": 17e-6}


def near(values, to):
    return np.isclose(values, to, rtol=0, atol=1e-9)


def collector(width, length, gap, thickness, **more):
    sheets = {
        "glass": {"thickness": 0.004, "material": "soda-lime"},
        "absorber": {"thickness": thickness, "material": METAL},
    }
    design = {"kind": "collector", "width": width, "length": length, "gap": gap, **sheets, **more}
    case = pf.load({"design": {**design, "fill": {"temperature": 293, "pressure": 1e5}}, "states": {"s": {}}})
    return layout_of(case.design, case.states, case.analysis)


def peaks(layout, model, loads, large):
    solution = Solver(model, large_deflection=large).solve(loads)
    members = members_of(model, solution.stresses.stress_points, [], 0.005, layout.attachments)
    sheet = next(member for member in members if member.part == "absorber")
    return sheet.peaks(von_mises(sheet.stress(solution)).max(axis=1))


def test_a_sheet_bonded_on_one_face_turns_as_if_clamped_behind_its_toe():
    lines = 6 * np.linspace(0, 1, 19) ** 3
    mesh = MeshQuad.init_tensor(np.append(-lines[:0:-1], lines), np.linspace(0, 1, 10) ** 2.5)
    basis = Basis(mesh, ElementVector(ElementQuad2()))
    moment = LinearForm(lambda v, w: 12 * (w.x[1] - 0.5) * v[0]).assemble(basis.boundary(lambda x: near(x[0], 6)))
    bonded = basis.get_dofs(lambda x: near(x[1], 0) & (x[0] < 0))
    turn = moment @ solve(*condense(linear_elasticity(*lame_parameters(1, NU)).assemble(basis), moment, D=bonded))
    assert turn / (12 * (1 - NU**2)) - 6 == pytest.approx(SETBACK, rel=0.02)


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize(
    ("t", "bond", "pressure", "large"),
    [
        (0.25e-3, 3e-3, 12e3, True),
        (0.25e-3, 1e-3, 5e3, False),
        (0.8e-3, 1.5e-3, 5e4, False),
        (0.15e-3, 6e-3, 2e3, False),
    ],
)
def test_the_round_end_of_a_bond(t, bond, pressure, large, tmp_path, record_figure):
    """A bar of the bond's width under a clamped floor, which it stops as far short of as it lies from the side."""
    a, room, length, depth = bond / 2, 0.02, 0.04, 0.01
    tubes = {"diameter": 0.01, "wall": 1e-3, "pitch": 2 * room, "material": METAL, "bond_width": bond}
    layout = collector(2 * room, 2 * (length + room), 0.01, t, tubes={**tubes, "end_clearance": room - a})
    beams = tuple(replace(x, profile=bar(bond, depth), offset=(0, 0, -(depth + t) / 2)) for x in layout.model.beams)
    model = replace(layout.model, beams=beams, supports=(Support("wall"), Support("glass")))
    ours = max(peak.value for peak in peaks(layout, model, Loads((Held(pressure),)), large))

    radii = graded([a, room], room / 5, {a: min(t / 6, a / 6)}, 1)
    along = graded([-length, 0], length / 4, {0: a / 3}, 1)
    end = quarter_disc("s", np.array([a - t / 2, a - t / 6, a]), 3)
    across = np.unique(end.points[end.faces[:, :4]].reshape(-1, 3).round(12), axis=0)
    under = joined([end, patch("s", across[near(across[:, 1], 0), 0], along)])
    free = joined([quarter_tile("s", radii, 3), patch("s", radii, along)])
    layers = np.linspace(-t / 2, t / 2, 4)
    sheet = np.concatenate([solids.bricks(plan, layers) for plan in (free, under)])
    rib = solids.bricks(under, graded([-t / 2 - depth, -t / 2], depth / 2, {-t / 2: t}, 0.6))

    def edge(x, y, z):
        return near(x, room) | near(y, room)

    held = [lambda x, y, z: edge(x, y, z) | near(x, 0), lambda x, y, z: edge(x, y, z) | near(y, -length), edge]
    top = [(pressure, lambda x, y, z: near(z, t / 2))]
    (at, stress), _ = solids.solve(tmp_path, [(sheet, E, NU, 0), (rib, E, NU, 0)], held, top, large)
    outside = slice(0, 8 * 3 * len(free.faces))
    solid = solids.linearised(at[outside], stress[outside], 2, 0, t)[1].max()
    record_figure(f"bond's end, {1e3 * bond:g} mm on {1e3 * t:g} mm", ours, solid)
    assert ours == pytest.approx(solid, rel=0.03)


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize(("pressure", "heating"), [(2e4, 0.0), (0.0, 20.0)])
def test_the_corner_of_a_tray(pressure, heating, tmp_path, record_figure):
    """A square tray whose walls are clamped at the top, under pressure or heat."""
    t, half, gap = 0.5e-3, 0.02, 0.008
    layout = collector(2 * half, 2 * half, gap, t)
    height = layout.model.mesh.points[:, 2].max()
    model = replace(layout.model, supports=(Support("glass"),))
    loads = Loads((Held(pressure),), heating={"absorber": heating})
    ours = {peak.spot.cause: peak.value for peak in peaks(layout, model, loads, False) if peak.spot}

    inner = half - t / 2
    through = np.linspace(0, t, 3)
    x = np.append(graded([0, inner], half / 4, {inner: t / 4}, 0.8), inner + through[1:])
    z = np.append(through[:-1] - t / 2, graded([t / 2, height], height / 4, dict.fromkeys((t / 2, height), t / 4), 0.8))
    block = solids.bricks(patch("s", x, x), z)
    centre = block.mean(axis=1)
    tray = block[(centre[:, :2].max(axis=1) > inner) | (centre[:, 2] < t / 2)]
    held = [
        lambda x, y, z: near(z, height) | near(x, 0),
        lambda x, y, z: near(z, height) | near(y, 0),
        lambda x, y, z: near(z, height),
    ]

    def wetted(x, y, z):
        return (np.maximum(x, y) < inner + 1e-9) & (z > t / 2 - 1e-9) & (near(np.maximum(x, y), inner) | near(z, t / 2))

    ((at, stress),) = solids.solve(
        tmp_path, [(tray, E, NU, METAL["expansion"])], held, [(pressure, wetted)], heating=heating
    )
    floor, wall = at[:, :2].max(axis=1) < inner, (at[:, 1] < inner) & (at[:, 2] > t / 2)
    columns = [
        solids.linearised(at[floor], stress[floor], 2, 0, t),
        solids.linearised(at[wall], stress[wall], 0, half, t),
    ]
    places, values = (np.concatenate([column[k] for column in columns]) for k in (0, 1))
    for cause, level in (("corner where folds meet", 0), ("corner of a tie", height)):
        solid = values[np.abs(places - [half, half, level]).max(axis=1) < 1.5 * t].max()
        record_figure(f"tray's {cause}, {'heat' if heating else 'pressure'}", ours[cause], solid)
        assert 0.97 * solid < ours[cause] < 1.3 * solid


@pytest.mark.slow
@needs_ccx
def test_a_bond_that_runs_into_the_wall(tmp_path, record_figure):
    """A bar from wall to wall, whose end turns against the fold. The walls are clamped at the top."""
    t, bond, depth, a, b, pressure = 0.5e-3, 3e-3, 0.004, 0.03, 0.06, 1e4
    tubes = {"diameter": 0.01, "wall": 1e-3, "pitch": 2 * a, "material": METAL, "bond_width": bond, "end_clearance": 0}
    layout = collector(2 * a, 2 * b, 0.008, t, tubes=tubes)
    height = layout.model.mesh.points[:, 2].max()
    beams = tuple(replace(x, profile=bar(bond, depth), offset=(0, 0, -(depth + t) / 2)) for x in layout.model.beams)
    model = replace(layout.model, beams=beams, supports=(Support("glass"),))
    found = peaks(layout, model, Loads((Held(pressure),)), False)
    ours = max(peak.value for peak in found if peak.spot and peak.spot.at is not None and peak.spot.at[0] < bond)

    through = np.linspace(-t / 2, t / 2, 3)
    x = np.append(graded([0, bond / 2, a - t / 2], a / 4, {bond / 2: t / 4}, 0.8), a + through[1:])
    y = np.append(graded([0, b - t / 2], b / 6, {b - t / 2: t / 4}, 0.8), b + through[1:])
    block = solids.bricks(
        patch("s", x, y), np.append(through[:-1], graded([t / 2, height], 0.003, {t / 2: t / 4}, 0.8))
    )
    centre = block.mean(axis=1)
    tray = block[(centre[:, 0] > a - t / 2) | (centre[:, 1] > b - t / 2) | (centre[:, 2] < t / 2)]
    rib = solids.bricks(patch("s", x[x < bond / 2 + 1e-9], y), -t / 2 - depth * np.array([1, 0.4, 0.1, 0]))
    held = [
        lambda x, y, z: near(z, height) | near(x, 0),
        lambda x, y, z: near(z, height) | near(y, 0),
        lambda x, y, z: near(z, height),
    ]

    def wetted(x, y, z):
        out = np.maximum(x - a, y - b) + t / 2
        return (out < 1e-9) & (z > t / 2 - 1e-9) & (near(out, 0) | near(z, t / 2))

    (at, stress), _ = solids.solve(tmp_path, [(tray, E, NU, 0), (rib, E, NU, 0)], held, [(pressure, wetted)])
    beside = (at[:, 0] < 3 * bond) & (at[:, 1] > b - 3 * bond)
    floor, wall = beside & (at[:, 0] > bond / 2) & (at[:, 1] < b - t / 2), beside & (at[:, 2] > t / 2)
    solid = max(
        solids.linearised(at[floor], stress[floor], 2, 0, t)[1].max(),
        solids.linearised(at[wall], stress[wall], 1, b, t)[1].max(),
    )
    record_figure("bond that runs into the wall", ours, solid)
    assert solid < ours < 1.5 * solid


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize("modulus", [5e6, 100e6])
def test_the_end_of_a_glued_web(modulus, tmp_path, record_figure):
    """Two like panes on one web. The solid is the upper pane and half of the glue, which does not swell sideways."""
    t, gap, web, a, b, end, pressure = 0.004, 0.003, 0.01, 0.1, 0.2, 0.11, 1e4
    webs = {"pitch": a, "width": web, "pattern": "parallel", "end_gap": b - end, "modulus": modulus, "strength": 1e6}
    panes = [{"thickness": t, "material": "soda-lime"}] * 2
    design = {"kind": "glazing", "width": 2 * a, "length": 2 * b, "panes": panes, "gaps": [gap]}
    design["liquid"] = {"under": "pane_1", "webs": webs}
    case = {"design": design, "states": {"s": {"liquid_pressure": pressure}}, "analysis": {"large_deflection": False}}
    ours = {check.part: check.demand for check in pf.run(pf.load(case)).safety.checks}

    x = graded([0, web / 2, a], a / 5, {web / 2: t / 4}, 1)
    y = graded([0, end, b], b / 6, {end: t / 4}, 1)
    pane = solids.bricks(patch("s", x, y), [0, t / 2, t])
    glue = solids.bricks(patch("s", x[x < web / 2 + 1e-9], y[y < end + 1e-9]), [-gap / 2, 0])
    held = [
        lambda x, y, z: near(x, 0),
        lambda x, y, z: near(y, 0),
        lambda x, y, z: near(x, a) | near(y, b) | near(z, -gap / 2),
    ]
    wetted = [(pressure, lambda x, y, z: near(z, 0) & ((x.mean(axis=1) > web / 2) | (y.mean(axis=1) > end))[:, None])]
    glass, (_, pull) = solids.solve(tmp_path, [(pane, 70e9, 0.23, 0), (glue, modulus, 0.0, 0)], held, wetted)
    # Away from the supports, whose corners a solid holds more softly than the design does.
    places, _, principal = solids.linearised(*glass, 2, t / 2, t)
    inside = (places[:, 0] < a - 3 * t) & (places[:, 1] < b - 3 * t)
    for part, solid in (
        ("pane_1", principal[inside].max()),
        ("webs", pull[:, 2, 2].reshape(-1, 2, 4).mean(axis=1).max()),
    ):
        record_figure(f"web's end, glue of {modulus / 1e6:g} MPa, {part}", ours[part], solid)
        assert 0.97 * solid < ours[part] < 1.25 * solid
