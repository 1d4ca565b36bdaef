import tomllib

import pytest
from jsonschema import Draft7Validator
from study_cases import DISC, GLAZING, RIG

from platefem.designs.kinds import KINDS, starter
from platefem.runner.schema import case_schema


@pytest.fixture(scope="module")
def validator():
    Draft7Validator.check_schema(schema := case_schema())
    return Draft7Validator(schema)


def test_every_template_and_case_is_valid(validator):
    for text in (DISC, GLAZING, RIG, *(file.read_text(encoding="utf-8") for file in map(starter, KINDS))):
        validator.validate(tomllib.loads(text))


@pytest.mark.parametrize(
    ("right", "wrong"),
    [('"200 mm"', "200"), ('"200 mm"', '"200"'), ("width", "widht"), ('"rig"', '"rug"'), ("pressure", "altitude")],
)
def test_an_editor_sees_the_fault(validator, right, wrong):
    assert not validator.is_valid(tomllib.loads(RIG.replace(right, wrong)))
