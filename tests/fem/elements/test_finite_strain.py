"""Finite strain against the matrix logarithm, the tensile test and finite differences."""

import numpy as np
import pytest
from scipy.linalg import logm
from shells import model, sheet

from platefem.fem.elements.finite_strain import LogarithmicStrain, logarithmic
from platefem.fem.elements.term import Tangent
from platefem.fem.model.load_arrays import unloaded
from platefem.fem.model.loads import Loads
from platefem.fem.solver.solver import Solver

E = 2e11
CURVE = [[250e6, 0], [490e6, 0.1], [850e6, 0.35], [1000e6, 0.5]]


@pytest.mark.parametrize("size", [1e-7, 1e-3, 0.1])
def test_strain_is_half_the_logarithm_of_the_metric_and_has_its_derivatives(size):
    random = np.random.default_rng(0)
    strain, force, step = size * random.normal(size=(20, 8)), random.normal(size=(20, 8)), random.normal(size=(20, 8))
    for (xx, yy, xy), found in zip(strain[:, :3], logarithmic(strain), strict=True):
        exact = logm(np.array([[1 + 2 * xx, xy], [xy, 1 + 2 * yy]])) / 2
        assert found[:3] == pytest.approx([exact[0, 0], exact[1, 1], 2 * exact[0, 1]], rel=1e-6, abs=1e-15)
    here, ahead, behind = (LogarithmicStrain(strain + h * step) for h in (0, 1e-5, -1e-5))
    assert np.allclose((here.jacobian @ step[..., None])[..., 0], (ahead.value - behind.value) / 2e-5, atol=1e-6)
    change = (ahead.pulled_back(force) - behind.pulled_back(force)) / 2e-5
    assert np.allclose((here.tangent(force, np.zeros((20, 8, 8))) @ step[..., None])[..., 0], change, atol=1e-3)


def test_a_pulled_strip_carries_its_true_stress_on_a_smaller_section():
    strip = model(sheet((0, 1), (0, 1), (1, 1)), 1e-3, E, 0.3, {"s.west": "x"}, material={"hardening": CURVE})
    true, plastic = 634e6, 0.2
    total = plastic + true / E
    solution = Solver(strip, plasticity=True).solve(Loads(line_forces={"s.east": (true * np.exp(-total) * 1e-3, 0, 0)}))
    assert np.log1p(solution.displacement[-1, 0] - solution.displacement[0, 0]) == pytest.approx(total, rel=1e-4)
    assert solution.stresses.shell[..., 0] == pytest.approx(true, rel=1e-4)
    assert solution.stresses.stretch.peak("thinning", 0).value == pytest.approx(plastic / 2, rel=1e-4)
    assert solution.stresses.stretch.peak("membrane", 0).value == pytest.approx(plastic, rel=1e-4)


@pytest.mark.parametrize("cut", ["quad", "triangle"])
def test_tangent_of_a_stretched_and_bent_sheet_is_the_derivative_of_its_force(cut):
    mesh = sheet((0, 1), (0, 1), (1, 1), lambda x, y: (x, y, 0.2 * x * y), cut=cut)
    solver = Solver(model(mesh, 0.1, E, 0.3, {}, material={"hardening": CURVE}), plasticity=True)
    system, shell, load = solver.system, solver.elements[0], unloaded(solver.model)
    random = np.random.default_rng(1)
    motion, step = random.normal(size=(2, len(mesh.points), 6))
    here = system.moved(system.at_rest(), 0.02 * motion + 0.15 * np.tile(mesh.points, 2), np.zeros(0), load)
    step[:, 3:] = 0.0  # the tangent for turns is the symmetric part, which is all of it only in equilibrium
    ahead, behind = (shell.respond(system.moved(here, h * step, np.zeros(0), load), load, None) for h in (1e-7, -1e-7))
    along = step[shell.nodes].reshape(len(shell.nodes), -1, 2, 3).swapaxes(1, 2).reshape(len(shell.nodes), -1, 1)
    found = shell.respond(here, load, None).stiffness(Tangent()) @ along
    change = (ahead.force - behind.force).reshape(found.shape) / 2e-7
    assert np.abs(found - change).max() < 1e-5 * np.abs(change).max()
