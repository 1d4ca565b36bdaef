"""Which flow model an absorber panel gets: the correlations for a pillow plate, or creeping flow."""

from platefem.designs.common.flow import EDGES, Opening
from platefem.flow.duct import DuctFlow
from platefem.flow.pillow_plate import REYNOLDS, PillowChannel, pillow_flow
from platefem.fluids.gases import FluidProperties
from platefem.mesh.gap_field import GapField

TRANSITIONAL = 200.0  # from about this Reynolds number, wakes form behind the welds


def turbulent_flow(
    gap: GapField,
    liquid: FluidProperties,
    mass_flow: float,
    ports: tuple[Opening, Opening],
    pitches: tuple[float, float],
    spot: float,
    is_pillow: bool,
) -> tuple[DuctFlow | None, tuple[str, ...]]:
    """The flow by the correlations if they serve, and the warnings. `pitches` are between like welds in x and y."""
    (axis, side), opposite = EDGES[ports[0].edge], EDGES[ports[1].edge]
    size = gap.bounds[1] - gap.bounds[0]
    length, width = float(size[axis]), float(size[1 - axis])
    # A panel bulges most beside its edge; the correlations take the height of the pattern in its middle.
    whole = gap.whole()
    height = whole.values[(abs(whole.points) <= (pitches[0] / 2, pitches[1] / 2)).all(axis=1)].max(initial=gap.mean)
    channel = PillowChannel(pitches[1 - axis], pitches[axis], spot, height, gap.mean, gap.volume / length, length)
    share = min(port.width or width for port in ports) / width
    flow = pillow_flow(channel, liquid, mass_flow, share)
    reached = f"the Reynolds number is {flow.reynolds:.0f}"
    estimate = (
        f"The creeping-flow values are too low: carried this far, the correlations for a pillow plate give "
        f"{flow.pressure_drop / 1e3:.3g} kPa and {flow.film_coefficient:.3g} W/(m² K)."
    )
    if flow.reynolds < TRANSITIONAL:
        return None, ()
    if flow.reynolds < REYNOLDS[0]:
        return None, (f"{reached}, between creeping and turbulent flow. {estimate}",)
    if not is_pillow or opposite != (axis, -side):
        needs = "staggered spots, two sheets that both bulge, and ports on opposite edges"
        return None, (f"{reached}, and the turbulent correlations need {needs}. {estimate}",)
    narrow = "the turbulent correlations take the flow as even across the plate, which narrow ports do not give."
    return flow, (*flow.warnings, *([narrow] if share < 1 else []))
