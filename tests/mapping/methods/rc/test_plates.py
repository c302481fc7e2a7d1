import numpy as np
import pytest
from pytest import approx

from samples.builder import Builder
from tests.mapping.methods.rc.parts import PLATE, RBT, along, area, block_moment, causes, find, slab, step, verdict

AS = area(0.012) / 0.2
MX, MY = block_moment(AS, 1, 0.17), block_moment(AS, 1, 0.158)


def check(folder, model, *rows, job=""):
    return verdict(folder, model, *rows, job=job, columns=PLATE)


@pytest.mark.parametrize("pitch", [0.15, 0.2, 0.28])
def test_steel_per_face_and_direction(tmp_path, pitch):
    values = check(tmp_path, slab((0.012, pitch), (0.008, 0.2))).values
    for axis in "xy":
        assert values[f"As_{axis}_bottom_mm2_per_m"] == approx(1e6 * area(0.012) / pitch, rel=1e-4)
        assert values[f"As_{axis}_top_mm2_per_m"] == approx(1e6 * area(0.008) / 0.2, rel=1e-4)


def test_strips_in_bending(tmp_path):
    subject = check(tmp_path, slab(), {"Mx": 0.5 * MX, "My": 0.8 * MY})
    assert subject.status == "pass"
    assert find(subject, "strength_x").utilisation == approx(0.5, rel=0.01)
    assert subject.values["load_factor"] == approx(1.25, rel=0.01)
    assert check(tmp_path, slab(), {"Mx": -0.3 * MX}).status == "fail"


@pytest.mark.parametrize(("share", "status"), [(0.95, "pass"), (1.05, "fail")])
def test_twisting_follows_the_normal_moment_criterion(tmp_path, share, status):
    model = slab(top=(0.012, 0.2))
    values = check(tmp_path, model).values
    twist = np.sqrt((values["Mx_ult_bottom_kNm_per_m"] - 30) * (values["My_ult_bottom_kNm_per_m"] - 5))
    subject = check(tmp_path, model, {"Mx": 30, "My": 5, "Mxy": -share * twist})
    assert {find(subject, "strength_x").status, find(subject, "strength_y").status} == {status}


def test_pure_twist_needs_both_faces(tmp_path):
    assert check(tmp_path, slab(), {"Mxy": 10}).status == "fail"
    assert check(tmp_path, slab(top=(0.012, 0.2)), {"Mxy": 10}).status == "pass"
    assert check(tmp_path, slab(), {"Mx": 15, "My": 15, "Mxy": 5}).status == "pass"


def test_shear_of_the_concrete(tmp_path):
    subject = check(tmp_path, slab(), {"Qx": 60, "Qy": 50})
    assert find(subject, "shear_x").comparison.limit.si == approx(0.5 * RBT * 0.17)
    assert subject.status == "review"
    assert check(tmp_path, slab(), {"Qx": 95}).status == "fail"


def test_missing_bars_weaken_their_strip_only(tmp_path):
    model = slab(skip=lambda y: 2.8 < y < 3.2)
    assert check(tmp_path, model, {"Mx": 0.8 * MX}).status == "fail"
    assert find(check(tmp_path, model, {"Mx": 0.8 * MX, "x": 2.5, "y": 1}), "strength_x").status == "pass"
    assert find(check(tmp_path, model, {"Mx": 0.8 * MX, "x": 2.5, "y": 3}), "strength_x").status == "fail"
    assert find(check(tmp_path, model), "bar_pitch").comparison.value.shown == approx(600)


def test_top_bars_over_a_support_serve_there_only(tmp_path):
    model = slab()
    along(model, (1.5, 3.5), np.arange(0.1, 4, 0.2), 0.07, 0.012)
    assert check(tmp_path, model, {"Mx": -0.8 * MX, "x": 2.5, "y": 2}).status == "pass"
    assert check(tmp_path, model, {"Mx": -0.8 * MX, "x": 2.5}).status == "pass"
    assert check(tmp_path, model, {"Mx": -0.8 * MX, "x": 1.6, "y": 2}).status == "fail"
    assert check(tmp_path, model, {"Mx": -0.8 * MX}).status == "fail"


