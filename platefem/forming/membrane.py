"""Straight two-node membrane elements of a section, in plane strain or about an axis, and their equilibrium.

Forces are per unit length of a channel, or per radian about the axis.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded

from platefem.arrays import Array
from platefem.forming.flow_curve import FlowCurve, Strained
from platefem.forming.mould import Mould

_SPAN = np.array([[-1.0, 0, 1, 0], [0, -1, 0, 1]])  # An element's (xa, za, xb, zb) to its chord.
_TURN = np.array([[0.0, 1], [-1, 0]])  # v @ _TURN is v turned a quarter anticlockwise.
_SHARES = np.array([[2.0, 0, 1, 0], [1, 0, 2, 0]]) / 6  # ∫ N r over an element, for each of its nodes.
_PENETRATION = 2e-3  # Of the thickness: how far the pressure pushes the sheet into the mould's penalty springs.
_STICK = 1e-4  # Of the thickness: the slip in a step below which friction is smoothed.
_TORN = 1.5  # A plastic strain that only a runaway reaches.


class MembraneState(NamedTuple):
    """Nodes (n + 1, 2), the elements' state, and the normal force (2, n + 1) of the land and the floor on each node."""

    pressure: float
    points: Array
    strained: Strained
    contact: Array


@dataclass(frozen=True)
class Membrane:
    """A flat sheet with nodes at `x`."""

    mould: Mould
    flow: FlowCurve
    thickness: float
    x: Array

    @property
    def areas(self) -> Array:
        return np.diff(self.x**2) / 2 if self.mould.is_round else np.diff(self.x)

    def flat(self) -> MembraneState:
        zeros = np.zeros((len(self.x) - 1, 2))
        points = np.column_stack([self.x, np.zeros_like(self.x)])
        return MembraneState(0.0, points, self.flow.respond(zeros, zeros, zeros[:, 0]), np.zeros((2, len(self.x))))

    def strains(self, points: Array) -> Array:
        """Logarithmic strain (n, 2) along the section and across it."""
        along = np.hypot(*np.diff(points, axis=0).T) / np.diff(self.x)
        across = (points[1:, 0] + points[:-1, 0]) / (self.x[1:] + self.x[:-1]) if self.mould.is_round else along**0
        return np.log(np.column_stack([along, across]))

    def forces(self, points: Array, pressure: float, last: Strained) -> tuple[Array, Array, Strained]:
        """Each element's internal less pressure force (n, 4), its derivative (n, 4, 4), and its new state."""
        ends = np.hstack([points[:-1], points[1:]])
        chord = ends @ _SPAN.T
        square = np.sum(chord**2, axis=1, keepdims=True)
        stretch, rotation = chord @ _SPAN / square, chord @ _TURN @ _SPAN / square
        hoop = self.mould.is_round * np.array([1.0, 0, 1, 0]) / (ends[:, :1] + ends[:, 2:3])
        strained = self.flow.respond(self.strains(points), last.plastic, last.equivalent)
        b = np.stack([stretch, hoop], axis=1)
        s1, s2 = strained.stress.T[:, :, None, None]
        geometric = s1 * (_outer(rotation) - _outer(stretch)) - s2 * _outer(hoop)
        volume = self.thickness * self.areas
        force = volume[:, None] * (strained.stress[:, None] @ b)[:, 0]
        stiffness = volume[:, None, None] * (b.mT @ strained.tangent @ b + geometric)

        shares = ends @ _SHARES.T if self.mould.is_round else np.full_like(chord, 0.5)
        normal = chord @ _TURN
        load = (shares[:, :, None] * normal[:, None]).reshape(-1, 4)
        follower = shares[:, :, None, None] * (_TURN.T @ _SPAN)
        follower = (follower + self.mould.is_round * normal[:, None, :, None] * _SHARES[:, None]).reshape(-1, 4, 4)
        # The skew parts of the follower stiffness cancel between neighbours.
        return force - pressure * load, stiffness - pressure * (follower + follower.mT) / 2, strained

    def contact_stiffness(self, area: Array) -> Array:
        """Penalty springs (2, n + 1) per unit of pressure, on the land and the floor, for nodes of this `area`."""
        mould = self.mould
        # A short stretch of the lip may have to carry the pressure on the whole hollow.
        lip = 2 * mould.lip_radius * (mould.edge + mould.lip_radius if mould.is_round else 1)
        concentration = 1 + area[mould.past_edge(self.x) >= 0].sum() / lip
        return np.stack([area * concentration, area]) / (
            _PENETRATION * min(self.thickness, mould.lip_radius, mould.depth)
        )

    def settle(self, last: MembraneState, pressure: float, guess: Array, contact: Array) -> MembraneState | None:
        """Newton's method from `guess` to the equilibrium that follows `last`, or None if it runs away.

        Coulomb friction acts with the normal forces `contact`, which makes the step a minimum of an energy.
        """
        area = np.convolve(self.areas, [0.5, 0.5])
        penalty = pressure * self.contact_stiffness(area)
        grip, stick = self.mould.friction * contact, _STICK * self.thickness
        rounding = 1e-11 * self.flow.modulus * self.thickness * np.max(self.areas / np.diff(self.x))
        tolerance = 1e-5 * pressure * area.mean() + rounding
        along = self.mould.gaps((last.points + guess) / 2)[1] @ _TURN

        def evaluate(points: Array) -> tuple[Array, Array, Array, Array, MembraneState]:
            force, stiffness, strained = self.forces(points, pressure, last.strained)
            gap, normal, curvature = self.mould.gaps(points)
            push = penalty * np.maximum(-gap, 0)
            slip = np.sum((points - last.points) * along, axis=2)
            residual = np.sum((grip * slip / np.hypot(slip, stick))[..., None] * along - push[..., None] * normal, 0)
            residual[:-1] += force[:, :2]
            residual[1:] += force[:, 2:]
            residual[[0, -1], 0] = 0
            springs = (penalty * (gap <= 0))[..., None, None] * _outer(normal)
            springs -= (push * curvature)[..., None, None] * _outer(normal @ _TURN)
            return residual, stiffness, springs.sum(0), slip, MembraneState(pressure, points, strained, push)

        residual, stiffness, springs, slip, state = evaluate(guess)
        # The share of the friction that is used. As an unknown of its own it keeps Newton's method from chattering.
        used = slip / np.hypot(slip, stick)
        for _ in range(120):
            if not state.strained.equivalent.max() < _TORN:
                return None
            if np.abs(residual).max() < tolerance:
                return state
            smooth = np.hypot(slip, stick)
            rate = (1 - used * slip / smooth) / smooth
            step = _solve(stiffness, springs + np.sum((grip * rate)[..., None, None] * _outer(along), 0), -residual)
            # No element may change by more than a fraction of its length at once.
            step *= min(1, 0.3 / (np.hypot(*np.diff(step, axis=0).T) / np.diff(self.x) + 1e-30).max())
            descent, start = np.vdot(residual, step), state.points
            for _ in range(30):
                residual, stiffness, springs, new_slip, state = evaluate(start + step)
                if np.vdot(residual, step) <= -0.5 * descent:
                    break
                step, descent = step / 2, descent / 2
            used, slip = np.clip(slip / smooth + rate * (new_slip - slip), -1, 1), new_slip
        return None


def _outer(vectors: Array) -> Array:
    return vectors[..., :, None] * vectors[..., None, :]


def _solve(elements: Array, nodes: Array, force: Array) -> Array:
    """A step downhill from element (n, 4, 4) and node (n + 1, 2, 2) stiffnesses, with x held at both ends."""
    bands = np.zeros((4, force.size))
    for row, column in zip(*np.tril_indices(4), strict=True):
        bands[row - column, column::2][: len(elements)] += elements[:, row, column]
        if row < 2:
            bands[row - column, column::2] += nodes[:, row, column]
    bands[0, [0, -2]] = 1e20 * np.abs(bands[0]).max()
    for shift in (0, *np.geomspace(1e-8, 1e4, 13)):
        shifted = bands.copy()
        shifted[0] += shift * np.median(np.abs(bands[0]))
        try:
            step = solveh_banded(shifted, force.ravel(), lower=True, check_finite=False).reshape(-1, 2)
        except LinAlgError:
            continue
        step[[0, -1], 0] = 0
        return step
    return np.full_like(force, np.nan)
