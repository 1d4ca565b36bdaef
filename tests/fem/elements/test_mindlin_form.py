"""The fast kernel against the plain scikit-fem form of docs/theory.md."""

import re
from pathlib import Path

import numpy as np
import pytest
from shells import model, sheet, solve

from platefem.fem.elements.batches import element_terms
from platefem.fem.elements.term import Configuration
from platefem.fem.model.dof_map import DofMap
from platefem.fem.model.load_arrays import unloaded
from platefem.fem.model.model import DOFS
from platefem.mesh.locate import nearest


@pytest.fixture(scope="module")
def form():
    page = (Path(__file__).parents[3] / "docs/theory.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?def mindlin.*?)```", page, re.DOTALL)[1], scope := {})
    return scope


def plate(form, supports):
    return model(sheet((0, 1), (0, 1), (16, 16)), form["t"], form["E"], form["nu"], supports)


def test_both_give_a_clamped_plate_the_same_deflection(form):
    """They differ by the untied form's slight locking, which is 0.1 % on this mesh."""
    clamped = plate(form, {f"s.{side}": DOFS for side in ("west", "east", "south", "north")})
    ours = solve(clamped, pressures={"s": form["q"]}).displacement[:, 2]
    nodes = nearest(clamped.mesh.points[:, :2], form["w_basis"].doflocs.T)
    assert ours[nodes] == pytest.approx(form["w"], abs=2e-3 * form["w"].max())


@pytest.mark.parametrize("seed", range(3))
def test_both_give_the_same_energy_to_a_field_that_tying_leaves_alone(form, seed):
    """A quadratic deflection with linear slopes has a linear shear strain, which the tied space holds exactly."""
    a, b = np.random.default_rng(seed).standard_normal((2, 6))

    def fields(x, y):
        w = a @ np.array([1 + 0 * x, x, y, x * x, x * y, y * y])
        return w, b[:3] @ np.array([1 + 0 * x, x, y]), b[3:] @ np.array([1 + 0 * x, x, y])

    basis = form["basis"]
    theirs = basis.zeros()
    for number, name in enumerate(("u^1", "u^1^2", "u^2^2")):
        dofs = basis.get_dofs(elements=True).all(name)
        theirs[dofs] = fields(*basis.doflocs[:, dofs])[number]

    free = plate(form, {})
    w, slope_x, slope_y = fields(*free.mesh.points[:, :2].T)
    config = Configuration(np.column_stack([0 * w, 0 * w, w, slope_y, -slope_x, 0 * w]), np.zeros(0), False)
    ours = sum(term.respond(config, unloaded(free), None).work for term in element_terms(DofMap(free), False))
    assert ours == pytest.approx(theirs @ form["mindlin"].assemble(basis) @ theirs, rel=1e-9)
