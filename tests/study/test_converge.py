import tomllib

import numpy as np
import pytest
from study_cases import DISC, POISSON, PRESSURE, RADIUS, RIG, YIELD, YOUNG, disc_deflection, disc_stress

import platefem as pf
from platefem.study.extrapolation import estimate

H = 1 / np.array([0.5, 1, 1.4, 2])
PART = "states.loaded.parts.plate"
REFINES = pytest.mark.parametrize("refine", [1, *(pytest.param(x, marks=pytest.mark.slow) for x in (0.5, 0.7, 1.5))])


@pytest.mark.parametrize("order", [0.7, 1, 2, 3.5])
def test_richardson_recovers_a_pure_power(order):
    found = estimate(H, list(5 - 0.1 * H**order))
    assert (found.value, found.order) == pytest.approx((5, order), rel=1e-4)
    assert found.error >= 0.1 * H[-1] ** order


def test_the_error_covers_two_terms_of_like_sign():
    for first, second in np.random.default_rng(0).uniform(0, 0.05, (100, 2)):
        found = estimate(H, list(1 + first * H**2 + second * H**4))
        assert max(abs(found.value - 1), abs(found.values[-1] - 1)) <= found.error


@pytest.mark.parametrize(
    "values", [H**-0.5, 5 - np.log(H), 5 - np.log(H) - 0.2 * H**4, [1, 1.2, 0.9, 1.3], [1, None, 1, 1]]
)
def test_a_singular_or_restless_result_does_not_converge(values):
    found = estimate(H, list(values))
    assert not found.converges and found.value is None


def test_round_off_beside_a_large_result_is_no_divergence():
    assert estimate(H, [1e-9, -2e-9, 3e-9, -8e-9], scale=1e6).converges


def covered(study, exact):
    for path, value in exact.items():
        found = study.estimates[path]
        assert found.converges, path
        assert max(abs(found.value - value), abs(found.values[-1] - value)) <= found.error < 0.05 * abs(value), path


@REFINES
def test_the_error_covers_timoshenkos_supported_disc(refine):
    study = pf.converge(pf.load(tomllib.loads(DISC), {"analysis.refine": refine}))
    stress = disc_stress(0.002)
    covered(
        study,
        {
            f"{PART}.centre_deflection": -disc_deflection(0.002),
            f"{PART}.centre_von_mises": stress,
            "safety.factor": YIELD / stress,
        },
    )
    assert study.refine[study.own] == refine and study.result.mesh.unknowns == max(study.unknowns)


@REFINES
def test_the_error_covers_timoshenkos_clamped_disc(refine):
    study = pf.converge(pf.load(tomllib.loads(DISC), {"design.edges": "clamped", "analysis.refine": refine}))
    rim = 0.75 * PRESSURE * (RADIUS / 0.002) ** 2
    exact = {
        "centre_deflection": -disc_deflection(0.002, clamped=True),
        "centre_von_mises": rim * (1 + POISSON) / 2,
        "max_principal": rim,
    }
    covered(study, {f"{PART}.{name}": value for name, value in exact.items()})


@REFINES
def test_the_error_covers_naviers_rectangle(refine):
    width, length, thickness = 0.3, 0.5, 0.002
    m, n = np.ogrid[1:1000:2, 1:1000:2]
    kx, ky = (np.pi * m / width) ** 2, (np.pi * n / length) ** 2
    load = 16 * PRESSURE / (np.pi**2 * m * n) * (-1.0) ** ((m + n) // 2 - 1)
    bending, shear = YOUNG * thickness**3 / (12 * (1 - POISSON**2)), 5 / 6 * YOUNG / (2 + 2 * POISSON) * thickness
    deflection = np.sum(load / (bending * (kx + ky) ** 2) + load / (shear * (kx + ky)))
    stress = 6 / thickness**2 * np.sum(load * (kx + POISSON * ky) / (kx + ky) ** 2)
    shape = {"design.diameter": None, "design.width": width, "design.length": length, "analysis.refine": refine}
    study = pf.converge(pf.load(tomllib.loads(DISC), shape), f"{PART}.centre_principal")
    covered(study, {f"{PART}.centre_deflection": -deflection, f"{PART}.centre_principal": stress})


def test_a_mesh_that_ignores_refine_proves_nothing(monkeypatch):
    result = pf.run(pf.load(tomllib.loads(DISC)))
    monkeypatch.setattr("platefem.runner.run.run", lambda *_, **__: result)
    study = pf.converge(tomllib.loads(DISC))
    assert not study.converges and "three different meshes" in study.warnings[0]


def test_formulas_have_no_mesh():
    study = pf.converge(tomllib.loads(RIG))
    assert not study.estimates and "no mesh" in study.warnings[0]


def test_a_mesh_study_prints_a_line_for_each_result():
    estimates = {
        f"{PART}.max_deflection": {"values": [0.0019, 0.00199], "converges": True, "value": 0.002, "error": 2e-5},
        f"{PART}.max_von_mises": {"values": [1e8, 2e8], "converges": False},
    }
    meshes = {"refine": [1, 2], "unknowns": [500, 2000], "own": 0}
    study = pf.Convergence(**meshes, estimates=estimates, warnings=["Mind the gap."], result={"states": {}})
    assert str(study).splitlines() == [
        f"{PART}.max_deflection: own mesh 1.9 mm, finest 1.99 mm, extrapolated 2 mm ± 1 %",
        f"{PART}.max_von_mises: own mesh 100 MPa, finest 200 MPa, does not converge",
        "Unknowns: 500 (refine 1), 2,000 (refine 2).",
        "Warning: Mind the gap.",
    ]
