"""Composite members as designers draw them: cut, pierced, spliced, and among much else. Figures are worked by hand."""

import re

import numpy as np
import pytest
from ifcopenshell.api import feature
from pytest import approx
from shapely import Point, Polygon, box, union_all

import ifcverdict
from calc.core import Status
from ifcverdict.init.files import starter_files
from mapping.grades import Grades
from mapping.job import Job
from mapping.structure import assemble
from tests.mapping.methods.composite.authored import Authored
from tests.mapping.methods.composite.models import HEADER, check, composite, named, reasons, steps
from tests.mapping.methods.composite.test_authored import SHAPE, SPAN, TURNED, diagram, encased, floor, steel


def uniform(name, q, span=6, rows=3):
    places = np.linspace(0, span, rows)
    return [f"{name},1,{x},0,{q * x * (span - x) / 2},0,0,{q * (span / 2 - x)}" for x in places]


def cut(model, element, side_view, y=0):
    """Takes an outline in (x, z) out of an element, right across it."""
    opening = model.prism("IfcOpeningElement", side_view, (0, y + 200, 0), (0, y - 200, 0))
    feature.add_feature(model.file, opening, element)


def cut_floor(*outlines, **options):
    model = floor(**options)
    for outline in outlines:
        cut(model, model.file.by_type("IfcBeam")[0], outline)
    return model


def tee(stem):
    """The least elastic modulus, and the plastic one, of a flange 199 x 11 with a stem 7 thick, in cm3."""
    flange, web = 199 * 11, 7 * stem
    centroid = (flange * 5.5 + web * (11 + stem / 2)) / (flange + web)
    inertia = flange * (11**2 / 12 + (centroid - 5.5) ** 2) + web * (stem**2 / 12 + (11 + stem / 2 - centroid) ** 2)
    axis = (flange + web) / 2 / 199
    plastic = 199 * (axis**2 + (11 - axis) ** 2) / 2 + web * (11 + stem / 2 - axis)
    return inertia / (11 + stem - centroid) / 1e3, plastic / 1e3


def test_a_cope_is_checked_on_what_is_left_and_makes_no_segment(tmp_path):
    beam = composite(check(tmp_path, cut_floor(box(-10, -60, 90, 10), world=TURNED), forces=uniform("G0", 36)))
    assert beam.status is Status.PASS
    assert steps(named(beam, "shear_z"), "A_w") == approx([7 * 325])
    assert steps(named(beam, "cope"), "W") == approx([tee(325)[0]], rel=1e-3)
    (table,) = [each for each in beam.calculation.figures() if "Segments" in str(each.title)]
    assert [row[1] for row in table.rows] == approx([3, 6])


def test_a_row_with_no_place_brings_its_shear_to_a_cope_but_not_its_moment(tmp_path):
    beam = composite(check(tmp_path, cut_floor(box(-10, -60, 300, 10)), forces=["G0,1,,0,400,0,0,100"]))
    assert beam.values["load_factor"] == approx(497.3 / 400, rel=0.001)
    assert steps(named(beam, "shear_z"), "A_w") == approx([7 * 325])


def test_an_end_sawn_askew_is_no_cope(tmp_path):
    model = cut_floor(Polygon([(0, 0), (80, -396), (-20, -396), (-20, 0)]))
    assert composite(check(tmp_path, model, forces=uniform("G0", 36, 5.96))).status is Status.PASS


@pytest.mark.parametrize("rows", [3, 13])
def test_a_web_opening_is_checked_wherever_the_rows_lie(tmp_path, rows):
    beam = composite(check(tmp_path, cut_floor(box(1100, -298, 1400, -98)), forces=uniform("G0", 36, rows=rows)))
    found = named(beam, "web_opening")
    assert steps(found, "Q") + steps(found, "e") == approx([36 * 1.9, 150], rel=0.01)
    assert steps(found, "W_pl") == approx([2 * tee(87)[1]], rel=1e-3)
    left = 240 * (1 - (68.4e3 / (174 * 7) / 139.2) ** 2) ** 0.5
    assert found.utilisation == approx(steps(found, "u")[0] + 68.4 * 150 / (2 * tee(87)[1] * left), rel=0.005)


