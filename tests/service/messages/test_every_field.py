"""A field that never reached the model would be ignored by the search and the checker alike."""

import pytest

from hgsa.v1.problem_pb2 import Problem
from hgsa_messages.problems import read_problem
from tests.schema import filled

LABELS = {"name", "products.item", "products.quantity"}


def paths(descriptor):
    for field in descriptor.fields:
        if field.message_type and field.message_type.full_name.startswith("hgsa"):
            yield from (f"{field.name}.{path}" for path in paths(field.message_type))
        else:
            yield field.name


def without(path):
    part = problem = whole()
    *steps, name = path.split(".")
    for step in steps:
        is_list = part.DESCRIPTOR.fields_by_name[step].is_repeated
        part = getattr(part, step)[0] if is_list else getattr(part, step)
    part.ClearField(name)
    return problem


def whole():
    return filled(Problem(time_unit={"seconds": 60}, time_origin={"seconds": 60}), time=5)


@pytest.mark.parametrize("path", list(paths(Problem.DESCRIPTOR)))
def test_every_field_but_a_label_reaches_the_model(path):
    assert (read_problem(without(path)) == read_problem(whole())) == (path in LABELS)
