"""Setting rows aside changes no result: seeded plates under many rows, each held against the full solve."""

import os

import numpy as np
import pytest
import shapely

import ifcverdict
from calc.core import Text
from calc.core.figure import Table
from calc.member.cracks import CRACKS, CrackLimits, check_cracks, widths_used
from calc.member.reinforced_cracks import ReinforcedCracks
from calc.member.strip_cracks import Layers, widths
from calc.sp63.design import Basis, Load, SectionBar, Station
from calc.sp63.materials import concrete, rebar
from geometry.members.section_outline import Outline
from mapping.methods.rc import governing, plate
from tests.mapping.methods.rc.parts import along, slab

SEEDS = range(int(os.environ.get("IFCVERDICT_SEEDS", "8")))
UPRIGHT = [[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]
UNITS = dict.fromkeys(("Nx", "Ny", "Nxy", "Qx", "Qy"), "kN/m") | dict.fromkeys(("Mx", "My", "Mxy"), "kN*m/m")


def two_mats():
    """With added bars over part of it, so that the strips differ."""
    model = slab(top=(0.010, 0.2))
    along(model, (1.0, 4.0), np.arange(1.0, 3, 0.2), -0.07, 0.016)
    return model


def with_links():
    model = slab(top=(0.012, 0.2))
    spots = [(x, y) for x in np.arange(0.05, 2, 0.075) for y in np.arange(0.1, 4, 0.2)]
    model.bars([[(x, y, -0.075), (x, y, 0.075)] for x, y in spots], 0.008, material="A240")
    return model


def wall():
    return slab(top=(0.012, 0.2), transform=UPRIGHT)


MODELS = (two_mats, wall, slab, with_links)


def table(chance, is_wall, count=70):
    """Forces of a random size and mix, with a long-term share or with long-term and characteristic columns."""
    size = chance.choice([0.3, 0.7, 1.0, 1.6])
    tops = {"Nx": 60, "Ny": 60, "Nxy": 80, "Mx": 22, "My": 18, "Mxy": 6, "Qx": 70, "Qy": 40}
    forces = {name: size * top * chance.uniform(-1, 1, count) * (chance.random() < 0.8) for name, top in tops.items()}
    if is_wall:
        forces["Ny"] = size * chance.uniform(-900, 50, count)
    columns = {f"{name} [{UNITS[name]}]": values for name, values in forces.items()}
    for ending, low, high in (("_l", -0.2, 1.1), ("_n", 0.7, 0.95), ("_nl", 0.2, 0.7)):
        for name in forces if chance.random() < 0.4 else ():
            columns[f"{name}{ending} [{UNITS[name]}]"] = forces[name] * chance.uniform(low, high, count)
    if chance.random() < 0.8:
        columns["Long share"] = chance.choice([0, 0.4, 0.8, 1], count)
    margin = chance.choice([0.1, 0.7])
    columns["x [m]"] = chance.choice(np.linspace(margin, 5 - margin, 6), count)
    columns["y [m]"] = chance.choice(np.linspace(margin, 4 - margin, 4), count)
    lines = [",".join(["Name", "Case", *columns])]
    for row in range(count):
        lines.append(",".join(["M", f"C{row % 3}", *(f"{values[row]:.4f}" for values in columns.values())]))
    return "\n".join(lines)


def checked(folder, model, job=None):
    results = ifcverdict.check(model, job, folder / "forces.csv")
    return next(subject for subject in results.subjects if subject.name == "M")


def cases(subject):
    """The report's table of the worst row of each case: their utilisations."""
    found = [each for each in subject.calculation.figures() if isinstance(each, Table)]
    return [row[-1] or 0 for row in found[-1].rows] if len(found) > 1 else []


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rows_that_may_govern_give_the_result_of_all(tmp_path, monkeypatch, seed):
    monkeypatch.setenv("IFCVERDICT_DEBUG", "1")
    chance, build = np.random.default_rng(seed), MODELS[seed % len(MODELS)]
    model = ifcverdict.read(build().write(tmp_path / "model.ifc"))
    (tmp_path / "forces.csv").write_text(table(chance, build is wall), encoding="utf-8")
    member = {"kind": "wall" if build is wall else "slab"}
    if chance.random() < 0.5:
        member |= {"effective_length_m": 3.0, "determinate": False}

    quick = checked(tmp_path, model, {"member": [member]})
    monkeypatch.setattr(governing, "MANY_ROWS", 10**9)
    full = checked(tmp_path, model, {"member": [member]})

    def verdicts(subject):
        return {check.id: (check.status, check.reason and check.reason.code) for check in subject.checks}

    def utilisations(subject):
        return {check.id: check.utilisation or 0 for check in subject.checks}

    assert {"rc.strength_x", "rc.crack_short_y"} <= verdicts(full).keys()
    assert verdicts(quick) == verdicts(full)
    assert utilisations(quick) == pytest.approx(utilisations(full), rel=1e-4)
    assert quick.values.keys() == full.values.keys()
    for key, value in full.values.items():
        assert quick.values[key] == (pytest.approx(value, rel=1e-4) if isinstance(value, float) else value), key
    assert cases(quick) == pytest.approx(cases(full), rel=0.021)  # a slender row that does not govern is solved to 2 %


def test_few_of_many_rows_are_solved(tmp_path, monkeypatch):
    solved, check = [], plate.NormalSections.strength
    monkeypatch.setattr(plate.NormalSections, "strength", lambda own, loads: solved.extend(loads) or check(own, loads))
    chance = np.random.default_rng(0)
    lines = ["Name,Case,x [m],y [m],Long share," + ",".join(f"{name} [{unit}]" for name, unit in UNITS.items())]
    for row in range(2000):
        forces = chance.uniform(-1, 1, 8) * (5, 5, 20, 30, 30, 15, 12, 4)
        lines.append(f"M,C{row % 4},{1 + row % 7 / 2},{1 + row % 5 / 2},0.8," + ",".join(f"{f:.2f}" for f in forces))
    (tmp_path / "forces.csv").write_text("\n".join(lines), encoding="utf-8")
    assert checked(tmp_path, two_mats().write(tmp_path / "model.ifc")).status == "pass"
    assert 8 <= len(solved) < 300  # of 8,000: two faces in two directions


@pytest.mark.parametrize("layers", [((-0.07, 8e-4), (0.065, 4e-4)), ((-0.06, 2e-3),), ((0.0, 1e-3),)])
def test_the_quick_crack_widths_are_those_of_the_section_engine(layers):
    basis, limits, chance = Basis(concrete("B25")), CrackLimits(), np.random.default_rng(1)
    bars = tuple(SectionBar(0.0, z, 0.016, area, rebar("A500")) for z, area in layers)
    station = Station(Text("here", "здесь"), Outline(shapely.box(-0.5, -0.1, 0.5, 0.1)), bars)
    forces = chance.uniform((-200e3, -10e3), (250e3, 35e3), (40, 2)).T
    found = widths(basis.concrete, Layers.of([station] * 40, limits), forces, 0.8 * forces)
    covered = np.flatnonzero(~np.isnan(found.short_term))
    assert (found.short_term[covered] > 0).sum() >= 8
    for row in covered:
        load = Load("", (station,), N=forces[0, row], My=forces[1, row], long_share=0.8)
        short_term, long_term = check_cracks(CRACKS, ReinforcedCracks(basis, limits), [load])
        assert found.short_term[row] == pytest.approx(short_term.comparison.value.si, rel=1e-4)
        assert found.long_term[row] == pytest.approx(long_term.comparison.value.si, rel=1e-4)


def test_a_long_term_part_of_its_own_counts_for_its_load():
    """The short-term load relieves the section, so the widest crack is under the long-term part alone."""
    model = ReinforcedCracks(Basis(concrete("B25")), CrackLimits())
    bars = (SectionBar(0.0, -0.07, 0.016, 8e-4, rebar("A500")),)
    station = Station(Text("here", "здесь"), Outline(shapely.box(-0.5, -0.1, 0.5, 0.1)), bars)
    loads = [Load("", (station,), My=20e3).with_long_part((0.0, 35e3, 0.0)), Load("", (station,), My=25e3)]
    expected = [max(check.utilisation for check in check_cracks(CRACKS, model, [load])) for load in loads]
    assert widths_used(model, loads) == pytest.approx(expected)
    assert expected[0] > expected[1] > 0
