"""The release's names, arguments, flags and job keys are all still there. Optional ones may be added."""

import math
from functools import reduce

import pytest

import ifcverdict
from ifcverdict import cli
from tests.compatibility import surface
from tests.compatibility.released import recorded

SIGNATURES = recorded("signatures")


def exported(dotted_name):
    assert dotted_name.partition(".")[0] in ifcverdict.__all__
    return reduce(getattr, dotted_name.split("."), ifcverdict)


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_call_takes_the_same_arguments_in_the_same_places(name):
    today = surface.arguments(exported(name))
    by_name = {argument["name"]: argument for argument in today}
    for place, old in enumerate(SIGNATURES[name]):
        new = by_name.pop(old["name"])
        if old["kind"] != "KEYWORD_ONLY":
            assert (today.index(new), new["kind"]) == (place, old["kind"]), old["name"]
        if not old["required"]:
            assert not new["required"], old["name"]
        if "default" in old:
            assert new["default"] == old["default"], old["name"]
    assert [added for added, argument in by_name.items() if argument["required"]] == []


def test_the_types_keep_their_attributes():
    for name, attributes in recorded("attributes").items():
        kind = exported(name)
        assert set(attributes) <= {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}, name


def test_what_the_section_engine_and_the_tables_return_keeps_its_attributes():
    today = surface.returned_objects()
    for name, attributes in recorded("returned").items():
        assert set(attributes) <= set(dir(today[name])), name


def test_statuses_and_origins_equal_the_same_strings():
    for name, value in recorded("members").items():
        assert exported(name) == value


def test_the_errors_keep_their_kind_and_their_texts():
    with pytest.raises(ValueError) as unusable:
        ifcverdict.check("absent.ifc")
    assert isinstance(unusable.value, ifcverdict.InputError)
    assert "absent.ifc" in unusable.value.text.render("ru")
    with pytest.raises(ifcverdict.CannotCheck) as refused:
        ifcverdict.concrete("B999")
    assert refused.value.reason.code
    assert isinstance(refused.value.fix, str)


def test_every_flag_keeps_its_default_and_its_choices():
    today = surface.flags()
    for flag, old in recorded("flags").items():
        new = today.pop(flag)
        assert (new["nargs"], new["default"]) == (old["nargs"], old["default"]), flag
        assert old["required"] or not new["required"], flag
        assert set(old["choices"]) <= set(new["choices"]), flag
    commands = {flag.split()[0] for flag in recorded("flags")}
    assert [flag for flag, new in today.items() if new["required"] and flag.split()[0] in commands] == []


def test_the_version_is_printed(capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.run(["--version"])
    assert capsys.readouterr().out == f"ifcverdict {ifcverdict.__version__}\n"


def least(key):
    """Sorts by how much is refused: at one value, an exclusive bound refuses more."""
    return max(
        (key.get("minimum", -math.inf), False), (key.get("exclusiveMinimum", -math.inf), "exclusiveMinimum" in key)
    )


def greatest(key):
    return min(
        (key.get("maximum", math.inf), True), (key.get("exclusiveMaximum", math.inf), "exclusiveMaximum" not in key)
    )


def test_every_job_key_takes_what_it_took():
    today = surface.job_keys()
    for path, old in recorded("job_keys").items():
        new = today[path]
        types = set(new.get("types", ()))
        if "number" in types:
            types.add("integer")
        assert set(old.get("types", ())) <= types, path
        assert set(old.get("words", ())) <= set(new.get("words", ())) or "string" in types, path
        assert least(new) <= least(old) and greatest(new) >= greatest(old), path


def test_no_table_of_the_job_requires_more_keys():
    released = recorded("job_keys")
    for path, new in surface.job_keys().items():
        if new.get("required") and path.rpartition(".")[0] in released:
            assert released.get(path, {}).get("required"), path
