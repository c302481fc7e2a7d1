"""Services against members. The pairs are compared with ifcclash's, and the figures are worked by hand."""

import logging

import ifcopenshell.api.context
import ifcopenshell.api.geometry
import ifcopenshell.api.project
import ifcopenshell.api.root
import ifcopenshell.api.unit
import numpy as np
import pytest

import ifcverdict
from benchmarks import coordination as benchmark
from samples.builder import Builder, Circle, IShape, Pipe, Rectangle
from tests.mapping.coordination.parts import codes, findings, review


def wall(**options):
    model = Builder("wall", **options)
    return model, model.box("IfcWall", (0, -0.1, 0), (6, 0.1, 3), name="W", material="B25")


def pipe(x=2.0, z=2.0, section=None, end=1.0, **options):
    model = Builder("pipes", **options)
    model.prism("IfcFlowSegment", section or Pipe(0.1, 0.004), (x, -1, z), (x, end, z), name="P")
    return model


def test_the_pairs_are_those_of_ifcclash(tmp_path):
    from ifcclash.ifcclash import Clasher, ClashSettings

    models = benchmark.building(storeys=1, lines=3), benchmark.services(150, storeys=1, lines=3)
    results = review(tmp_path, *models, job={"coordination": {"service_overlap_mm": 0.1}})
    settings = ClashSettings()
    settings.logger = logging.getLogger("clash")
    clasher = Clasher(settings)
    first, second = ([{"file": str(tmp_path / f"{model.name}.ifc")}] for model in models)
    clasher.clash_sets = [{"name": "", "a": first, "b": second, "mode": "collision", "allow_touching": False}]
    clasher.clash()
    theirs = {frozenset((c["a_global_id"], c["b_global_id"])) for c in clasher.clash_sets[0]["clashes"].values()}
    assert len(theirs) > 40
    assert {frozenset(each.guids) for each in findings(results, "service")} == theirs


@pytest.mark.parametrize("options", [{}, {"body": "mesh", "unit": "m"}, {"body": "brep", "schema": "IFC2X3"}])
@pytest.mark.parametrize(
    ("hole", "expected"),
    [(None, "no_opening"), ((2, 0.15), None), ((2.08, 0.15), "misses_opening"), ((2.4, 0.15), "misses_opening")],
)
def test_a_pipe_and_its_opening(tmp_path, options, hole, expected):
    model, host = wall()
    if hole:
        model.prism_opening(host, Circle(hole[1]), (hole[0], -1, 2), (hole[0], 1, 2))
    results = review(tmp_path, model, pipe(**options))
    assert codes(results) == ([expected] if expected else [])
    assert [each.values["opening_diameter_mm"] for each in findings(results)] == pytest.approx([150] * bool(expected))


def test_an_opening_that_is_too_small_and_a_pipe_that_stops_inside(tmp_path):
    model, host = wall()
    assert codes(review(tmp_path, model, pipe(end=0.0))) == ["runs_into"]
    assert codes(review(tmp_path, model, pipe(end=-0.097))) == []
    model.prism_opening(host, Circle(0.06), (2, -1, 2), (2, 1, 2))
    assert codes(review(tmp_path, model, pipe())) == ["small_opening"]


def test_a_wall_in_two_lifts_is_pierced_in_each_element(tmp_path):
    model, lower = wall()
    upper = model.box("IfcWall", (0, -0.1, 3), (6, 0.1, 6), material="B25")
    results = review(tmp_path, model, pipe(z=3.0))
    assert [each.guids[1:] for each in findings(results)] == [(lower,), (upper,)]


def test_a_skew_duct_needs_a_wider_opening(tmp_path):
    ducts = Builder("ducts")
    ducts.prism("IfcDuctSegment", Rectangle(0.3, 0.2), (2, -1, 2), (4, 1, 2))
    (found,) = findings(review(tmp_path, wall()[0], ducts))
    # 300·√2 across, and 200 along the wall for its thickness, with 25 on each side: 674 mm.
    assert (found.values["opening_width_mm"], found.values["opening_height_mm"]) == pytest.approx((680, 250))


