"""Law 2: leaving something out never helps. With it goes the part of law 4 that says that a default proves nothing."""

import pytest

from ifcverdict import InputError
from tests.laws.running import ABSENT
from tests.laws.structures import STRUCTURES
from tests.laws.ways import Way

WITH_ROWS = [name for name, each in STRUCTURES.items() if each.rows(Way(), 1.0)]
OPTIONAL = [(name, key) for name, each in STRUCTURES.items() for key in each.optional]


def keys_of(job):
    """Those of its one entry, and of that entry's tables. The name only says which subjects count."""
    ((entry,),) = job.values()
    for key, value in entry.items():
        if isinstance(value, dict):
            yield from (f"{key}.{inner}" for inner in value)
        elif key != "name":
            yield key


@pytest.mark.parametrize("name", STRUCTURES)
def test_no_key_of_the_job_turns_a_verdict_by_its_absence(bench, name):
    structure = STRUCTURES[name]
    for key in keys_of(bench.inputs(name)[0]):
        without = ((key, ABSENT),)
        try:
            overloaded = bench.check(name, 0, structure.overload, without)
        except InputError:  # it is required
            continue
        if key in structure.loads:
            assert overloaded.notes - bench.check(name, 0, structure.overload).notes, key
        else:
            assert overloaded.status != "pass", key
        assert not bench.check(name, 0, 1.0, without).having("fail"), key


@pytest.mark.parametrize(("name", "key"), OPTIONAL)
def test_an_absent_input_is_tried(bench, name, key):
    """Under a load that holds with one of its values and fails with another, the verdict is neither."""
    load, *values = STRUCTURES[name].optional[key]
    first, second, absent = (bench.check(name, 0, load, ((key, value),)) for value in (*values, ABSENT))
    turned = (first.having("fail") & second.having("pass")) | (first.having("pass") & second.having("fail"))
    assert turned
    assert turned <= absent.having("review")


@pytest.mark.parametrize("name", WITH_ROWS)
def test_an_absent_column_of_forces_is_no_zero(bench, name):
    job, text = bench.inputs(name)
    lines = [line.split(",") for line in text.splitlines()]
    for column in range(3, len(lines[0])):
        without = "\n".join(",".join(cells[:column] + cells[column + 1 :]) for cells in lines)
        outcome = bench.run(name, bench.drawn(name, 0)[1], job, without)
        assert outcome.status in ("review", "not_checked"), lines[0][column]


@pytest.mark.parametrize("name", WITH_ROWS)
def test_no_forces_give_no_pass_and_no_failure(bench, name):
    assert bench.run(name, bench.drawn(name, 0)[1], bench.inputs(name)[0], None).status in ("review", "not_checked")


@pytest.mark.parametrize("name", [name for name, each in STRUCTURES.items() if each.method not in ("rc", "composite")])
def test_a_method_hides_no_failure_that_is_found_without_it(bench, name):
    assert bench.run(name, bench.drawn(name, 0)[1], {}, None).failures <= bench.check(name).failures
