"""With no job, a structure is pointed out, and `init` writes an entry whose `select` names just its members."""

import re
import tomllib

import pytest

import ifcverdict
from mapping.reading import load_model
from samples.builder import Builder, Pipe, Rectangle
from tests.mapping.methods.sheet_pile.walls import ROAD, add, line, run


def hints(results):
    return [text for text in (warning.render("en") for warning in results.warnings) if "[[sheet_pile]]" in text]


def written_selects(path, lang="en"):
    ifcverdict.init(path, path.parent, lang=lang)
    job = (path.parent / "job.toml").read_text(encoding="utf-8")
    lines = re.findall(r"(?m)^# \[\[sheet_pile\]\]\n# name = .*\n# (select = .*)", job)
    return [tomllib.loads(each)["select"] for each in lines]


@pytest.mark.parametrize(
    ("names", "lone", "expected"),
    [
        (["Ш-1", "Ш-2", "Ш-3", "Ш-4"], None, "IfcPile"),
        (["Ш-1", "Ш-2", "Ш-3", "Ш-4"], "Опора", "IfcPile, Name=/(Ш-[0-9]+)$/"),
        (['a/b "(1)"'] * 4, "Опора", 'IfcPile, Name=/(a.b ".1.")$/'),
        (["Свая"] * 4, "Свая", None),
    ],
)
def test_init_selects_the_row_and_nothing_else(tmp_path, names, lone, expected):
    model = Builder("wall")
    for name, at in zip(names, line(4), strict=True):
        add(model, [at], name=name)
    if lone:
        add(model, [(30, 30)], name=lone)
    path = model.write(tmp_path / "wall.ifc")
    (select,) = written_selects(path, "ru")
    read = load_model([path])
    assert read.select(select) == {member.guid for member in read.members if member.solid.bounds[0, 0] < 10}
    assert expected in (select, None)


def test_the_hint_goes_once_the_job_has_an_entry(tmp_path):
    model = Builder("wall")
    add(model, line(4))
    add(model, line(3, start=(0, 20)))
    path = model.write(tmp_path / "two.ifc")
    (hint,) = hints(ifcverdict.check(path))
    assert "a row of 4 steel pipes 820×13" in hint
    assert "a row of 3 steel pipes" in hint
    assert len(written_selects(path)) == 2
    assert not hints(run(tmp_path, model, ROAD))


def test_the_columns_of_a_building_are_no_wall(tmp_path):
    model = Builder("hall")
    add(model, line(4, step=(2, 0)), Pipe(0.53, 0.01), 0, 6, "IfcColumn")
    add(model, line(4, start=(0, 9), step=(0.6, 0)), Rectangle(0.4, 0.4), 0, 6, "IfcColumn")
    assert not hints(ifcverdict.check(model.write(tmp_path / "hall.ifc")))
