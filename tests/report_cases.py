"""Results for the tests of outputs and reports, each solved once."""

from functools import cache
from pathlib import Path

import platefem as pf

STORED = Path(__file__).parent / "stored" / "format-1"
MARKUP = '</script><img src=x onerror="window.hit=1"><b>[red]$\\frac{$ ]]>'
WIDTH, LENGTH, GAP, PANE = 0.6, 0.9, 0.016, 0.004


def glazing_case(states, **analysis):
    pane = {"thickness": PANE, "material": {"base": "soda-lime", "E": 70e9, "nu": 0.3}}
    fill = {"gas": "argon", "temperature": 300.0, "pressure": 1e5}
    design = {"kind": "glazing", "width": WIDTH, "length": LENGTH, "panes": [pane, pane], "gaps": [GAP], "fill": fill}
    states = {name: {"ambient_pressure": 1e5, **state} for name, state in states.items()}
    return pf.Case(design=design, states=states, analysis={"refine": 0.5, **analysis})


@cache
def glazing():
    return pf.run(glazing_case({"hot": {"gas_temperature": 340.0}, MARKUP: {"gas_temperature": 280.0}}), curves=True)


@cache
def collector():
    """A small collector with tubes, as the first release saved it."""
    return pf.load_result(STORED)
