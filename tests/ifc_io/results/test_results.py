"""IFC structural results. The expected forces are from statics by hand."""

import pytest
from pytest import approx

from tests.ifc_io.read.step import Step, codes, enum, read

KN = ("FORCEUNIT", "KILO", "NEWTON")


def analysed(
    rows,
    start=(0, 0, 0),
    end=(6000, 0, 0),
    axes="LOCAL",
    name=None,
    linked=True,
    cases=(("C1", "LOAD_COMBINATION"),),
    unit=KN,
):
    """A 6 m beam along X. Rows are (x in m, Fx, Fy, Fz in kN, Mx, My, Mz in kN m); the file's moments are in kN mm."""
    f = Step("IFC4", *filter(None, [unit]))
    beam = f.element("IfcBeam", [f.box((0, -150, -300), (6000, 150, 300))])
    edge = f("IfcEdge", *(f("IfcVertexPoint", f.point(*point)) for point in (start, end)))
    shape = f(
        "IfcProductDefinitionShape",
        None,
        None,
        [f("IfcTopologyRepresentation", f.context, "Reference", "Edge", [edge])],
    )
    item = f.rooted("IfcStructuralCurveMember", *[None] * 4, shape, enum("RIGID_JOINED_MEMBER"), f.direction((0, 0, 1)))
    if linked:
        f.rooted("IfcRelAssignsToProduct", None, None, [item], None, beam)
    for title, kind in cases:
        factors = (1, 1, 1, 1000, 1000, 1000)
        values = [[None if v is None else float(v * k) for v, k in zip(row[1:], factors, strict=True)] for row in rows]
        loads = [f("IfcStructuralLoadSingleForce", None, *row) for row in values]
        given = f("IfcStructuralLoadConfiguration", name, loads, [[1000.0 * row[0]] for row in rows])
        reaction = f.rooted("IfcStructuralCurveReaction", *[None] * 5, given, enum(f"{axes}_COORDS"), enum("DISCRETE"))
        f.rooted("IfcRelConnectsStructuralActivity", None, None, item, reaction)
        case = f.rooted("IfcStructuralLoadGroup", title, None, None, enum(kind), *[enum("NOTDEFINED")] * 2, None, None)
        group = f.rooted("IfcStructuralResultGroup", None, None, None, enum("FIRST_ORDER_THEORY"), case, True)
        f.rooted("IfcRelAssignsToGroup", None, None, [reaction], None, group)
    return f


def table(model, *names):
    return sorted((result.x, *(result.forces[name] / 1000 for name in names)) for result in model.results)


# A cantilever fixed at X = 0, whose tip is pulled by 50 kN, pushed down by 10 kN and pushed towards +Y by 2 kN.
AT_ROOT, AT_TIP = (-50, -2, 10, 0, -60, -12), (50, 2, -10, 0, 0, 0)


@pytest.mark.parametrize(
    "f",
    [
        analysed([(0, *AT_ROOT), (6, *AT_TIP)]),
        analysed([(0, *AT_TIP), (6, *AT_ROOT)], (6000, 0, 0), (0, 0, 0), "GLOBAL"),
        analysed([(0, -50, -2, -10, 0, 0, 0), (6, 50, 2, 10, 0, 60, -12)], (6000, 0, 0), (0, 0, 0)),
    ],
)
def test_end_forces_in_any_axes_and_either_sense(tmp_path, f):
    model = read(tmp_path, f)
    # At the root the top is in tension, so My < 0, and so is the -y side, so Mz > 0.
    assert table(model, "N", "My", "Mz", "Qz") == [approx((0, 50, -60, 12, 10)), approx((6, 50, 0, 0, 10))]
    assert {(result.guid, result.case) for result in model.results} == {(model.members[0].guid, "C1")}
    assert not model.unread + model.warnings


SPAN = [(x, None, None, 10 * x - 30, None, -(30 * x - 5 * x**2), None) for x in (0, 1.5, 3, 4.5, 6)]  # 10 kN/m


def test_section_forces_along_a_span(tmp_path):
    model = read(tmp_path, analysed(SPAN))
    assert table(model, "My", "Qz")[2] == approx((3, 45, 0))
    assert set(model.results[0].forces) == {"My", "Qz"}


def test_end_forces_alone_do_not_cover_a_loaded_span(tmp_path):
    model = read(tmp_path, analysed([(0, 0, 0, 30, 0, 0, 0), (6, 0, 0, 30, 0, 0, 0)], name="Member End Reactions"))
    assert [(*codes([r]), r.affects) for r in model.unread] == [("result_span_unknown", {model.members[0].guid})]


@pytest.mark.parametrize(
    ("f", "code"),
    [
        (analysed(SPAN, linked=False), "result_unlinked"),
        (analysed(SPAN, end=(0, 6000, 0)), "result_misplaced"),
    ],
)
def test_a_result_in_doubt_is_not_used(tmp_path, f, code):
    model = read(tmp_path, f)
    assert (model.results, codes(model.warnings)) == ((), [code])


def test_forces_that_balance_only_in_local_axes_are_used_with_a_doubt(tmp_path):
    rows = [(0, 0, 0, 10, 0, -60, 0), (6, 0, 0, -10, 0, 0, 0)]
    model = read(tmp_path, analysed(rows, (6000, 0, 0), (0, 0, 0), "GLOBAL"))
    assert (table(model, "My"), codes(model.unread)) == ([(0, 0), (6, -60)], ["result_axes"])


def test_a_unit_of_moment_is_told_by_the_shears_or_else_is_a_doubt(tmp_path):
    in_metres = [(*row[:5], row[5] / 1000, None) for row in SPAN]
    assert table(read(tmp_path, analysed(in_metres)), "My")[2] == approx((3, 45))
    no_shears = [(*row[:3], None, *row[4:]) for row in SPAN]
    assert codes(read(tmp_path, analysed(no_shears)).unread) == ["result_moment_unit"]


def test_with_no_unit_of_force_results_are_in_si(tmp_path):
    model = read(tmp_path, analysed([(*row[:3], None, *row[4:]) for row in SPAN], unit=None))
    middle = model.results[2]
    assert {each.forces["My"] for each in (middle, *middle.others)} == {-45_000, 45_000}
    assert (codes(model.warnings), model.unread) == (["result_in_si"], ())


def test_combinations_replace_load_cases_and_cases_alone_are_not_enough(tmp_path):
    cases = (("dead", "LOAD_CASE"), ("live", "LOAD_CASE"))
    assert codes(read(tmp_path, analysed(SPAN, cases=cases)).unread) == ["result_not_combined"]
    model = read(tmp_path, analysed(SPAN, cases=(*cases, ("ULS", "LOAD_COMBINATION"))))
    assert ({result.case for result in model.results}, model.unread) == ({"ULS"}, ())


def test_support_reactions_are_not_member_forces(tmp_path, shared):
    model = read(tmp_path, (shared / "models" / "bsi-ifc4x3add2-portal-reactions.ifc").read_bytes())
    assert [(r.ifc_class, r.problem.code) for r in model.warnings] == [
        ("IfcStructuralCurveReaction", "result_unlinked")
    ] * 3


def test_a_lost_result_leaves_the_loaded_members_unchecked(tmp_path):
    text = analysed(SPAN, cases=(("A", "LOAD_COMBINATION"), ("B", "LOAD_COMBINATION"))).text()
    model = read(tmp_path, text.replace(".DISCRETE.", "NaN", 1).encode())
    assert {result.case for result in model.results} == {"B"}
    assert any(remark.affects == {model.members[0].guid} for remark in model.unread)