def test_a_short_lap_in_a_mat_shows(tmp_path):
    def model(lap):
        built = slab(skip=lambda y: True)
        along(built, (0.02, 2.5 + lap / 2), np.arange(0.1, 4, 0.2), -0.07, 0.012)
        along(built, (2.5 - lap / 2, 4.98), np.arange(0.112, 4, 0.2), -0.07, 0.012)
        return built

    assert check(tmp_path, model(1.0), {"Mx": 0.9 * MX}).status == "pass"
    assert check(tmp_path, model(0.5), {"Mx": 0.9 * MX}).status == "fail"


def holed(trimmed):
    model = Builder("test")
    guid = model.box("IfcSlab", (0, 0, -0.1), (6, 6, 0.1), name="M", material="B25")
    model.opening(guid, (2, 2, -1), (3, 3, 1))
    for order, z in ((1, -0.07), (-1, -0.058)):
        lines = []
        for y in np.arange(0.1, 6, 0.2):
            for a, b in [(0.02, 1.98), (3.02, 5.98)] if trimmed and 2 < y < 3 else [(0.02, 5.98)]:
                lines.append([(*(a, y)[::order], z), (*(b, y)[::order], z)])
        model.bars(lines, 0.012, material="A500")
    return model


def test_an_opening(tmp_path):
    subject = check(tmp_path, holed(True), {"Mx": 0.8 * MX, "My": 0.8 * MY})
    assert subject.status == "pass"
    assert subject.values["load_factor"] == approx(1.25, rel=0.01)
    assert find(check(tmp_path, holed(False)), "bars_inside").status == "fail"
    assert "rc_point_off_plate" in causes(check(tmp_path, holed(True), {"Mx": 1, "x": 2.5, "y": 2.5}))


def test_askew_bars_need_the_job_to_turn_the_axes(tmp_path):
    model = Builder("test")
    model.box("IfcSlab", (0, 0, -0.1), (4, 4, 0.1), name="M", material="B25")
    for flip, z in ((lambda x: x, -0.07), (lambda x: 4 - x, -0.058)):
        shifts = np.arange(-13, 14) * 0.2 * np.sqrt(2)
        ends = [((max(c, 0) + 0.03, max(-c, 0) + 0.03), (3.97 + min(c, 0), 3.97 - max(c, 0))) for c in shifts]
        model.bars([[(flip(x), y, z) for x, y in line] for line in ends], 0.012, material="A500")
    assert causes(check(tmp_path, model)) == {"rc_bars_askew"}
    values = check(tmp_path, model, job="[[member]]\nx_axis = [1, 1, 0]").values
    assert values["As_x_bottom_mm2_per_m"] == approx(1e6 * AS, rel=0.02)


def wall():
    return slab(top=(0.012, 0.2), transform=[[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])


def test_a_wall_is_slender_over_its_height(tmp_path):
    job = '[[member]]\nkind = "wall"\neffective_length_factor = 1\ndeterminate = false'
    strength = find(check(tmp_path, wall(), {"Ny": -900}, job=job), "strength_y")
    D = 0.15 / 0.45 * 30e9 * 0.2**3 / 12 + 0.7 * 200e9 * 2 * AS * 0.058**2
    assert step(strength, "N_cr") == approx(np.pi**2 * D / 16, rel=1e-4)
    assert step(strength, "e_a") == approx(0.01)
    assert check(tmp_path, wall(), {"Ny": -3000}, job=job).status == "fail"


def test_minimum_steel_and_a_slab_whose_layers_do_not_fill_it(tmp_path):
    assert check(tmp_path, slab((0.006, 0.2))).status == "review"
    model = Builder("test")
    model.box("IfcSlab", (0, 0, -0.1), (5, 4, 0.15), name="M", material=[("B25", 0.2), ("Стяжка", 0.03)])
    along(model, (0.02, 4.98), np.arange(0.1, 4, 0.2), -0.07, 0.012)
    assert causes(check(tmp_path, model, {"Mx": 1})) == {"rc_layered"}
