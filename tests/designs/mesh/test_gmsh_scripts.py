"""The Gmsh scripts in meshes/ against the designs that mesh the same parts themselves."""

from pathlib import Path

import numpy as np
import pytest
from examples import solved

import platefem as pf

MESHES = Path(__file__).parents[3] / "meshes"


def test_gmshs_mesh_of_mosss_cell_agrees_with_the_absorber_within_2_percent():
    drawn, design = pf.run(pf.load(MESHES / "moss-cell.toml")), solved("absorber", analysis__allowable_pressure=False)

    def numbers(result):
        state = result.states["service"]
        parts = {
            (name, key): getattr(part, key)
            for name, part in state.parts.items()
            for key in ("max_deflection", "max_von_mises")
        }
        checks = {(check.part, check.limit): check.factor for check in result.safety.checks}
        return {**parts, **checks, "volume": state.cavities[0].volume, "weld": state.joints["weld"].force}

    assert numbers(drawn) == pytest.approx(numbers(design), rel=0.02)
    assert drawn.warnings == []


@pytest.mark.slow
def test_the_welds_of_the_ported_absorber_carry_pressure_times_area():
    turns = np.array([np.pi / 2, np.pi / 2, np.pi / 2, np.arctan2(80, 50), np.arctan2(50, 80)])
    area = 200 * 120 - 80 * 50 / 2 - 20**2 * np.sum(np.tan(turns / 2) - turns / 2) - 4 * np.pi * 6**2
    result = pf.run(pf.load(MESHES / "ported-absorber.toml"))
    assert result.states["service"].joints["welds"].force == pytest.approx(0.05 * area, rel=0.005)


@pytest.mark.slow
def test_a_cover_on_pillars_whose_edges_cannot_turn_is_the_cell_of_an_endless_one(tmp_path):
    (tmp_path / "cut.geo").write_text(
        (MESHES / "cover-on-pillars.geo").read_text().replace("margin = 50", "margin = 30")
    )
    changes = {
        "design.file": tmp_path / "cut.geo",
        "design.groups": {"east": {"x": "120 mm"}, "north": {"y": "120 mm"}},
        "design.supports": {"east": ["ry"], "north": ["rx"]},
    }
    drawn = pf.run(pf.load(MESHES / "cover-on-pillars.toml", changes))
    cell = solved("evacuated", design__pillars__diameter="8 mm").states["pumped"].parts["glass"]
    assert drawn.states["evacuated"].parts["glass"].max_principal == pytest.approx(cell.max_principal, rel=0.02)
