"""The clear gap of a cavity as a piecewise-linear field over its plan."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from platefem.arrays import Array, Indices
from platefem.errors import InputError

# Mirroring "x" turns x into -x.
AXES = {"x": 0, "y": 1}

if TYPE_CHECKING:
    from skfem import Basis


class Band(NamedTuple):
    """The part of the plan between two levels of the gap: its mean gap, m, and its share of the area."""

    gap: float
    area_fraction: float


class Grid(NamedTuple):
    """Cell centres `x` (nx,) and `y` (ny,), and the `gap` (ny, nx) at each, NaN off the plan. All in m."""

    x: Array
    y: Array
    gap: Array


@dataclass(frozen=True, eq=False, repr=False)
class GapField:
    """The gap `values` (n,) at `points` (n, 2), linear on each of the `triangles` (t, 3). Lengths in m.

    With "x" in `mirrors` the triangles cover only x >= 0, and the other half is their mirror image; likewise "y".
    Every query answers for the whole plan.
    """

    points: Array
    triangles: Indices
    values: Array
    mirrors: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, kind in (("points", float), ("triangles", np.intp), ("values", float)):
            array = np.array(getattr(self, name), dtype=kind)
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        object.__setattr__(self, "mirrors", tuple(self.mirrors))
        self._check()

    def _check(self) -> None:
        if self.values.ndim != 1 or self.points.shape != (len(self.values), 2) or self.triangles.shape[1:] != (3,):
            raise InputError("A gap field needs points (n, 2), triangles (t, 3) and values (n,).")
        if not self.triangles.size or self.triangles.min() < 0 or self.triangles.max() >= len(self.points):
            raise InputError(f"A gap field needs triangles whose corners count from 0 to {len(self.points) - 1}.")
        if not (np.isfinite(self.points).all() and np.isfinite(self.values).all() and self.values.min() >= 0):
            raise InputError("A gap field needs finite points, and gaps that are finite and not negative.")
        if not self.area > 0:
            raise InputError("The triangles of a gap field cover no area.")
        if sorted(self.mirrors) not in ([], ["x"], ["y"], ["x", "y"]):
            raise InputError(f'The mirrors of a gap field are "x", "y" or both, not {self.mirrors}.')
        for mirror in self.mirrors:
            if self.points[:, AXES[mirror]].min() < -self._round_off:
                raise InputError(f"A gap field mirrored in {mirror} may have points only at {mirror} >= 0.")

    def __repr__(self) -> str:
        return f"GapField(area={self.area:.4g}, min={self.min:.4g}, mean={self.mean:.4g}, max={self.max:.4g})"

    @classmethod
    def uniform(cls, width: float, length: float, gap: float) -> "GapField":
        """A flat gap over a rectangle centred on the origin, `width` along x and `length` along y."""
        if not (width > 0 and length > 0):
            raise InputError(f"A gap field needs a positive width and length, not {width} and {length} m.")
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (width / 2, length / 2)
        return cls(corners, np.array([(0, 1, 2), (0, 2, 3)]), np.full(4, gap))

    @property
    def area(self) -> float:
        """Area of the plan, m²."""
        return float(self._areas.sum()) * 2 ** len(self.mirrors)

    @property
    def volume(self) -> float:
        """Integral of the gap over the plan, m³."""
        return self.area * self.mean

    @cached_property
    def min(self) -> float:
        return float(self._corners[0].min())

    @cached_property
    def max(self) -> float:
        return float(self._corners[2].max())

    @cached_property
    def mean(self) -> float:
        return self.min + float(self._shares @ (self._corners - self.min).mean(axis=0))

    @cached_property
    def harmonic_mean(self) -> float:
        """1 / mean(1 / gap): the flat gap that conducts as much heat. It is 0 if a line or a region is closed."""
        if self._corners[1].min() == 0:
            return 0.0
        return 1 / float(self._shares @ _mean_reciprocal(self._corners))

    def average(self, function: Callable[[Array], ArrayLike]) -> float:
        """Area mean of function(gap), by a rule of degree 5 in each triangle. `function` maps an array to an array."""
        from skfem.quadrature import get_quadrature_tri

        (r, s), weights = get_quadrature_tri(5)
        gaps = np.column_stack([1 - r - s, r, s]) @ self._corners
        samples = np.broadcast_to(function(gaps.ravel()), gaps.size).reshape(gaps.shape)
        return float(weights @ samples @ self._shares / weights.sum())

    def bands(self, count: int = 10) -> list[Band]:
        """`count` bands between equally spaced levels from `min` to `max`, with exact areas and exact mean gaps.

        Σ area_fraction = 1 and Σ gap · area_fraction = `mean`. A flat field gives `count` equal bands.
        """
        _check_count(count, "bands")
        if self.max == self.min:
            return [Band(self.min, 1 / count)] * count
        corners = self._corners - self.min
        levels = np.linspace(0, self.max - self.min, count + 1)
        below = [(0.0, 0.0), *(_below(level, corners, self._shares) for level in levels[1:])]
        fractions, moments = np.diff(below, axis=0).T.clip(min=0)
        gaps = np.divide(moments, fractions, out=(levels[:-1] + levels[1:]) / 2, where=fractions > 0)
        gaps = self.min + gaps.clip(levels[:-1], levels[1:])
        return [Band(*pair) for pair in zip(gaps.tolist(), fractions.tolist(), strict=True)]

    def at(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The gap at (x, y), numbers or arrays that broadcast together; NaN off the plan and in holes."""
        from platefem.mesh.locate import locate

        queries = np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float)
        gaps = np.full(queries.shape[:-1], np.nan)
        queries = queries.reshape(-1, 2)
        for mirror in self.mirrors:
            queries[:, AXES[mirror]] = abs(queries[:, AXES[mirror]])
        finite = np.flatnonzero(np.isfinite(queries).all(axis=1))
        if finite.size:
            query, triangle, weights = locate(self.points, self.triangles, queries[finite])
            gaps.flat[finite[query]] = (weights * self.values[self.triangles[triangle]]).sum(axis=1).clip(min=0)
        return gaps[()]

    def grid(self, nx: int, ny: int) -> Grid:
        """The gap at the centres of nx × ny equal cells that cover the whole plan."""
        _check_count(nx, "cells along x")
        _check_count(ny, "cells along y")
        if nx * ny > 25_000_000:
            raise InputError(f"A grid of {nx} × {ny} cells is too large. Ask for 25 million cells at most.")
        low, high = self.bounds
        x, y = (low[i] + (np.arange(n) + 0.5) / n * (high[i] - low[i]) for i, n in enumerate((nx, ny)))
        return Grid(x, y, self.at(x[None, :], y[:, None]))

    @property
    def bounds(self) -> tuple[Array, Array]:
        """The lowest and the highest (x, y) of the whole plan."""
        used = self.points[self.triangles.ravel()]
        low, high = used.min(axis=0), used.max(axis=0)
        return np.where([axis in self.mirrors for axis in AXES], -high, low), high

    def to_skfem(self) -> "tuple[Basis, Array]":
        """A scikit-fem basis of linear triangles on the whole plan, and the gap at each of its unknowns."""
        from skfem import Basis, ElementTriP1, MeshTri

        whole = self.whole()
        used, triangles = np.unique(whole.triangles, return_inverse=True)
        mesh = MeshTri(whole.points[used].T.copy(), triangles.reshape(-1, 3).T.copy())
        return Basis(mesh, ElementTriP1()), whole.values[used]

    def whole(self) -> "GapField":
        """The same field with its mirror images written out, joined along the mirror lines."""
        if not self.mirrors:
            return self
        axis = AXES[self.mirrors[0]]
        copied = self.points[:, axis] > self._round_off
        image = np.where(copied, len(self.points) + np.cumsum(copied) - 1, np.arange(len(self.points)))
        return GapField(
            np.vstack([self.points, self.points[copied] * np.where(np.arange(2) == axis, -1, 1)]),
            np.vstack([self.triangles, image[self.triangles[:, ::-1]]]),
            np.concatenate([self.values, self.values[copied]]),
            self.mirrors[1:],
        ).whole()

    @property
    def _round_off(self) -> float:
        return 1e-9 * float(abs(self.points).max())

    @cached_property
    def _areas(self) -> Array:
        first, second, third = self.points[self.triangles.T]
        u, v = (second - first).T, (third - first).T
        return abs(u[0] * v[1] - u[1] * v[0]) / 2

    @cached_property
    def _shares(self) -> Array:
        """Each triangle's share of the area, (t,); those without area are left out."""
        return self._areas[self._areas > 0] / self._areas.sum()

    @cached_property
    def _corners(self) -> Array:
        """The gaps at the corners of the same triangles, in rising order, (3, t)."""
        return np.ascontiguousarray(np.sort(self.values[self.triangles[self._areas > 0]], axis=1).T)


