"""The temperature of a collector's absorber, tubes and cover at every point, by scikit-fem.

Each sheet conducts in its plane, k t ∇²T + q(T, x, y) = 0, where q is the heat that it gains through its faces. The
conductance of the gas is that of the deformed gap at each point. The heat balance gives the fluid's inlet and outlet.
"""

from collections.abc import Callable

import numpy as np
from skfem import Basis, BilinearForm, ElementQuad1, LinearForm, MeshQuad, solve
from skfem.helpers import dot, grad

from platefem.arrays import Array
from platefem.mesh.gap_field import GapField
from platefem.mesh.generate.grid import graded
from platefem.mesh.temperature_field import TemperatureField
from platefem.thermal.collector import CollectorNetwork, Conditions, HeatBalance
from platefem.thermal.layer import STEFAN_BOLTZMANN, GasLayer, radiative_conductance

ACROSS_BAY, ALONG = 20, 30  # elements: a fin's profile is then within 0.3 % of its rise
NEWTON_STEPS = 3  # radiation is nearly linear over the few kelvins by which a sheet strays from its mean

Gain = Callable[[Array], tuple[Array, Array]]  # from T at the quadrature points to q and -dq/dT there


def collector_fields(
    collector: CollectorNetwork, gap: GapField, conditions: Conditions, balance: HeatBalance
) -> dict[str, TemperatureField]:
    """The fields of "absorber", "glass" and "tubes"."""
    lines = _lines(collector)
    basis = Basis(MeshQuad.init_tensor(*lines), ElementQuad1(), intorder=2)
    x, y = np.asarray(basis.global_coordinates())
    air, sky = conditions.ambient_temperature, conditions.sky
    inner_face = 2 * balance.gas_temperature - balance.absorber_temperature
    emittances = (collector.cover_emittance, collector.emittance)
    layer = GasLayer(gap, collector.gas, tilt=collector.tilt, amount=collector.amount, pressure=collector.pressure)
    gas = layer.local_conductance(np.nan_to_num(gap.at(x, y), nan=gap.mean), inner_face, balance.absorber_temperature)
    exchange = radiative_conductance(1.0, 0.0, emittances)
    bonded, fluid = _fluid(collector, balance, x, y)

    def absorber_gain(T: Array) -> tuple[Array, Array]:
        across = gas * (T - inner_face) + exchange * (T**4 - inner_face**4)
        lost = across + collector.back_conductance * (T - air) + bonded * (T - fluid)
        return balance.heat_flows.absorbed - lost, gas + 4 * exchange * T**3 + collector.back_conductance + bonded

    sheet = collector.absorber_conductivity * collector.absorber_thickness
    absorber = _conduction(basis, sheet, absorber_gain, balance.absorber_temperature, collector.edge_conductance, air)
    below = np.asarray(basis.interpolate(absorber))
    # Each face of the cover stays as far from its middle as it is in the mean.
    half = inner_face - balance.cover_temperature
    to_sky, wind = collector.cover_emittance * STEFAN_BOLTZMANN, conditions.wind_coefficient

    def cover_gain(T: Array) -> tuple[Array, Array]:
        gained = gas * (below - T - half) + exchange * (below**4 - (T + half) ** 4)
        lost = wind * (T - half - air) + to_sky * ((T - half) ** 4 - sky**4)
        return gained - lost, gas + wind + 4 * (exchange + to_sky) * T**3

    pane = collector.cover_conductivity * collector.cover_thickness
    cover = _conduction(basis, pane, cover_gain, balance.cover_temperature, 0.0, air)
    fields = {"absorber": _field(basis, lines, absorber), "glass": _field(basis, lines, cover)}
    if balance.inlet_temperature is None:
        return {**fields, "tubes": fields["absorber"]}
    root, centres = fields["absorber"].function, _centres(collector)
    drop = float(np.average(below, weights=bonded * basis.dx)) - balance.tube_temperature

    def tubes(x: Array, y: Array) -> Array:
        return np.asarray(root(centres[np.abs(x[..., None] - centres).argmin(axis=-1)], y)) - drop

    return {**fields, "tubes": TemperatureField(tubes)}


