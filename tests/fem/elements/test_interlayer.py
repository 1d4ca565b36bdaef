import numpy as np
import pytest
from glass_cases import laminate

from platefem.designs.common.panes import Pane
from platefem.fem.elements.interlayer import Interlayers
from platefem.fem.elements.term import Configuration, Tangent
from platefem.fem.model.laminates import stacked
from platefem.fem.model.load_arrays import unloaded
from platefem.fem.model.model import Model
from platefem.fem.model.rotations import composed, rotation_change
from platefem.fem.solver.solver import Solver
from platefem.mesh.generate.grid import patch


def curved_laminate():
    lines = np.linspace(0, 0.1, 3)
    mesh = patch("glass", lines, lines, lambda x, y: (x, y, x * x - y * x))
    return Model(mesh, (Pane(**laminate(4, 6, shear_modulus=3e8)).section("glass"),))


@pytest.mark.parametrize("seed", range(3))
def test_rigid_motion_does_not_strain_the_interlayer(seed):
    model, (shift, turn) = stacked(curved_laminate()), np.random.default_rng(seed).normal(size=(2, 3))
    points = model.mesh.points
    motion = np.hstack([shift + points @ rotation_change(turn).T, np.tile(turn, (len(points), 1))])
    response = Interlayers(model, 0).respond(Configuration(motion, np.empty(0), True), unloaded(model), None)
    assert np.abs(response.force).max() < 1e-4  # a micrometre of opening takes a thousand newtons


@pytest.mark.parametrize("large", [False, True])
def test_tangent_is_the_second_derivative_of_the_energy(large):
    model, random = stacked(curved_laminate()), np.random.default_rng(1)
    term, load = Interlayers(model, 0), unloaded(model)
    motion, step = random.normal(size=(2, len(model.mesh.points), 6)) * np.repeat([3e-3, 0.3], 3)

    def response(size):
        moved = motion + size * step
        if large:
            moved[:, 3:] = composed(size * step[:, 3:], motion[:, 3:])
        return term.respond(Configuration(moved, np.empty(0), large), load, None)

    h, along = 1e-4, step[term.nodes].reshape(-1, 2, 2, 3).swapaxes(1, 2).reshape(-1, 12)
    behind, here, ahead = (response(size).work / 2 for size in (-h, 0, h))
    K = response(0).stiffness(Tangent(geometric=large))
    assert np.sum(response(0).force.reshape(-1, 12) * along) == pytest.approx((ahead - behind) / (2 * h), rel=1e-6)
    assert np.einsum("ei,eij,ej->", along, K, along) == pytest.approx((ahead - 2 * here + behind) / h**2, rel=1e-5)


def test_a_laminate_is_never_solved_as_one_solid_sheet():
    with pytest.raises(ValueError, match="Stack the model"):
        Solver(curved_laminate())
