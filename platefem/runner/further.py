"""The further analyses that a design lists."""

from typing import TYPE_CHECKING

from platefem.designs.common.further import EfficiencyTest
from platefem.errors import PlatefemError
from platefem.mesh.gap_field import GapField
from platefem.runner.coupling import GapsAt

if TYPE_CHECKING:
    from platefem.thermal.efficiency import Rating


def rated(test: EfficiencyTest, gap: GapField, gaps_at: GapsAt) -> "Rating":
    from platefem.thermal.efficiency import rate_collector

    try:
        return rate_collector(
            test.network,
            gap,
            test.conditions,
            gaps_at=gaps_at,
            parts=test.parts,
            temperature_differences=test.temperature_differences,
        )
    except PlatefemError as error:
        error.args = (f"on the efficiency curve: {error}",)
        raise
