"""Matching, coverage, open signs and equilibrium on small models. Forces are from hand statics."""

import pickle
import tomllib
from itertools import pairwise

import pytest

import ifcverdict
from ifcverdict import InputError, Status, cli
from samples.builder import Builder, Rectangle
from tests.mapping.forces.analysis.helpers import (
    AS_GIVEN,
    BAR,
    at,
    by_name,
    codes,
    imported,
    lira,
    simple_span,
    slab_entry,
    slab_on_a_column,
    structure_of,
)
from tests.mapping.forces.analysis.layouts import write
from tests.mapping.methods.rc.parts import beam

SETTINGS = [{"long_share": 0.0, "anchored_ends": True}]
WHOLE = [[(0, 0, 0), (6, 0, 0)]]


@pytest.fixture(scope="module")
def one_beam(tmp_path_factory):
    return beam().write(tmp_path_factory.mktemp("beam") / "beam.ifc")


def check(model, entry, **more):
    return ifcverdict.check(model, {"analysis": [entry], "member": SETTINGS}, **more)


def chain(places, z=0.0):
    elements = [[(a, 0, z), (b, 0, z)] for a, b in pairwise(places)]
    rows = [row for k, (a, b) in enumerate(pairwise(places), 1) for row in simple_span(k, a, b)]
    return elements, rows


@pytest.mark.parametrize("z", [0.0, 0.25, 0.6])
def test_a_beam_drawn_on_its_axis_its_top_or_in_the_slab_has_the_same_forces(one_beam, tmp_path, z):
    (rows,) = imported(structure_of(one_beam), lira(tmp_path, *chain((0, 2, 3, 6), z), **AS_GIVEN)).rows.values()
    assert [row.design["My"] for row in rows] == pytest.approx([1e4 * row.x * (6 - row.x) for row in rows])
    assert {row.x for row in rows} == {0, 1, 2, 2.5, 3, 4.5, 6}


def test_a_symmetric_model_is_placed_by_the_job(one_beam, tmp_path):
    entry = lira(tmp_path, WHOLE, simple_span(1, 0, 6))
    results = check(one_beam, entry)
    (subject,) = results.subjects
    doubt = next(each for each in subject.checks if each.id == "input.analysis_fit")
    assert subject.status is Status.NOT_CHECKED and "180" in doubt.fix and not results.loadings
    assert pickle.loads(pickle.dumps(results)).analysis[0].document("en")["ambiguous"]
    assert check(one_beam, entry | tomllib.loads(doubt.fix)).subjects[0].status is Status.PASS
    assert check(one_beam, entry | {"turn_deg": 0}).subjects[0].status is Status.PASS


@pytest.mark.parametrize(
    ("places", "dropped"),
    [
        ((0, 2, 4), lambda row: False),
        ((0, 2, 5.9, 6), lambda row: row[0] == 3),
        ((0, 2, 4, 6), lambda row: row[:2] == (2, 2)),
        ((0, 2, 4, 6), lambda row: row[0] == 2 and row[2] == 2),
    ],
    ids=["no element", "an element with no forces", "a section", "a combination"],
)
def test_a_member_covered_in_part_does_not_pass(one_beam, tmp_path, places, dropped):
    elements, rows = chain(places)
    rows += [(*row[:2], 2, *row[3:]) for row in rows]
    results = check(one_beam, lira(tmp_path, elements, [row for row in rows if not dropped(row)], **AS_GIVEN))
    assert results.subjects[0].status is Status.NOT_CHECKED and "analysis_partly_covered" in codes(results.subjects[0])
    assert len(results.analysis[0].document("en")["members"]["partly_covered"]) == 1


@pytest.mark.parametrize(("load", "envelope", "passes"), [(20, False, True), (60, False, False), (60, True, False)])
def test_the_span_of_a_beam_with_two_sections_is_not_overlooked(one_beam, tmp_path, load, envelope, passes):
    """qL²/8 is 90 or 270 kN·m, and the beam carries about 165."""
    entry = lira(tmp_path, WHOLE, simple_span(1, 0, 6, load, sections=2), envelope=envelope, **AS_GIVEN)
    strength = next(each for each in check(one_beam, entry).subjects[0].checks if each.id == "rc.strength")
    assert (strength.status is Status.PASS) == passes


