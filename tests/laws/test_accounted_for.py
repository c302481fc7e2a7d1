"""Law 3: each number in a table, each bar and each piece of concrete is used in a check or reported."""

import pytest

import ifcverdict
from tests.laws.structures import STRUCTURES
from tests.laws.ways import Sketch, Way

WITH_ROWS = [name for name, each in STRUCTURES.items() if each.rows(Way(), 1.0)]


@pytest.mark.parametrize("name", STRUCTURES)
def test_every_element_and_bar_is_in_a_subject_or_is_reported(bench, name):
    """A block of concrete and a bar that belong to nothing lie beside the structure."""
    structure, sketch = STRUCTURES[name], Sketch(Way(1))
    structure.draw(sketch)
    sketch.box("IfcBeam", (30, 30, 0), (34, 30.3, 0.5), name="Stray", material="B25")
    sketch.bar([(30, -30, 0), (34, -30, 0)], 0.02, name="Stray bar", material="A500")
    model = ifcverdict.read(sketch.write(bench.folder / "stray.ifc"))
    results = bench.run(name, model, *bench.inputs(name, 1)).results
    judged = {guid for subject in results.subjects for guid in subject.guids}
    assert judged >= {element.guid for element in model.members}
    assert [bar.name for bar in model.bars if not model.hosts[bar]] == ["Stray bar"]
    (stray,) = [bar.guid for bar in model.bars if bar.name == "Stray bar"]
    assert stray in " ".join([*(each.render() for each in results.warnings), *(each.guid for each in results.unread)])


@pytest.mark.parametrize("name", WITH_ROWS)
def test_each_row_counts(bench, name):
    """Whichever row is that of an overload, in a case of its own, the structure does not pass."""
    model, (job, sound) = bench.drawn(name, 0)[1], bench.inputs(name)
    for row in bench.inputs(name, 0, 10 * STRUCTURES[name].overload)[1].splitlines()[1:]:
        assert bench.run(name, model, job, sound + row.replace(",1,", ",2,", 1)).status in ("fail", "review"), row


@pytest.mark.parametrize("name", WITH_ROWS)
def test_a_row_that_cannot_be_used_is_reported(bench, name):
    model, (job, sound) = bench.drawn(name, 0)[1], bench.inputs(name)
    row = bench.inputs(name, 0, 10 * STRUCTURES[name].overload)[1].splitlines()[1]
    assert bench.run(name, model, job, f"{sound}Nowhere{row}").results.unmatched
    assert bench.run(name, model, job, sound + row.replace(",", "\t").replace("\t1\t", "\t2\t")).status != "pass"


@pytest.mark.parametrize("name", [name for name in STRUCTURES if name not in WITH_ROWS])
def test_forces_on_a_structure_with_loads_of_its_own_are_not_lost(bench, name):
    model, (job, _) = bench.drawn(name, 0)[1], bench.inputs(name)
    guid = bench.check(name).subjects[0].guids[0]
    results = bench.run(name, model, job, f"GlobalId,N [kN],Ny [kN/m]\n{guid},-1e6,\n{guid},,-1e6\n").results
    assert any(each.status in ("fail", "not_checked") for each in results.subjects if guid in each.guids)


def test_a_lost_row_of_a_soil_table_is_reported(bench):
    model, (job, _) = bench.drawn("PileWall", 0)[1], bench.inputs("PileWall")
    path = bench.folder / "layers.csv"
    header, *rows = path.read_text("utf-8").splitlines()
    path.write_text("\n".join([rows[1].replace(",", "\t"), header, rows[0], *rows[2:]]), "utf-8")
    check = bench.run("PileWall", model, job, None).checks["sheet_pile.tables"]
    assert check.status == "not_checked"
    assert "layers.csv, row 1" in check.reason.render()
