"""Sizes, splices, owners, ends and bends of bars, on models written with ifcopenshell.api.

The beam is 300 x 500 x 6000 of B25, with A500 bars at h0 = 450. Capacities are held against formula (8.4) of SP 63.
"""

import math
import zipfile

import numpy as np
import pytest
from pytest import approx

import ifcverdict
from mapping.issues.topics import findings
from tests.mapping.methods.rc.parts import along, area, block_moment, causes, find, slab, verdict
from tests.mapping.methods.rc.test_other_authors import Authored

YS = (-0.1, 0.0, 0.1)
RING = [(-0.118, 0.218), (-0.118, -0.218), (0.118, -0.218), (0.118, 0.218), (-0.118, 0.218)]


class Drawn(Authored):
    def box(self, ifc_class, low, high, name="M", material="B25"):
        matrix = np.eye(4)
        matrix[:3, 3] = (low[0] + high[0]) / 2, (low[1] + high[1]) / 2, low[2]
        size = np.subtract(high, low).tolist()
        profile = self.file.createIfcRectangleProfileDef("AREA", None, None, *size[:2])
        self.add(ifc_class, name, material, [self.shapes.extrude(profile, size[2])], matrix)
        return self.file.by_type(ifc_class)[-1]

    def rods(self, lines, diameter, material="A500", name="bars", ifc_class="IfcReinforcingBar", **attributes):
        curves = [self.shapes.polyline([tuple(map(float, point)) for point in line]) for line in lines]
        items = [self.shapes.create_swept_disk_solid(curve, diameter / 2) for curve in curves]
        self.add(ifc_class, name, material, items, np.eye(4))
        element = max(self.file.by_type(ifc_class), key=lambda each: each.id())
        for key, value in attributes.items():
            setattr(element, key, value)
        return element

    def straight(self, start, end, diameter=0.02, ys=YS, z=-0.2, **more):
        return self.rods([[(start, y, z), (end, y, z)] for y in ys], diameter, **more)

    def state(self, element, properties):
        self.run("pset.edit_pset", pset=self.run("pset.add_pset", product=element, name="Own"), properties=properties)

    def check(self, folder, job=None):
        return ifcverdict.check(self.write(folder / "model.ifc"), job)


def beam(model=None, x=0.0, name="M", ring=RING):
    """With stirrups and no main bars."""
    model = model or Drawn()
    model.concrete = model.box("IfcBeam", (x, -0.15, -0.25), (x + 6, 0.15, 0.25), name)
    model.rods([[(x + at, *point) for point in ring] for at in np.arange(0.075, 5.95, 0.15)], 0.008, "A240")
    return model


def moment(diameter):
    return block_moment(3 * area(diameter), 0.3, 0.45)


@pytest.mark.parametrize(
    ("drawn", "attributes", "properties", "true"),
    [
        (23, {"NominalDiameter": 0.023}, {"Size": "20"}, 20),
        (23, {"NominalDiameter": 0.020}, {}, 20),
        (23, {"NominalDiameter": 20.0}, {}, 20),
        (23, {"CrossSectionArea": 3.14}, {}, 20),
        (23, {"NominalDiameter": 0.023}, {"Weight": 14.67, "Length": 5.95}, 20),
        (23, {}, {"Weight per meter": 2.47}, 20),
        (23, {}, {"Диаметр стержня": 20}, 20),
        (23, {"name": "Ø20 A500C"}, {}, 20),
        (20, {"NominalDiameter": 0.025}, {}, 20),
        (20, {"name": "Bar #4"}, {}, 20),
        (20, {"name": "Ø16"}, {"Weight per meter": 2.47}, 20),
        (20, {}, {"Bending diameter": 16.0, "Weight": 44.02, "Length": 5.95}, 20),
    ],
)
def test_steel_area_is_by_the_true_size_and_cover_by_the_drawn(tmp_path, drawn, attributes, properties, true):
    model = Drawn()
    model.box("IfcBeam", (0, -0.15, -0.25), (6, 0.15, 0.25))
    model.state(model.straight(0.025, 5.975, drawn / 1000, **attributes), properties or {"Other": 1})
    results = model.check(tmp_path)
    subject = results.subjects[0]
    assert subject.values["As_mm2"] == approx(3 * math.pi * true**2 / 4)
    assert find(subject, "cover").comparison.value.shown == approx(50 - drawn / 2)
    assert sum("That gives the steel area" in str(each) for each in results.warnings) == (drawn != true)