def test_two_bars_side_by_side_do_not_pass(one_beam, tmp_path):
    elements = [[(0, y, 0), (6, y, 0)] for y in (-0.1, 0.1)]
    entry = lira(tmp_path, elements, [*simple_span(1, 0, 6), *simple_span(2, 0, 6)], **AS_GIVEN)
    assert "analysis_doubled" in codes(check(one_beam, entry).subjects[0])


def test_one_element_loads_every_member_that_it_runs_through(tmp_path):
    model = Builder("two")
    model.prism("IfcBeam", Rectangle(0.3, 0.5), (0, 0, 0), (1.95, 0, 0), name="A", material="B25")
    model.prism("IfcBeam", Rectangle(0.3, 0.5), (2.05, 0, 0), (6, 0, 0), name="B", material="B25")
    entry = lira(tmp_path, WHOLE, simple_span(1, 0, 6, sections=2), **AS_GIVEN)
    rows = by_name(imported(structure_of(model.write(tmp_path / "two.ifc")), entry).rows)
    assert (rows["A"][-1].x, rows["A"][-1].design["My"]) == pytest.approx((1.95, 1e4 * 1.95 * 4.05))
    assert (rows["B"][0].design["My"], rows["B"][0].design["Qz"]) == pytest.approx((1e4 * 2.05 * 3.95, 19e3))


def test_forces_follow_the_axes_that_the_job_sets(one_beam, tmp_path):
    """Upside down and end for end, the beam is the same beam."""
    entry = lira(tmp_path, *chain((0, 2, 6)), **AS_GIVEN)
    turned = [SETTINGS[0] | {"x_axis": [-1, 0, 0], "z_axis": [0, 0, -1]}]
    (subject,) = ifcverdict.check(one_beam, {"analysis": [entry], "member": turned}).subjects
    strength = [
        next(c for c in each.checks if c.id == "rc.strength") for each in (subject, *check(one_beam, entry).subjects)
    ]
    assert strength[0].utilisation == pytest.approx(strength[1].utilisation, rel=1e-6)


def test_a_member_drawn_in_pieces_is_matched_whole_and_takes_two_entries(tmp_path):
    model = Builder("pieces")
    for name, start, end in (("A", 0, 2.5), ("B", 2.5, 6)):
        model.prism("IfcBeam", Rectangle(0.3, 0.5), (start, 0, 0), (end, 0, 0), name=name, material="B25")
    model.bars([[(0.03, y, -0.2), (5.97, y, -0.2)] for y in (-0.1, 0, 0.1)], 0.02, material="A500")
    (tmp_path / "heavy").mkdir()
    light = lira(tmp_path, WHOLE, simple_span(1, 0, 6), **AS_GIVEN)
    heavy = lira(tmp_path / "heavy", WHOLE, simple_span(1, 0, 6, load=60), **AS_GIVEN)
    results = ifcverdict.check(model.write(tmp_path / "m.ifc"), {"analysis": [light, heavy], "member": SETTINGS})
    first, second = results.subjects
    strength = next(each for each in first.checks if each.id == "rc.strength")
    assert (
        first.calculation is second.calculation and len(results.analysis[1].document("en")["members"]["matched"]) == 2
    )
    assert strength.status is Status.FAIL and "РСН 1 [2]" in str(strength.where)


def test_an_element_in_no_member_is_reported(one_beam, tmp_path, capsys):
    entry = lira(tmp_path, [*WHOLE, [(0, 3, 0), (6, 3, 0)]], [*simple_span(1, 0, 6), *simple_span(2, 0, 6)], **AS_GIVEN)
    results = check(one_beam, entry)
    assert "1 finite element(s) with forces lie in no member: 2" in str(results.unmatched[0])
    assert results.exit_code(strict=True) == 1
    job = (
        '[[analysis]]\nprogram = "lira"\nmodel = "model.txt"\ndesign = "forces.csv"\norigin_m = [0, 0, 0]\nturn_deg = 0'
    )
    (tmp_path / "job.toml").write_text(job)
    assert cli.run(["inspect", str(one_beam), "--job", str(tmp_path / "job.toml")]) == 0
    assert "Unmatched finite elements: 2" in capsys.readouterr().out


