"""A part's temperature from a CSV file of points, such as a thermal program or a camera writes."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.inputs import read_table
from platefem.mesh.temperature_field import PLAUSIBLE, TemperatureField, symmetric_axes

SAMPLES = 101  # along each side, to find the mirror planes


def temperature_map(file: Path, key: str) -> tuple[TemperatureField, float]:
    """The field, linear between the points, and its highest value. `key` names the file in errors."""
    status = file.stat()
    return _read(file, key, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=32)
def _read(file: Path, key: str, version: tuple[int, int]) -> tuple[TemperatureField, float]:
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import KDTree, QhullError

    table = read_table(file)
    points = np.column_stack([table[axis].si("length") for axis in "xy"])
    values = table["T" if "T" in table else "temperature"].si("temperature")
    if not ((values >= PLAUSIBLE[0]) & (values <= PLAUSIBLE[1])).all():
        raise InputError(
            f'{file.name} has a temperature of {values.min():.4g} K. Check its heading: "temperature [degC]".'
        )
    if len(np.unique(points, axis=0)) < len(np.unique(np.column_stack([points, values]), axis=0)):
        raise InputError(f"{file.name} gives two temperatures at one point. Keep the points of one face.")
    try:
        inside, tree = LinearNDInterpolator(points, values), KDTree(points)
    except (QhullError, ValueError):
        raise InputError(f"{file.name} needs three points or more that are not on one line.") from None
    # The centres of a grid's cells stop short of the edge, and a polygon's sides cut a round one.
    reach = min(np.median(tree.query(points, 2)[0][:, 1]), 0.05 * np.ptp(points, axis=0).max())

    def clamped(x: Array, y: Array) -> tuple[Array, Array]:
        """The temperature, and how far outside the points each place is."""
        found, outside = inside(x, y), np.zeros(np.shape(x))
        missed = np.isnan(found)
        places = np.column_stack([x[missed], y[missed]])
        found[missed] = values[tree.query(places)[1]]
        hull = points[inside.tri.convex_hull]
        side = hull[:, 1] - hull[:, 0]
        along = np.clip(np.sum((places[:, None] - hull[:, 0]) * side, axis=-1) / np.sum(side**2, axis=-1), 0, 1)
        outside[missed] = np.linalg.norm(places[:, None] - hull[:, 0] - along[..., None] * side, axis=-1).min(axis=1)
        return found, outside

    def function(x: Array, y: Array) -> Array:
        found, outside = clamped(x, y)
        if outside.max(initial=0.0) > reach:
            far = outside.argmax()
            raise InputError(
                f"{key}: {file.name} has no points near x = {1e3 * x.flat[far]:.4g} mm, "
                f"y = {1e3 * y.flat[far]:.4g} mm. Cover the whole part, with the origin where the design has it."
            )
        return found

    low, high = points.min(axis=0), points.max(axis=0)
    grid = np.meshgrid(*(np.linspace(-half, half, SAMPLES) for half in np.maximum(-low, high)), indexing="ij")
    centred = {axis for axis, off in zip("xy", np.abs(low + high), strict=True) if off <= reach}
    mirrors = tuple(axis for axis in symmetric_axes(clamped(*grid)[0]) if axis in centred)
    return TemperatureField(function, mirrors), float(values.max())
