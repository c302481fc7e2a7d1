"""Members as other programs write them. The capacities are from a separate layer-by-layer calculation."""

import numpy as np
import pytest
import shapely
from ifcopenshell.api import aggregate, feature, root
from pytest import approx
from shapely import box

from calc.core import Status
from ifcverdict.init.files import starter_files
from mapping.grades import Grades
from mapping.job import Job
from mapping.structure import assemble
from tests.mapping.methods.composite.authored import Authored
from tests.mapping.methods.composite.models import check, composite, named, reasons

TURNED = [[0.8, -0.6, 0, 3e6], [0.6, 0.8, 0, -2e6], [0, 0, 1, 5e4], [0, 0, 0, 1]]
MIRRORED = [[-0.8, -0.6, 0, 0], [-0.6, 0.8, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
PLATES = {"": box(-3.5, -187, 3.5, 187), "b": box(-99.5, -198, 99.5, -187), "t": box(-99.5, 187, 99.5, 198)}
SHAPE = shapely.union_all(list(PLATES.values())).simplify(0)
SPAN, STUDS = 6000, "connectors = [{{ diameter_mm = 19, height_mm = 100, pitch_mm = 200, per_row = 2, {} }}]"
DECK = "[[composite]]\ndeck = { height_mm = 50, rib_width_mm = 120 }"


def diagram(name):
    return [f"{name},1,{x},0,{18 * x * (6 - x)},0,0,{36 * (3 - x)}" for x in range(7)]


def steel(model, form, name, y=0, z=0, ends=(0, SPAN), material="С255"):
    line = (ends[0], y, z), (ends[1], y, z)
    if form == "plates":
        return [model.prism("IfcPlate", s, *line, name=name + end, material=material) for end, s in PLATES.items()]
    return model.prism("IfcBeam", SHAPE, *line, form, name=name, material=material)


def encased(form="swept", cut=None, ends=(0, SPAN), material="С255", **options):
    model, outline = Authored(**options), box(-175, -275, 175, 275)
    line = (0, 0, 0), (SPAN, 0, 0)
    beam = model.prism("IfcBeam", outline - SHAPE if cut == "void" else outline, *line, name="B", material="B30")
    if cut == "opening":
        feature.add_feature(model.file, model.prism("IfcOpeningElement", SHAPE, *line), beam)
    steel(model, form, "I", ends=ends, material=material)
    for y in (-135, 135):
        for z, size in ((-235, 20), (235, 12)):
            model.bar([(25, y, z), (SPAN - 25, y, z)], size)
    for x in range(100, SPAN, 250):
        model.bar([(x, 149 * y, 249 * z) for y, z in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))], 8, "A240")
    return model


def floor(form="swept", ys=(0,), plan=None, under=0, thickness=150, material="B25", **options):
    model = Authored(**options)
    for number, y in enumerate(ys):
        steel(model, form, f"G{number}", y, -198)
        places = [(x, y + side, under) for x in range(100, SPAN, 200) for side in (-50, 50)]
        model.element("IfcMechanicalFastener", model.mapped(model.stud(), places))
    plan, line = plan or box(0, -600, SPAN, max(ys) + 600), ((0, 0, under), (0, 0, under + thickness))
    model.prism("IfcSlab", plan, *line, up=(0, 1, 0), name="S", material=material)
    return model


def capacities(subject):
    return subject.values["My_ult_kNm"], subject.values["My_plastic_kNm"]


@pytest.mark.parametrize(
    "options",
    [
        {"form": "mesh", "cut": "opening", "world": TURNED},
        {"form": "brep", "cut": "void", "world": MIRRORED, "schema": "IFC2X3"},
        {"form": "plates", "ends": (100, 5900)},
    ],
)
def test_an_encased_beam(tmp_path, options):
    (beam,) = check(tmp_path, encased(**options), forces=diagram("B")).subjects
    assert (beam.status, capacities(beam)) == (Status.PASS, approx((453.2, 456.2), rel=0.001))


def test_plates_with_no_material_are_a_core_with_no_grade(tmp_path):
    (beam,) = check(tmp_path, encased("plates", material=None), forces=["B,1,3,0,20,0,0,0"]).subjects
    assert (beam.method, beam.status, reasons(beam)) == ("composite", Status.NOT_CHECKED, {"grade_no_material"})


def test_a_core_that_stops_short_has_capacities_and_no_pass(tmp_path):
    beam = composite(check(tmp_path, encased(ends=(250, 5750)), forces=diagram("B")))
    assert (beam.status, reasons(beam)) == (Status.NOT_CHECKED, {"composite_core_part_length"})
    assert capacities(beam) == approx((453.2, 456.2), rel=0.001)


