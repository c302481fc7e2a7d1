"""Steel beams with a slab at one flange, and their connectors, found in a model by their geometry."""

import math

import numpy as np
import pytest
import shapely
import trimesh
from pytest import approx

from calc.core import Status
from samples.builder import Builder, IShape, Rectangle
from tests.mapping.methods.composite.models import GIRDER, check, composite, floor, named, reasons, ribbed, steps, studs

LOAD = "[[composite]]\nloads = [{ q_kN_per_m = 29 }]\n"
DECK = "deck = { height_mm = 75, rib_width_mm = 70, rib_pitch_mm = 200 }\n"
ROOT = math.sqrt(145)


def test_a_beam_passes_but_its_slab_does_not_pass_as_a_slab(tmp_path):
    results = check(tmp_path, studs(floor()), LOAD)
    beam, slab = results.subjects
    assert (beam.status, beam.values["arrangement"], beam.values["connectors"]) == (Status.PASS, "slab_on_top", 120)
    assert beam.values["P_rd_kN"] == approx(1.9**2 * ROOT)
    assert (slab.method, slab.status) == ("rc", Status.NOT_CHECKED)
    assert slab.guids[0] in beam.guids


def test_a_turned_and_far_off_mesh_gives_the_same_result(tmp_path):
    turned = np.array([[0.8, -0.6, 0, 3e5], [0.6, 0.8, 0, -2e5], [0, 0, 1, 50], [0, 0, 0, 1]])
    plain, other = (
        composite(check(tmp_path, studs(floor(**options), 0.4), LOAD))
        for options in ({}, {"body": "mesh", "transform": turned})
    )
    numbers = {key: value for key, value in plain.values.items() if key != "arrangement"}
    assert {key: other.values[key] for key in numbers} == approx(numbers, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "width"),
    [
        ({"beams": (0, -3, 3), "edges": (-3.2, 3.2)}, 3000),  # l >= 4B: B/2
        ({"beams": (0, -4, 4), "edges": (-4.2, 4.2), "thickness": 0.25}, 2 * (150 + 6 * 250)),
        ({"beams": (0, -4, 4), "edges": (-4.2, 4.2), "thickness": 0.1}, 2 * 12000 / 8),
        ({"beams": (0, 2), "edges": (-0.4, 2.2)}, 400 + 1000),
        ({"edges": (-3, 3), "thickness": 0.1}, 2 * 12000 / 12),
    ],
)
def test_effective_width_from_span_and_spacing(tmp_path, options, width):
    assert composite(check(tmp_path, floor(**options)), "G0").values["slab_width_mm"] == approx(width)


def test_a_column_under_the_beam_shortens_its_span(tmp_path):
    model = floor(edges=(-3, 3), thickness=0.1)
    model.prism("IfcColumn", Rectangle(0.3, 0.3), (6, 0, -3), (6, 0, -0.39), material="B25")
    assert composite(check(tmp_path, model)).values["slab_width_mm"] == approx(2 * (150 + 600))


def test_an_edge_beam_is_as_strong_as_a_symmetrical_one_of_the_same_width(tmp_path):
    edge, middle = (composite(check(tmp_path, floor(edges=edges))) for edges in ((-0.2, 1.0), (-0.6, 0.6)))
    assert edge.values["My_ult_kNm"] == approx(middle.values["My_ult_kNm"], rel=1e-3)


def test_an_opening_beside_the_beam_weakens_it_there(tmp_path):
    model = studs(floor(slab=False))
    slab = model.box("IfcSlab", (0, -1, 0), (12, 1, 0.15), name="S", material="B25")
    model.opening(slab, (3, 0.2, -0.1), (4, 1.1, 0.3))
    beam = composite(check(tmp_path, model, forces=["G0,1,,0,500,0,0,0"]))
    narrow = composite(check(tmp_path, floor(edges=(-1, 0.2)))).values["My_ult_kNm"]
    assert beam.values["load_factor"] == approx(narrow / 500, rel=1e-3)
    assert "composite_no_moment_diagram" in reasons(beam)


@pytest.mark.parametrize("across", [True, False])
def test_modelled_ribs_are_read_as_a_deck(tmp_path, across):
    model = studs(floor(slab=False, span=6.0), height=0.12, span=6.0)
    if across:
        model.prism("IfcSlab", ribbed(6.0, 30), (0, 0.5, 0), (0, -0.5, 0), name="S", material="B25")
    else:
        model.prism("IfcSlab", ribbed(1.0, 5), (0, -0.5, 0), (6, -0.5, 0), name="S", material="B25")
    beam = composite(check(tmp_path, model, LOAD))
    inputs = {step.symbol: step.value for step in beam.calculation.inputs}
    assert [inputs[symbol] for symbol in ("h", "h_n", "b_0")] == approx([0.08, 0.075, 0.07], rel=1e-3)
    shape = 70 / 75 * (120 / 75 - 1)
    assert beam.values["P_rd_kN"] == approx(1.9**2 * ROOT * shape * (0.7 / math.sqrt(2) if across else 0.6), rel=1e-3)


