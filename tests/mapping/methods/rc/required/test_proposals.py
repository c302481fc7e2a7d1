"""The bars proposed pass when they are stated, and hold the areas that are reported."""

import random
import tomllib

import pytest

from tests.mapping.methods.rc import parts
from tests.mapping.methods.rc.required.bare import Model, typed, unmet


def bar_forces(chance, kind, b, h):
    """In kN and m, within what a usual section carries."""
    squash, moment, shear = 12e3 * b * h, 4e3 * b * h**2, 1.5e3 * b * h
    forces = {"My_kNm": chance.uniform(-0.6, 0.6) * moment, "Qz_kN": chance.uniform(0, 1) * shear}
    if kind != "beam":
        return forces | {"N_kN": -chance.uniform(0.1, 0.7) * squash, "Mz_kNm": chance.uniform(0, 0.15) * moment * b / h}
    return forces | chance.choice([{}, {}, {"N_kN": chance.uniform(-0.1, 0.02) * squash}, {"T_kNm": 0.03 * moment}])


def plate_forces(chance, kind, h):
    moment = 1.5e3 * h**2
    forces = {f"{name}_kNm_per_m": chance.uniform(-1, 1) * moment for name in ("Mx", "My")}
    forces |= {"Mxy_kNm_per_m": chance.choice([0, 0.15]) * moment, "Qx_kN_per_m": chance.uniform(0, 200) * h}
    if kind == "wall":
        forces |= {"Ny_kN_per_m": -chance.uniform(0, 4e3) * h, "Nxy_kN_per_m": chance.choice([0, 300]) * h}
    return forces


def member(seed):
    chance = random.Random(seed)
    kind = ("beam", "column", "pile", "slab", "wall")[seed % 5]
    keys = {
        "kind": kind,
        "concrete": chance.choice(["B25", "B30", "B40"]),
        "rebar": chance.choice([None, "A400", "A500"]),
        "exposure": chance.choice([None, "humid", "outdoors"]),
        "long_share": chance.choice([None, 0.5, 0.8]),
        "load_safety_factor": chance.choice([None, 1.2]),
        "length_m": 3.1,
        "effective_length_factor": 0.8,
    }
    if kind in ("slab", "wall"):
        h = chance.choice([0.18, 0.22, 0.3])
        return keys | {"h_mm": 1000 * h}, [plate_forces(chance, kind, h) for _ in range(2)]
    b, h = chance.choice([(0.3, 0.5), (0.4, 0.4), (0.4, 0.7), (0.6, 0.6)])
    if kind == "pile":
        return keys | {"diameter_mm": 1000 * h}, [bar_forces(chance, kind, 0.6 * h, 0.8 * h) for _ in range(2)]
    return keys | {"b_mm": 1000 * b, "h_mm": 1000 * h}, [bar_forces(chance, kind, b, h) for _ in range(2)]


@pytest.mark.parametrize("seed", range(25))
def test_typed_proposals_pass_when_stated(seed):
    keys, rows = member(seed)
    bare = typed(rows, **keys)
    assert unmet(bare) == {"rc.strength": "not_checked"}
    assert "bars_proposed" in bare.values, str(bare.checks[0].advice)
    stated = typed(rows, **keys | tomllib.loads(bare.values["bars_proposed"]))
    assert unmet(stated) == {}
    if "As_mm2" in stated.values:
        assert stated.values["As_mm2"] >= sum(
            area for key, area in bare.values.items() if key.startswith("As_required")
        )


TEE = [(0.25, 0), (0.55, 0), (0.55, 0.4), (0.8, 0.4), (0.8, 0.55), (0, 0.55), (0, 0.4), (0.25, 0.4)]
ELL = [(0, 0), (7.1, 0), (7.1, 2.95), (3.33, 2.95), (3.33, 5), (0, 5)]
SHAPES = {
    "tee": (("IfcBeam", TEE, 6), [{"x": 0, "Qz": 150}, {"x": 6, "Qz": -150}]),
    "column": (("IfcColumn", (0.5, 0.7), 3), [{"N": -4500, "My": 300, "Mz": 90, "Qz": 60}]),
    "pile": (("IfcPile", (0.35, 0.35), 8), [{"N": -900, "My": 60}]),
    "slab": (("IfcSlab", ELL, 0.2), [{"Mx": 35, "My": -25, "Mxy": 4, "Qx": 40}]),
    "wall": (("IfcWall", (5, 0.2), 3), [{"Ny": -1200, "My": 40}]),
    "pad": (("IfcFooting", (2.4, 2.4), 0.5), [{"Mx": 150, "My": 150}]),
}


@pytest.mark.parametrize("name", SHAPES)
def test_modelled_proposals_pass_when_stated(tmp_path, name):
    (ifc_class, plan, height), rows = SHAPES[name]
    model = Model()
    model.add(ifc_class, "M", plan, height, along_x=name == "tee")
    given = {"rows": rows, "plate": name in ("slab", "wall", "pad")}
    (bare,) = model.check(tmp_path, {"effective_length_factor": 0.7}, **given).subjects
    assert bare.status == "not_checked"
    assert "bars_proposed" in bare.values, str(bare.checks[0].advice)
    bars = tomllib.loads(bare.values["bars_proposed"])
    assert unmet(model.check(tmp_path, {"effective_length_factor": 0.7} | bars, **given).subjects[0]) == {}


def test_a_member_whose_drawn_bars_fail_is_told_what_would_pass(tmp_path):
    failed = parts.verdict(tmp_path, parts.beam(), {"My": 230, "Qz": 100})
    assert failed.status == "fail"
    advice = str(parts.find(failed, "strength").advice)
    assert failed.values["bars_bottom"] in advice
    assert "class A500, stirrups A240" in advice  # its own classes
    model = Model()
    model.beam()
    bars = tomllib.loads(failed.values["bars_proposed"])
    assert model.check(tmp_path, bars, rows=[{"My": 230, "Qz": 100}]).subjects[0].status == "pass"
    assert "bars_proposed" not in parts.verdict(tmp_path, parts.beam(), {"My": 100}).values
