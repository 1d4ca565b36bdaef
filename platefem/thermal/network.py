"""Vestlund's network of sky, cover, gas, fin, tube, fluid, back and edge, solved by Newton's method."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import log, pi

import numpy as np

from platefem.arrays import Array
from platefem.constants import ZERO_CELSIUS
from platefem.errors import InputError, SolutionError
from platefem.flow.duct import duct_flow
from platefem.flow.duct_section import DuctSection
from platefem.mesh.gap_field import GapField
from platefem.thermal.collector import CollectorNetwork, Conditions, HeatBalance, HeatFlows, TubeBank
from platefem.thermal.coupling import LOWEST_BARE_KELVIN
from platefem.thermal.factors import heat_removal_factor, tube_on_plate_factor
from platefem.thermal.layer import STEFAN_BOLTZMANN, GasLayer, radiative_conductance

FIN_STEPS = 10
FLOW_STEPS = 6


def heat_balance(collector: CollectorNetwork, gap: GapField, conditions: Conditions) -> HeatBalance:
    """Temperatures, heat flows and efficiency of the `collector` with this `gap` between absorber and cover."""
    losses = _Losses(collector, gap, conditions)
    if conditions.fluid_temperature is None:
        return _stagnant(losses)
    if collector.tubes is None or collector.mass_flow is None:
        raise InputError("A collector with a fluid temperature needs tubes and a flow. Give both, or let it stagnate.")
    return _flowing(losses, collector.tubes, collector.mass_flow, conditions.fluid_temperature)


class _Losses:
    """The paths from the absorber to the surroundings, in W/m². `cover` is its inner and outer face, K."""

    def __init__(self, collector: CollectorNetwork, gap: GapField, conditions: Conditions) -> None:
        self.collector, self.gap, self.conditions = collector, gap, conditions
        self.absorbed = collector.transmittance * collector.absorptance * conditions.irradiance
        self.edge = collector.edge_conductance * 2 * (collector.width + collector.length) / collector.area
        emittances = (collector.cover_emittance, collector.emittance)
        self.exchange = radiative_conductance(1.0, 0.0, emittances)
        fill = {"amount": collector.amount, "pressure": collector.pressure}
        # Most columns of the Jacobian leave the layer's two temperatures alone.
        self.layer = cache(GasLayer(gap, collector.gas, tilt=collector.tilt, emittances=emittances, **fill).conductance)

    def from_absorber(self, local: Array | float, mean: float, cover: Array) -> Array:
        """Convection and radiation to the cover, back loss and edge loss, (4, ...), at `local` temperatures."""
        excess = local - self.conditions.ambient_temperature
        return np.array(
            [
                self.layer(cover[0], mean).convective * (local - cover[0]),
                self.exchange * (local**4 - cover[0] ** 4),
                self.collector.back_conductance * excess,
                self.edge * excess,
            ]
        )

    def from_cover(self, cover: Array) -> tuple[float, float]:
        """Convection to the air and radiation to the sky."""
        weather = self.conditions
        return (
            weather.wind_coefficient * (cover[1] - weather.ambient_temperature),
            self.collector.cover_emittance * STEFAN_BOLTZMANN * (cover[1] ** 4 - weather.sky**4),
        )

    def cover_misfit(self, paths: Array, cover: Array) -> list[float]:
        """The heat left over at each face of the cover, given the mean `paths` (4,) from the absorber."""
        through = self.collector.cover_conductivity / self.collector.cover_thickness * (cover[0] - cover[1])
        return [paths[0] + paths[1] - through, through - sum(self.from_cover(cover))]

    def slope(self, first: float, second: float) -> float:
        """U_L between two temperatures of a uniform absorber, taken at least 0.1 K apart."""

        def total(absorber: float) -> float:
            def misfit(cover: Array) -> Array:
                return np.array(self.cover_misfit(self.from_absorber(absorber, absorber, cover), cover))

            cover = _newton(misfit, np.full(2, self.conditions.ambient_temperature))
            return float(self.from_absorber(absorber, absorber, cover).sum())

        middle, half = (first + second) / 2, max(abs(first - second) / 2, 0.05)
        return (total(middle + half) - total(middle - half)) / (2 * half)

    def balance(self, paths: Array, cover: Array, absorber: float, reference: float, useful: float) -> HeatBalance:
        layer, sun = self.layer(cover[0], absorber), self.conditions.irradiance
        return HeatBalance(
            gas_temperature=float(absorber + cover[0]) / 2,
            cover_temperature=float(cover.mean()),
            absorber_temperature=float(absorber),
            tube_temperature=float(absorber),
            mean_gap=self.gap.mean,
            heat_flows=HeatFlows(*map(float, (self.absorbed, useful, *paths, *self.from_cover(cover)))),
            layer=layer,
            loss_coefficient=self.slope(reference, float(absorber)),
            efficiency=useful / sun if sun else None,
            warnings=layer.warnings,
        )


def _stagnant(losses: _Losses) -> HeatBalance:
    """No heat runs along the fin, so the absorber is one node."""

    def misfit(nodes: Array) -> Array:
        paths = losses.from_absorber(nodes[0], nodes[0], nodes[1:])
        return np.array([losses.absorbed - paths.sum(), *losses.cover_misfit(paths, nodes[1:])])

    nodes = _newton(misfit, losses.conditions.ambient_temperature + losses.absorbed * np.array([0.2, 0.05, 0.05]))
    absorber, cover = float(nodes[0]), nodes[1:]
    return losses.balance(losses.from_absorber(absorber, absorber, cover), cover, absorber, absorber, 0.0)


def _flowing(losses: _Losses, tubes: TubeBank, mass_flow: float, fluid_temperature: float) -> HeatBalance:
    """Finite volumes across half a pitch, from the tube to the fin's tip, at each step along the flow."""
    collector, count = losses.collector, losses.collector.tube_count
    liquid = collector.liquid.properties(fluid_temperature)
    path = collector.length * count / tubes.parallel
    flow = duct_flow(DuctSection.circle(tubes.bore), liquid, mass_flow / tubes.parallel, path)
    pitch, sheet_conductivity = _mean_fin(collector, tubes)
    bond = 1 / (1 / tubes.bond_conductance + log(tubes.diameter / tubes.bore) / (2 * pi * tubes.conductivity))
    film = pi * tubes.bore * flow.film_coefficient

    step = (pitch - tubes.root_width) / 2 / FIN_STEPS
    shares = np.array([(tubes.root_width + step) / 2, *[step] * (FIN_STEPS - 1), step / 2]) / (pitch / 2)
    # Conductances per area of absorber.
    along_fin = sheet_conductivity * collector.absorber_thickness / step / (pitch / 2)
    capacity = mass_flow * liquid.specific_heat / collector.area
    # The fluid nears the root's temperature exponentially within a step, so that a trickle cannot overshoot it.
    to_fluid = -capacity * FLOW_STEPS * np.expm1(-1 / (pitch * (1 / bond + 1 / film) * capacity * FLOW_STEPS))

    def split(nodes: Array) -> tuple[float, Array, Array, Array]:
        """The absorber's mean, the cover's faces, the fluid from inlet to outlet, and the fins (step, node)."""
        return nodes[0], nodes[1:3], nodes[3 : 4 + FLOW_STEPS], nodes[4 + FLOW_STEPS :].reshape(FLOW_STEPS, -1)

    def misfit(nodes: Array) -> Array:
        mean, cover, fluid, fins = split(nodes)
        paths = losses.from_absorber(fins, mean, cover)
        gained = to_fluid * (fins[:, 0] - fluid[:-1])
        towards_tube = np.column_stack([gained, along_fin * np.diff(fins), np.zeros(FLOW_STEPS)])
        return np.concatenate(
            [
                [(fins @ shares).mean() - mean, (fluid[0] + fluid[-1]) / 2 - fluid_temperature],
                losses.cover_misfit((paths @ shares).mean(axis=1), cover),
                gained - capacity * FLOW_STEPS * np.diff(fluid),
                (shares * (losses.absorbed - paths.sum(axis=0)) + np.diff(towards_tube)).ravel(),
            ]
        )

    start = np.full(4 + FLOW_STEPS + FLOW_STEPS * (FIN_STEPS + 1), float(fluid_temperature))
    start[1:3] = losses.conditions.ambient_temperature
    mean, cover, fluid, fins = split(_newton(misfit, start))
    inlet, outlet = fluid[[0, -1]].tolist()
    span = f"from {inlet - ZERO_CELSIUS:.0f} to {outlet - ZERO_CELSIUS:.0f} °C"
    if min(inlet, outlet) < LOWEST_BARE_KELVIN:
        raise SolutionError(
            f"A flow of {mass_flow:g} kg/s cannot hold the fluid at a mean of "
            f"{fluid_temperature - ZERO_CELSIUS:.0f} °C: it would run {span}. Raise the flow, or let it stagnate."
        )
    paths = (losses.from_absorber(fins, mean, cover) @ shares).mean(axis=1)
    balance = losses.balance(paths, cover, mean, fluid_temperature, capacity * (outlet - inlet))
    factor = tube_on_plate_factor(
        loss_coefficient=balance.loss_coefficient,
        pitch=pitch,
        thickness=collector.absorber_thickness,
        conductivity=sheet_conductivity,
        bond_width=tubes.root_width,
        inner_diameter=tubes.bore,
        film_coefficient=flow.film_coefficient,
        bond_conductance=bond,
    )
    warnings = balance.warnings + flow.warnings
    if min(inlet, outlet) < collector.liquid.freezing_point <= fluid_temperature:
        warnings += (f"For that mean temperature the fluid runs {span}, and would freeze. Raise the flow.",)
    return replace(
        balance,
        tube_temperature=float(fins[:, 0].mean() - balance.heat_flows.useful * pitch / bond),
        inlet_temperature=inlet,
        outlet_temperature=outlet,
        efficiency_factor=factor,
        heat_removal_factor=heat_removal_factor(
            efficiency_factor=factor, loss_coefficient=balance.loss_coefficient, capacity_rate=capacity
        ),
        reynolds=flow.reynolds,
        root_conductance=1 / (1 / bond + 1 / film),
        warnings=warnings,
    )


