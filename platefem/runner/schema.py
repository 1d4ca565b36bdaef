"""The JSON Schema of a case file, by which an editor completes and checks it."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from platefem.designs.case import tables_of
from platefem.designs.kinds import KINDS


class _ForToml(GenerateJsonSchema):
    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        """TOML has no null: a key is left out instead."""
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        """An editor would insert the default, and a bare SI number is not valid in a file."""
        inner = self.generate_inner(schema["schema"])
        default = schema.get("default")
        return {**inner, "default": default} if isinstance(default, bool | str) else inner

    def tuple_schema(self, schema: Any) -> dict[str, Any]:
        """In the form of draft 7, which is what TOML editors read."""
        array = super().tuple_schema(schema)
        if "prefixItems" in array:
            array["items"] = array.pop("prefixItems")
        return array

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def case_schema() -> dict[str, Any]:
    """`design.kind` chooses the schema of the rest, so that an editor offers the keys of that kind alone."""
    references, shared = models_json_schema(
        [(tables_of(kind), "validation") for kind in KINDS],
        ref_template="#/definitions/{model}",
        schema_generator=_ForToml,
    )

    def with_kind(kind: dict[str, Any]) -> dict[str, Any]:
        design = {"type": "object", "properties": {"kind": kind}, "required": ["kind"]}
        return {"type": "object", "properties": {"design": design}, "required": ["design"]}

    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "platefem case file",
        **with_kind({"enum": list(KINDS)}),
        "allOf": [{"if": with_kind({"const": x}), "then": references[tables_of(x), "validation"]} for x in KINDS],
        "definitions": shared["$defs"],
    }
