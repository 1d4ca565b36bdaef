"""The Model that a case is solved on."""

from collections.abc import Mapping
from typing import Any

from platefem.designs.common.analysis import Analysis
from platefem.designs.common.structure import Layout, Structure


def layout_of(design: Structure, states: Mapping[str, Any], analysis: Analysis) -> Layout:
    return design.layout(states, analysis)
