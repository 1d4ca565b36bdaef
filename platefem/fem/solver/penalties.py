"""Which contacts are in the equations, and how stiff."""

from collections.abc import Mapping

import numpy as np

from platefem.arrays import Array
from platefem.errors import SolutionError
from platefem.fem.elements.contact import ContactPair, wall_contact
from platefem.fem.model.model import Model
from platefem.mesh.geometry import place

TOUCHING = 1e-3  # walls meet when they overlap by this fraction of their thickness
OVERLAP = 1e-2  # the most that the contact penalty may let them overlap
UNNOTICED = 0.1  # an overlap of a cavity's walls that the contact of floor and roof has let through
PENALTY_MARGIN = 3  # a raised penalty aims this far under OVERLAP, so that once is enough
HIGHEST_PENALTY = 1e8  # walls that overlap even then do not face each other as the pairs assume

Penalties = Mapping[ContactPair, float]


def needed(model: Model, penalties: Penalties, displacement: Array, finished: bool) -> Penalties:
    """The penalties that a point of the path calls for. Only the end of the path, if `finished`, raises one."""
    found = dict(penalties)
    for pair, penalty in penalties.items():
        overlap = pair.overlap(displacement)
        if not penalty and overlap.max() > TOUCHING:
            found[pair] = 1.0
        elif penalty and finished and overlap.max() > OVERLAP:
            found[pair] *= PENALTY_MARGIN * overlap.max() / OVERLAP
            if found[pair] > HIGHEST_PENALTY:
                at = place(pair.gap_elements.at[overlap.argmax()])
                raise SolutionError(f'the walls of "{pair.gap_elements.name}" pass through each other near {at}.')
    if finished and found == penalties:
        # Two walls close by at most twice the largest motion, and may close further once they touch elsewhere.
        reach = 3 * float(np.linalg.norm(displacement, axis=1).max())
        for cavity in model.cavities:
            walls = wall_contact(model, cavity, reach)
            if walls and walls.overlap(displacement).max() > UNNOTICED:
                found[walls] = 1.0
    return found