def test_a_sign_that_decides_is_one_finding_with_its_job_line(one_beam, tmp_path):
    """With nothing confirmed but N, My may hog, and the beam has 2Ø10 on top for 90 kN·m."""
    rows = [(1, k, 1, 0, 0, 90, 0, 0, 0) for k in (1, 2, 3)]
    entry = lira(tmp_path, WHOLE, rows, **AS_GIVEN) | {"program": "scad", "n_positive": "tension"}
    results = check(one_beam, entry, out=tmp_path / "first")
    member, finding = results.subjects
    assert (member.status, finding.status, finding.method) == (Status.REVIEW, Status.REVIEW, "analysis")
    assert all(each.repeats for each in member.checks if each.status is Status.REVIEW)
    lines = tomllib.loads(finding.checks[0].fix)
    assert lines["my_tension"] == "-z"
    settled = check(one_beam, entry | lines, out=tmp_path / "second", previous=tmp_path / "first" / "issues.bcf")
    assert [each.status for each in settled.subjects] == [Status.PASS]
    assert topic_statuses(tmp_path / "first") == ["Open"] and topic_statuses(tmp_path / "second") == ["Closed"]
    assert [each.status for each in check(one_beam, entry | lines | {"my_tension": "+z"}).subjects] == [Status.FAIL]


def test_a_section_that_differs_is_a_finding_until_it_is_mended(one_beam, tmp_path):
    entry = lira(tmp_path, WHOLE, simple_span(1, 0, 6), "S0 3e6 30 60", **AS_GIVEN)
    member, finding = check(one_beam, entry, out=tmp_path / "first").subjects
    assert member.status is finding.status is Status.REVIEW and finding.guids == member.guids
    assert "300×600 mm in the analysis model and 300×500 mm" in str(finding.checks[0].reason)
    entry = lira(tmp_path, WHOLE, simple_span(1, 0, 6), **AS_GIVEN)
    check(one_beam, entry, out=tmp_path / "second", previous=tmp_path / "first" / "issues.bcf")
    assert topic_statuses(tmp_path / "first") == ["Open"] and topic_statuses(tmp_path / "second") == ["Closed"]


def topic_statuses(folder):
    from bcf.bcfxml import load

    with load(folder / "issues.bcf") as archive:
        return [each.topic.topic_status for each in archive.topics.values()]


@pytest.mark.parametrize(
    ("at_foot", "at_head", "read"),
    [(-500, -490, [-500]), (500, 490, [-500]), (490, 500, [490]), (500, 500, [500, -500])],
    ids=["a column", "compression is positive", "a hanger", "no weight to tell by"],
)
def test_gravity_settles_the_sign_of_n(tmp_path, at_foot, at_head, read):
    model = Builder("post")
    model.prism("IfcColumn", Rectangle(0.4, 0.4), (0, 0, 0), (0, 0, 3), name="C", material="B25")
    rows = [(1, 1, 1, at_foot, 0, 0, 0, 0, 0), (1, 2, 1, at_head, 0, 0, 0, 0, 0)]
    entry = lira(tmp_path, [[(0, 0, 0), (0, 0, 3)]], rows, "S0 3e6 40 40", **AS_GIVEN) | {"program": "scad"}
    (applied,) = imported(structure_of(model.write(tmp_path / "post.ifc")), entry).imported.members.values()
    assert list(dict.fromkeys(rows[0].design["N"] / 1e3 for rows in applied.readings)) == read


def test_a_pylon_that_is_analysed_as_a_bar_is_read_as_a_column(tmp_path):
    model = Builder("pylon")
    model.box("IfcWall", (-0.6, -0.1, 0), (0.6, 0.1, 3.3), name="P", material="B25")
    path = model.write(tmp_path / "pylon.ifc")
    rows = [(1, k, 1, -500, 0, 0, 0, 0, 0) for k in (1, 2)]
    entry = lira(tmp_path, [[(0, 0, 0), (0, 0, 3.3)]], rows, "S0 3e6 20 120", turn_deg=0)
    assert ifcverdict.inspect(path)["members"][0]["kind"] == "wall"
    found = ifcverdict.inspect(path, {"analysis": [entry]})
    assert found["members"][0]["kind"] == "column" and len(found["analysis"][0]["members"]["matched"]) == 1


