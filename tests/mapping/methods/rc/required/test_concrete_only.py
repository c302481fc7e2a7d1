"""Members with neither bars nor forces."""

import pytest
from pytest import approx

import ifcverdict
from tests.mapping.methods.rc.parts import find
from tests.mapping.methods.rc.required.bare import Model, typed, unmet

NO_BARS = {"rc.strength": "not_checked"}


@pytest.mark.parametrize(
    ("ifc_class", "plan", "height", "concrete", "expected"),
    [
        ("IfcColumn", (0.4, 0.4), 3, "B25", {}),
        ("IfcColumn", (0.4, 0.4), 3, "B10", {"rc.concrete_class": "fail"}),
        ("IfcColumn", (0.3, 0.3), 6, "B25", {}),  # l0/i is 139 only at the cautious length
        ("IfcColumn", (0.15, 0.15), 12, "B25", {"rc.slenderness": "fail"}),  # 139 even at half its length
        ("IfcColumn", (0.04, 0.04), 0.5, "B25", {"rc.size": "review"}),
        ("IfcSlab", (5, 4), 0.1, "B10", {}),  # a blinding
        ("IfcSlab", (5, 4), 0.3, "B10", {"rc.concrete_class": "review"}),
        ("IfcWall", (5, 0.02), 3, "B25", {}),  # a render
    ],
)
def test_only_what_is_proven_is_reported(tmp_path, ifc_class, plan, height, concrete, expected):
    model = Model()
    model.add(ifc_class, "M", plan, height, concrete=concrete)
    assert unmet(model.check(tmp_path).subjects[0]) == NO_BARS | expected


def test_slenderness_with_a_given_length(tmp_path):
    model = Model()
    model.add("IfcColumn", "M", (0.3, 0.3), 6)
    modelled = model.check(tmp_path, {"effective_length_factor": 2}).subjects[0]
    as_typed = typed([], kind="column", b_mm=300, h_mm=300, effective_length_factor=2)
    for subject in (modelled, as_typed):
        assert subject.status == "fail"
        assert find(subject, "slenderness").utilisation == approx(12 / (0.3 / 12**0.5) / 120)


def test_equal_members_share_one_result(tmp_path):
    model = Model()
    for number in range(3):
        model.add("IfcWall", "M", (3 + number, 0.2), 3, at=(0, 5 * number, 0))
    assert len({subject.calculation for subject in model.check(tmp_path).subjects}) == 1


@pytest.mark.parametrize("name", ["revit-ifc4-concrete-frame", "revit-ifc4-russian-house"])
def test_public_exports_raise_no_alarm(shared, name):
    subjects = ifcverdict.check(shared / "models" / f"{name}.ifc", {"member": [{"concrete": "B25"}]}).subjects
    bare = [each for each in subjects if each.checks[0].reason and each.checks[0].reason.code == "rc_no_main_bars"]
    checks = [
        check
        for each in bare
        for check in each.checks
        if check.id in ("rc.concrete_class", "rc.size", "rc.slenderness")
    ]
    assert checks
    assert {check.status for check in checks} == {"pass"}