def test_deflection_is_left_out_only_where_the_forces_do_not_give_it(tmp_path):
    for rows, given in ((uniform("B", 30), True), (["B,1,3,0,135,0,0,0"], False)):
        beam = composite(check(tmp_path, encased(), forces=rows))
        assert ("deflection_mm" in beam.values) == given != ("deflection" in map(str, beam.calculation.left_out))


def test_a_round_opening_at_mid_span_does_not_hide_the_beam(tmp_path):
    beam = composite(check(tmp_path, cut_floor(Point(3000, -198).buffer(80, 4)), forces=uniform("G0", 36)))
    assert (beam.status, beam.values["connectors"]) == (Status.PASS, 60)


@pytest.mark.parametrize("rows", [3, 25])
def test_an_overload_where_the_flange_is_narrower_fails_however_few_the_rows(tmp_path, rows):
    model = floor()
    for side in (-1, 1):
        notch = model.box(
            "IfcOpeningElement", (1500, min(15 * side, 150 * side), -400), (2100, max(15 * side, 150 * side), -380)
        )
        feature.add_feature(model.file, notch, model.file.by_type("IfcBeam")[0])
    beam = composite(check(tmp_path, model, forces=uniform("G0", 100, rows=rows)))
    assert named(beam, "strength").status is named(beam, "connectors").status is Status.FAIL
    assert steps(named(beam, "strength"), "M_y") == approx([50 * 2.1 * 3.9], rel=0.002)


def test_a_slab_opening_between_two_rows_is_checked(tmp_path):
    plan = box(0, -600, SPAN, 600) - box(2000, 100, 2600, 700) - box(2000, -700, 2600, -100)
    beam = composite(check(tmp_path, floor(plan=plan), forces=uniform("G0", 60)))
    narrow = composite(check(tmp_path, floor(plan=box(0, -100, SPAN, 100)))).values["My_ult_kNm"]
    assert beam.values["load_factor"] == approx(narrow / (30 * 2.6 * 3.4), rel=0.002)


def test_a_weak_section_that_no_row_reaches_gives_no_pass(tmp_path):
    model = encased()
    cut(model, model.file.by_type("IfcBeam")[1], box(1100, -100, 1400, 100))
    assert reasons(composite(check(tmp_path, model, forces=["B,1,3,0,100,0,0,0"]))) == {"composite_section_not_reached"}


def plate_girder(stiffeners=()):
    model = Authored()
    shape = union_all([box(-150, -1440, 150, -1420), box(-3, -1420, 3, -20), box(-150, -20, 150, 0)])
    model.prism("IfcBeam", shape, (0, 0, 0), (12000, 0, 0), name="G", material="С255")
    model.box("IfcSlab", (0, -1000, 0), (12000, 1000, 150), material="B25")
    for x in stiffeners:
        for low, high in ((-103, -3), (3, 103)):
            model.box("IfcPlate", (x - 5, low, -1420), (x + 5, high, -20), material="С255")
    return model


STUDS = "[[composite]]\nconnectors = [{ diameter_mm = 19, height_mm = 100, pitch_mm = 100, per_row = 2 }]\n"


@pytest.mark.parametrize(
    ("stiffeners", "job", "critical", "status"),
    [
        ((), "", 22.60, Status.REVIEW),
        (range(5, 12000, 705), "", 106.4, Status.PASS),
        ((), "stiffener_spacing_m = 0.705", 106.4, Status.PASS),
        (range(2000, 10000, 705), "", 22.60, Status.REVIEW),
    ],
)
def test_a_slender_web_needs_its_stiffeners(tmp_path, stiffeners, job, critical, status):
    """10.3*0.58*206 000*(6/1400)**2 is 22.6 MPa, and the shear stress is 68."""
    beam = composite(check(tmp_path, plate_girder(stiffeners), STUDS + job, uniform("G", 95, 12, 9)))
    found = named(beam, "web_stability")
    assert (beam.status, steps(found, "tau_cr")) == (status, approx([critical], rel=0.002))


