"""The factors of the two codes for glass in buildings, each with its source, and the design strength that follows.

Neither standard was read at first hand. The values are those that open secondary sources quote.
"""

from collections.abc import Mapping
from typing import NamedTuple

from platefem.checks.glass import ANNEALED, bending_strength, edge_factor, surface_factor
from platefem.materials import Material

EN, DIN = "EN 16612", "DIN 18008"
UNCONFIRMED = "unconfirmed"


class CodeValue(NamedTuple):
    value: float
    source: str

    @property
    def confirmed(self) -> bool:
        return UNCONFIRMED not in self.source


def _en(value: float, clause: str) -> CodeValue:
    return CodeValue(value, f"{EN}:2019, {clause}, as quoted")


def _din(value: float, what: str) -> CodeValue:
    return CodeValue(value, f"{DIN}, {what}, as quoted")


def _unconfirmed(value: float, what: str) -> CodeValue:
    return CodeValue(value, f"{UNCONFIRMED}: {what}")


_SHARED = {
    "gamma_G_favourable": _unconfirmed(1.0, "as in EN 1990"),
    "psi_snow": _unconfirmed(0.5, "as in EN 1990, below 1000 m"),
    "psi_barrier": _unconfirmed(0.7, "as for imposed loads in EN 1990"),
}
FACTORS = {
    EN: {
        "gamma_G": _en(1.1, "Table 2, for infill panels"),
        "gamma_Q": _en(1.1, "Table 2, for infill panels"),
        "psi_climate": _en(0.3, "Table 3"),
        "psi_wind": _unconfirmed(0.6, "as in EN 1990"),
        **_SHARED,
        "kmod_wind": _en(1.0, "Table 5, a gust"),
        "kmod_barrier": _en(0.77, "Table 5, a crowd"),
        "kmod_climate": _en(0.58, "Table 5"),
        "kmod_snow": _en(0.45, "Table 5"),
        "kmod_permanent": _en(0.29, "Table 5"),
        "gamma_M_annealed": _en(1.8, "design strength"),
        "gamma_M_prestress": _en(1.2, "design strength"),
        "span_ratio": _en(65, "9.1.4"),
    },
    DIN: {
        "gamma_G": _din(1.35, "from EN 1990"),
        "gamma_Q": _din(1.5, "from EN 1990"),
        "psi_climate": _din(0.6, "cavity pressure"),
        "psi_wind": _din(0.6, "from EN 1990"),
        **_SHARED,
        "kmod_wind": _din(0.7, "a short load"),
        "kmod_barrier": _unconfirmed(0.7, "taken as a short load"),
        "kmod_climate": _din(0.4, "a load of medium duration"),
        "kmod_snow": _unconfirmed(0.4, "taken as a load of medium duration"),
        "kmod_permanent": _din(0.25, "a permanent load"),
        "gamma_M_annealed": _din(1.8, "annealed glass"),
        "gamma_M_prestress": _din(1.5, "prestressed glass"),
        "k_c": _din(1.8, "annealed glass on line supports"),
        "k_edge": _unconfirmed(0.8, "the edge of annealed glass"),
        "span_ratio": _din(100, "part 2"),
    },
}
PLAIN_K_C = _unconfirmed(1.0, "no credit with a free edge, a hole or a barrier load")
MOST_DEFLECTION = {EN: _en(0.05, "9.1.4")}
LEAST_WIND = {EN: _en(400.0, "9.1.1")}
CLIMATE_SOURCE = f"{DIN}, standard case, as quoted"
PRESSURE_PER_ALTITUDE = 12.0  # Pa/m, as both codes have it


class CodeStrength(NamedTuple):
    """The design strength of glass to a `code`, with its `factors`, in a combination that has this `kmod`."""

    code: str
    factors: Mapping[str, float]
    kmod: float

    def of(self, glass: Material, edge: bool) -> float:
        annealed = self.kmod * surface_factor(glass) * ANNEALED / self.factors["gamma_M_annealed"]
        if self.code == EN:
            prestress = (bending_strength(glass) - ANNEALED) / self.factors["gamma_M_prestress"]
            return (edge_factor(glass) if edge else 1.0) * annealed + prestress
        if glass.glass == "annealed":
            return (self.factors["k_edge"] if edge else 1.0) * self.factors["k_c"] * annealed
        return bending_strength(glass) / self.factors["gamma_M_prestress"]
