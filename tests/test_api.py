"""The first promise: programs keep working."""

import ast
import inspect
import re
import runpy
import subprocess
import sys
from collections import Counter
from pathlib import Path
from types import ModuleType
from typing import get_args

import pytest
from pydantic import BaseModel

import platefem as pf
from platefem.designs.case import design_class
from platefem.designs.kinds import KINDS, starter

ROOT = Path(__file__).parents[1]
PINNED = ROOT / "tests/stored/api.txt"
MANUAL = [ROOT / "README.md", *sorted(page for page in ROOT.glob("docs/**/*.md") if page.stem != "architecture")]
API_PAGE = runpy.run_path(str(ROOT / "docs/make_api.py"))
MEMBERS = API_PAGE["MEMBERS"]


def public(module=pf, prefix=""):
    for name in module.__all__:
        value = getattr(module, name)
        yield from public(value, f"{name}.") if isinstance(value, ModuleType) else [(prefix + name, value)]


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from models_in(inner)


def keys(name, model, named):
    """A line a key, with its default. A table without a public name is listed under the key that holds it."""
    for key, field in model.model_fields.items():
        path = f"{name}.{field.alias or key}"
        plain = isinstance(field.default, bool | int | float | str | None) and key not in ("version", "format")
        yield f"{path} = {field.default!r}" if plain else path
        for inner in models_in(field.annotation):
            if inner not in named:
                yield from keys(path, inner, named)


def call(name, value):
    if not callable(value) or (isinstance(value, type) and issubclass(value, Exception)):
        return name
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(value).parameters.values()]
    return name + str(inspect.Signature([p for p in parameters if p.name != "self"]))


def api():
    names = dict(public())
    for name, value in names.items():
        if isinstance(value, type) and issubclass(value, BaseModel):
            yield from keys(name, value, list(names.values()))
        else:
            yield call(name, value)
        yield from (call(f"{name}.{member}", getattr(value, member)) for member in MEMBERS.get(name, "").split())


def test_public_names_signatures_keys_and_defaults_are_as_promised():
    """Add a line for a new name or key, and extend one for a new, optional argument. Never take anything out."""
    pinned, found = set(PINNED.read_text(encoding="utf-8").splitlines()), set(api())
    assert sorted(pinned - found) == [], "this breaks users' programs"
    assert sorted(found - pinned) == [], f"add these lines to {PINNED.name}"


def test_every_table_of_every_design_has_a_public_class():
    def tables(model):
        for field in model.model_fields.values():
            for inner in models_in(field.annotation):
                yield from (inner, *tables(inner))

    used = {
        table for kind in KINDS for model in (design_class(kind), design_class(kind).State) for table in tables(model)
    }
    assert used == {pf.Material, *dict(public(pf.tables)).values()}


def test_the_page_of_the_api_is_that_of_the_docstrings():
    assert (ROOT / "docs/api.md").read_text(encoding="utf-8") == API_PAGE["page"](), "run docs/make_api.py"


def test_no_class_name_means_two_things():
    trees = (ast.parse(file.read_text(encoding="utf-8")) for file in ROOT.glob("platefem/**/*.py"))
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.stem)
def test_the_docs_use_public_names_alone(page):
    text = page.read_text(encoding="utf-8")
    used = re.findall(r"\bpf\.((?:(?:figures|formulas|heat|tables)\.)?\w+)", text)
    for module, names in re.findall(r"^from platefem\.?([\w.]*) import (.*)", text, re.MULTILINE):
        used += [f"{module}.{name}".lstrip(".") for name in names.split(", ")]
    assert set(used) <= {*pf.__all__, "__version__", *dict(public())}


def test_a_plate_is_run_without_the_machinery_of_other_jobs():
    case = starter("plate")
    code = f"import sys, platefem as pf; pf.run(pf.load({str(case)!r})); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    needless = (
        r"gmsh|meshio|pandas|matplotlib|plotly|distributed|scipy\.(optimize|interpolate|stats)|platefem\.("
        r"report|mesh\.io|forming|export|flow|study|runner\.curves|thermal\.(?!coupling$)\w+)"
    )
    assert [name for name in loaded if re.fullmatch(needless, name)] == []
