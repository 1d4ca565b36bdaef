"""The other files that a Gmsh script or an input deck may load."""

import re

from platefem.mesh.io.script import SHAPES, without_comments

NO_SCRIPTS = (".csv", ".msh", *SHAPES)
_IN_SCRIPT = re.compile(r"""(?:Include|Merge\w*|\w+FromFile)\s*[^"';]{0,200}["']((?<=")[^"\n]+|[^'\n]+)""")
_IN_DECK = re.compile(r"""\bINPUT\s*=\s*(?:"([^"\n]+)"|([^,\n]+))""", re.IGNORECASE)


def loaded_names(text: str) -> tuple[str, ...]:
    """The names as they are written. One too many does no harm, so any text is searched in both ways."""
    names = [*_IN_SCRIPT.findall(without_comments(text)), *map("".join, _IN_DECK.findall(text))]
    return tuple(name.strip().replace("\\", "/") for name in names)