def test_a_deck_exported_as_a_covering_has_to_be_described(tmp_path):
    model = studs(floor())
    model.box("IfcCovering", (0, -1, 0), (12, 1, 0.001), name="Профнастил Н75-750-0,9")
    beam = composite(check(tmp_path, model, LOAD))
    assert beam.status is Status.NOT_CHECKED
    assert any("Профнастил" in each.reason.render() for each in beam.checks if each.reason)


def test_a_deck_in_the_job_is_cut_from_a_slab_of_full_depth(tmp_path):
    full, thin = floor(thickness=0.155), floor(under=0.075, thickness=0.08)
    first, second = (composite(check(tmp_path, model, LOAD + DECK)).values for model in (full, thin))
    assert first["My_ult_kNm"] == approx(second["My_ult_kNm"], rel=1e-6)


def test_a_slab_clear_of_the_beam_is_not_its_flange_unless_studs_reach_it(tmp_path):
    assert {each.method for each in check(tmp_path, floor(under=0.075)).subjects} == {"rc"}
    beam = composite(check(tmp_path, studs(floor(under=0.075), height=0.12), LOAD))
    assert (beam.status, reasons(beam)) == (Status.NOT_CHECKED, {"composite_no_deck"})


@pytest.mark.parametrize(
    ("options", "code"),
    [
        (None, "composite_no_connectors"),
        ({"height": 0.045}, "composite_stud_out_of_range"),
        ({"diameter": 0.03, "height": 0.13}, "above_limit"),
        ({"height": 0.2}, "above_limit"),
        ({"material": "С255"}, "below_limit"),
    ],
)
def test_missing_or_unfit_studs_give_no_pass(tmp_path, options, code):
    beam = composite(check(tmp_path, floor() if options is None else studs(floor(), **options), LOAD))
    assert beam.status in (Status.FAIL, Status.NOT_CHECKED)
    assert reasons(beam) == {code}


def test_a_stretch_with_no_studs_fails_though_their_total_would_do(tmp_path):
    model = floor()
    for x in [*np.arange(1.5, 10.6, 0.1)]:
        for y in (-0.06, 0.06):
            model.fastener((x, y, 0), (x, y, 0.1), 0.019)
    beam = composite(check(tmp_path, model, LOAD))
    assert (named(beam, "connectors").status, named(beam, "connector_flow").status) == (Status.PASS, Status.FAIL)


CHANNEL = shapely.box(0, 0, 0.046, 0.1) - shapely.box(0.005, 0.008, 0.05, 0.092)
ZED = shapely.union_all(
    [shapely.box(0, 0, 0.05, 0.002), shapely.box(0, 0, 0.002, 0.11), shapely.box(-0.02, 0.108, 0, 0.11)]
)


@pytest.mark.parametrize(
    ("shape", "job", "kN"),
    [
        (CHANNEL, "", 0.55 * (0.8 + 0.25) * 12 * ROOT),
        (shapely.box(0, 0, 0.05, 0.05), "", 2 * 14.5 * 120 * 50 / 1e3),
        (ZED, "angle_resistance_kN = 30", 30),
        (ZED, "", None),
        (shapely.box(0, 0, 0.01, 0.1), "", None),
    ],
)
def test_accessories_are_told_by_their_shape(tmp_path, shape, job, kN):
    model = floor()
    for x in np.arange(0.25, 12, 0.5):
        model.prism("IfcDiscreteAccessory", shape, (x, 0.06, 0), (x, -0.06, 0))
    beam = composite(check(tmp_path, model, LOAD + job))
    assert beam.values.get("P_rd_kN") == (kN and approx(kN, rel=0.005))
    assert kN or named(beam, "connectors").status is Status.NOT_CHECKED


@pytest.mark.parametrize(("outwards", "status"), [(True, Status.PASS), (False, Status.FAIL)])
def test_inclined_bars_count_in_tension_and_only_for_a_quarter_in_compression(tmp_path, outwards, status):
    model = floor()
    for x in np.arange(0.125, 12, 0.25):
        reach = 0.12 * (1 if (x > 6) == outwards else -1)
        model.fastener((x, 0, 0), (x + reach, 0, 0.09), 0.02, material="A400")
    beam = composite(check(tmp_path, model, LOAD))
    assert beam.values["P_rd_kN"] == approx(34 * math.pi * 0.8 + 4 * ROOT * 0.6, rel=0.002)
    assert named(beam, "connectors").status is status
    assert outwards or named(beam, "connectors").utilisation == approx(4, rel=0.05)


