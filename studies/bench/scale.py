"""platefem against itself: the cost of an iteration, growth with size, and large jobs as whole commands."""

import json
import tempfile

import numpy as np
from measure import HERE, PLATEFEM, command, row, script, table, warm

import platefem as pf
from platefem.fem.elements.term import Tangent
from platefem.fem.solver.solver import Solver
from platefem.fem.solver.threads import one_blas_thread

CASES = HERE / "cases"
PLATE = CASES / "plate-clamped.toml"


def refine_for(unknowns, changes):
    """The refinement that gives the plate about this many unknowns."""
    case = pf.load(PLATE, changes | {"analysis.refine": 4})
    return round(4 * (unknowns / 6 / len(case.design.layout(case.states, case.analysis).model.mesh.points)) ** 0.5, 2)


def iteration(unknowns):
    """One full Newton iteration at the plate's large deflection, against the factorisation within it."""
    case = pf.load(PLATE, {"analysis.refine": refine_for(unknowns, {})})
    solver = Solver(case.design.layout(case.states, case.analysis).model)
    config, load, history = solver.solve(case.design.loads(case.states["loaded"])).resume
    system, newton, step = solver.system, solver.newton, np.zeros_like(config.motion)

    def iterate():
        residual = system.residual(config, load, history)
        newton.correction(newton.factorised(residual, Tangent(True, True, config, step))[1], residual)

    tangent = system.tangent(system.residual(config, load, history), Tangent())
    with one_blas_thread():  # as in every run
        whole, factorisation = warm(iterate, 10)["warm"], warm(lambda: bool(system.factor(tangent)), 5)["warm"]
    table("One Newton iteration", "unknowns", "iteration, s", "its factorisation, s", "ratio", "target")
    row(f"{(~system.held()).sum():,}", whole, factorisation, whole / factorisation, "at most 2")


def growth(sizes):
    """Each size is a fresh process. The time and memory of start-up are left out, or they would flatter the ratios."""
    linear = {"analysis.large_deflection": False}

    def run(refine):
        return script("own.py", PLATE, json.dumps(linear | {"analysis.refine": refine}), seconds=0)

    columns = ["warm, s", "memory, MB", "time × (at most 25)", "memory above start-up × (at most 13)"]
    table("Growth of a linear plate, for each ten times the unknowns", "unknowns", *columns)
    start_up, before = run(0.2)["MB"], None
    for size in sizes:
        found = run(refine_for(size, linear))
        now = np.array([found["values"], found["warm"], found["MB"] - start_up])
        ratios = ["", ""] if before is None else (now / before)[1:] ** (1 / np.log10(now[0] / before[0]))
        row(f"{found['values']:,}", found["warm"], found["MB"], *ratios)
        before = now


def commands(small):
    table("Whole commands, at the default analysis", "job", "unknowns", "command, s", "memory, MB")
    found = command(PLATEFEM, "--help")
    row("`platefem --help` (target 0.3 s)", "", found["seconds"], found["MB"])
    with tempfile.NamedTemporaryFile("w", suffix=".toml", encoding="utf-8") as channel:
        print(command(PLATEFEM, "new", "channel", seconds=0)["output"], file=channel, flush=True)
        jobs = {"a channel": [channel.name], "glazing-hot": [CASES / "glazing-hot.toml"]}
        large = {
            "collector-copper, with buckling": [CASES / "collector-copper.toml"],
            "evacuated panel, 7 × 7 pillars": [CASES / "evacuated-panel.toml"],
            "all-glass collector": [HERE.parent / "leibbrandt" / "collector.toml"],
            "Moss's 7 × 3 panel at 2 bar": [CASES / "absorber-panel.toml", "--set=design.extent.columns=3"],
            "Moss's 7 × 7 panel at 2 bar": [CASES / "absorber-panel.toml"],
        }
        for name, words in (jobs if small else jobs | large).items():
            found = command(PLATEFEM, "run", *words, "--json")
            row(name, f"{json.loads(found['output'])['mesh']['unknowns']:,}", found["seconds"], found["MB"])
