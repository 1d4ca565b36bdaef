"""Numbers and units as people type them, to SI.

A value is one number and one unit. Both are matched against patterns here, so nothing is ever evaluated.
Factors are exact fractions, so "700 µm" and "0.7 mm" are the same float.
"""

import math
import re
import unicodedata
from collections import Counter
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from platefem.errors import InputError
from platefem.text import nearest


class Kind(NamedTuple):
    """What a value measures, and its customary unit, which gives the dimension and appears in messages."""

    name: str
    unit: str


KINDS = {
    name: Kind(name, unit)
    for name, unit in {
        "length": "mm",
        "area": "m^2",
        "volume": "l",
        "pressure": "kPa",
        "absolute pressure": "kPa",
        "stress": "MPa",
        "temperature": "degC",
        "temperature difference": "K",
        "thermal expansion": "1/K",
        "angle": "deg",
        "force": "N",
        "moment": "N m",
        "line load": "N/m",
        "line moment": "N m/m",
        "line stiffness": "N/m^2",
        "duration": "h",
        "density": "kg/m^3",
        "conductivity": "W/(m K)",
        "heat transfer coefficient": "W/(m^2 K)",
        "heat flux": "W/m^2",
        "mass flow": "kg/s",
        "mass flux": "kg/(m^2 h)",
        "speed": "m/s",
        "fraction": "",
    }.items()
}

# Each is name = definition = other spellings. There are no free prefixes, so that "mK" is metre-kelvin.
_DEFINITIONS = """
m = [length] = meter = metre = meters = metres; kg = [mass]; s = [time] = sec = second = seconds
K = [temperature] = kelvin = degK; rad = [angle] = radian = radians
km = 1e3 m; dm = 0.1 m; cm = 0.01 m; mm = 1e-3 m = millimeter = millimetre = millimeters = millimetres
um = 1e-6 m = micron = microns; nm = 1e-9 m; inch = 0.0254 m = in = inches; ft = 12 inch = foot = feet
mil = 1e-3 inch = mils = thou
l = 1e-3 m**3 = L = liter = litre = liters = litres; ml = 1e-3 l; ul = 1e-6 l
normal_cubic_metre = [normal_volume]; nl = 1e-3 normal_cubic_metre = Nl = NL
g = 1e-3 kg; tonne = 1e3 kg; lb = 0.45359237 kg
min = 60 s = minute = minutes; h = 60 min = hr = hour = hours; d = 24 h = day = days
week = 7 d = weeks; year = 365.25 d = yr = years; month = year / 12 = months
degC = K; offset: 273.15 = C = celsius; degF = 5 / 9 * K; offset: 459.67 * 5 / 9 = F = fahrenheit
deg = 0.017453292519943295769237 rad = degree = degrees; percent = 0.01; ppm = 1e-6
N = kg * m / s**2 = newton; kN = 1e3 N; MN = 1e6 N; kgf = 9.80665 N; lbf = 4.4482216152605 N
Nm = N * m; Nmm = N * mm; kNm = kN * m; mK = m * K; kgK = kg * K
Pa = N / m**2 = pascal; mPa = 1e-3 Pa; hPa = 100 Pa; kPa = 1e3 Pa; MPa = 1e6 Pa; GPa = 1e9 Pa
bar = 1e5 Pa = bars; mbar = 100 Pa; atm = 101325 Pa; torr = atm / 760; mmHg = 133.322387415 Pa
psi = lbf / inch**2; ksi = 1e3 psi; psf = lbf / ft**2
J = N * m; kJ = 1e3 J; MJ = 1e6 J; W = J / s = watt; mW = 1e-3 W; kW = 1e3 W; MW = 1e6 W
Wh = W * h; kWh = kW * h; mph = 0.44704 m / s
"""
_LINES = [line.strip() for line in re.split(r"\n|;(?! offset)", _DEFINITIONS) if line]
_SPELLINGS = {name: names[0] for line in _LINES for names in [line.split(" = ")] for name in (names[0], *names[2:])}
_MEANINGS = {names[0]: names[1] for line in _LINES for names in [line.split(" = ")]}

_NUMBER = re.compile(r"[+-]? ?(?:[0-9]{1,3}(?:[ '’][0-9]{3})+(?![0-9])[0-9.,]*|[.,]?[0-9][0-9.,]*)(?:[eE][+-]?[0-9]+)?")
_FACTOR = re.compile(r"[ *]*([A-Za-z]+)(?:\^?([+-]?[1-9]))?[ *]*")
_DATUM = re.compile(r"(.*(?:bar|psi|pa)) ?\(?(g|gauge|a|abs|absolute)\)?", re.IGNORECASE)
_SIGNS = str.maketrans(dict.fromkeys("−‐‑‒–—", "-") | dict.fromkeys("·⋅∙•", "*") | {"μ": "u", "⁄": "/", "∕": "/"})
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴-⁹]+")