def test_faceted_studs_with_heads_on_a_deck_sheet(tmp_path):
    model = floor(span=2.0)
    stud = trimesh.creation.revolve(
        [(0, 0), (0.0095, 0), (0.0095, 0.09), (0.016, 0.09), (0.016, 0.1), (0, 0.1)], sections=12
    )
    for x in np.arange(0.1, 2, 0.2):
        model.mesh("IfcMechanicalFastener", np.add(stud.vertices, (x, 0, 0.0008)), stud.faces)
    beam = composite(check(tmp_path, model))
    assert (beam.values["connectors"], beam.values["P_rd_kN"]) == approx((10, 1.9**2 * ROOT))


def test_a_haunch_counts(tmp_path):
    model = studs(floor(slab=False))
    section = shapely.box(-1, 0.06, 1, 0.18) | shapely.Polygon([(-0.15, 0), (0.15, 0), (0.21, 0.06), (-0.21, 0.06)])
    model.prism("IfcSlab", section, (0, 0, 0), (12, 0, 0), name="S", material="B25")
    beam = composite(check(tmp_path, model, LOAD + "Ry_MPa = 280"))
    pull = 280e6 * (2 * 0.3 * 0.016 + 0.358 * 0.01)
    haunch = pull / 14.5e6 - 0.24  # the axis lies in the haunch, whose sides slope at 45 degrees
    depth = 0.21 - math.sqrt(0.21**2 - haunch)
    arm = (0.24 * 0.06 + haunch * 0.12 + 0.21 * depth**2 - 2 * depth**3 / 3) / (0.24 + haunch)
    assert beam.status is Status.PASS
    assert beam.values["x_plastic_mm"] == approx(120 + 1e3 * depth, rel=1e-4)
    assert beam.values["My_plastic_kNm"] == approx(pull * (0.375 - arm) / 1e3, rel=1e-4)


def test_example_3_with_the_slab_at_the_bottom_flange(tmp_path):
    model = Builder("shallow floor")
    model.prism(
        "IfcBeam", IShape(0.208, 0.326, 0.016, 0.028), (0, 0, -0.163), (7, 0, -0.163), name="G", material="С345"
    )
    model.box("IfcSlab", (0, -0.502, -0.356), (7, 0.502, -0.206), name="S", material="B25")
    places = [(y, z) for y in (-0.4, -0.2, 0.2, 0.4) for z in (-0.236, -0.326)]
    model.bars([[(0.02, y, z), (6.98, y, z)] for y, z in places], 0.012, material="A500")
    beam = composite(check(tmp_path, model, "[[composite]]\nRy_MPa = 310", ["G,1,3.5,0,588.6,0,0,0"]))
    assert (beam.values["My_ult_kNm"], beam.values["My_plastic_kNm"]) == approx((666.4, 667.0), rel=0.001)
    assert beam.values["arrangement"] == "slab_at_bottom"
    assert named(beam, "strength").status is named(beam, "plastic").status is Status.PASS
    assert steps(named(beam, "plastic"), "x") == approx([202.6], rel=0.005)


def test_a_slab_over_part_of_the_beam_is_refused(tmp_path):
    model = studs(floor(slab=False))
    model.box("IfcSlab", (0, -1, 0), (8, 1, 0.15), material="B25")
    assert reasons(composite(check(tmp_path, model, LOAD))) == {"composite_slab_interrupted"}


def test_a_step_in_the_flange_is_a_design_section_and_a_web_opening_is_none(tmp_path):
    model = studs(floor(beams=()))
    girder = model.prism("IfcBeam", GIRDER, (0, 0, -0.195), (12, 0, -0.195), material="С345")
    for side in (-1, 1):
        model.opening(girder, (-0.1, side * 0.05, -0.4), (2.1, side * 0.2, -0.3))
    model.opening(girder, (8.8, -0.1, -0.27), (9.2, 0.1, -0.12))
    beam = composite(check(tmp_path, model, LOAD))
    (table,) = [each for each in beam.calculation.figures() if "Segments" in str(each.title)]
    assert [row[1] for row in table.rows] == approx([2.1, 6, 12], abs=0.001)
    assert steps(named(beam, "web_opening"), "A_w") == approx([10 * (358 - 150)])