def flush():
    """The top flange lies in the slab, and there are no studs."""
    model = Authored()
    steel(model, "swept", "G", z=-198)
    model.box("IfcSlab", (0, -600, -150), (SPAN, 600, 0), name="S", material="B25")
    return model


def test_steel_that_only_lies_in_a_slab_is_not_composite_until_the_job_says_so(tmp_path):
    """Its plastic modulus is 1088 cm3, and its elastic one 973.6."""
    results = check(tmp_path, flush(), forces=diagram("G"))
    beam = composite(results)
    assert (reasons(beam), len(beam.guids)) == ({"composite_not_declared"}, 1)
    assert beam.values["utilisation_bare"] == approx(162 / (0.24 * 1088), rel=0.005)
    assert "acts_together" in str(results.warnings[0])

    beam = composite(check(tmp_path, flush(), "[[composite]]\nacts_together = true", diagram("G")))
    assert named(beam, "bond").status is Status.NOT_APPLICABLE
    assert named(beam, "bare_steel").utilisation == approx(162 / (0.24 * 973.6), rel=0.002)

    results = check(tmp_path, flush(), "[[composite]]\nacts_together = false", diagram("G"))
    assert {each.method for each in results.subjects} == {"rc"}


def test_an_overload_fails_whether_or_not_the_beam_is_composite(tmp_path):
    assert composite(check(tmp_path, flush(), forces=uniform("G", 200))).status is Status.FAIL


def test_init_writes_an_entry_that_declares_the_beams_it_found(tmp_path):
    model = flush()
    steel(model, "swept", "Purlin", z=3000)
    structure = assemble(check(tmp_path, model).model, Job(), Grades({}))
    text = starter_files(structure, "en")["job.toml"].decode("utf-8-sig")
    entry = re.search(r"# \[\[composite]]\n(# \w+ = .*\n)+", text)[0]
    job = "\n".join(line[2:] for line in entry.splitlines() if not line.startswith(("# deck", "# connectors")))
    assert "Name=/(G)$/" in job
    assert composite(check(tmp_path, model, job, diagram("G"))).status is Status.PASS


def test_the_line_that_a_refusal_gives_settles_it(tmp_path):
    model = Authored()
    model.box("IfcWall", (0, -300, 0), (5000, 300, 3000), name="W", material="B30")
    model.prism("IfcColumn", SHAPE, (1000, 0, 0), (1000, 0, 3000), name="Post", material="С255")
    (refusal,) = composite(check(tmp_path, model)).checks
    assert "Post" in str(refusal.reason) and " W," in str(refusal.reason)
    assert {each.method for each in check(tmp_path, model, refusal.fix).subjects} == {"rc"}


@pytest.mark.parametrize(("job", "status"), [("", Status.REVIEW), ("rib_factor = 0.3", Status.FAIL)])
def test_only_a_confirmed_rib_factor_fails_the_studs(tmp_path, job, status):
    deck = "[[composite]]\ndeck = { height_mm = 60, rib_width_mm = 50 }\n"
    assert named(composite(check(tmp_path, floor(), deck + job, diagram("G0"))), "connector_flow").status is status


def test_a_block_bears_above_its_grout_on_the_concrete_of_the_joint(tmp_path):
    blocks = 'connectors = [{ type = "block", width_mm = 100, height_mm = 80, grout_mm = 20, pitch_mm = 500 }]'
    beam = composite(check(tmp_path, floor(), f'[[composite]]\njoint_concrete = "B15"\n{blocks}'))
    assert beam.values["P_rd_kN"] == approx(2 * 8.5 * 100 * 60 / 1e3)