def parse_number(text: str, decimal: str | None = None) -> float:
    """A number without a unit. `decimal` is "," or "." where the rest of a file has shown which it uses."""
    number, unit = split_quantity(text, decimal)
    if unit:
        raise InputError(f'"{text}" is not a plain number. Write the number alone.')
    return number


def parse_quantity(text: str, kind: Kind | str) -> float:
    """The SI value of "0.7 mm". `kind` is a Kind or a name in KINDS."""
    number, unit = split_quantity(text)
    return convert(number, unit, kind)


def to_si(text: str) -> float:
    """The SI value of a quantity of any kind, or of a plain number. A lone °C or °F is a temperature."""
    number, unit = split_quantity(text)
    return convert(number, unit, None)


def from_si(value: float, unit: str) -> float:
    """An SI value as a number of `unit`."""
    scale, offset = _conversion(unit, None)
    return (value - float(offset)) / float(scale)


def convert(number: float, unit: str, kind: Kind | str | None) -> float:
    """The SI value of `number` times `unit`, which must measure `kind` unless that is None."""
    kind = KINDS[kind] if isinstance(kind, str) else kind
    if kind and kind.unit and not unit:
        raise InputError(f'{number:.12g} has no unit. Write "{number:.12g} {kind.unit}".')
    scale, offset = _conversion(unit, kind)
    try:
        return float(Fraction(repr(float(number))) * scale + offset)
    except OverflowError:
        raise InputError(f'"{number:g} {unit}" is too large a number.') from None


def split_quantity(text: str, decimal: str | None = None) -> tuple[float, str]:
    """The number and the unit, which may be empty and is not yet checked."""
    plain = _plain(text)
    match = _NUMBER.match(plain) if len(plain) < 200 else None
    if not match:
        raise InputError(f'"{text[:60]}" does not start with a number. Write a number in digits, then its unit.')
    unit = plain[match.end() :].strip()
    if re.match(r"[-+*^×(]|x ?[0-9]|/ ?[0-9]|(?!1 ?/ ?\(?[A-Za-z°])[0-9]", unit):
        raise InputError(f'"{text}" is not one number and a unit. Nothing is calculated: write the result.')
    number = _to_float(match[0], decimal)
    if not math.isfinite(number):
        raise InputError(f'"{text}" is too large a number.')
    return number, unit


def is_unit(text: str, kind: Kind | str | None = None) -> bool:
    """Whether `text` is a unit, of `kind` if one is given."""
    try:
        convert(1, text, kind)
    except InputError:
        return False
    return bool(text.strip())


def _plain(text: str) -> str:
    """`text` without typography: one kind of space and of minus, and ^2 for ²."""
    text = _SUPERSCRIPTS.sub(lambda raised: "^" + raised[0], re.sub("[º˚]", "°", text))
    return " ".join(unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("\u200b", "").split())


