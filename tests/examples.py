"""The cases that `platefem new` prints, with changes."""

import platefem as pf
from platefem.designs.kinds import starter


def example(kind, **changes):
    """`design__top__thickness="1 mm"` sets design.top.thickness."""
    return pf.load(starter(kind), {k.replace("__", "."): v for k, v in changes.items()})


def solved(kind, **changes):
    return pf.run(example(kind, **changes))


def assert_safety_holds_under_refinement(case, refine=2):
    coarse, fine = (
        pf.run(pf.load(case, {"analysis.refine": r, "analysis.buckling": False})).safety for r in (1, refine)
    )
    assert abs(fine.factor / coarse.factor - 1) < 0.05
    assert abs(fine.nominal_factor / coarse.nominal_factor - 1) < 0.05
