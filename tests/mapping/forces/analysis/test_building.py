"""A building analysed by PyNite and written in each layout gives the forces that statics gives in our own axes."""

import csv
import json
import zipfile

import numpy as np
import pytest

import ifcverdict
from ifcverdict import Status
from samples import catalog
from samples import flat_slab as plan
from tests.mapping.forces.analysis.building import KINDS, NU, STEP, E, analysed
from tests.mapping.forces.analysis.helpers import by_name, imported, structure_of
from tests.mapping.forces.analysis.layouts import STATED, Export, write, write_sample

SCAD_STATED = {**STATED, "bar_angle_deg": 0, "plate_tension": "-z"}
WALL_ENDS = [(0, 4.1), (0, 7.9), (7.1, 8), (8.9, 8)]  # the middles of squares as wide as the walls are thick


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return plan.build().write(tmp_path_factory.mktemp("building") / "model.ifc")


@pytest.fixture(scope="module")
def structure(model):
    return structure_of(model)


def true_bar_forces(member, factors, x):
    """A node between two bars has two sets."""
    point, (along, _, z) = member.frame.to_world((x, 0, 0)), member.frame.axes
    found = []
    for bar in analysed()[0]:
        start, end = np.array(bar.nodes)
        station = (point - start) @ along
        if bar.member == member.name and -1e-6 < station < np.linalg.norm(end - start) + 1e-6:
            found.append(bar.forces(factors, start + station * along, along, z))
    return found


def true_plate_forces(member, factors):
    """By place. In the slab, moments are averaged by hand over the support's width and 0.2 m on either side."""
    x, _, z = member.frame.axes
    plates = [each for each in analysed()[1] if each.member == member.name]
    forces = [plate.forces(factors, x, z) for plate in plates]
    eased = [dict(each) for each in forces]
    centres = np.array([plate.centre for plate in plates])
    supports = [(place, 0.4) for place in plan.COLUMNS.values()] + [(place, 0.2) for place in WALL_ENDS]
    for place, size in supports if member.name == "S1" else ():
        for name, along, across in (("Mx", 0, 1), ("My", 1, 0)):
            reach, off = size / 2 + 0.2, centres[:, across] - place[across]
            widths = (np.minimum(off + STEP / 2, reach) - np.maximum(off - STEP / 2, -reach)).clip(0)
            for k in np.flatnonzero(
                (np.abs(centres[:, along] - place[along]) < size / 2 + 0.4) & (np.abs(off) < reach)
            ):
                on_cut = widths * (centres[:, along] == centres[k, along])
                eased[k][name] = np.average([each[name] for each in forces], weights=on_cut)
    return [tuple(each) for each in member.frame.to_local(centres)[:, :2].round(3)], forces, eased


def agrees(found, true):
    return found == pytest.approx(true, abs=5.0, rel=1e-4)


def assert_true_forces(structure, forces, concurrent=True):
    assert len(forces.rows) == len(structure.model.members)
    for member, first in forces.rows.items():
        applied = forces.imported.members[member]
        assert len(applied.readings) == 1, (member.name, applied.open_keys)
        assert [doubt.id for doubt in applied.doubts if member.name != "C5"] == []
        rows = applied.with_all_shear[0] if applied.columns else first
        assert {row.concurrent for row in rows} == {concurrent}
        for kind, field in zip(KINDS, ("design", "long", "characteristic", "characteristic_long"), strict=True):
            if not concurrent and kind.startswith("char"):
                continue
            for case, factors in enumerate(KINDS[kind], 1):
                own = [row for row in rows if row.case.split()[1] == str(case)]
                if member.thickness:
                    places, raw, eased = true_plate_forces(member, factors)
                    true = dict(zip(places, eased if concurrent else raw, strict=True))
                    assert {(round(row.x, 3), round(row.y, 3)) for row in own} == set(true)
                    assert all(agrees(getattr(row, field), true[round(row.x, 3), round(row.y, 3)]) for row in own)
                    continue
                assert (own[0].x, own[-1].x) == pytest.approx((0, member.length), abs=1e-3)
                for row in own:
                    names = row.design if concurrent else ("My", "Mz")  # an envelope keeps the rest as at its section
                    found = {name: getattr(row, field)[name] for name in names}
                    true = [{name: each[name] for name in names} for each in true_bar_forces(member, factors, row.x)]
                    slack = 5.0 if concurrent else 60.0  # N·m: there the load beyond the face is a mean
                    assert any(found == pytest.approx(each, abs=slack, rel=1e-4) for each in true), (member.name, row)


