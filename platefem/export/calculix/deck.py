"""The whole deck: model, then one step for each state on the way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.export.calculix.bars import bar_lines
from platefem.export.calculix.bricks import bricks, fibres_of
from platefem.export.calculix.joints import Joints
from platefem.export.calculix.lines import Form, Numbers, collected, comment, equation, label, row, scaled
from platefem.fem.model.dof_map import DofMap
from platefem.fem.model.load_arrays import assemble_loads
from platefem.fem.solver.rigid_modes import RigidModes
from platefem.fem.solver.solution import Solution
from platefem.mesh.geometry import dot, node_areas, place

_PLASTIC_LAYERS = 4
_LARGE_TURN = 0.2  # rad; a joint's equations are off by half its square


@dataclass(frozen=True)
class Deck:
    """The text of an .inp file, and what in it differs from the Model."""

    text: str
    warnings: tuple[str, ...]


def calculix_deck(path: Sequence[Solution], title: str, *, large_deflection: bool, plasticity: bool) -> Deck:
    """The last state of `path`, reached through those before it. All are states of one Model."""
    writer = _Writer(path, plasticity)
    body = [
        *writer.sheets(),
        *writer.beams(),
        *writer.joint_lines(),
        *writer.gap_elements(),
        *writer.links(),
        *writer.sets(),
    ]
    body += writer.steps(large_deflection)
    warnings = tuple(writer.warnings(large_deflection))
    notes = [*writer.introduction(), *(f"Warning: {warning}" for warning in warnings)]
    head = ["*HEADING", comment(title)[0].lstrip("* "), *(line for note in notes for line in comment(note))]
    nodes = [row(number, *point.tolist()) for number, point in sorted(writer.numbers.points.items())]
    return Deck("\n".join([*head, "*NODE, NSET=NALL", *nodes, *body, ""]), warnings)


class _Writer:
    def __init__(self, path: Sequence[Solution], plasticity: bool) -> None:
        self.path, self.last, self.model = path, path[-1], path[-1].model
        self.levels = [assemble_loads(self.model, solution.loads) for solution in path]
        self.curves = [section.material.curve if plasticity else None for section in self.model.sections]
        if self.model.shear_layers:
            raise InputError("A laminate cannot be written for CalculiX. Export the case with solid panes.")
        if self.model.offset.any():
            raise InputError("A section with an `offset` cannot be written for CalculiX. Draw its mid-surface instead.")
        self.numbers = Numbers(len(self.model.mesh.points))
        self.fibres = fibres_of(self.model, _PLASTIC_LAYERS if any(self.curves) else 1, self.numbers)
        turned = np.any([level.force[:, 3:].any(axis=1) for level in self.levels], axis=0)
        dof_map = DofMap(self.model)
        for links in dof_map.links:
            turned[links.nodes] = True
        self.moved: list[tuple[int, int, Array]] = []  # a support's spring, its node, and its force for a unit motion
        self.joints = Joints(dof_map, self.fibres, turned, self.numbers)
        self.skins = np.zeros((len(self.model.mesh.faces), 2), np.intp)  # the solids at the two faces of each sheet
        self.moduli = np.array([section.material.E for section in self.model.sections])[self.model.face_section]
        self.one_sided = [*filter(None, [self.last.pillars]), *self.last.contacts]
        self.preloads: Form = []  # a element's clearance, as a force on its spring
        # A solid takes no moment about its normal.
        self.drill = np.zeros((len(turned), 3))
        self.drill[self.fibres.node] = self.fibres.normal
        self.drill[self.joints.on_beam | self.joints.tied | (np.bincount(self.fibres.node, None, len(turned)) > 1)] = 0

    def introduction(self) -> Iterator[str]:
        yield (
            "Written by platefem, in m, N and Pa. Sheets are quadratic solids. The node set MIDSURFACE has the corners "
            "of platefem's elements. The temperature counts the steps; *EXPANSION gives each part its strain."
        )
        if self.model.mirrors:
            yield f"By symmetry this is only the part with {' and '.join(f'{a} >= 0' for a in self.model.mirrors)}."
        corners = np.unique(self.model.mesh.faces[:, :3])
        node = corners[np.linalg.norm(self.last.displacement[corners], axis=1).argmax()]
        motion = ", ".join(f"{value:.5e}" for value in self.last.displacement[node])
        yield f"To compare: in platefem, node {node + 1} at {place(self.model.mesh.points[node])} moves by {motion}."
        for cavity, pressure in zip(self.model.cavities, self.last.pressure, strict=True):
            yield f'Cavity "{cavity.name}" is held at the gauge pressure that platefem found, {pressure:.6g} Pa.'

    def _expansion(self, growths: list[float]) -> list[str]:
        """At the temperature k, the strain is that of step k."""
        table = [row(float(growth) / step, float(step)) for step, growth in enumerate(growths, start=1)]
        return ["*EXPANSION", *table] if any(growths) else []

    def sheets(self) -> Iterator[str]:
        for number, (section, curve) in enumerate(zip(self.model.sections, self.curves, strict=True)):
            name, faces = label(section.part, number + 1), np.flatnonzero(self.model.face_section == number)
            if not len(faces):
                continue
            for kind, chosen, nodes in bricks(self.model, self.fibres, faces):
                elements, lines = self.numbers.elements(kind, name, nodes.reshape(-1, nodes.shape[-1]))
                self.skins[chosen] = elements.reshape(len(chosen), -1)[:, [0, -1]]
                yield from lines
            # A solid cannot be quite incompressible.
            yield from (f"*MATERIAL, NAME={name}", "*ELASTIC", row(section.material.E, min(section.material.nu, 0.499)))
            if curve:
                yield from ("*PLASTIC", *(row(stress, strain) for strain, stress in zip(*curve, strict=True)))
            yield from self._expansion([level.shell_thermal_strain[faces[0]] for level in self.levels])
            yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"

    def beams(self) -> Iterator[str]:
        for number, beam in enumerate(self.model.beams):
            expansion = self._expansion([level.beam_thermal_strain[number] for level in self.levels])
            yield from bar_lines(number + 1, beam, self.joints, expansion)

    def joint_lines(self) -> Iterator[str]:
        return self.joints.lines(1e-8 * float((self.moduli * self.model.thickness[:, 0] ** 3).min()))

    def gap_elements(self) -> Iterator[str]:
        every = [*self.last.springs, *self.one_sided]
        for number, (gap_elements, tension) in enumerate(every, start=1):
            acting = np.flatnonzero((tension < 0) | (not gap_elements.one_sided))
            forms = [self._along(gap_elements.nodes[element], gap_elements.lever[element]) for element in acting]
            name = f"{label(gap_elements.name, number)}_STRUTS"
            yield from self._springs(
                name, forms, gap_elements.clearance[acting], gap_elements.stiffness[acting], gap_elements.at[acting]
            )

        # Free motions are stopped where platefem has them, and a support in the middle of a face becomes a spring.
        dof_map, held = self.joints.dof_map, self.joints.held
        pins = RigidModes(dof_map, dof_map.held(()), [gap_elements for gap_elements, _ in every]).pins
        stops = [
            tuple(np.argwhere((dof_map.number == pin) & ~dof_map.offset.any(axis=1, keepdims=True))[0]) for pin in pins
        ]
        stops = [stop for stop in stops if stop[1] < 3]
        stops += [(node, dof) for dof in range(3) for node in self.joints.lone_centres(held[:, dof])]
        nodes, dofs = np.array(stops, np.intp).reshape(-1, 2).T
        stiffness = np.full(len(stops), 10 * (self.moduli * self.model.thickness[:, 0]).max())
        forms = [self.joints.motion(*stop) for stop in stops]
        yield from self._springs(
            "STOPS", forms, -self.last.motion[nodes, dofs], stiffness, self.model.mesh.points[nodes]
        )

    def links(self) -> Iterator[str]:
        """As in platefem, these are springs, also where they stand for something rigid."""
        for number, links in enumerate(self.joints.dof_map.links, start=1):
            for index, direction in enumerate(links.directions, start=1):
                vectors = links.weights[..., None] * direction
                vectors[:, 1:, 3:] += np.cross(links.arm[:, None], vectors[:, 1:, :3])
                forms = [self._along(*link) for link in zip(links.nodes, vectors, strict=True)]
                stiffness, first = direction @ links.matrix @ direction, self.numbers.last_node + 1
                at, each = self.model.mesh.points[links.nodes[:, 0]], np.ones(len(forms))
                yield from self._springs(f"LINKS_{number}_{index}", forms, 0 * each, stiffness * each, at)
                if links.rigid and links.nodes.shape[1] == 1:
                    self.moved += [(first + i, node, stiffness * direction) for i, node in enumerate(links.nodes[:, 0])]

    def _along(self, nodes: np.ndarray, vectors: Array) -> Form:
        """Σ vector · motion over these nodes; vectors have three entries, or six with the rotations."""
        at, dofs = np.nonzero(vectors)
        parts = zip(nodes[at].tolist(), dofs.tolist(), vectors[at, dofs].tolist(), strict=True)
        return [term for node, dof, size in parts for term in scaled(self.joints.motion(node, dof), size)]

    def _springs(self, name: str, forms: list[Form], clearance: Array, stiffness: Array, at: Array) -> Iterator[str]:
        if not forms:
            return
        yield from comment(f"{name}: each node moves by the opening of one element, scaled so that all share a spring.")
        nodes = self.numbers.nodes(at)
        for node, form, gap, scale in zip(nodes, forms, clearance, np.sqrt(stiffness / stiffness.max()), strict=True):
            yield from equation([(node, 1, 1.0), *scaled(form, -scale)])
            self.preloads.append((node, 1, -stiffness.max() * scale * gap))
        yield from self.numbers.elements("SPRING1", name, nodes[:, None])[1]
        yield from (f"*SPRING, ELSET={name}", "1", row(float(stiffness.max())))
        yield from ("*BOUNDARY", *(row(node, 2, 3) for node in nodes))

    def sets(self) -> Iterator[str]:
        mesh = self.model.mesh
        yield from self.joints.node_set("MIDSURFACE", np.arange(len(mesh.points)))
        for number, name in enumerate({**mesh.curves, **mesh.vertices}, start=1):
            yield from self.joints.node_set(f"{label(name, number)}_NODES", mesh.nodes(name))

    def steps(self, large_deflection: bool) -> Iterator[str]:
        mesh = self.model.mesh
        areas = node_areas(mesh)
        heated = any(level.shell_thermal_strain.any() or level.beam_thermal_strain.any() for level in self.levels)
        yield from ("*INITIAL CONDITIONS, TYPE=TEMPERATURE", "NALL, 0.") if heated else ()
        for step, (solution, level) in enumerate(zip(self.path, self.levels, strict=True), start=1):
            yield f"*STEP, INC=1000, NLGEOM={'YES' if large_deflection else 'NO'}"
            yield from ("*STATIC", "0.02, 1., 1.e-8, 0.25") if large_deflection or any(self.curves) else ("*STATIC",)
            yield from ("*TEMPERATURE", row("NALL", float(step))) if heated else ()

            pressure = (level.face_pressure * areas).sum(axis=1) / areas.sum(axis=1)
            for cavity, gauge in zip(self.model.cavities, solution.pressure, strict=True):
                for wall in cavity.walls:
                    pressure[mesh.surfaces[wall.group]] += wall.side * gauge
            yield from ("*DLOAD, OP=NEW", *comment("Half of a pressure on each face is all of it on the mid-surface."))
            for (below, above), value in zip(self.skins[pressure != 0], pressure[pressure != 0], strict=True):
                yield from (row(below, "P1", value / 2), row(above, "P2", -value / 2))

            force = level.force.copy()
            force[:, 3:] -= dot(force[:, 3:], self.drill)[:, None] * self.drill
            yield "*CLOAD, OP=NEW"
            pulls = [(spring, 1, pull @ level.support_motion[node]) for spring, node, pull in self.moved]
            loads = self._along(np.arange(len(force)), force) + self.preloads + pulls
            yield from (row(*term) for term in collected(loads))
            yield from ("*NODE PRINT, NSET=MIDSURFACE, FREQUENCY=9999", "U", "*NODE FILE, FREQUENCY=9999", "U")
            yield from ("*EL FILE", "S, PEEQ" if any(self.curves) else "S", "*END STEP")

    def warnings(self, large_deflection: bool) -> Iterator[str]:
        points, joints = self.model.mesh.points, self.joints
        for gap_elements, tension in self.one_sided:
            if gap_elements.clearance.any() or not (tension < 0).all():
                yield (
                    f'"{gap_elements.name}" touches only where platefem found it to: '
                    "CalculiX does not search for contact."
                )
        moments = np.concatenate([level.force[:, 3:] for level in self.levels]).reshape(len(self.levels), -1, 3)
        lost = np.abs(dot(moments, self.drill)).max(axis=0)
        lost[list(joints.around)] = np.abs(moments[:, list(joints.around)]).max(axis=(0, 2), initial=0)
        if lost.max() > 0.01 * np.abs(moments).max():
            yield f"The moment at {place(points[lost.argmax()])} has no counterpart on a solid, and is left out."
        if lone := joints.lone_centres(joints.tied):
            yield f"The tie at {place(points[lone[0]])}, in the middle of an element, is left out."
        bent = joints.on_beam | joints.tied | moments.any(axis=(0, 2)) | (joints.jointed & ~self.drill.any(axis=1))
        if large_deflection and (turn := np.abs(self.last.motion[bent, 3:]).max(initial=0)) > _LARGE_TURN:
            yield f"Joints turn by up to {turn:.2g} rad, but are linear in the deck: expect differences near them."
        if any(solution.loads.uneven_heating for solution in self.path):
            yield "A temperature that varies over a part has no counterpart in the deck: expect other thermal stresses."
        if any(pipe.pressure for solution in self.path for pipe in solution.loads.pipes.values()):
            yield "The pressure inside tubes is left out."
        if self.last.instability:
            yield "The structure wrinkles or snaps on its way to this state. CalculiX may stop, or take another path."
        if large_deflection and any(curve and len(curve[0]) == 1 for curve in self.curves):
            yield "CalculiX lets a sheet without hardening thin, and platefem does not: it may neck where ours holds."
