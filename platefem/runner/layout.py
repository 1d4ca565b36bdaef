"""The Model that a case is solved on: the design's, with its singular points resolved and its laminates stacked."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from platefem.designs.common.analysis import Analysis
from platefem.designs.common.structure import Layout, Structure
from platefem.fem.model.laminates import stacked
from platefem.postprocess.singularities import resolving


def layout_of(design: Structure, states: Mapping[str, Any], analysis: Analysis) -> Layout:
    layout, loads = design.layout(states, analysis), [design.loads(state) for state in states.values()]
    return replace(layout, model=stacked(resolving(layout.model, loads, analysis.hot_spot_length, analysis.refine)))
