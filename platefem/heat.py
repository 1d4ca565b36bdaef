"""`platefem.heat`: gaps, gas layers, efficiency curves and flow, in SI units."""

from platefem.flow.duct import duct_flow
from platefem.flow.duct_section import DuctSection
from platefem.flow.hele_shaw import Port, gap_flow
from platefem.fluids.gases import Gas
from platefem.fluids.liquids import Liquid
from platefem.mesh.gap_field import GapField
from platefem.thermal.annual import annual_yield
from platefem.thermal.coupling import Temperatures
from platefem.thermal.efficiency import EfficiencyCurve, fit_efficiency
from platefem.thermal.factors import (
    air_heater_factor,
    flooded_panel_factor,
    heat_removal_factor,
    integrated_channel_factor,
    tube_on_plate_factor,
)
from platefem.thermal.layer import GasLayer
from platefem.thermal.measured import fit_measured

__all__ = [
    "DuctSection",
    "EfficiencyCurve",
    "GapField",
    "Gas",
    "GasLayer",
    "Liquid",
    "Port",
    "Temperatures",
    "air_heater_factor",
    "annual_yield",
    "duct_flow",
    "fit_efficiency",
    "fit_measured",
    "flooded_panel_factor",
    "gap_flow",
    "heat_removal_factor",
    "integrated_channel_factor",
    "tube_on_plate_factor",
]
