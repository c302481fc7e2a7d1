"""Law 4: a `fail` is proven. What breaks only through unread data is `review` or `not_checked`."""

import random
import re

import pytest

import ifcverdict
from tests.laws.structures import STRUCTURES


def checked(bench, name, text):
    path = bench.folder / "damaged.ifc"
    path.write_bytes(text)
    return bench.run(name, ifcverdict.read(path), *bench.inputs(name))


@pytest.mark.parametrize("name", STRUCTURES)
def test_an_overload_fails_and_each_failure_shows_why(bench, name):
    overloaded = bench.check(name, 0, STRUCTURES[name].overload)
    failures = [overloaded.checks[key] for key in overloaded.having("fail")]
    assert any(check.comparison for check in failures)
    for check in failures:
        assert check.reason.code != "internal_fault"
        if compared := check.comparison:
            assert (compared.value.si > compared.limit.si) == (compared.sign == "<=")


@pytest.mark.parametrize("kind", ["IFCEXTRUDEDAREASOLID", "IFCSWEPTDISKSOLID"])
@pytest.mark.parametrize("name", STRUCTURES)
def test_a_body_that_cannot_be_read_breaks_nothing(bench, name, kind):
    """The first and one other of its solids, in turn, lose their profile or their centre line."""
    text = bench.drawn(name, 0)[0].to_bytes()
    solids = list(re.finditer(kind.encode() + rb"\((#\d+)", text))
    before = bench.check(name).failures
    for solid in solids[:1] + random.Random(name).sample(solids[1:], len(solids[1:2])):
        try:
            outcome = checked(bench, name, text[: solid.start(1)] + b"$" + text[solid.end(1) :])
        except ifcverdict.InputError:  # it was the only element
            continue
        assert outcome.results.unread
        assert outcome.failures <= before


@pytest.mark.parametrize("name", STRUCTURES)
def test_absent_materials_break_nothing(bench, name):
    text = re.sub(rb"#\d+= ?IFCRELASSOCIATESMATERIAL.*\n", b"", bench.drawn(name, 0)[0].to_bytes())
    outcome = checked(bench, name, text)
    assert not any(element.materials for element in outcome.results.model.members)
    assert outcome.failures <= bench.check(name).failures
