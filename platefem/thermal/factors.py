"""The collector efficiency factor F′ of each kind of absorber, and the heat removal factor F_R.

F′ is the heat gained over that which an absorber at the fluid's temperature would gain. Throughout,
`loss_coefficient` is U_L and `film_coefficient` is h, wall to fluid, both in W/(m² K); `thickness`, m, and
`conductivity`, W/(m K), are the sheet's.
"""

from math import expm1, inf, pi, sqrt, tanh

from platefem.errors import InputError
from platefem.ranges import require_between, require_positive


def fin_efficiency(*, loss_coefficient: float, length: float, thickness: float, conductivity: float) -> float:
    """F = tanh(m L) / (m L) with m² = U_L / (k δ), for a fin that reaches `length` from its root."""
    require_positive(loss_coefficient=loss_coefficient, thickness=thickness, conductivity=conductivity)
    require_between(0, inf, length=length)
    reach = length * sqrt(loss_coefficient / (conductivity * thickness))
    return tanh(reach) / reach if reach else 1.0


def tube_on_plate_factor(
    *,
    loss_coefficient: float,
    pitch: float,
    thickness: float,
    conductivity: float,
    bond_width: float,
    inner_diameter: float,
    film_coefficient: float,
    bond_conductance: float = inf,
) -> float:
    """F′ = 1 / (U_L W [1/(U_L (D + (W - D) F)) + 1/C_b + 1/(π D_i h)]), after Duffie and Beckman.

    `bond_width` is D: the outer diameter of a tube let into the sheet, or 0 for a line weld.
    `bond_conductance` is C_b, W/(m K).
    """
    require_positive(inner_diameter=inner_diameter)
    if bond_conductance != inf:
        require_positive(bond_conductance=bond_conductance)
    bonded = integrated_channel_factor(
        loss_coefficient=loss_coefficient,
        pitch=pitch,
        thickness=thickness,
        conductivity=conductivity,
        width=bond_width,
        perimeter=pi * inner_diameter,
        film_coefficient=film_coefficient,
    )
    return 1 / (1 / bonded + loss_coefficient * pitch / bond_conductance)


def integrated_channel_factor(
    *,
    loss_coefficient: float,
    pitch: float,
    thickness: float,
    conductivity: float,
    width: float,
    perimeter: float,
    film_coefficient: float,
) -> float:
    """F′ = 1 / (U_L W [1/(U_L (w + (W - w) F)) + 1/(P h)]): Hermann's equation 4.

    `width` and `perimeter` are the channel's inner ones; `thickness` is both layers, as between the channels.
    """
    require_positive(pitch=pitch, perimeter=perimeter, film_coefficient=film_coefficient)
    require_between(0, inf, width=width)
    if width > pitch:
        raise InputError(f"The pitch ({pitch * 1e3:g} mm) must be at least the channel's width ({width * 1e3:g} mm).")
    fin = fin_efficiency(
        loss_coefficient=loss_coefficient, length=(pitch - width) / 2, thickness=thickness, conductivity=conductivity
    )
    return 1 / (pitch / (width + (pitch - width) * fin) + loss_coefficient * pitch / (perimeter * film_coefficient))


def flooded_panel_factor(
    *, loss_coefficient: float, film_coefficient: float, thickness: float = 0.0, conductivity: float = 1.0
) -> float:
    """F′ = 1 / (1 + U_L (δ/k + 1/h)), after Moss. Without a sheet it is Leibbrandt's h / (h + U_L)."""
    require_positive(loss_coefficient=loss_coefficient, film_coefficient=film_coefficient, conductivity=conductivity)
    require_between(0, inf, thickness=thickness)
    return 1 / (1 + loss_coefficient * (thickness / conductivity + 1 / film_coefficient))


def air_heater_factor(
    *,
    loss_coefficient: float,
    film_coefficient: float,
    radiative_coefficient: float,
    bottom_film_coefficient: float | None = None,
) -> float:
    """F′ = 1 / (1 + U_L / h_e), h_e = h + h_r h_b / (h_r + h_b), for air between the absorber and a bottom plate.

    Heat reaches the air directly, and by radiation, h_r, to the bottom plate, whose film h_b equals h by default.
    """
    bottom = film_coefficient if bottom_film_coefficient is None else bottom_film_coefficient
    require_positive(film_coefficient=film_coefficient, bottom_film_coefficient=bottom)
    require_between(0, inf, radiative_coefficient=radiative_coefficient)
    effective = film_coefficient + radiative_coefficient * bottom / (radiative_coefficient + bottom)
    return flooded_panel_factor(loss_coefficient=loss_coefficient, film_coefficient=effective)


def heat_removal_factor(*, efficiency_factor: float, loss_coefficient: float, capacity_rate: float) -> float:
    """F_R = (C / U_L) (1 - exp(-U_L F′ / C)); the `capacity_rate` C is ṁ cp per area of absorber, W/(m² K)."""
    require_positive(loss_coefficient=loss_coefficient, capacity_rate=capacity_rate)
    require_between(0, 1, efficiency_factor=efficiency_factor)
    return -capacity_rate / loss_coefficient * expm1(-loss_coefficient * efficiency_factor / capacity_rate)