def test_a_fabric_drawn_at_twice_its_size_keeps_the_size_of_each_way(tmp_path):
    model = Drawn()
    model.box("IfcSlab", (0, 0, -0.1), (5, 4, 0.1))
    sizes = {"LongitudinalBarNominalDiameter": 0.012, "TransverseBarNominalDiameter": 0.006}
    lines = [[(0.03, y, -0.06), (4.97, y, -0.06)] for y in np.arange(0.1, 4, 0.2)]
    mesh = model.rods(lines, 0.024, ifc_class="IfcReinforcingMesh", **sizes)
    across = [model.shapes.polyline([(x / 10, 0.03, -0.042), (x / 10, 3.97, -0.042)]) for x in range(1, 50, 2)]
    shape = mesh.Representation.Representations[0]
    shape.Items += tuple(model.shapes.create_swept_disk_solid(curve, 0.006) for curve in across)
    sizes = [(bar.rod.drawn, bar.rod.diameter) for bar in model.check(tmp_path).model.bars]
    assert sizes == [(0.024, 0.012)] * 20 + [(0.012, 0.006)] * 25


def test_a_size_in_no_series_is_one_topic_until_the_job_gives_it(tmp_path):
    model = Drawn()
    for number, size in enumerate((0.019, 0.019, 0.023)):
        beam(model, 10.0 * number, f"B{number}").straight(10 * number + 0.025, 10 * number + 5.975, size)
    doubts = [each for each in findings(model.check(tmp_path), "en") if each.status == "review"]
    assert [(each.code, len(each.guids)) for each in doubts] == [("bar_size_19", 2), ("bar_size_23", 1)]
    job = {"bar_size": [{"drawn_mm": 19, "diameter_mm": 16}, {"drawn_mm": 23, "diameter_mm": 20}]}
    subjects = model.check(tmp_path, job).subjects
    assert [each.values["As_mm2"] for each in subjects] == approx([3e6 * area(d) for d in (0.016, 0.016, 0.02)])
    assert {each.status.value for each in subjects} == {"not_checked"}  # no forces


def spliced(gap, sleeves=(), second=0.02):
    model = beam()
    model.straight(0.025, 3 - gap / 2)
    model.straight(5.975, 3 + gap / 2, second)
    for y in YS:
        for ifc_class, start, end in sleeves:
            model.box(ifc_class, (start, y - 0.015, -0.215), (end, y + 0.015, -0.185), "Coupler", "S275")
    return model


@pytest.mark.parametrize(
    "sleeves", [[("IfcMechanicalFastener", 2.95, 3.05)], [("IfcBeam", 2.9, 3.0), ("IfcBeam", 3.0, 3.1)]]
)
@pytest.mark.parametrize("x", [2.99, 3.0, 3.3])
def test_a_coupler_joins_bars_and_counts_them_once(tmp_path, sleeves, x):
    subject = verdict(tmp_path, spliced(0.04, sleeves), {"x": x, "My": 50})
    assert subject.status == "pass"
    assert find(subject, "strength").comparison.limit.shown == approx(moment(0.02), rel=0.01)
    assert any("coupler itself" in str(note.text) for note in subject.calculation.notes)


@pytest.mark.parametrize(("x", "diameter"), [(2.0, 0.02), (2.999, 0.016), (3.5, 0.016)])
def test_a_coupler_passes_on_no_more_than_the_thinner_bar(tmp_path, x, diameter):
    model = spliced(0.02, [("IfcMechanicalFastener", 2.95, 3.05)], second=0.016)
    strength = find(verdict(tmp_path, model, {"x": x, "My": 50}), "strength")
    assert strength.comparison.limit.shown == approx(moment(diameter), rel=0.01)


