"""What pressing a sheet into a mould gives for one pressure."""

from platefem.results.record import Metres, Pascals, Record, Share


class FormingStep(Record):
    """The sheet at one pressure. `radius` is that of its mid-surface where it is clear of the mould; None if flat."""

    pressure: Pascals
    depth: Metres
    radius: Metres | None
    min_thickness: Metres
    thickness_reduction: Share
    max_plastic_strain: Share


class FormedProfile(Record):
    """The formed mid-surface, x from the middle of the island, land or pocket, at the middle of each element."""

    x: tuple[Metres, ...]
    z: tuple[Metres, ...]
    thickness: tuple[Metres, ...]
    plastic_strain: tuple[Share, ...]


class FormingResult(FormingStep):
    """The sheet at the state's pressure, its section, and the steps by which it got there."""

    max_surface_strain: Share
    reaches_floor: bool
    profile: FormedProfile
    history: tuple[FormingStep, ...]
