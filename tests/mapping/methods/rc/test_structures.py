"""Ordinary detailing is not marked down, and the faults that hide among it still show."""

import numpy as np
import pytest
import shapely
from pytest import approx

from samples.builder import Circle
from tests.mapping.methods.rc import structures
from tests.mapping.methods.rc.parts import (
    PLATE,
    RBT,
    along,
    area,
    beam,
    block_moment,
    causes,
    column,
    find,
    hoops,
    pile,
    slab,
    step,
    verdict,
)
from tests.mapping.methods.rc.structures import SOUND, Model, flat_slab, mats, spaced, verdicts

AS = area(0.012) / 0.2
MX = block_moment(AS, 1, 0.17)


def plate(folder, model, *rows, job=""):
    return verdict(folder, model, *rows, job=job, columns=PLATE)


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_structure_under_light_forces_passes(tmp_path, name):
    model = SOUND[name]()
    found = verdicts(tmp_path, model)
    assert {member: causes(found[member]) for member in model.names if found[member].status != "pass"} == {}


def test_a_frame_gives_the_same_capacities_cut_or_overlapping(tmp_path):
    cut, whole = (verdicts(tmp_path, structures.frame(joined)) for joined in (True, False))
    for name in ("B00", "B11", "C10"):
        for key in ("My_ult_kNm", "My_ult_hogging_kNm", "Qz_ult_kN"):
            assert cut[name].values[key] == approx(whole[name].values[key], rel=0.01)


def test_edge_bars_neither_weaken_a_mat_nor_count_twice(tmp_path):
    """At 0.25 m the mat alone develops 44 %, and the lap of 590 mm at α = 2 gives 59 %."""

    def capacity(edge_bars, **place):
        model = flat_slab(edge_bars, chairs=False, size=5.0, holes=())
        return find(verdicts(tmp_path, model, {"S": [{"Mx": 10, **place}]})["S"], "strength_x").comparison.limit.si

    assert capacity(True) == approx(capacity(False), rel=0.01)
    assert capacity(True, x=0.25, y=2.5) == approx(capacity(False, x=0.03 + 0.59 / 2, y=2.5), rel=0.01)


def test_a_few_mild_bars_do_not_make_a_mat_mild(tmp_path):
    model = slab()
    along(model, (1, 2), [2.11], -0.07, 0.008, "A240")
    assert plate(tmp_path, model).values["Mx_ult_bottom_kNm_per_m"] == approx(MX, rel=0.01)


def test_mild_bars_in_a_mat_count_at_their_own_strength(tmp_path):
    model = slab(skip=lambda y: y > 2)
    along(model, (0.02, 4.98), np.arange(2.1, 4, 0.2), -0.07, 0.012, "A240")
    assert plate(tmp_path, model).values["Mx_ult_bottom_kNm_per_m"] == approx(
        block_moment(AS * 210 / 435, 1, 0.17), rel=0.02
    )


def test_one_thick_bar_does_not_hide_a_mat_that_stops_short(tmp_path):
    model = slab(skip=lambda y: True)
    along(model, (0.7, 4.98), np.arange(0.1, 4, 0.2), -0.07, 0.012)
    along(model, (0.02, 4.98), [2.0], -0.05, 0.032)
    assert find(plate(tmp_path, model, {"Mx": 0.5 * MX}), "strength_x").status == "fail"


def test_minimum_steel_is_judged_where_a_slab_is_thickest(tmp_path):
    model = Model()
    side = shapely.Polygon([(0, -0.1), (6, -0.1), (6, 0.3), (3, 0.3), (3, 0.1), (0, 0.1)])
    model.prism("IfcSlab", side, (0, 5, 0), (0, 0, 0), **model.named("M"))
    mats(model, (0, 0), (6, 5), [(-0.07, -0.062)], 0.008)
    ratios = [find(plate(tmp_path, model), f"min_steel_{axis}").comparison.value.si for axis in "xy"]
    assert sorted(ratios) == approx([area(0.008) / 0.2 / 0.37, area(0.008) / 0.2 / 0.362], rel=1e-3)


