"""What a mesh study returns. SI units."""

from pkgutil import resolve_name

from pydantic import Field

from platefem.results.record import Record
from platefem.results.result import Result

FORMAT = 1


class Estimate(Record):
    """One result on each mesh (`values`), and on a mesh of no size: `value` ± `error`, or None if it does not converge.

    `order` is the power of the element size with which the error falls, where the values show one.
    """

    values: list[float | None]
    converges: bool
    value: float | None = None
    error: float | None = None
    order: float | None = None


class Convergence(Record):
    """`refine` and `unknowns` describe the meshes, coarsest first. `result` is that of the finest.

    `own` is the index of the case's own mesh.
    """

    format: int = FORMAT
    refine: list[float]
    unknowns: list[int]
    own: int
    estimates: dict[str, Estimate]
    warnings: list[str]
    result: Result = Field(repr=False, exclude=True)

    @property
    def converges(self) -> bool:
        return all(estimate.converges for estimate in self.estimates.values())

    def __str__(self) -> str:
        """Each result with its error, and the warnings."""
        return resolve_name("platefem.report.study_tables:convergence_text")(self)