def test_a_plate_embedded_in_a_face_is_no_part_of_the_core(tmp_path):
    model = encased()
    model.box("IfcPlate", (500, -75, 265), (5500, 75, 275), material="С255")
    beam = composite(check(tmp_path, model, forces=diagram("B")))
    assert (beam.status, capacities(beam)) == (Status.PASS, approx((453.2, 456.2), rel=0.001))


@pytest.mark.parametrize(("ties", "job"), [(False, ""), (True, ""), (False, "[[composite]]\nslab_width_m = 2.35")])
def test_a_slab_that_only_rests_on_an_encased_beam_is_not_its_flange(tmp_path, ties, job):
    model = encased()
    model.box("IfcSlab", (0, -2000, 275), (SPAN, 2000, 475), material="B30")
    for x in range(200, SPAN, 400) if ties else ():
        model.bar([(x, -120, 50), (x, -120, 440), (x, 120, 440), (x, 120, 50)], 8)
    beam = composite(check(tmp_path, model, job))
    assert beam.values.get("slab_width_mm") == (approx(350 + SPAN / 3) if ties or job else None)
    assert ties or job or capacities(beam) == approx((453.2, 456.2), rel=0.001)


def test_the_class_given_to_a_beam_does_not_replace_that_of_its_slab(tmp_path):
    model = encased()
    model.box("IfcSlab", (0, -2000, 125), (SPAN, 2000, 275), material="B15")
    beam = composite(check(tmp_path, model, '[[member]]\nselect = "Name=B"\nconcrete = "B40"'))
    assert [step.value for step in beam.calculation.inputs if step.symbol == "R_b"] == [8.5e6]


@pytest.mark.parametrize(
    "options",
    [
        {"form": "brep", "world": MIRRORED, "schema": "IFC2X3"},
        {"form": "plates", "world": TURNED},
        {"thickness": 200, "material": [("B25", 150), ("Tiles", 50)]},
        {"thickness": 200, "material": [("Tiles", 50), ("B25", 150)], "world": TURNED},
    ],
)
def test_a_beam_under_a_slab(tmp_path, options):
    beam = composite(check(tmp_path, floor(**options), forces=diagram("G0")))
    assert (beam.status, beam.values["connectors"]) == (Status.PASS, 60)
    assert (*capacities(beam), beam.values["load_factor"]) == approx((497.3, 503.3, 497.3 / 162), rel=0.001)


def test_girders_of_plates_share_a_slab_and_take_the_forces_of_their_assembly(tmp_path):
    model = floor("plates", ys=(0, 1400))
    whole = root.create_entity(model.file, "IfcElementAssembly")
    aggregate.assign_object(model.file, model.file.by_type("IfcPlate")[:3], whole)
    header = "GlobalId,Case,x [m],N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]"
    beam = composite(check(tmp_path, model, forces=diagram(whole.GlobalId), header=header), "G0")
    assert (beam.status, len(beam.guids), beam.values["slab_width_mm"]) == (Status.PASS, 4, approx(600 + 700))


def test_studs_stand_on_a_cover_plate(tmp_path):
    model = floor(under=12)
    model.box("IfcPlate", (0, -90, 0), (SPAN, 90, 12), material="С255")
    beam = composite(check(tmp_path, model, forces=diagram("G0")))
    assert (beam.status, beam.values["Ast_mm2"]) == (Status.PASS, approx(SHAPE.area + 180 * 12))


def test_a_topping_that_no_stud_reaches_is_left_out(tmp_path):
    model = floor()
    model.box("IfcSlab", (0, -600, 150), (SPAN, 600, 230), material="B30")
    assert capacities(composite(check(tmp_path, model))) == approx((497.3, 503.3), rel=0.001)


@pytest.mark.parametrize(
    ("plan", "job", "count"),
    [
        (box(0, 0, SPAN, 3000), "", 30),
        (box(0, 0, SPAN, 3000), "[[composite]]\n" + STUDS.format("gauge_mm = 100"), 30),
        (box(0, -600, SPAN, 600) - box(400, -110, 1400, 110), "", 50),
    ],
)
def test_studs_with_no_concrete_round_them_do_not_count(tmp_path, plan, job, count):
    beam = composite(check(tmp_path, floor(plan=plan), job, diagram("G0")))
    assert (beam.values["connectors"], named(beam, "connector_flow").status) == (count, Status.FAIL)


