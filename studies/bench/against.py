"""Whole commands against another revision's, in one run."""

import json
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from measure import HERE, command, row, table

ROOT, CASES = HERE.parents[1], HERE / "cases"
JOBS = {
    "the first release's starter collector": [CASES / "collector-starter.toml"],
    "evacuated panel, 7 × 7 pillars": [CASES / "evacuated-panel.toml"],
    "Moss's 7 × 3 panel at 2 bar": [CASES / "absorber-panel.toml", "--set=design.extent.columns=3"],
    "double glazing": [CASES / "glazing-hot.toml"],
}


def unpack(revision, folder):
    archive = Path(folder) / "revision.tar"
    if subprocess.run(["git", "-C", ROOT, "archive", "--output", archive, revision, "platefem"]).returncode:
        raise SystemExit(f"--against: git has no revision {revision} here.")
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")


def run(tree, *words):
    """`platefem run` of the package in `tree`, and not of the one that is installed or in the working folder."""
    return command(sys.executable, "-P", "-m", "platefem", "run", *words, "--json", seconds=0, PYTHONPATH=str(tree))


def fastest(commands, rounds):
    """The best run of each. They take turns, so that a slow spell of the machine does not fall on one alone."""
    runs = [[run(*words) for words in commands] for _ in range(rounds)]
    return [min(own, key=lambda found: found["seconds"]) for own in zip(*runs, strict=True)]


def main(revision, small):
    jobs = dict(list(JOBS.items())[-1:]) if small else JOBS
    columns = ["unknowns", "then", "seconds", "then", "times faster", "MB", "then", "`--out` adds, %"]
    table(f"Whole commands against {revision}", "job", *columns)
    with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as out:
        unpack(revision, old)
        for tree in (old, ROOT):  # compiles their bytecode
            run(tree, *JOBS["double glazing"])
        for name, words in jobs.items():
            now, then, saved = fastest([(ROOT, *words), (old, *words), (ROOT, *words, "--out", out)], 1 if small else 3)
            unknowns = [f"{json.loads(found['output'])['mesh']['unknowns']:,}" for found in (now, then)]
            times = [now["seconds"], then["seconds"], then["seconds"] / now["seconds"]]
            row(name, *unknowns, *times, now["MB"], then["MB"], 100 * (saved["seconds"] / now["seconds"] - 1))
    imports = command(sys.executable, "-c", "import numpy, scipy.sparse, pydantic")["seconds"]
    ratio = now["seconds"] / imports
    print(f"\nThe double glazing takes {ratio:.2f} times the import of NumPy, scipy.sparse and pydantic.")