@pytest.mark.parametrize(
    ("gap", "My", "job", "status"),
    [
        (0.0, 50, "", "review"),
        (0.0, 200, "", "fail"),
        (0.0, 50, "welded_butts = true", "pass"),
        (0.0, 50, "welded_butts = false", "fail"),
        (0.1, 50, "", "fail"),
    ],
)
def test_a_butt_joint_is_tried(tmp_path, gap, My, job, status):
    subject = verdict(tmp_path, spliced(gap), {"x": 3, "My": My}, job=f"[[member]]\n{job}")
    assert (subject.status, "rc_butt_joint" in causes(subject)) == (status, status == "review")


def test_nothing_fails_for_want_of_bars_that_could_not_be_read(tmp_path):
    model = beam()
    model.straight(0.025, 5.975, 0.01, z=0.2)
    model.box("IfcReinforcingBar", (0.1, -0.1, -0.21), (5.9, 0.1, -0.19), "flat", "A500")
    assert verdict(tmp_path, model, {"My": 100}).status == "not_checked"


def test_a_bare_slab_does_not_take_the_bars_of_the_beam_under_it(tmp_path):
    model = Drawn()
    model.box("IfcBeam", (0, -0.15, -0.25), (6, 0.15, 0.1))
    model.box("IfcSlab", (0, -2, 0.1), (6, 2, 0.25), "S")
    model.rods([[(x, *point) for point in RING] for x in np.arange(0.075, 5.95, 0.15)], 0.008, "A240")
    model.straight(0.025, 5.975)
    model.straight(0.025, 3.1, 0.016, ys=(-0.1, 0.1), z=0.2)
    model.straight(2.9, 5.975, 0.016, ys=(-0.084, 0.084), z=0.2)
    found = {each.name: each for each in model.check(tmp_path).subjects}
    assert (found["S"].status, find(found["M"], "lap").status) == ("not_checked", "fail")


def test_a_plain_pile_does_not_take_a_bar_of_the_one_that_cuts_into_it(tmp_path):
    model = Drawn()
    model.box("IfcPile", (-0.3, -0.3, 0), (0.3, 0.3, 6))
    model.box("IfcPile", (0.2, -0.3, 0), (0.8, 0.3, 6), "plain")
    corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)])
    model.rods([[(*(0.23 * each), z) for z in (0.05, 5.95)] for each in corners[:4]], 0.025)
    model.rods([[(*(0.247 * each), z) for each in corners] for z in np.arange(0.1, 6, 0.2)], 0.008, "A240")
    found = {each.name: each for each in model.check(tmp_path).subjects}
    assert found["M"].values["As_mm2"] == approx(4e6 * area(0.025))
    assert found["plain"].status == "not_checked" and not found["plain"].values.get("As_mm2")


def u_bars(x, ys=(-0.1, 0.1), low=-0.184, tip=0.6):
    return [[(tip, y, low), (x, y, low), (x, y, 0.2), (tip, y, 0.2)] for y in ys]


@pytest.mark.parametrize(
    ("x", "column", "status"), [(0.008, False, "fail"), (0.008, True, "pass"), (0.03, False, "pass")]
)
def test_a_bend_needs_its_cover_to_an_end_that_is_free(tmp_path, x, column, status):
    model = beam()
    model.straight(0.025, 5.975)
    model.rods(u_bars(x), 0.012)
    if column:
        model.box("IfcColumn", (-0.4, -0.2, -3), (0, 0.2, 1), "C")
    subject = verdict(tmp_path, model)
    assert (find(subject, "cover").status, find(subject, "clear_gap").status) == (status, "pass")
    if status == "fail":
        assert find(subject, "cover").comparison.value.shown == approx(8 - 6)