def test_the_signs_of_pynites_plate_moments_follow_from_its_deflections():
    """Mx = D(w_xx + ν w_yy) and Mxy = D(1 - ν) w_xy, by finite differences."""
    _, plates, w = analysed()
    D, x, z = E * plan.SLAB**3 / 12 / (1 - NU**2), np.array([1.0, 0, 0]), np.array([0, 0, 1.0])
    plate = next(each for each in plates if np.allclose(each.centre, (7.75, 1.25, plan.LEVEL)))

    def at(i, j):
        return w[7.5 + i * STEP, 1.0 + j * STEP, plan.LEVEL]

    w_xy = (at(1, 1) - at(1, 0) - at(0, 1) + at(0, 0)) / STEP**2
    w_xx = sum(at(2, j) - at(1, j) - at(0, j) + at(-1, j) for j in (0, 1)) / 4 / STEP**2
    w_yy = sum(at(i, 2) - at(i, 1) - at(i, 0) + at(i, -1) for i in (0, 1)) / 4 / STEP**2
    forces = plate.forces((1, 0, 0), x, z)
    assert (forces["Mx"], forces["Mxy"]) == pytest.approx((D * (w_xx + NU * w_yy), D * (1 - NU) * w_xy), rel=0.15)


def lira_tables(folder, suffix, envelope=False, **form):
    export = Export((-31.5, 17.25, 4.2), 31.0, **form)
    files = export.lira_forces(folder, suffix, envelope)
    return export, {"program": "lira", "model": export.lira_tables(folder, suffix), **files, **STATED}


def lira_text(folder):
    export = Export((120.0, 40.0, -2.0), 200.0, seed=3, plate_x="skew")
    return export, {"program": "lira", "model": export.text(folder), **export.lira_forces(folder, ".csv"), **STATED}


def scad_tables(folder):
    export = Export((3.0, 2.0, 1.0), 270.0, seed=4, plate_x="nodes", turn_bars=False)
    files = export.scad_combinations(folder)
    return export, {"program": "scad", "model": export.scad_tables(folder), **files, **SCAD_STATED, "wall_x": "nodes"}


def scad_envelope(folder):
    export = Export((0.0, 0.0, 0.0), 180.0, seed=5, plate_x="aligned", turn_bars=False)
    files = {"model": export.text(folder, scad=True), **export.scad_envelope(folder)}
    return export, {"program": "scad", **files, **SCAD_STATED, "wall_x": "vertical", "my_tension": "-z"}


def own_table(folder, origin=(0.0, 0.0, 0.0), turn=0.0):
    export = Export(origin, turn, seed=6, plate_x="skew")
    return export, {"program": "table", **export.own_tables(folder)}


