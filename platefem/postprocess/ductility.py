"""Plastic strain against what the metal has: stretching against necking, and a bend's face against cracking."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from platefem.fem.model.model import Model
from platefem.fem.solver.solution import Solution
from platefem.fem.solver.stretch import StrainPeak, Stretch
from platefem.mesh.geometry import place
from platefem.results.record import point
from platefem.results.safety import LimitCheck

CLOSE = 0.8  # of a limit: the limits themselves are not known better
SAME_STRAIN = 1.02  # a later state that adds less than this, as unloading may, is not blamed for the strain
NOTABLE = 0.02  # any structural metal has this much


class StrainUsage(NamedTuple):
    """One section's strain against its `limit`, which is None if the material gives none."""

    part: str
    name: str
    peak: StrainPeak
    limit: float | None
    source: str

    @property
    def share(self) -> float:
        return self.peak.value / (self.limit or np.inf)

    @property
    def rank(self) -> float:
        return self.peak.value / (self.limit or 1.0)


def strain_usages(model: Model, stretch: Stretch | None) -> Iterator[StrainUsage]:
    for number, section in enumerate(model.sections if stretch else ()):
        assert stretch
        material, mean = section.material, "as a mean over one thickness"
        if peak := stretch.peak("membrane", number):
            origin = material.sources.get("uniform_elongation", "the peak of the hardening curve")
            source = f"Major plastic strain of the mid-surface, {mean}; uniform elongation ({origin})."
            yield StrainUsage(section.part, "necking", peak, material.necking_strain, source)
        if peak := stretch.peak("face", number):
            origin = material.sources.get("fracture_strain", "the local limit of ASME VIII-2, 5.3.3, in plane strain")
            source = f"Equivalent plastic strain of a face, {mean}; fracture strain ({origin})."
            yield StrainUsage(section.part, "cracking", peak, material.bend_limit, source)


def strain_checks(solutions: Mapping[str, Solution]) -> tuple[list[LimitCheck], list[str]]:
    """A check for each limit that is passed, and the warnings. Proof tests count too.

    Forming uses up ductility on purpose, so a strain within its limit gives no factor for the load in service.
    """
    worst: dict[tuple[str, str], tuple[str, StrainUsage]] = {}
    for state, solution in solutions.items():
        for usage in strain_usages(solution.model, solution.stresses.stretch):
            known = worst.get((usage.part, usage.name))
            if not known or usage.rank > known[1].rank:
                blamed = known[0] if known and usage.rank < SAME_STRAIN * known[1].rank else state
                worst[usage.part, usage.name] = blamed, usage
    checks = [
        LimitCheck.of(
            usage.peak.value,
            usage.limit,
            unit="",
            part=usage.part,
            limit=usage.name,
            states=[state],
            at=point(usage.peak.at),
            source=usage.source,
        )
        for state, usage in worst.values()
        if usage.limit and usage.share > 1
    ]
    return checks, [f'State "{state}": {text}' for state, usage in worst.values() if (text := _warning(usage))]


def _warning(usage: StrainUsage) -> str | None:
    peak, limit = usage.peak, usage.limit
    reaches = f'the plastic strain in "{usage.part}" reaches {100 * peak.value:.3g} % near {place(peak.at)}'
    if limit is None:
        unknown = peak.value > NOTABLE and usage.name == "cracking"
        return f"{reaches}, and is not checked. Give the material its uniform_elongation." if unknown else None
    against = f"the {100 * limit:.3g} % at which {usage.name} may start"
    if peak.value > limit:
        return f"{reaches}, past {against}. The part may tear before it takes this shape."
    if peak.value > CLOSE * limit:
        return f"{reaches}, close to {against}."
    if peak.at_most > limit:
        return (
            f"{reaches}, in a bend that the mesh is too coarse for. It could be up to {100 * peak.at_most:.3g} %, past "
            f"{against}. Raise analysis.refine."
        )
    return None
