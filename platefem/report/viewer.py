"""The deformed shape to turn: plotly.js, our script, and the arrays that it draws."""

import json
from base64 import b64encode
from typing import Any

import numpy as np

from platefem.report.canvas import MM, MPA
from platefem.report.document import asset
from platefem.report.facets import exaggeration, facets
from platefem.results.result import Result

CONTROLS = """<div id="viewer" hidden><form>
<label>State <select id="state"></select></label>
<label>Colour <select id="colour"></select></label>
<label>Displacements × <input id="motion" type="number" min="0" step="any"></label>
<label>Heights × <input id="height" type="number" min="1" step="any"></label>
<span id="parts"></span></form><div id="view"></div><p>Drag to turn. Untick a part to see behind it.</p></div>"""


def viewer(result: Result, states: list[str], first: str) -> str:
    from plotly.offline import get_plotlyjs

    fields = result.fields
    triangles, parts = facets(fields)
    used = np.unique(np.concatenate([triangles.ravel(), fields.beams.ravel()]))

    def packed(values: Any, kind: str = "<f4") -> str:
        return b64encode(np.asarray(values, dtype=kind).tobytes()).decode()

    def state(name: str) -> dict[str, Any]:
        own, found = fields.states[name], result.states[name].parts.values()
        colours = {
            "von Mises stress, MPa": (own.von_mises.max(axis=1) * MPA, max(x.max_von_mises for x in found) * MPA),
            "principal stress, MPa": (own.principal.max(axis=1) * MPA, max(x.max_principal for x in found) * MPA),
        }
        if result.safety.is_glass(result.safety.part or ""):
            colours = dict(reversed(colours.items()))  # the first is shown first
        if any(other.plastic_strain.any() for other in fields.states.values()):
            colours["plastic strain, %"] = own.plastic_strain * 100, own.plastic_strain.max() * 100
        return {
            "name": name,
            "displacement": packed(own.displacement[used] * MM),
            "colours": {key: {"values": packed(x[used]), "top": float(top)} for key, (x, top) in colours.items()},
        }

    data = {
        "points": packed(fields.points[used] * MM),
        "parts": [
            {
                "name": name,
                "triangles": packed(np.searchsorted(used, triangles[parts == index]), "<u4"),
                "beams": packed(np.searchsorted(used, fields.beams[fields.beam_part == index]), "<u4"),
            }
            for index, name in enumerate(fields.parts)
        ],
        "states": [state(name) for name in states],
        "first": states.index(first),
        **exaggeration(result, states)._asdict(),
    }
    text = json.dumps(data).replace("<", "\\u003c")  # so that no name can end the script
    return (
        f'{CONTROLS}<script id="shape" type="application/json">{text}</script>'
        f"<script>{get_plotlyjs()}</script><script>{asset('viewer.js')}</script>"
    )