def test_distribution_bars_need_no_minimum_once_the_forces_show_them_idle(tmp_path):
    model = Model()
    model.box("IfcSlab", (0, 0, -0.1), (5, 4, 0.1), **model.named("M"))
    along(model, (0.02, 4.98), np.arange(0.1, 4, 0.2), -0.07, 0.012)
    assert plate(tmp_path, model, {"Mx": 10}).status == "review"
    model.main([[(x, 0.02, -0.06), (x, 3.98, -0.06)] for x in np.arange(0.125, 5, 0.25)], 0.006)
    assert [plate(tmp_path, model, {"Mx": 10, "My": My}).status for My in (0, 1)] == ["pass", "review"]
    assert plate(tmp_path, model).status == "review"


@pytest.mark.parametrize("pitch", [0.6, 0.1])
def test_one_line_of_ties_adds_nothing_in_shear(tmp_path, pitch):
    model = slab(top=(0.012, 0.2))
    model.bars([[(x, 2, -0.075), (x, 2, 0.075)] for x in np.arange(0.2, 4.8, pitch)], 0.006, material="A240")
    assert find(plate(tmp_path, model, {"Qx": 150}), "shear_x").utilisation == pytest.approx(150 / 89.25, rel=0.01)


def test_a_wall_keeps_its_height_when_the_job_turns_its_axes(tmp_path):
    model = Model()
    model.box("IfcWall", (0, -0.1, 0), (2, 0.1, 6), **model.named("M"))
    mats(model, (0, 0), (2, 6), [(-0.068, -0.056), (0.068, 0.056)], place=lambda p: (p[0], p[2], p[1]))
    job = "[[member]]\nx_axis = [0, 0, 1]\neffective_length_factor = 1"
    assert step(find(plate(tmp_path, model, {"Nx": -300}, job=job), "strength_x"), "l_0") == approx(6)


def test_a_row_in_an_opening_does_not_hide_a_failure_elsewhere(tmp_path):
    rows = {"S": [{"Mx": 1, "x": 2.5, "y": 2.5}, {"Mx": 3 * MX, "x": 4.5, "y": 4.5}]}
    subject = verdicts(tmp_path, flat_slab(False, False, size=6.0), rows)["S"]
    assert (subject.status, find(subject, "places").status) == ("fail", "not_checked")


def test_a_small_moment_beside_an_end_is_for_the_engineer(tmp_path):
    """A simple beam at 70 % of its capacity, with the diagram at every 0.25 m."""
    peak = block_moment(3 * area(0.02), 0.3, 0.45)

    def diagram(share):
        return [{"x": x, "My": share * peak * x * (6 - x) / 9} for x in spaced(0, 6, 0.25)]

    check = find(verdict(tmp_path, beam(), *diagram(0.7)), "strength")
    assert (check.status, check.reason.code) == ("review", "rc_small_force_at_end")
    overloaded = find(verdict(tmp_path, beam(), *diagram(1.1)), "strength")
    assert (overloaded.status, overloaded.utilisation) == ("fail", approx(1.1, rel=0.01))
    assert verdict(tmp_path, beam(), {"x": 0, "My": -20}).status == "fail"
    assert [plate(tmp_path, slab(), {"x": 0.1, "y": 2, "Mx": Mx}).status for Mx in (2, 20)] == ["review", "fail"]


def test_dowels_are_not_stirrups(tmp_path):
    model = beam(pitch=None)
    model.box("IfcWall", (0, -0.1, 0.25), (6, 0.1, 3), material="B25")
    model.bars([[(x, 0.05, -0.22), (x, 0.05, 0.7)] for x in np.arange(0.1, 6, 0.1)], 0.012, material="A500")
    assert verdict(tmp_path, model).values["Qz_ult_kN"] == approx(0.5 * RBT * 0.3 * 0.45 / 1e3)


