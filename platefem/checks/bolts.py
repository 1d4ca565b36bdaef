"""Metric bolts: sizes, the property classes of ISO 898-1, preload and stretch. SI units throughout."""

import math
import re
from typing import NamedTuple

from platefem.errors import InputError
from platefem.ranges import require_between, require_positive
from platefem.text import suggest

MODULUS = 210e9

# Diameter: coarse thread pitch, in mm.
_COARSE = {
    3: 0.5, 4: 0.7, 5: 0.8, 6: 1, 7: 1, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2, 16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3,
    27: 3, 30: 3.5, 33: 3.5, 36: 4, 39: 4, 42: 4.5, 45: 4.5, 48: 5, 52: 5, 56: 5.5, 60: 5.5, 64: 6,
}  # fmt: skip
# Proof, yield and ultimate stress, in MPa; 8.8 is stronger above M16.
_CLASSES = {
    "4.6": (225, 240, 400),
    "4.8": (310, 340, 420),
    "5.6": (280, 300, 500),
    "5.8": (380, 420, 520),
    "6.8": (440, 480, 600),
    "8.8": (580, 640, 800),
    "10.9": (830, 940, 1040),
    "12.9": (970, 1100, 1220),
}
_LARGE_8_8 = (600, 660, 830)


class Thread(NamedTuple):
    diameter: float
    pitch: float

    @property
    def stress_area(self) -> float:
        """π/4 (d − 0.9382 P)², in m²."""
        return math.pi / 4 * (self.diameter - 0.9382 * self.pitch) ** 2


class BoltStrength(NamedTuple):
    proof_stress: float
    yield_strength: float
    ultimate_strength: float


def thread(size: str) -> Thread:
    """The thread of "M27" (coarse) or "M27x2" (fine)."""
    match = re.fullmatch(r"m ?([0-9]{1,2})(?: ?[x×] ?([0-9](?:[.,][0-9]+)?))?", size.strip().lower())
    if not match or int(match[1]) not in _COARSE:
        raise InputError(f'"{size}" is not a metric bolt size. Choose from: {", ".join(f"M{d}" for d in _COARSE)}.')
    coarse = _COARSE[int(match[1])]
    pitch = float(match[2].replace(",", ".")) if match[2] else coarse
    if not 0 < pitch <= coarse:
        raise InputError(f'"{size}": after the x comes the thread pitch, at most {coarse} mm. Write "M{match[1]}".')
    return Thread(int(match[1]) / 1000, pitch / 1000)


def property_class(grade: str) -> str:
    """The name of a property class, such as "8.8", as ISO 898-1 writes it."""
    name = grade.strip().replace(",", ".")
    if name not in _CLASSES:
        raise InputError(f'"{grade}" is not a property class of ISO 898-1. {suggest("", _CLASSES)}')
    return name


def bolt_strength(size: str, grade: str) -> BoltStrength:
    """The least strengths of a bolt of this size and property class."""
    name = property_class(grade)
    large = name == "8.8" and thread(size).diameter > 0.016
    return BoltStrength(*(1e6 * stress for stress in (_LARGE_8_8 if large else _CLASSES[name])))


def bolt_preload(torque: float, size: str, nut_factor: float) -> float:
    """F = T/(K d)."""
    require_between(0, math.inf, torque=torque)
    require_positive(nut_factor=nut_factor)
    return torque / (nut_factor * thread(size).diameter)


def bolt_stress(load: float, preload: float, size: str) -> float:
    """Tension in the thread. Rigid plates leave the bolt at its preload until the load on it is larger."""
    require_between(0, math.inf, load=load, preload=preload)
    return max(load, preload) / thread(size).stress_area


def bolt_stretch(load: float, preload: float, size: str, grip_length: float) -> float:
    """Stretch of the shank beyond its preloaded length, (F − F0) L/(E π d²/4): the opening of the joint."""
    require_between(0, math.inf, load=load, preload=preload)
    require_positive(grip_length=grip_length)
    return max(load - preload, 0) * grip_length / (MODULUS * math.pi / 4 * thread(size).diameter ** 2)


def separation_pressure(preload: float, load_per_pressure: float) -> float:
    """The pressure at which a bolt's share of it, `load_per_pressure` in N/Pa, uses up its preload."""
    require_between(0, math.inf, preload=preload)
    require_positive(load_per_pressure=load_per_pressure)
    return preload / load_per_pressure