def _check_count(count: int, what: str) -> None:
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or not 1 <= count <= 10_000:
        raise InputError(f"The number of {what} must be a whole number from 1 to 10,000, not {count!r}.")


def _below(level: float, corners: Array, shares: Array) -> tuple[float, float]:
    """Share of the area where the field is at most `level`, and the field's integral over that share.

    The contour cuts a small triangle off the lowest corner, which counts, or off the highest, which does not.
    """
    low, middle, high = corners
    full = shares * (middle <= level)
    area, moment = full.sum(), (corners @ full).sum() / 3
    for sign, tip, far, cut in (
        (1, low, high, (low < level) & (level < middle)),
        (-1, high, low, (middle <= level) & (level < high)),
    ):
        tip = tip[cut]
        piece = shares[cut] * (level - tip) / (middle[cut] - tip) * (level - tip) / (far[cut] - tip)
        area += sign * piece.sum()
        moment += sign * piece @ (tip + 2 * level) / 3
    return area, moment


def _mean_reciprocal(corners: Array) -> Array:
    """Mean of 1/g on each triangle: twice the second divided difference of g ln g at its corners."""
    mean = corners.mean(axis=0)
    scaled = corners / mean
    # The divided difference cancels on a nearly flat triangle, where a series is exact to round-off.
    result = 1 + ((scaled - 1) ** 2).sum(axis=0) / 12 - ((scaled - 1) ** 3).sum(axis=0) / 30
    steep = scaled[2] - scaled[0] > 1e-3
    low, middle, high = scaled[:, steep]
    result[steep] = 2 * (_chord_slope(middle, high) - _chord_slope(low, middle)) / (high - low)
    return result / mean


def _chord_slope(a: Array, b: Array) -> Array:
    """(b ln b - a ln a) / (b - a) for 0 <= a <= b, b > 0, without cancellation."""
    rise = np.maximum((b - a) / np.maximum(a, 1e-300), 1e-300)
    return np.log(b) + np.log1p(rise) / rise
