"""Public exports against `reinforced/audit.tsv`, whose judgements are model-labelled from separate measurements."""

import csv

import pytest

import ifcverdict

FILES = [
    "allplan-ifc2x3-walls-footing-rebar.ifc",
    "revit-ifc4-frame-rebar.ifc",
    "tekla-ifc2x3-precast-beams-rebar.ifc",
    "tekla-ifc4-bridge-rebar-assemblies.ifc",
    "tekla-ifc4-precast-view-parts.ifc",
    "tekla-ifc4x3-beam-rebar.ifc",
    "tekla-ifc4x3-pile-cage.ifc",
    "tekla-ifc4x3-secant-piles-rebar.ifc",
    "tekla-ifc4x3add2-bridge-rebar-nested.ifc",
]
# The row's own reason is gone, but the check now finds a U-bar 5.8 mm from the face of a notch.
ANOTHER_REASON = {("1xvjgoReX81usrRsH_zmj1", "rc.cover_exposure")}


def holds(row, check):
    """`check` is the one that the row names, if it is not met."""
    if row["judgement"] in ("true", "needed"):
        return check is not None
    if row["judgement"] == "starter" or row["why"].startswith("links project"):
        return check is not None and (check.status, check.reason.code) == ("review", "rc_bars_project")
    if (row["GlobalId"], row["check"]) in ANOTHER_REASON:
        return check.comparison.value.shown == pytest.approx(5.8)
    return check is None or check.reason.code == "rc_no_forces"


@pytest.mark.parametrize("name", FILES)
def test_true_findings_stay_and_false_ones_are_gone(shared, name):
    with (shared / "reinforced" / "audit.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert {row["file"] for row in rows} == set(FILES)
    found = {}
    for subject in ifcverdict.check(next(shared.glob(f"*/{name}"))).subjects:
        for guid in subject.guids:
            found.update({(guid, check.id): check for check in subject.checks if check.reason})
    own = [row for row in rows if row["file"] == name]
    assert [row for row in own if not holds(row, found.get((row["GlobalId"], row["check"])))] == []
