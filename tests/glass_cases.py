"""Panes and runs that the tests of glass share."""

import platefem as pf

E, NU = 70e9, 0.23
GLASS = {"base": "soda-lime", "E": E, "nu": NU}
FILL = {"gas": "argon", "temperature": 293.15, "pressure": 101325.0}


def solid(millimetres):
    return {"thickness": 1e-3 * millimetres, "material": GLASS}


def laminate(*plies, film=0.76, **interlayer):
    return {"plies": [solid(ply) for ply in plies], "interlayer": {"thickness": 1e-3 * film, **interlayer}}


def unit(*panes, **keys):
    sealed = {"fill": FILL} if len(panes) > 1 else {}
    return {"kind": "glazing", "panes": panes, "gaps": [0.016] * (len(panes) - 1), **sealed, **keys}


def run(design, large=False, refine=1, **state):
    analysis = {"large_deflection": large, "refine": refine}
    return pf.run(pf.Case(design=design, states={"s": state}, analysis=analysis))


def parts(design, **keys):
    return run(design, **keys).states["s"].parts
