"""Write api.md from the docstrings of the public names: python docs/make_api.py"""

import inspect
from pathlib import Path
from types import ModuleType

from pydantic import BaseModel

import platefem as pf

INTRODUCTION = """# Python API

This page is made from the docstrings by `python docs/make_api.py`. A bare number is in SI units, and any input with a
unit may be text, such as `"4 mm"`. The keys of each design are explained on [its own page](case-files.md), and the
members of a `Result` on [the page of results](results.md).
"""
# The methods and properties that are public, by class.
MEMBERS = {
    "Result": "gap_field",
    "Convergence": "converges",
    "heat.GapField": "uniform area volume min mean max harmonic_mean at grid bands average to_skfem",
    "heat.Gas": "properties",
    "heat.Liquid": "properties",
    "heat.GasLayer": "conductance flat",
    "heat.EfficiencyCurve": "efficiency heat_loss stagnation_temperature",
    "heat.DuctSection": "circle slit polygon hydraulic_diameter area_factor perimeter_factor",
}


def is_model(value):
    return isinstance(value, type) and issubclass(value, BaseModel)


def signature(name, value):
    if is_model(value) or not callable(value) or (isinstance(value, type) and issubclass(value, Exception)):
        return name
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(value).parameters.values()]
    return name + str(inspect.Signature([p for p in parameters if p.name != "self"]))


def entry(name, value):
    yield f"### `{name.rpartition('.')[2]}`\n\n    {signature(f'pf.{name}', value)}"
    yield inspect.cleandoc(value.__doc__ or "")
    if is_model(value):
        keys = (f"**`{key}`**" if field.is_required() else f"`{key}`" for key, field in value.model_fields.items())
        yield f"Its keys, the required ones in bold, are {', '.join(keys)}."
    for member in MEMBERS.get(name, "").split():
        own = getattr(value, member)
        yield f"- `{signature(member, own)}` {' '.join((own.__doc__ or '').split())}".rstrip()


def section(title, module, prefix=""):
    yield f"## `{title}`"
    values = {name: getattr(module, name) for name in module.__all__}
    # Functions first: they are what a newcomer looks for.
    for name in sorted(values, key=lambda name: (isinstance(values[name], type), name)):
        if not isinstance(values[name], ModuleType):
            yield from entry(prefix + name, values[name])


def page():
    parts = [INTRODUCTION.rstrip(), *section("pf", pf)]
    for name in ("tables", "figures", "heat", "formulas"):
        parts += section(f"pf.{name}", getattr(pf, name), f"{name}.")
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("api.md").write_text(page(), encoding="utf-8")