def test_a_bar_out_of_balance_keeps_its_member_from_any_verdict(one_beam, tmp_path):
    elements, rows = chain((0, 1, 2, 4, 5, 6))
    rows[1] = (*rows[1][:5], 900.0, *rows[1][6:])
    subject = check(one_beam, lira(tmp_path, elements, rows, **AS_GIVEN)).subjects[0]
    assert {"analysis_unbalanced", "analysis_fails_unbalanced"} <= codes(subject) and subject.status is Status.REVIEW


def test_rigid_ends_place_the_sections_where_equilibrium_has_them(one_beam, tmp_path):
    nodes = [["№ узла", "X (м)", "Y (м)", "Z (м)"], [1, 0, 0, 0], [2, 6, 0, 0]]
    elements = [
        ["№ элем", "Тип элем", "Тип жестк", "Угол м.осей", "AX н", "AX к", "№№ узлов"],
        [1, 10, 1, 0, 0.5, -0.5, "1,2"],
    ]
    rows = [(1, 1, 1, 0, 0, -50, 20, 0, 0), (1, 2, 1, 0, 0, 50, 20, 0, 0)]
    entry = lira(tmp_path, WHOLE, rows, **AS_GIVEN, mz_tension="+y")
    entry["model"] = [write(tmp_path / "model.csv", [nodes, elements])]
    (applied,) = imported(structure_of(one_beam), entry).imported.members.values()
    assert [[row.x for row in rows] for rows in applied.readings] == [[0.5, 5.5]]


def test_a_repeater_in_the_model_text_is_written_out(one_beam, tmp_path):
    entry = lira(tmp_path, *chain((0, 2, 4, 6)), **AS_GIVEN)
    (tmp_path / "model.txt").write_text("(0/33;MM 1000 CM 100 T 1/)(1/10 1 1 2/R 1 2/0 0 1 1/)(4/0/R 1 3/2000/)")
    assert check(one_beam, entry).subjects[0].status is Status.PASS


def moments_in_other_units(folder, entry):
    header = ["№ элем", "№ сечен", "№ РСН", *(name.replace("кН*м", "т*м") for name in BAR)]
    write(folder / "forces.csv", [[header, *map(list, chain((0, 1, 2, 4, 5, 6))[1])]])


