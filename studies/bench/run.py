"""The benchmark: Markdown tables on standard output. It needs Linux, idle cores, `ccx` and `platefem[bench]`."""

import argparse
import os
import re
import subprocess
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from shutil import which

import against
import compare
import coupling
import scale
import search
import sweeps
from jobs import JOBS

PEERS = list(search.ELEMENTS)
PARTS = {
    "commands": lambda options: scale.commands(options.small),
    "iteration": lambda options: scale.iteration(1e4 if options.small else 1e5),
    "growth": lambda options: scale.growth([3e3, 3e4] if options.small else [1e4, 1e5, 1e6]),
    "sweeps": lambda options: sweeps.main(*(8, 40) * options.small),
    "coupling": lambda options: coupling.main(),
    "peers": lambda options: compare.main(options.jobs),
}


def hardware():
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    machine = f"{processor[1] if processor else os.uname().machine}, {compare.CORES} cores, {memory:.0f} GB"
    return f"{machine}; load average {os.getloadavg()[0]:.1f} at the start. platefem {version('platefem')}."


def peer_versions():
    if not (which("ccx") and find_spec("openseespy")):
        raise SystemExit('The peers are missing. Install calculix-ccx, and run: pip install "platefem[bench]"')
    calculix = subprocess.run(["ccx", "-v"], capture_output=True, text=True).stdout.split()[-1]
    return f" CalculiX {calculix}, OpenSeesPy {version('openseespy')}."


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=[*PARTS, "search"], help="by default, all but the search")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=JOBS, help="for peers and search")
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=PEERS, help="for search")
    parser.add_argument("--vary", nargs="+", choices=search.KEYS, default=search.KEYS, help="for search")
    parser.add_argument("--small", action="store_true", help="small sizes, to try the scripts")
    parser.add_argument("--against", metavar="REV", help="whole commands against a git revision's, before any part")
    options = parser.parse_args()
    parts = [options.part] if options.part else [] if options.against else list(PARTS)
    print(hardware() + (peer_versions() if {"peers", "search"} & set(parts) else ""), flush=True)
    if options.against:
        against.main(options.against, options.small)
    if options.part == "search":
        search.main(options.jobs, options.peers, options.vary)
        return
    for part in parts:
        PARTS[part](options)


if __name__ == "__main__":
    main()