def test_a_bend_needs_its_cover_to_the_edge_of_a_slab(tmp_path):
    model = slab(top=(0.012, 0.2))
    loops = [[(0.6, y, -0.07), (0.009, y, -0.07), (0.009, y, 0.07), (0.6, y, 0.07)] for y in np.arange(0.112, 4, 0.2)]
    model.bars(loops, 0.012, material="A500")
    assert find(verdict(tmp_path, model), "cover").comparison.value.shown == approx(9 - 6)


@pytest.mark.parametrize(
    ("x", "job", "status"), [(0.01, "", "pass"), (0.006, "", "review"), (0.012, "min_end_cover_mm = 15", "fail")]
)
def test_a_cut_end_needs_ten_millimetres(tmp_path, x, job, status):
    model = beam()
    model.straight(x, 5.975)
    subject = verdict(tmp_path, model, job=f"[[member]]\n{job}")
    assert (find(subject, "cover_end").status, find(subject, "cover").status) == (status, "pass")


@pytest.mark.parametrize(
    ("top", "bottom", "precast", "status"),
    [
        (0.37, -0.218, False, "review"),
        (0.26, -0.218, True, "fail"),
        (0.218, -0.37, False, "fail"),
        (0.218, -0.37, True, "review"),
    ],
)
def test_links_may_wait_for_a_later_pour(tmp_path, top, bottom, precast, status):
    model = beam(ring=[(y, top if z > 0 else bottom) for y, z in RING])
    model.straight(0.025, 5.975)
    model.state(model.concrete, {"CastingMethod": "PRECAST" if precast else "INSITU"})
    subject = verdict(tmp_path, model)
    assert find(subject, "bars_inside").status == status
    assert status == "fail" or find(subject, "cover").status == "pass"


@pytest.mark.parametrize(("start", "status"), [(0.0, "pass"), (0.005, "review")])
def test_a_column_may_be_cut_flush_at_its_joint(tmp_path, start, status):
    model = Drawn()
    model.box("IfcColumn", (-0.2, -0.2, 0), (0.2, 0.2, 3))
    model.rods([[(x, y, start), (x, y, 3)] for x in (-0.15, 0.15) for y in (-0.15, 0.15)], 0.02)
    assert find(verdict(tmp_path, model), "cover_end").status == status


def test_starter_bars_are_one_topic_for_a_model(tmp_path):
    model = Drawn()
    for number in range(3):
        beam(model, 10.0 * number, f"B{number}").straight(10 * number + 0.025, 10 * number + 6.5 + number / 10)

    def doubts(job):
        return [len(each.guids) for each in findings(model.check(tmp_path, job), "ru") if each.status == "review"]

    assert (doubts(None), doubts({"member": [{"starter_bars": True}]})) == ([3], [])


def test_the_topic_of_a_size_closes_once_the_job_gives_it(tmp_path):
    model = beam()
    model.straight(0.025, 5.975, 0.019)
    path, job = model.write(tmp_path / "model.ifc"), {"bar_size": [{"drawn_mm": 19, "diameter_mm": 16}]}
    ifcverdict.check(path, out=tmp_path / "first")
    ifcverdict.check(path, job, out=tmp_path / "second", previous=tmp_path / "first" / "issues.bcf")
    with zipfile.ZipFile(tmp_path / "second" / "issues.bcf") as archive:
        topics = [archive.read(name).decode() for name in archive.namelist() if name.endswith("markup.bcf")]
    assert ['TopicStatus="Closed"' in topic for topic in topics if "bar_size_19" in topic] == [True]


def test_a_short_lap_in_a_slab_is_one_finding(tmp_path):
    model = slab(skip=lambda y: True)
    along(model, (0.02, 2.6), np.arange(0.1, 4, 0.2), -0.07, 0.012)
    along(model, (2.4, 4.98), np.arange(0.112, 4, 0.2), -0.07, 0.012)
    assert [check.id for check in verdict(tmp_path, model).checks if check.status in ("fail", "review")] == ["rc.lap"]