def _conduction(basis: Basis, conductance: float, gain: Gain, mean: float, edge: float, air: float) -> Array:
    """The nodal temperatures of a sheet whose rim loses `edge` W/(m K) to the `air`, by Newton's method."""
    rim = basis.boundary()
    stiffness = BilinearForm(lambda u, v, _: conductance * dot(grad(u), grad(v))).assemble(basis)
    stiffness += BilinearForm(lambda u, v, _: edge * u * v).assemble(rim)
    from_air = LinearForm(lambda v, _: edge * air * v).assemble(rim)
    T = np.full(basis.N, mean)
    for _ in range(NEWTON_STEPS):
        q, slope = gain(np.asarray(basis.interpolate(T)))
        tangent = stiffness + BilinearForm(lambda u, v, w: w.slope * u * v).assemble(basis, slope=slope)
        T = T + solve(tangent, LinearForm(lambda v, w: w.q * v).assemble(basis, q=q) + from_air - stiffness @ T)
    return T


def _centres(collector: CollectorNetwork) -> Array:
    count = collector.tube_count
    return (np.arange(count) - (count - 1) / 2) * (collector.tubes.pitch if collector.tubes else 0.0)


def _root_width(collector: CollectorNetwork) -> float:
    """A bond along a line still needs an element."""
    return max(collector.tubes.root_width, collector.absorber_thickness) if collector.tubes else 0.0


def _lines(collector: CollectorNetwork) -> tuple[Array, Array]:
    a, b = collector.width / 2, collector.length / 2
    bay = collector.width / max(collector.tube_count, 4)
    toes = (_centres(collector)[:, None] + np.array([-0.5, 0.5]) * _root_width(collector)).ravel()
    x = graded([0, *toes[toes > 0], a], bay / ACROSS_BAY)
    y = graded([0, b], 2 * b / ALONG, {b: bay / ACROSS_BAY})
    return np.append(-x[:0:-1], x), np.append(-y[:0:-1], y)


def _fluid(collector: CollectorNetwork, balance: HeatBalance, x: Array, y: Array) -> tuple[Array, Array]:
    """The conductance per area from the sheet to the fluid, and the fluid's temperature, at the points (x, y).

    Each path starts at the lower end of its leftmost tube, and runs up and down through its tubes in turn.
    """
    if not collector.tubes or balance.inlet_temperature is None or balance.outlet_temperature is None:
        return 0 * x, 0 * x
    centres, width = _centres(collector), _root_width(collector)
    tube = np.abs(x[..., None] - centres).argmin(axis=-1)
    in_series = len(centres) / collector.tubes.parallel
    turn = np.floor(tube % in_series)
    along = (turn + 0.5 + (-1) ** turn * y / collector.length) / np.ceil(in_series)
    fluid = balance.inlet_temperature + along * (balance.outlet_temperature - balance.inlet_temperature)
    return (np.abs(x - centres[tube]) < width / 2) * balance.root_conductance / width, fluid


def _field(basis: Basis, lines: tuple[Array, Array], nodal: Array) -> TemperatureField:
    """Bilinear between the nodes."""
    grid = np.zeros((len(lines[0]), len(lines[1])))
    grid[tuple(np.searchsorted(line, at) for line, at in zip(lines, basis.doflocs, strict=True))] = nodal

    def function(x: Array, y: Array) -> Array:
        u, v = (np.interp(at, line, np.arange(len(line))) for line, at in zip(lines, (x, y), strict=True))
        i, j = np.minimum(u.astype(int), len(grid) - 2), np.minimum(v.astype(int), grid.shape[1] - 2)
        low, high = ((1 - (u - i)) * grid[i, k] + (u - i) * grid[i + 1, k] for k in (j, j + 1))
        return low + (v - j) * (high - low)

    return TemperatureField(function)
