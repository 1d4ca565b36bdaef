"""Small meshes of every element type, written in every file format. Gmsh writes the .msh files."""

from dataclasses import dataclass, field, replace

import numpy as np

from platefem.mesh.generate.session import gmsh_session

SIZES = (3, 6, 4, 8, 9)
FORMATS = ("inp", "2.2-ascii", "2.2-binary", "4.1-ascii", "4.1-binary")
_QUAD = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
_TRIANGLES = [(0, 0), (2, 0), (2, 2), (1, 0), (2, 1), (1, 1)], [(0, 0), (2, 2), (0, 2), (1, 1), (1, 2), (0, 1)]
_FLIP = {3: [0, 2, 1], 6: [0, 2, 1, 5, 4, 3], **{n: [0, 3, 2, 1, 7, 6, 5, 4, 8][:n] for n in (4, 8, 9)}}
_GMSH = {3: 2, 4: 3, 6: 9, 8: 16, 9: 10}
_ABAQUS = {3: "S3", 4: "S4R", 6: "S6", 8: "S8R", 9: "S9R5"}


@dataclass(frozen=True)
class Grid:
    """Elements by group, curves as lists of lines (end, end, perhaps middle), and points."""

    points: np.ndarray
    surfaces: dict
    curves: dict = field(default_factory=dict)
    vertices: dict = field(default_factory=dict)

    def turned(self, rotation):
        return replace(self, points=self.points @ np.transpose(rotation))

    def scrambled(self, seed=0):
        """Half of the elements flipped, and nodes and elements in another order."""
        random = np.random.default_rng(seed)
        new = random.permutation(len(self.points))

        def shuffled(elements):
            elements = [new[e][_FLIP[len(e)]] if random.random() < 0.5 else new[e] for e in elements]
            return [elements[i].tolist() for i in random.permutation(len(elements))]

        return Grid(
            self.points[np.argsort(new)],
            {name: shuffled(elements) for name, elements in self.surfaces.items()},
            {name: [new[line].tolist() for line in lines] for name, lines in self.curves.items()},
            {name: int(new[node]) for name, node in self.vertices.items()},
        )


def grid(surface, size, nu=2, nv=2):
    """`surface(u, v)` on the unit square in elements of `size` nodes, or of a tuple of sizes in turn.

    Its groups are sheet; the sides u0, u1, v0, v1; and the corners p00, p10, p01, p11.
    """
    u, v = np.meshgrid(np.linspace(0, 1, 2 * nu + 1), np.linspace(0, 1, 2 * nv + 1), indexing="ij")
    node = np.arange(u.size).reshape(u.shape)
    sizes, elements = np.atleast_1d(size), []
    for number, (i, j) in enumerate(np.ndindex(nu, nv)):
        count = sizes[number % len(sizes)]
        for places in _TRIANGLES if count in (3, 6) else [_QUAD]:
            elements.append([int(node[2 * i + a, 2 * j + b]) for a, b in places[:count]])
    used = {n for element in elements for n in element}
    rows = {"u0": node[0], "u1": node[-1], "v0": node[:, 0], "v1": node[:, -1]}
    curves = {
        name: [[n for n in row[[k, k + 2, k + 1]].tolist() if n in used] for k in range(0, len(row) - 1, 2)]
        for name, row in rows.items()
    }
    corners = {f"p{i}{j}": int(node[-i, -j]) for i in (0, 1) for j in (0, 1)}
    return Grid(
        np.stack(np.broadcast_arrays(*surface(u, v)), axis=-1).reshape(-1, 3), {"sheet": elements}, curves, corners
    )


def flat(u, v):
    return u, v, 0.0


def joined(**pieces):
    """One mesh of several grids, each a surface group; nodes in one place are merged."""
    points = np.concatenate([piece.points for piece in pieces.values()])
    _, first, new = np.unique(points.round(9) + 0.0, axis=0, return_index=True, return_inverse=True)
    surfaces, start = {}, 0
    for name, piece in pieces.items():
        surfaces[name] = [new.ravel()[start + np.array(e)].tolist() for e in piece.surfaces["sheet"]]
        start += len(piece.points)
    return Grid(points[first], surfaces)


def write(mesh, folder, form="inp"):
    """Node numbers have gaps, and unused nodes stay in."""
    path = folder / ("mesh.inp" if form == "inp" else "mesh.msh")
    (_write_inp if form == "inp" else _write_msh)(mesh, path, form)
    return path


def _tags(nodes):
    return [3 * int(node) + 5 for node in nodes]


def _write_inp(mesh, path, _):
    lines = ["*Node"] + [f"{3 * n + 5}, {x!r}, {y!r}, {z!r}" for n, (x, y, z) in enumerate(mesh.points.tolist())]
    number = 0
    for name, elements in mesh.surfaces.items():
        for element in elements:
            number += 2
            lines += [f"*Element, type={_ABAQUS[len(element)]}, elset={name}", str([number, *_tags(element)])[1:-1]]
    sets = {name: sorted({n for line in curve for n in line}) for name, curve in mesh.curves.items()}
    for name, nodes in (sets | {name: [node] for name, node in mesh.vertices.items()}).items():
        lines += [f"*Nset, nset={name}", *map(str, _tags(nodes))]
    path.write_text("\n".join(lines) + "\n")


def _write_msh(mesh, path, form):
    points = {name: [[node]] for name, node in mesh.vertices.items()}
    kinds = ((2, mesh.surfaces, _GMSH), (1, mesh.curves, {2: 1, 3: 8}), (0, points, {1: 15}))
    with gmsh_session() as gmsh:
        for dimension, groups, types in kinds:
            for name, elements in groups.items():
                entity = gmsh.model.addDiscreteEntity(dimension)
                if dimension == 2 and entity == 1:
                    gmsh.model.mesh.addNodes(2, entity, _tags(range(len(mesh.points))), mesh.points.ravel())
                for element in elements:
                    gmsh.model.mesh.addElementsByType(entity, types[len(element)], [], _tags(element))
                gmsh.model.addPhysicalGroup(dimension, [entity], name=name)
        gmsh.option.setNumber("Mesh.MshFileVersion", float(form[:3]))
        gmsh.option.setNumber("Mesh.Binary", form.endswith("binary"))
        gmsh.write(str(path))
