"""A Model as equations: the sum of its terms, and the gas law of each sealed cavity."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from platefem.arrays import Array, Mask
from platefem.fem.elements.beam import Beams
from platefem.fem.elements.gap_elements import GapElements
from platefem.fem.elements.pressure import Pressures, Swept
from platefem.fem.elements.shell import Shells
from platefem.fem.elements.term import Configuration, Response, Tangent, Term
from platefem.fem.model.dof_map import DofMap, Parity
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.model.rotations import composed, spin_stiffness
from platefem.fem.solver.assembly import Assembly, Matrix
from platefem.fem.solver.bulges import Bulges
from platefem.fem.solver.effort import Effort
from platefem.fem.solver.factorisation import Factor, Factoriser
from platefem.fem.solver.gas_law import GasLaw, gas_law, gas_stabilises, next_pressure
from platefem.fem.solver.rigid_modes import RigidModes

LEAST_STRAIN = 1e-10

History = dict[int, Any]  # by the number of the term


@dataclass(frozen=True, eq=False)
class Residual:
    """The equations at one configuration: `force` (nodes, 6) and `vector` (unknowns,)."""

    config: Configuration
    load: LoadArrays
    responses: list[Response]
    offsets: Array
    force: Array
    vector: Array
    volume: Array
    gas: GasLaw

    @property
    def work(self) -> float:
        return sum(response.work for response in self.responses)

    @property
    def history(self) -> History:
        return {number: response.history for number, response in enumerate(self.responses) if response.history}


class System:
    def __init__(
        self, dof_map: DofMap, elements: Sequence[Term], gap_elements: Sequence[GapElements], large: bool
    ) -> None:
        self.model, self.dof_map, self.gap_elements, self.large = dof_map.model, dof_map, gap_elements, large
        self.terms = [*elements, *gap_elements]
        self.plastic = any(isinstance(term, Shells) and term.sheet.curve for term in elements)
        self.touching = any(batch.one_sided for batch in gap_elements)
        self.constant = not (large or self.plastic or self.touching)
        self.rigid = RigidModes(dof_map, dof_map.held(()), gap_elements)
        self._built = np.array([cavity.volume for cavity in self.model.cavities], dtype=float)
        self.effort = Effort(dof_map.count)
        self._held: dict[Parity, Mask] = {}
        shaped = (
            6 * term.nodes[:, None, :, None] + np.arange(6).reshape(2, 1, 3)[: 1 + max(term.dofs) // 3]
            for term in self.terms
        )
        self._force_dofs = np.concatenate([dof_numbers.ravel() for dof_numbers in shaped])
        self._face_at_node = np.zeros(len(dof_map.master) + 1, np.intp)
        self._face_at_node[self.model.mesh.faces] = np.arange(len(self.model.mesh.faces))[:, None]

    @cached_property
    def assembly(self) -> Assembly:
        return Assembly(self.dof_map, self.terms)

    @cached_property
    def factoriser(self) -> Factoriser:
        return Factoriser(self.assembly, [self.held(parity) for parity in self.dof_map.parities])

    @cached_property
    def bulges(self) -> Bulges:
        return Bulges(self.model)

    @cached_property
    def section_thickness(self) -> Array:
        """(sections,) the greatest thickness of each."""
        thickness = np.zeros(len(self.model.sections))
        np.maximum.at(thickness, self.model.face_section, self.model.thickness.max(axis=1))
        return thickness

    @cached_property
    def least_work(self) -> float:
        """That of a strain so small that errors are measured against it, lest a state of no load chase rounding."""
        moduli = np.array([section.material.E for section in self.model.sections])
        return LEAST_STRAIN**2 * float((moduli * self.section_thickness).min() * self.model.node_area.sum())

    def held(self, parity: Parity = ()) -> Mask:
        """The unknowns that mirror planes and pins keep at zero."""
        if parity not in self._held:
            held = self.dof_map.held(parity)
            held[(RigidModes(self.dof_map, held, self.gap_elements) if parity else self.rigid).pins] = True
            self._held[parity] = held
        return self._held[parity]

    def at_rest(self) -> Configuration:
        return Configuration(np.zeros(self.dof_map.number.shape), np.zeros(len(self.model.cavities)), self.large)

    def moved(self, config: Configuration, step: Array, pressure_step: Array, load: LoadArrays) -> Configuration:
        """The configuration after a `step` (nodes, 6) and a step of the sealed pressures, under `load`."""
        motion = config.motion + step
        if self.large:
            motion[:, 3:] = composed(step[:, 3:], config.motion[:, 3:])
        pressure = next_pressure(config.pressure, pressure_step, load, self._built)
        moved = Configuration(motion, pressure, self.large)
        dependents = self.dof_map.dependents
        if len(dependents):
            motion[dependents, :3] = motion[self.dof_map.master[dependents], :3] + self._offset_change(moved, load)
        return moved

    def _offset_change(self, config: Configuration, load: LoadArrays) -> Array:
        """Rigid offsets turn with their masters and expand with the sheet, so even heat stresses nothing."""
        dependents = self.dof_map.dependents
        offset = self.dof_map.offset[dependents]
        thermal_strain = load.shell_thermal_strain[self._face_at_node[dependents], None] * offset
        return thermal_strain + np.einsum(
            "nij,nj->ni", config.rotation_change[dependents], offset + thermal_strain if self.large else offset
        )

    def residual(self, config: Configuration, load: LoadArrays, history: History) -> Residual:
        responses = [term.respond(config, load, history.get(number)) for number, term in enumerate(self.terms)]
        forces = np.concatenate([response.force.ravel() for response in responses])
        force = np.bincount(self._force_dofs, forces, load.force.size).reshape(-1, 6) - load.force
        offsets = self.dof_map.offset[self.dof_map.dependents]
        if self.large and len(offsets):
            offsets = offsets + self._offset_change(config, load)

        volume = self._built.copy()
        sealed = np.flatnonzero(load.sealed)
        unit_forces = np.zeros((len(sealed), force.size))
        for term, response in zip(self.terms, responses, strict=True):
            if isinstance(term, Pressures) and isinstance(response, Swept):
                volume += response.volume
                dof_map = (6 * term.nodes[..., None] + np.arange(3)).ravel()
                for row, cavity in zip(unit_forces, sealed, strict=True):
                    np.add.at(row, dof_map, (term.sides[:, cavity, None, None] * response.unit_force).ravel())
        G = np.array([self.dof_map.gathered(row.reshape(-1, 6), offsets) for row in unit_forces])
        gas = gas_law(load, config.pressure, volume, G.reshape(len(sealed), self.dof_map.count))
        return Residual(config, load, responses, offsets, force, self.dof_map.gathered(force, offsets), volume, gas)

    def stepped(self, start: Residual, du: Array, dp: Array) -> Residual:
        """The equations after a step of the unknowns and the sealed pressures, under the same load."""
        config = self.moved(start.config, self.dof_map.spread(du, start.offsets), dp, start.load)
        return self.residual(config, start.load, start.history)

    def resistance(
        self, config: Configuration, load: LoadArrays, step: Array, known: list[Response] | None = None
    ) -> Array:
        """(sections + 1,) the work on a `step` (nodes, 6) of each section's elastic forces, and of the beams'."""
        work = np.zeros(len(self.model.sections) + 1)
        for number, term in enumerate(self.terms):
            if isinstance(term, Shells | Beams):
                force = (known[number] if known else _elastic(term).respond(config, load, None)).force
                own = np.einsum("efai,eafi->e", force, step[term.nodes].reshape(*term.nodes.shape, 2, 3))
                np.add.at(
                    work, self.model.face_section[term.faces] if isinstance(term, Shells) else [-1] * len(own), own
                )
        return work

    def tangent(self, residual: Residual, wanted: Tangent) -> Matrix:
        assembly, dependents = self.assembly, self.dof_map.dependents
        matrix = assembly.zeros()
        offsets = np.zeros_like(self.dof_map.offset)
        offsets[dependents] = residual.offsets
        for number, response in enumerate(residual.responses):
            if (K := response.stiffness(wanted)) is not None:
                assembly.add(matrix, number, assembly.on_masters(number, K, offsets))
        if wanted.geometric and len(dependents):
            spin = spin_stiffness(residual.force[dependents, :3, None] * residual.offsets[:, None])
            np.add.at(matrix.blocks[-1], assembly.of_master, spin)
        return matrix

    def factor(self, matrix: Matrix, indefinite: bool = False, complete: bool = False) -> Factor | None:
        """The factor for symmetric motions. None if the matrix is singular, or not positive definite and must be.

        A `complete` one costs more, and makes `other_factors` cheap.
        """
        self.effort.spend()
        condensed = self.factoriser.condense(matrix, indefinite, complete)
        return condensed.factor(self.held(), indefinite) if condensed else None

    def stable_factor(self, matrix: Matrix, residual: Residual, complete: bool = False) -> Factor | None:
        """K's factor if the structure with its gas is stable in symmetric motions."""
        factor = self.factor(matrix, self.large and bool(residual.gas.sealed.any()), complete)
        return factor if factor and gas_stabilises(factor, residual.gas) else None

    def check_balance(self, residual: Residual) -> None:
        """Refuse loads that drive a rigid motion."""
        if len(self.rigid.free):
            external = [response.force for response in residual.responses if isinstance(response, Swept)]
            loads = sum(np.abs(force).sum() for force in [*external, residual.load.force])
            internal = sum(np.abs(response.force).sum() for response in residual.responses)
            number = self.dof_map.number
            force = np.append(residual.vector, 0.0)[number]
            force[self.dof_map.dependents] = 0.0
            shared = np.bincount(number[self.dof_map.master == np.arange(len(number))].ravel() + 1)[number + 1]
            self.rigid.check_balance(force / np.maximum(shared, 1), 1e-4 * loads + 1e-7 * internal if loads else np.inf)


def _elastic(term: Shells | Beams) -> Term:
    if not (isinstance(term, Shells) and term.sheet.curve):
        return term
    twin = copy(term)
    twin.sheet = copy(term.sheet)
    twin.sheet.curve = None
    return twin
