"""The multifrontal factorisation and the eigensolver against dense LAPACK."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import eigh
from shells import model, sheet

from platefem.fem.elements.term import Tangent
from platefem.fem.model.loads import Loads
from platefem.fem.model.model import PINNED, Tie
from platefem.fem.solver import factorisation, fronts
from platefem.fem.solver.solver import Solver
from platefem.mesh.generate.grid import together


def two_sheets(cut):
    roof = sheet((0, 0.5), (0, 0.4), (5, 4), lambda x, y: (x, y, 0.1 - 0.2 * x * x), cut=cut, distortion=0.3)
    mesh = together([roof, sheet((0, 0.5), (0, 0.4), (2, 4), name="floor")])
    ties = Tie("s.east", "floor.east"), Tie("s.north", "floor.north", ("uz",))
    return model(mesh, 0.004, 7e10, 0.3, {"floor.east": PINNED}, ties=ties, mirrors=("x", "y"))


@pytest.mark.parametrize(
    ("cut", "shift", "scattered"), [("quad", 0, 130), ("mixed", -1e6, 20), ("triangle", -1e7, 130)]
)
def test_every_parity_has_the_solution_and_the_inertia_of_the_dense_matrix(cut, shift, scattered, monkeypatch):
    monkeypatch.setattr(fronts, "SCATTERED", scattered)
    monkeypatch.setattr(factorisation, "LARGE", scattered)
    solver = Solver(two_sheets(cut))
    system, (config, load, _) = solver.system, solver.solve(Loads()).resume
    matrix = system.tangent(system.residual(config, load, {}), Tangent())
    matrix = replace(matrix, shift=shift * 1e-11 * matrix.diagonal())
    dense, forces = matrix.toarray(), np.random.default_rng(0).standard_normal((2, matrix.count))
    condensed = system.factoriser.condense(matrix, indefinite=True, complete=True)
    factors = [condensed.factor(system.held(parity), indefinite=True) for parity in system.dof_map.parities]
    for factor in [*factors, system.factor(matrix, indefinite=True)]:
        free = ~factor.held
        own = dense[np.ix_(free, free)]
        exact, found = np.linalg.solve(own, forces[:, free].T).T, factor.inverse(forces)
        assert np.abs(found[:, free] - exact).max() < 1e-6 * np.abs(exact).max()
        assert not found[:, ~free].any()
        assert factor.negatives == (np.linalg.eigvalsh(own) < 0).sum()
    assert (system.factor(matrix) is None) == bool(factors[0].negatives) == bool(shift)


def test_the_buckling_factor_is_the_lowest_of_the_dense_eigenproblem_in_any_parity():
    solver = Solver(two_sheets("mixed"), large_deflection=False)
    solution, system = solver.solve(Loads(pressures={"s": -10}), buckling=True), solver.system
    residual = system.residual(*solution.resume)
    K, G = (system.tangent(residual, Tangent(material, not material)).toarray() for material in (True, False))
    free = [np.ix_(~system.held(parity), ~system.held(parity)) for parity in system.dof_map.parities]
    largest = max(eigh(-G[own], K[own], eigvals_only=True)[-1] for own in free)
    assert solution.buckling.factor == pytest.approx(1 / largest, rel=2e-3)
