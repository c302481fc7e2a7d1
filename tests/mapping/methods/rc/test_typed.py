import pytest
from pytest import approx

import ifcverdict
from tests.mapping.methods.rc.parts import area, beam, block_moment, find, pile, verdict

COMMON = '[[rc]]\nconcrete = "B25"\nrebar = "A500"\nstirrup_rebar = "A240"\nlength_m = 6\n'
BEAM = """kind = "beam"
b_mm = 300
h_mm = 500
bottom = { count = 3, diameter_mm = 20, a_mm = 50 }
stirrups = { diameter_mm = 8, pitch_mm = 150 }
forces = [{ N_kN = 0, My_kNm = 120, Mz_kNm = 0, Qy_kN = 0, Qz_kN = 110, long_share = 0 }]
"""


def typed(folder, text):
    (folder / "typed.toml").write_text(COMMON + text, encoding="utf-8")
    return ifcverdict.calc(folder / "typed.toml").subjects[0]


def test_a_typed_beam_is_the_modelled_one(tmp_path):
    subject = typed(tmp_path, BEAM)
    modelled = verdict(tmp_path, beam(top=False), {"My": 120, "Qz": 110})
    assert subject.status == "pass"
    for name in ("strength", "shear_z", "crack_short"):
        assert find(subject, name).utilisation == approx(find(modelled, name).utilisation, rel=1e-4)


def test_more_legs_carry_more(tmp_path):
    four = typed(tmp_path, BEAM.replace("pitch_mm = 150", "pitch_mm = 200, legs = 4"))
    two = typed(tmp_path, BEAM.replace("pitch_mm = 150", "pitch_mm = 100"))
    assert four.values["Qz_ult_kN"] == approx(two.values["Qz_ult_kN"])


def test_a_typed_pile_is_the_modelled_one(tmp_path):
    text = 'kind = "pile"\ndiameter_mm = 600\nring = { count = 8, diameter_mm = 20, a_mm = 70 }\n'
    subject = typed(tmp_path, text + "stirrups = { diameter_mm = 10, pitch_mm = 150 }")
    assert subject.values == approx(verdict(tmp_path, pile(spiral=False)).values, rel=0.005)


@pytest.mark.parametrize("kind", ["slab", "wall"])
def test_a_typed_plate(tmp_path, kind):
    text = f'kind = "{kind}"\nh_mm = 200\ngamma_b3 = 1\nbottom_x = {{ diameter_mm = 12, pitch_mm = 175, a_mm = 30 }}'
    capacity = block_moment(area(0.012) / 0.175, 1, 0.17)
    assert typed(tmp_path, text).values["Mx_ult_bottom_kNm_per_m"] == approx(capacity, rel=0.01)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("b_mm = 300", "", "b_mm"),
        ("a_mm = 50", "a_mm = 600", "outside"),
        ("My_kNm", "My_kNm_per_m", "My_kNm_per_m"),
        ("b_mm = 300\nh_mm = 500", "outline_mm = [[0, 0], [1, 1], [1, 0], [0, 1]]", "crosses"),
    ],
)
def test_an_impossible_entry_is_refused(tmp_path, old, new, named):
    with pytest.raises(ifcverdict.InputError, match=named):
        typed(tmp_path, BEAM.replace(old, new))


def test_a_short_typed_plate_keeps_its_length_and_its_steel(tmp_path):
    text = 'kind = "wall"\nh_mm = 200\nbottom_y = { diameter_mm = 12, pitch_mm = 175, a_mm = 30 }'
    (tmp_path / "typed.toml").write_text(COMMON.replace("= 6", "= 0.8") + text, encoding="utf-8")
    subject = ifcverdict.calc(tmp_path / "typed.toml").subjects[0]
    assert subject.values["As_y_bottom_mm2_per_m"] == approx(1e6 * area(0.012) / 0.175, rel=1e-4)
    assert subject.calculation.inputs[0].value == approx(0.8)


def test_check_says_that_it_leaves_typed_entries_out(tmp_path):
    (tmp_path / "typed.toml").write_text(COMMON + BEAM, encoding="utf-8")
    results = ifcverdict.check(beam().write(tmp_path / "model.ifc"), tmp_path / "typed.toml")
    assert any("[[rc]]" in warning.render() for warning in results.warnings)