@pytest.mark.parametrize(("diameter", "status"), [(0.04, "pass"), (0.045, "fail")])
def test_no_laps_over_forty(tmp_path, diameter, status):
    model = beam()
    model.straight(0.025, 4.5, diameter, ys=[-0.08], z=-0.17)
    model.straight(1.5, 5.975, diameter, ys=[-0.08 + diameter], z=-0.17)
    assert find(verdict(tmp_path, model), "lap_diameter").status == status


@pytest.mark.parametrize(("job", "status"), [("", "review"), ("bundles = true", "pass"), ("bundles = false", "fail")])
def test_two_bars_of_twenty_that_touch_are_one_of_28(tmp_path, job, status):
    """l0,an = 435*28.28/(4*2.5*1.05) = 1172, so 586 mm from its end a bundle carries half."""
    model = beam()
    model.straight(0.025, 5.975, ys=(-0.095, -0.075, 0.075, 0.095))
    subject = verdict(tmp_path, model, {"x": 0.611, "My": 20}, job=f"[[member]]\n{job}")
    assert find(subject, "clear_gap").status == status
    assert find(subject, "strength").comparison.limit.shown == approx(block_moment(2 * area(0.02), 0.3, 0.45), rel=0.02)


@pytest.mark.parametrize(("hooked", "My", "status"), [(False, 30, "review"), (True, 30, "pass"), (False, -1, "pass")])
def test_a_plain_bar_in_tension_needs_hooks(tmp_path, hooked, My, status):
    model = beam()
    hook = [(0.03, -0.2), (0.03, -0.13), (0.1, -0.13)] if hooked else [(0.03, -0.2)]
    model.rods([[*((x, y, z) for x, z in hook[::-1]), *((6 - x, y, z) for x, z in hook)] for y in YS], 0.02, "A240")
    assert find(verdict(tmp_path, model, {"My": My}), "plain_bar_hooks").status == status


@pytest.mark.parametrize(
    ("material", "diameter", "least"), [("A240", 16, 40), ("A240", 20, 80), ("A500", 16, 80), ("A500", 20, 160)]
)
def test_the_least_mandrel(tmp_path, material, diameter, least):
    def status(mandrel, job=""):
        radius, turns = (mandrel + diameter) / 2000, np.linspace(0, np.pi / 2, 7)
        bend = [(0.05 + radius * (1 - np.sin(turn)), 0, -0.2 + radius * (1 - np.cos(turn))) for turn in turns]
        model = beam()
        model.rods([[(5.9, 0, -0.2), *bend, (0.05, 0, 0.15)]], diameter / 1000, material)
        return find(verdict(tmp_path, model, job=f"[[member]]\n{job}"), "mandrel").status

    assert (status(least), status(0.9 * least), status(0.9 * least, "bends_as_drawn = true")) == (
        "pass",
        "review",
        "fail",
    )


@pytest.mark.parametrize(
    ("cover", "drawn", "job", "status"),
    [
        (70, False, "", "pass"),
        (45, False, "", "review"),
        (45, True, "", "pass"),
        (45, False, "blinding = true", "pass"),
        (45, False, "blinding = false", "fail"),
    ],
)
def test_a_footing_with_no_blinding_needs_seventy(tmp_path, cover, drawn, job, status):
    model, z = Drawn(), cover / 1000 + 0.008
    model.box("IfcFooting", (0, 0, 0), (2.4, 2.4, 0.5))
    model.rods([[(0.05, y, z), (2.35, y, z)] for y in np.arange(0.1, 2.4, 0.2)], 0.016)
    model.rods([[(x, 0.05, z + 0.016), (x, 2.35, z + 0.016)] for x in np.arange(0.1, 2.4, 0.2)], 0.016)
    if drawn:
        model.box("IfcSlab", (-0.1, -0.1, -0.1), (2.5, 2.5, 0), "blinding", "Бетон B7,5")
    assert find(verdict(tmp_path, model, job=f"[[member]]\n{job}"), "cover_underside").status == status