@pytest.mark.parametrize("layer", [True, False])
def test_a_deck_that_the_concrete_does_not_show_has_to_be_described(tmp_path, layer):
    model = floor(material=[("Metal Deck", 1), ("B25", 149)] if layer else "B25")
    if not layer:
        folds = shapely.LineString([(100 * n, 1 + 48 * (n % 2)) for n in range(61)]).buffer(0.4, join_style="mitre")
        model.element("IfcPlate", [model.item(folds, 1200)], (0, 600, 0), (0, -1, 0), (0, 0, 1), material="С245")
    assert reasons(composite(check(tmp_path, model, forces=diagram("G0")))) == {"composite_deck_not_described"}
    assert composite(check(tmp_path, model, DECK)).values["P_rd_kN"] > 0


def test_a_slab_with_no_material_is_named_and_the_job_can_grade_it(tmp_path):
    assert "grade_no_material" in reasons(composite(check(tmp_path, floor(material=None))))
    beam = composite(check(tmp_path, floor(material=None), '[[composite]]\nconcrete = "B25"', diagram("G0")))
    assert beam.status is Status.PASS


def test_a_slab_that_holds_only_the_bottom_flange(tmp_path):
    model = Authored()
    steel(model, "swept", "G")
    model.box("IfcSlab", (0, -600, -300), (SPAN, 600, -175), material="B25")
    assert composite(check(tmp_path, model)).values["arrangement"] == "slab_at_bottom"


@pytest.mark.parametrize(
    ("make", "name", "keys", "code"),
    [
        (floor, "G0", STUDS.format('on = "web"'), "composite_connectors_on_web"),
        (floor, "G0", "introduced_kN = 9000", "composite_introduced_in_slab"),
        (floor, "G0", "z_axis = [0, 1, 0]", "composite_axes_turned"),
        (encased, "B", "S_N_kN = 5000", "composite_key_for_top_slab"),
    ],
)
def test_what_the_job_gives_and_no_check_takes_gives_no_pass(tmp_path, make, name, keys, code):
    beam = composite(check(tmp_path, make(), "[[composite]]\n" + keys, diagram(name)))
    assert (beam.status, reasons(beam)) == (Status.NOT_CHECKED, {code})


def test_a_later_entry_replaces_only_the_cases_that_it_names(tmp_path):
    entry = '[[composite]]\nloads = [{{ case = "{}", q_kN_per_m = {} }}]\n'
    job = entry.format("a", 500) + entry.format("a", 100) + entry.format("b", 10)
    assert composite(check(tmp_path, floor(), job)).values["load_factor"] == approx(497.3 / 450, rel=0.001)


def test_a_typed_entry_in_a_model_run_is_not_passed_over_in_silence(tmp_path):
    job = """[[composite]]
        kind = "beam"
        length_m = 6
        concrete = "B25"
        steel = "C255"
        i_section = { h_mm = 300, b_mm = 150, tf_mm = 10, tw_mm = 8 }
        diameter_mm = 500"""
    assert "ifcverdict calc" in str(check(tmp_path, floor(), job).warnings[0])


def test_every_check_that_is_not_met_passes_under_its_id_once_mended(tmp_path):
    broken = check(tmp_path, floor(), "[[composite]]\n" + STUDS.format("from_m = 7"), ["G0,1,,0,490,0,0,350"])
    raised = {each.id for each in composite(broken).checks if each.status is not Status.PASS}
    mended = composite(check(tmp_path, floor(), forces=diagram("G0")))
    assert raised >= {"composite.connectors", "composite.connector_flow", "composite.shear_bending"}
    assert raised <= {each.id for each in mended.checks if each.status is Status.PASS}


@pytest.mark.parametrize("form", ["swept", "plates"])
def test_the_blank_forces_table_lists_a_beam_under_a_slab(tmp_path, form):
    model = check(tmp_path, floor(form)).model
    table = starter_files(assemble(model, Job(), Grades({})), "en")["forces.csv"]
    header, *rows = table.decode("utf-8-sig").splitlines()
    assert (sorted(row.split(";")[1] for row in rows), "Qz [kN]" in header) == (["G0", "S"], True)


def test_a_column_with_fillets_takes_its_axes_from_the_web(tmp_path):
    model, line = Authored(world=TURNED), ((0, 0, 0), (0, 0, 3300))
    model.prism("IfcColumn", model.profile("Rectangle", 500, 500), *line, name="C", material="B30")
    model.prism("IfcColumn", model.profile("IShape", 300, 300, 10, 15, 18), *line, up=(0, 1, 0), material="С345")
    for x in (-200, 200):
        for y in (-200, 200):
            model.bar([(x, y, 0), (x, y, 3300)], 25)
    values = composite(check(tmp_path, model)).values
    assert values["Ast_mm2"] == approx(2 * 300 * 15 + 270 * 10 + (4 - np.pi) * 18**2, rel=0.001)
    assert values["My_ult_kNm"] == approx(734.2, rel=0.002)
