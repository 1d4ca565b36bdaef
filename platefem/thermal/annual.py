"""A year's heat from an efficiency curve and an hourly weather file, through pvlib."""

import io
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from platefem.constants import ZERO_CELSIUS
from platefem.errors import InputError, InstallationError
from platefem.ranges import require_between
from platefem.text import read_text
from platefem.thermal.coupling import LOWEST_BARE_KELVIN
from platefem.thermal.efficiency import EfficiencyCurve
from platefem.units import parse_quantity

HOUR = 3600.0
# Both formats mark a missing value with a number far outside these: W/m² and °C.
PLAUSIBLE = {"ghi": (0, 1500), "dni": (0, 1500), "dhi": (0, 1500), "temp_air": (-90, 70)}


@dataclass(frozen=True)
class AnnualYield:
    """The `heat` gained and the `irradiation` on the collector's plane, J/m² a year; the `hours` of operation."""

    site: str
    heat: float
    irradiation: float
    hours: int


def annual_yield(
    curve: Any,
    weather: str | os.PathLike[str],
    *,
    fluid_temperature: float | str,
    tilt: float | str,
    azimuth: float | str | None = None,
    b0: float = 0.1,
    albedo: float = 0.2,
) -> AnnualYield:
    """Σ max(η0 K G - a ΔT - b ΔT², 0) over the sunlit hours of a TMY3 or EPW file, at one `fluid_temperature`, K.

    `curve` is an EfficiencyCurve, or a result's `thermal.curve`. `tilt` and `azimuth` (clockwise from north; by
    default towards the equator) are in radians; these three may also be text with a unit. The sky is Hay and
    Davies's. K = 1 - `b0` (1/cos θ - 1) acts on the beam and, integrated over their directions, on sky and ground.
    """
    if not all(hasattr(curve, name) for name in ("eta0", "a", "b")):
        raise InputError(
            "The annual yield needs an EfficiencyCurve, or thermal.curve of a state with efficiency_curve."
        )
    curve = EfficiencyCurve(curve.eta0, curve.a, curve.b)
    fluid_temperature, tilt = _in_si(fluid_temperature, "temperature"), _in_si(tilt, "angle")
    azimuth = None if azimuth is None else _in_si(azimuth, "angle")
    require_between(LOWEST_BARE_KELVIN, np.inf, fluid_temperature=fluid_temperature)
    require_between(0, np.pi, tilt=tilt)
    require_between(0, 2 * np.pi, azimuth=azimuth or 0)
    require_between(0, 1, b0=b0, albedo=albedo)
    try:
        import pvlib
    except ImportError:
        raise InstallationError('The annual yield needs pvlib. Run: pip install "platefem[weather]"') from None

    hours, site = _read_weather(pvlib, weather)
    slope = np.degrees(tilt)
    facing = np.degrees(azimuth) if azimuth is not None else 180 * (site["latitude"] >= 0)
    sun = pvlib.solarposition.get_solarposition(hours.index, site["latitude"], site["longitude"], site["altitude"])
    angles = (slope, facing, sun["apparent_zenith"], sun["azimuth"])
    plane = pvlib.irradiance.get_total_irradiance(
        *angles,
        dni=hours["dni"],
        ghi=hours["ghi"],
        dhi=hours["dhi"],
        dni_extra=pvlib.irradiance.get_extra_radiation(hours.index),
        albedo=albedo,
        model="haydavies",
    )
    diffuse = pvlib.iam.marion_diffuse("ashrae", slope, b=b0)
    admitted = (
        plane["poa_direct"] * pvlib.iam.ashrae(pvlib.irradiance.aoi(*angles), b0)
        + plane["poa_sky_diffuse"] * diffuse["sky"]
        + plane["poa_ground_diffuse"] * diffuse["ground"]
    ).to_numpy()
    gain = curve.eta0 * admitted - curve.heat_loss(fluid_temperature - ZERO_CELSIUS - hours["temp_air"].to_numpy())
    running = (gain > 0) & (admitted > 0)
    name = str(site.get("city") or site["Name"]).strip('"')
    return AnnualYield(
        name, HOUR * float(gain[running].sum()), HOUR * float(plane["poa_global"].sum()), int(running.sum())
    )


def _in_si(value: float | str, kind: str) -> float:
    return parse_quantity(value, kind) if isinstance(value, str) else value


def _read_weather(pvlib: Any, path: str | os.PathLike[str]) -> tuple[Any, dict[str, Any]]:
    """The checked hours, stamped at their middles, and the site."""
    text = read_text(path)
    is_epw = text.startswith("LOCATION")
    try:
        hours, site = (pvlib.iotools.read_epw if is_epw else pvlib.iotools.read_tmy3)(io.StringIO(text))
        hours = hours[list(PLAUSIBLE)].astype(float)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError):
        raise InputError(f"{path}: is not a whole weather file. Give one in the TMY3 or EPW format.") from None
    if len(hours) not in (8760, 8784):
        raise InputError(f"{path}: has {len(hours):,} rows of weather. Give one year of hours: 8,760.")
    if not (abs(site["latitude"]) <= 90 and abs(site["longitude"]) <= 180 and -500 < site["altitude"] < 9000):
        raise InputError(f"{path}: the site in its first line is not on Earth. Check latitude, longitude and altitude.")
    for column, (low, high) in PLAUSIBLE.items():
        wrong = np.flatnonzero(~hours[column].between(low, high))
        if wrong.size:
            raise InputError(
                f"{path}: {column} is missing or impossible in {wrong.size} hours, first in hour {wrong[0] + 1} "
                f"({hours[column].iloc[wrong[0]]:g}). Fill the gaps."
            )
    # pvlib stamps an EPW hour at its start and a TMY3 hour at its end.
    return hours.shift(30 if is_epw else -30, freq="min"), site