def edit(name, old, new):
    def change(folder, entry):
        (folder / name).write_text((folder / name).read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")

    return change


@pytest.mark.parametrize(
    ("damage", "code", "named"),
    [
        (moments_in_other_units, "analysis_out_of_balance", "forces.csv"),
        (edit("forces.csv", "№ РСН", "№ загруж"), "analysis_load_cases", "forces.csv"),
        (edit("forces.csv", "N (кН)", "N"), "table_no_unit", "forces.csv, row 1"),
        (edit("forces.csv", ";50;", ";5O;"), "table_bad_cell", "forces.csv, row 3"),
        (edit("forces.csv", ";50;0;0", ";50"), "table_bad_cell", "forces.csv, row 3"),
        (edit("forces.csv", ";50;", ";50;5;"), "table_ragged_row", "forces.csv, row 3"),
        (edit("model.txt", "6 0 0.0/)", "6 0"), "analysis_text_incomplete", "model.txt"),
        (edit("model.txt", "6 0 0.0/", ""), "analysis_no_node", "model.txt"),
        (edit("model.txt", "10 1 1 2", "10 1 x 2"), "analysis_text_record", "model.txt"),
        (edit("model.txt", "10 1 1 2", "10 1 1 1"), "analysis_element_no_size", "model.txt"),
        (edit("model.txt", "(1/", "(0;Version=21/)(1/"), "analysis_other_program", "model.txt"),
        (edit("forces.csv", "№ элем", "- Силы: Т\nЭлемент"), "analysis_other_program", "forces.csv"),
        (lambda folder, entry: entry.update(origin_m=[0, 9, 0]), "analysis_not_there", "model.txt"),
    ],
)
def test_a_damaged_file_gets_one_line(one_beam, tmp_path, damage, code, named):
    entry = lira(tmp_path, *chain((0, 1, 2, 4, 5, 6)), **AS_GIVEN)
    damage(tmp_path, entry)
    with pytest.raises(InputError) as caught:
        check(one_beam, entry)
    assert caught.value.text.code == code and named in str(caught.value)


def test_the_model_of_another_building_is_refused(one_beam, tmp_path):
    rows = [(1, k, 1, -10, 0, 0, 0, 0, 0) for k in (1, 2)]
    with pytest.raises(InputError, match="does not fit the IFC model"):
        check(one_beam, lira(tmp_path, [[(0, 0, 0), (0, 0, 3)]], rows))


def test_peaks_at_a_column_are_eased_as_far_as_stated_and_no_further(tmp_path):
    applied = by_name(imported(slab_on_a_column(tmp_path, screed=True), slab_entry(tmp_path)).imported.members)
    assert set(applied) == {"S"} and applied["S"].doubts == []
    rows, with_shear = applied["S"].readings[0], applied["S"].with_all_shear[0]
    assert at(rows, 0.1, 0.1) == []
    first, second = at(rows, 0.3, 0.1)
    assert (first["Mx"], second["Mx"]) == pytest.approx((-60e3, 10e3))  # the mean of -80 and -40, over 0.8 m
    assert (first["Mxy"], first["Nx"], first["Qx"]) == pytest.approx((700, 200e3, 0))
    assert at(with_shear, 0.3, 0.1)[0]["Qx"] == at(rows, 0.7, 0.1)[0]["Qx"] == pytest.approx(50e3)
    assert (at(rows, 0.7, 0.1)[0]["Mx"], at(rows, 0.3, 0.5)[0]["Mx"]) == pytest.approx((-80e3, 0), abs=1e-6)


def test_triangles_are_turned_into_the_slabs_axes(tmp_path):
    """Mx = 10 along a diagonal is 5 each way with a twist of 5; Z1 points down, so the top face is stretched."""
    elements = [[(-2, -2, 2.9), (2, 2, 2.9), (2, -2, 2.9)], [(2, 2, 2.9), (-2, -2, 2.9), (-2, 2, 2.9)]]
    rows = [(k, 1, 1, 0, 0, 0, 10, 0, 0, 0, 0) for k in (1, 2)]
    entry = lira(tmp_path, elements, rows, "GEI 3e6 0.2 0.2", **AS_GIVEN)
    (applied,) = imported(slab_on_a_column(tmp_path), entry).imported.members.values()
    assert applied.doubts == []
    for row in applied.readings[0]:
        assert [row.design[name] for name in ("Mx", "My", "Mxy")] == pytest.approx([-5e3] * 3)


def test_an_envelope_is_not_averaged(tmp_path):
    (rows,) = imported(slab_on_a_column(tmp_path), slab_entry(tmp_path, envelope=True)).rows.values()
    assert at(rows, 0.3, 0.1)[0]["Mx"] == pytest.approx(-80e3)


@pytest.mark.parametrize(
    ("opening", "change", "found"),
    [
        (False, {"thickness": 0.25}, ["analysis_thickness_differs"]),
        (True, {}, ["analysis_opening_missing"]),
        (True, {"skip": lambda x, y: min(x, y) > 0.6 and max(x, y) < 1.8}, []),
        (False, {"skip": lambda x, y: min(x, y) > 0.6 and max(x, y) < 1.0}, ["analysis_partly_covered"]),
        (False, {"skip": lambda x, y: x > 1.4}, ["analysis_partly_covered"]),
        (False, {"skip": lambda x, y: x > 1.8 or max(abs(x), abs(y)) < 0.2}, []),
    ],
)
def test_a_mesh_is_held_against_its_slab(tmp_path, opening, change, found):
    forces = imported(slab_on_a_column(tmp_path, opening), slab_entry(tmp_path, **change))
    assert [doubt.reason.code for doubt in by_name(forces.imported.members)["S"].doubts] == found
    assert at(by_name(forces.rows)["S"], -1.1, -1.1)[0]["Nx"] == pytest.approx(1e6 * change.get("thickness", 0.2))