@pytest.mark.parametrize(("start", "end", "count"), [((3, -1), (3, 1), 1), ((1, 0.06), (5, 0.06), 0)])
def test_a_pipe_through_a_web_or_between_the_flanges(tmp_path, start, end, count):
    model = Builder("beam")
    model.prism("IfcBeam", IShape(0.2, 0.3, 0.006, 0.01), (0, 0, 3), (6, 0, 3), material="C255")
    model.prism("IfcPipeSegment", Circle(0.05), (*start, 3), (*end, 3))
    assert len(findings(review(tmp_path, model))) == count


def test_partitions_sleeves_and_small_pipes(tmp_path):
    partition = Builder("partition")
    partition.box("IfcWall", (0, -0.05, 0), (6, 0.05, 3), material="Гипсокартон")
    assert codes(review(tmp_path, partition, pipe())) == []
    assert codes(review(tmp_path, wall()[0], pipe(), job={"coordination": {"least_service_mm": 110}})) == []
    sleeved = pipe()
    sleeved.prism("IfcFlowSegment", Pipe(0.16, 0.005), (2, -0.1, 2), (2, 0.1, 2), name="Гильза 160")
    assert codes(review(tmp_path, wall()[0], sleeved)) == []


def test_services_in_other_coordinates_are_not_passed_in_silence(tmp_path):
    results = review(tmp_path, wall()[0], pipe(x=5000))
    assert not results.model.involved
    assert any("same coordinates" in str(each) for each in results.warnings)


def test_cutting_half_the_bottom_bars_about_doubles_the_utilisation(tmp_path):
    model = Builder("beam")
    model.prism("IfcBeam", Rectangle(0.6, 0.5), (0, 0, 3), (6, 0, 3), name="B", material="B25")
    model.bars([[(0.02, y, 2.8), (5.98, y, 2.8)] for y in (-0.25, -0.03, 0.03, 0.25)], 0.02, material="A500")
    model.prism("IfcPipeSegment", Circle(0.05), (3, 0, 0), (3, 0, 5))
    (tmp_path / "forces.csv").write_text("Name,Case,Long share,x [m],N [kN],My [kN*m],Mz [kN*m]\nB,1,0,3,0,100,0")
    (found,) = findings(review(tmp_path, model, forces=tmp_path / "forces.csv"))

    def capacity(bars):  # SP 63, 8.1.9, in kN·m
        tension = 435e3 * bars * np.pi * 0.01**2
        return tension * (0.45 - tension / (2 * 14.5e3 * 0.6))

    assert found.values["bars_cut"] == 2
    assert found.values["utilisation_uncut"] == pytest.approx(100 / capacity(4), rel=0.02)
    assert found.values["utilisation_cut"] == pytest.approx(100 / capacity(2), rel=0.02)


def test_an_open_surface_and_a_segment_with_no_body_from_another_writer(tmp_path):
    api = ifcopenshell.api
    ifc = api.project.create_file()
    api.root.create_entity(ifc, "IfcProject")
    api.unit.assign_unit(ifc)
    parent = api.context.add_context(ifc, "Model")
    body = api.context.add_context(ifc, "Model", "Body", "MODEL_VIEW", parent)
    corners = [(x, y, z) for y in (-1.0, 1.0) for x, z in ((1.0, 1.0), (1.4, 1.0), (1.4, 1.2), (1.0, 1.2))]
    sides = [(i, (i + 1) % 4, (i + 1) % 4 + 4, i + 4) for i in range(4)]
    duct, lost = (api.root.create_entity(ifc, "IfcDuctSegment") for _ in range(2))
    api.geometry.edit_object_placement(ifc, duct)
    api.geometry.assign_representation(
        ifc, duct, api.geometry.add_mesh_representation(ifc, body, [corners], faces=[sides])
    )
    ifc.write(tmp_path / "ducts.ifc")
    paths = [wall()[0].write(tmp_path / "wall.ifc"), tmp_path / "ducts.ifc"]
    results = ifcverdict.check(paths, coordination=True)
    (found,) = findings(results)
    assert (found.guids[0], found.values["opening_width_mm"]) == (duct.GlobalId, pytest.approx(450))
    assert [each.guid for each in results.unread] == [lost.GlobalId]
    assert not ifcverdict.check(paths).unread
