"""Values that no real part has are refused before anything is solved."""

import re

import pytest
from examples import file_of

import platefem as pf

HAIR = {"pitch": "1 um", "diameter": "0.5 um", "wall": "0.1 um", "bond_width": "0 um", "material": "copper"}


@pytest.mark.parametrize(
    ("kind", "path", "value", "message"),
    [
        ("plate", "states.service.pressure", "1e9 bar", "1e9 bar is too large"),
        ("glazing", "design.gaps.0", "1 nm", "1 nm is too small"),
        ("glazing", "design.gaps.0", "16 m", "design.gaps.0 (16000 mm) must be less"),
        ("glazing", "design.fill.pressure", "101325 kPa", "must be at most"),
        ("glazing", "design.fill.pressure", "101 Pa", "over 100 times that of the fill"),
        ("glazing", "states.summer.gas_temperature", "40000 degC", "too large"),
        ("collector", "design.length", "2000 m", "differ over 200-fold"),
        ("collector", "design.tubes", HAIR, "960,000 tubes"),
        ("absorber", "design.top.thickness", "0.7 m", "too thick for a shell"),
        ("mesh", "design.sections.dome.thickness", "3 m", "more than the size of the whole mesh"),
        ("rig", "design.clamp_plate.thickness", "1e200 mm", "too large"),
        ("forming", "design.mould.pitch", "60 m", "under 1/20,000"),
        ("forming", "analysis.refine", 1000, "at most 16"),
    ],
)
def test_a_slip_of_the_pen_is_refused(kind, path, value, message):
    with pytest.raises(pf.InputError, match=re.escape(message)):
        pf.run(pf.load(file_of(kind), {path: value}))