@pytest.mark.parametrize(("row", "stops"), [({}, True), ({"x": 0.2}, True), ({"x": 3}, False)])
def test_a_round_hole_near_a_support_stops_the_shear_check(tmp_path, row, stops):
    model = Model()
    guid = model.box("IfcBeam", (0, -0.15, -0.25), (6, 0.15, 0.25), **model.named("M"))
    along(model, (0.025, 5.975), (-0.1, 0, 0.1), -0.2, 0.02)
    hoops(model, np.arange(0.075, 5.95, 0.15))
    model.prism_opening(guid, Circle(0.1), (0.45, -1, 0), (0.45, 1, 0))
    assert causes(verdict(tmp_path, model, {"Qz": 50, **row})) == ({"rc_web_opening"} if stops else set())


def under_a_slab(stirrups_into_it, slab_end=7.0):
    model = Model()
    guid = model.box("IfcBeam", (0, -0.15, -0.25), (6, 0.15, 0.25), **model.named("M"))
    model.opening(guid, (-1, -1, 0.1), (slab_end, 1, 1))
    model.box("IfcSlab", (-1, -2, 0.1), (slab_end, 2, 0.25), material="B25")
    along(model, (0.025, 5.975), (-0.1, 0, 0.1), -0.2, 0.02)
    for x in np.arange(0.075, 5.95, 0.15):
        hoops(model, [x], z=0.218 if x < stirrups_into_it else 0.068, low=-0.218)
    return model


def test_a_slab_deepens_a_beam_only_where_stirrups_join_them(tmp_path):
    def weakest(model):
        return verdict(tmp_path, model).values["My_ult_weakest_kNm"]

    assert weakest(under_a_slab(1.0)) == approx(block_moment(3 * area(0.02), 0.3, 0.3), rel=0.015)
    assert weakest(under_a_slab(6.0, slab_end=4.0)) == approx(block_moment(3 * area(0.02), 0.3, 0.45), rel=0.01)


def test_a_design_compression_does_not_close_cracks_beside_a_characteristic_moment(tmp_path):
    subject = verdict(tmp_path, beam(), {"N": -280, "My": 120, "My_n": 110}, job=structures.HELD)
    assert step(find(subject, "crack_short"), "N") == approx(-200e3)


def test_starter_bars_lap_though_their_footing_is_not_modelled(tmp_path):
    model = column()
    model.bars([[(x, y, -0.5), (x, y, 1.2)] for x in (-0.15, 0.15) for y in (-0.125, 0.125)], 0.025, material="A500")
    assert causes(verdict(tmp_path, model, {"N": -100})) == {"rc_bars_project"}


def test_cover_is_measured_on_skew_bars_and_to_a_true_circle(tmp_path):
    model = slab()
    model.bar([(1, 1, 0.09), (2, 2, 0.09)], 0.012, material="A500")
    assert find(plate(tmp_path, model), "cover").comparison.value.shown == approx(4)
    assert find(verdict(tmp_path, pile()), "cover").comparison.value.shown == approx(60, abs=0.01)


def test_a_strip_names_its_forces_and_its_steel(tmp_path):
    check = find(plate(tmp_path, slab(), {"Mx": 10}), "strength_x")
    assert [step(check, symbol) for symbol in ("M_x", "h", "A_s", "a")] == approx([10e3, 0.2, AS, 0.03], rel=1e-4)


def test_a_short_lap_of_two_top_mats_is_not_taken_for_hangers(tmp_path):
    model = slab()
    along(model, (0.02, 2.6), np.arange(0.1, 4, 0.2), 0.07, 0.016)
    along(model, (2.4, 4.98), np.arange(0.114, 4, 0.2), 0.07, 0.012)
    assert find(plate(tmp_path, model), "lap").status == "fail"