def untidy(world):
    """Two floor beams, one coped and pierced, on girders and columns; a spliced core; and what lies about in them."""
    model = floor(ys=(0, 1400), world=world, plan=box(0, -600, SPAN, 2000) - box(4000, 500, 4600, 900))
    first = model.file.by_type("IfcBeam")[0]
    for outline in (box(-10, -50, 90, 10), box(5910, -50, 6010, 10), Point(2400, -198).buffer(60, 3)):
        cut(model, first, outline)
    for x in (-105, SPAN + 105):
        model.prism("IfcBeam", SHAPE, (x, -600, -198), (x, 2000, -198), name="Girder", material="С255")
        for y in (-500, 1900):
            model.box("IfcColumn", (x - 100, y - 100, -3000), (x + 100, y + 100, -396), material="B25")
    model.box("IfcCovering", (0, -600, 150), (SPAN, 2000, 200), name="Screed")
    model.prism("IfcBeam", Point(0, 0).buffer(8), (500, 700, 75), (1500, 700, 75), name="Anchor", material="С245")

    model.box("IfcColumn", (8700, -300, 0), (9300, 300, 4000), name="C", material="B30")
    for low, high in ((0, 1480), (1520, 4000)):
        model.prism("IfcColumn", SHAPE, (9000, 0, low), (9000, 0, high), name="Core", material="С255")
    for z in (1480, 1500):
        model.box("IfcPlate", (8790, -120, z), (9210, 120, z + 20), name="End plate", material="С255")
    model.prism(
        "IfcMember", Point(0, 0).buffer(20), (9000, 180, 500), (9000, 180, 3900), name="Lifting", material="С245"
    )
    for x in (8750, 9000, 9250):
        for y in (-250, 250) if x == 9000 else (-250, 0, 250):
            model.bar([(x, y, 25), (x, y, 3975)], 25)
    for z in range(100, 4000, 200):
        model.bar([(9000 + 267 * x, 267 * y, z) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))], 8, "A240")
    return model


def test_an_untidy_model_gives_one_verdict_wherever_it_stands(tmp_path):
    forces = [*uniform("G0", 36), *uniform("G1", 36), "C,1,2,-2000,50,0,0,0"]
    found = []
    for world in (None, TURNED):
        subjects = [
            each for each in check(tmp_path, untidy(world), forces=forces).subjects if each.method == "composite"
        ]
        assert {each.name: each.status for each in subjects} == dict.fromkeys(("G0", "G1", "C"), Status.PASS)
        found.append({each.name: each.utilisation for each in subjects})
    assert found[0] == approx(found[1], rel=1e-3)


def test_leaving_out_the_long_term_share_and_giving_fewer_rows_never_helps(tmp_path):
    random = np.random.default_rng(15)
    for _ in range(4):
        x, q = random.uniform(700, 5000), random.uniform(25, 70)
        model = cut_floor(box(x, -270, x + random.uniform(100, 400), -120))
        (tmp_path / "few.csv").write_text("\n".join([HEADER, *uniform("G0", q)]))
        few = composite(ifcverdict.check(model.write(tmp_path / "few.ifc"), forces=tmp_path / "few.csv"))
        rows = [f"{row},0.5" for row in uniform("G0", q, rows=31)]
        many = composite(check(tmp_path, model, forces=rows, header=HEADER + ",Long share"))
        assert few.status is not Status.PASS or many.status is Status.PASS
        for each in many.checks:
            assert (named(few, each.id).utilisation or 0) >= 0.995 * (each.utilisation or 0)


@pytest.mark.parametrize(
    ("case", "name", "status"),
    [
        ("thin-web", "Web", Status.REVIEW),
        ("flush", "J1", Status.NOT_CHECKED),
        ("coped", "J1", Status.PASS),
        ("weld-gap", "Web", Status.PASS),
    ],
)
def test_the_shared_cases(shared, case, name, status):
    model = shared / "cases" / "methods" / f"composite-{case}.ifc"
    assert composite(ifcverdict.check(model, forces=model.with_suffix(".csv")), name).status is status