LAYOUTS = {
    "LIRA РСН in XLS": (lambda folder: lira_tables(folder, ".xls", seed=1), True),
    "LIRA РСУ in XLSX": (lambda folder: lira_tables(folder, ".xlsx", envelope=True, seed=2), False),
    "LIRA text, skew axes": (lira_text, True),
    "SCAD tables": (scad_tables, True),
    "SCAD text and РСУ": (scad_envelope, False),
    "own table": (own_table, True),
    "own table, moved": (lambda folder: own_table(folder, (7.0, 7.0, 7.0), 77.0), True),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_true_forces(structure, tmp_path, layout):
    make, concurrent = LAYOUTS[layout]
    export, entry = make(tmp_path)
    forces = imported(structure, entry)
    (match,) = forces.imported.matches
    found = match.document("en")
    assert [*found["origin_m"], found["turn_deg"]] == pytest.approx([*export.origin, export.turn_deg], abs=1e-3)
    assert found["misfit_mm"] == 0 and forces.unmatched == ()
    assert_true_forces(structure, forces, concurrent)


def test_with_nothing_stated_the_true_reading_is_among_those_tried(structure, tmp_path):
    _, entry = scad_tables(tmp_path)
    stated = by_name(imported(structure, entry).rows)
    unstated = imported(structure, {key: entry[key] for key in ("program", "model", *KINDS)})
    applied = by_name(unstated.imported.members)
    assert all(stated[name] in applied[name].readings for name in stated)
    assert {each.key for each in applied["B1"].open_keys} == {"mz_tension"}  # its weight shows the rest
    assert {each.key for each in applied["S1"].open_keys} == {"plate_tension"}  # equilibrium shows its axes


def test_the_verdicts_are_those_of_forces_typed_in_our_axes(model, structure, tmp_path):
    _, entry = lira_tables(tmp_path, ".csv", seed=7)
    entry = {key: value for key, value in entry.items() if key not in tuple(KINDS)[1:]}
    settings = [{"long_share": 0.5, "anchored_ends": True, "effective_length_factor": 1.0, "determinate": False}]
    from_program = ifcverdict.check(model, {"analysis": [entry], "member": settings})
    slab = next(each for each in from_program.subjects if each.name == "S1")
    left_to_punching = any("punching" in note.text.en for note in slab.calculation.notes)

    bars = [["Name", "Case", "x [m]", "N [N]", "My [N*m]", "Mz [N*m]", "Qy [N]", "Qz [N]", "T [N*m]"]]
    names = ("Nx", "Ny", "Nxy", "Mx", "My", "Mxy", "Qx", "Qy")
    plates = [["Name", "Case", "x [m]", "y [m]", *(f"{n} [{'N*m/m' if n[0] == 'M' else 'N/m'}]" for n in names)]]
    for member, rows in imported(structure, entry).rows.items():
        for case, factors in enumerate(KINDS["design"], 1):
            if member.thickness:
                places, _, eased = true_plate_forces(member, factors)
                for place, own in zip(places, eased, strict=True):
                    centre = member.frame.to_world((*place, 0))[:2]
                    beside = any(np.abs(centre - plan.COLUMNS[name]).max() < 0.3 for name in ("C4", "C5", "C6"))
                    own |= {"Qx": 0.0, "Qy": 0.0} if beside and left_to_punching else {}
                    plates.append([member.name, case, *map(float, place), *map(float, own.values())])
                continue
            for x in sorted({row.x for row in rows}):
                bars += [
                    [member.name, case, x, *map(float, own.values())] for own in true_bar_forces(member, factors, x)
                ]
    typed = ifcverdict.check(model, {"member": settings}, write(tmp_path / "typed.csv", [bars, plates]))

    def outcomes(results):
        checks = [(each.name, check) for each in results.subjects for check in each.checks]
        return {(name, check.id): check for name, check in checks if not check.id.startswith("input.")}

    ours, theirs = outcomes(from_program), outcomes(typed)
    assert {key: check.status for key, check in ours.items()} == {key: check.status for key, check in theirs.items()}
    usage = {key: check.utilisation or 0 for key, check in theirs.items()}
    assert {key: check.utilisation or 0 for key, check in ours.items()} == pytest.approx(usage, rel=2e-3, abs=1e-3)


def test_the_sample_holds_pynites_results(tmp_path):
    def cells(path):
        rows = csv.reader(path.open(encoding="utf-8", newline=""), delimiter=";")
        return [cell for row in rows for cell in row]

    write_sample(tmp_path)
    sample = catalog.write("flat-slab", tmp_path / "sample").job.parent
    for path in tmp_path.glob("*.csv"):
        for made, kept in zip(cells(path), cells(sample / path.name), strict=True):
            assert made == kept or float(made.replace(",", ".")) == pytest.approx(
                float(kept.replace(",", ".")), abs=2e-3
            )


def test_the_sample_runs_from_ifc_to_bcf(tmp_path):
    results = ifcverdict.demo("flat-slab", tmp_path)["flat-slab"]
    statuses = {each.name: each.status for each in results.subjects if each.method == "rc"}
    assert (statuses.pop("B2"), statuses.pop("C5")) == (Status.FAIL, Status.REVIEW)
    assert statuses.pop("S1") is not Status.FAIL and set(statuses.values()) == {Status.PASS}
    with zipfile.ZipFile(tmp_path / "flat-slab" / "issues.bcf") as archive:
        topics = [archive.read(name).decode() for name in archive.namelist() if name.endswith("markup.bcf")]
    assert sum("<Title>B2: fails" in topic for topic in topics) == 1
    assert sum("400×500 mm in the analysis model" in topic for topic in topics) == 1
    written = json.loads((tmp_path / "flat-slab" / "results.json").read_text(encoding="utf-8"))
    assert (written["analysis"][0]["origin_m"], written["analysis"][0]["turn_deg"]) == ([12, -3, -0.45], 90)
    assert sum(each["role"] == "analysis" for each in written["inputs"]) == 7