def _mean_fin(collector: CollectorNetwork, tubes: TubeBank) -> tuple[float, float]:
    """Pitch and conductivity of evenly spaced fins that run as warm as the real ones, whose outer two are longer.

    A fin's temperature rise, integrated over its length, goes with length³ / conductivity.
    """
    count = collector.tube_count
    pitch = collector.width / count
    inner, even = tubes.pitch - tubes.root_width, pitch - tubes.root_width
    outer = collector.width - (count - 1) * tubes.pitch - tubes.root_width
    return pitch, collector.absorber_conductivity * count * even**3 / ((count - 1) * inner**3 + outer**3)


def _newton(misfit: Callable[[Array], Array], nodes: Array) -> Array:
    """The temperatures, K, that leave no heat over at any node. The Jacobian is by differences."""
    nudge = 1e-5
    for _ in range(60):
        residual = misfit(nodes)
        jacobian = np.column_stack([misfit(nodes + shift) - residual for shift in nudge * np.eye(len(nodes))]) / nudge
        try:
            step = np.linalg.solve(jacobian, -residual)
        except np.linalg.LinAlgError:
            break
        if abs(step).max() < 1e-9:
            return nodes + step
        step *= min(1, 0.5 / abs(step / nodes).max())
        # The onset of convection is a kink, across which full steps can cycle.
        for _ in range(8):
            if np.linalg.norm(misfit(nodes + step)) < np.linalg.norm(residual):
                break
            step /= 2
        nodes = nodes + step
    raise SolutionError(
        "The collector's heat balance has no steady state. Check that the flow is large enough to hold the fluid at "
        "the given mean temperature, and that heat has a way out."
    )