def _to_float(written: str, decimal: str | None) -> float:
    digits = re.sub("[ '’]", "", written)
    grouped = r"[+-]?[1-9][0-9]{{0,2}}(?:[{0}][0-9]{{3}})+(?:[{1}][0-9]*)?(?:[eE].*)?".format
    if decimal is None and re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", written):
        raise InputError(
            f'"{written}" is ambiguous: the comma may mark thousands or decimals. '
            f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
        )
    if re.fullmatch(grouped(",", "."), digits) and (decimal == "." or "." in digits or digits.count(",") > 1):
        digits = digits.replace(",", "")
    elif re.fullmatch(grouped(".", ","), digits) and (decimal == "," or "," in digits or digits.count(".") > 1):
        digits = digits.replace(".", "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        raise InputError(f'"{written}" is not a number. Write it with one decimal point.') from None


@lru_cache(maxsize=1024)
def _conversion(unit: str, kind: Kind | None) -> tuple[Fraction, Fraction]:
    """(scale, offset) such that SI = scale × number + offset."""
    powers = _powers(_without_datum(_plain(unit), kind))
    scale, dimension = _measure(powers)
    if kind and dimension != _measure(_powers(kind.unit))[1]:
        cure = f'Use a unit such as "{kind.unit}".' if kind.unit else 'Write a plain number, or use "%".'
        raise InputError(f'"{unit}" is not a unit of {kind.name}. {cure}')
    if powers == {"mPa": 1} and not (kind and kind.name == "absolute pressure"):
        raise InputError(f'"{unit}" is millipascal, a billionth of a megapascal. Write "MPa", or give it in "Pa".')
    if powers in ({"degC": 1}, {"degF": 1}) and (kind is None or kind.name == "temperature"):
        return scale, _product(_MEANINGS[next(iter(powers))].partition("; offset: ")[2])[0]
    return scale, Fraction(0)


def _without_datum(unit: str, kind: Kind | None) -> str:
    """ "bar" for "barg" or "bar(a)", if that is the kind of pressure that is wanted."""
    match = _DATUM.fullmatch(unit)
    if not match:
        return unit
    bare, gauge = match[1], match[2].lower().startswith("g")
    if kind and kind.name == "absolute pressure" and gauge:
        raise InputError(
            f'"{unit}" is a gauge pressure, and this one is absolute. Add the ambient pressure and write "{bare}".'
        )
    if kind and kind.name == "pressure" and not gauge:
        raise InputError(
            f'"{unit}" is an absolute pressure, and this one is a difference. '
            f'Subtract the ambient pressure and write "{bare}".'
        )
    return bare


def _powers(unit: str) -> dict[str, int]:
    """The exponent of each unit in a compound one. All that follows a slash divides: W/m²K is W/(m² K)."""
    text = re.sub(r"(?i)(?:°|\bdeg(?:rees?)?) ?(c|f|k)(?:elsius|ahrenheit)?\b", lambda m: f" deg{m[1].upper()}", unit)
    text = text.replace("°", " deg").replace("%", " percent").replace("**", "^")
    text = re.sub(r"(?<=[A-Za-z0-9])[.-](?=[A-Za-z])", " ", text)
    powers: Counter[str] = Counter()
    for index, group in enumerate(part.strip() for part in text.split("/")):
        if index == 0 and group in ("", "1"):
            continue
        factors = group[1:-1] if group.startswith("(") and group.endswith(")") else group
        if len(unit) > 60 or not factors or _FACTOR.sub("", factors):
            raise InputError(f'"{unit[:60]}" is not a unit. Write units as in "mm", "N/mm^2" or "W/(m^2 K)".')
        for name, power in _FACTOR.findall(factors):
            powers[_known(name)] += int(power or 1) * (-1 if index else 1)
    return dict(powers)


def _known(name: str) -> str:
    """The defined name of a unit. Letter case is forgiven unless it could turn milli into mega."""
    if name in _SPELLINGS:
        return _SPELLINGS[name]
    alike = {unit for spelling, unit in _SPELLINGS.items() if spelling.lower() == name.lower()}
    likely = {unit for unit in alike if unit[0] == name[0] != "m"} if len(alike) > 1 else alike
    if len(likely) == 1 and not (name[0] == "m" and min(likely)[0] == "M"):
        return min(likely)
    if len(alike) > 1:
        raise InputError(f'"{name}" may be {" or ".join(sorted(alike))}. Write it with the right capitals.')
    guess = min(alike) if alike else nearest(name, _SPELLINGS)
    raise InputError(f'"{name}" is not a known unit. ' + (f'Did you mean "{guess}"?' if guess else "Use an SI unit."))


def _measure(powers: dict[str, int]) -> tuple[Fraction, dict[str, int]]:
    """The SI value and the dimension of one compound unit, in which a degree is a temperature difference."""
    scale, dimension = Fraction(1), Counter[str]()
    for name, power in powers.items():
        own, base = _defined(name)
        scale *= own**power
        dimension.update({key: power * exponent for key, exponent in base.items()})
    return scale, {key: exponent for key, exponent in dimension.items() if exponent}


@cache
def _defined(name: str) -> tuple[Fraction, dict[str, int]]:
    meaning = _MEANINGS[name].partition(";")[0]
    return (Fraction(1), {meaning: 1}) if meaning.startswith("[") else _product(meaning)


def _product(definition: str) -> tuple[Fraction, dict[str, int]]:
    """The SI value and the dimension of numbers and units that multiply, or divide after a slash."""
    number, powers = Fraction(1), Counter[str]()
    for slash, word, power in re.findall(r"(/ )?([\w.-]+)(?:\*\*(\d))?", definition):
        exponent = int(power or 1) * (-1 if slash else 1)
        if word[0].isdigit():
            number *= Fraction(word) ** exponent
        else:
            powers[word] += exponent
    scale, dimension = _measure(powers)
    return number * scale, dimension
