"""Editing the text of a job. Expected texts are written by hand; data is read back with tomllib."""

import tomllib
from pathlib import Path

import pytest

import samples
from calc.core import InputError
from ifcverdict.workbench.job_text import edited

JOB = """\
# The job of building 7
format = 1

[materials]
"Бетон" = "B25"  # by the specification

# Columns sway
[[member]]
select = "IfcColumn"
effective_length_factor = 1.2 # unbraced

# Beams
[[member]]
select = "IfcBeam"
"""
SAMPLE_JOBS = sorted(Path(samples.__file__).parent.glob("*/job.toml"))


def test_a_changed_value_keeps_its_line_and_comment():
    assert edited(JOB, [(("member", 0, "effective_length_factor"), 2.0)]) == JOB.replace("1.2 #", "2.0 #")


def test_a_new_key_stays_above_the_comment_of_the_next_table():
    wanted = JOB.replace("specification\n", 'specification\n"Сталь 1.2" = "C255"\n')
    assert edited(JOB, [(("materials", "Сталь 1.2"), "C255")]) == wanted


def test_removing_an_entry_keeps_the_comment_of_the_next():
    text = edited(JOB, [(("member", 0), None)])
    assert tomllib.loads(text)["member"] == [{"select": "IfcBeam"}]
    assert "# Beams\n[[member]]" in text


def test_a_new_entry_goes_last_and_its_removal_restores_the_data():
    entry = {"charges": [{"at_m": [1, 2.5, 3]}]}
    text = edited(JOB, [(("chamber", 0), entry), (("chamber", 0, "charges", 1, "mass_kg"), 4)])
    assert text.startswith(JOB + "\n[[chamber]]\n")
    assert tomllib.loads(text)["chamber"] == [{"charges": [{"at_m": [1, 2.5, 3]}, {"mass_kg": 4}]}]
    assert edited(text, [(("chamber", 0), None)]).strip() == JOB.strip()


def test_a_key_of_an_entry_does_not_fall_into_its_last_layer():
    text = edited("", [(("sheet_pile", 0, "layers", 0), {}), (("sheet_pile", 0, "layers", 0, "bottom_m"), -3)])
    text = edited(text, [(("sheet_pile", 0, "role"), "road")])
    assert tomllib.loads(text) == {"sheet_pile": [{"role": "road", "layers": [{"bottom_m": -3}]}]}


@pytest.mark.parametrize("name", ['a"b', "a\nb = 1", "[[member]]", "<b>&", "\\", ""])
def test_any_name_stays_one_key(name):
    assert tomllib.loads(edited(JOB, [(("materials", name), "B30")]))["materials"] == {"Бетон": "B25", name: "B30"}


@pytest.mark.parametrize("path", [("format", "x"), ("member", "x"), ("materials", 0)])
def test_an_edit_that_does_not_fit_is_refused(path):
    with pytest.raises(InputError, match="cannot be made"):
        edited(JOB, [(path, 1)])


def tables(node, path=()):
    if isinstance(node, dict):
        yield path, node
    if isinstance(node, dict | list):
        for step in node if isinstance(node, dict) else range(len(node)):
            yield from tables(node[step], (*path, step))


@pytest.mark.parametrize("job", SAMPLE_JOBS, ids=lambda path: path.parent.name)
def test_every_table_of_a_sample_takes_a_key_and_can_be_removed(job):
    text = job.read_text(encoding="utf-8")
    comments = [line for line in text.splitlines() if line.startswith("#")]
    for path, table in list(tables(tomllib.loads(text)))[1:]:
        added, removed = edited(text, [((*path, "extra"), 1)]), edited(text, [(path, None)])
        assert dict(tables(tomllib.loads(added)))[path] == {**table, "extra": 1}
        assert len(dict(tables(tomllib.loads(removed)))) < len(dict(tables(tomllib.loads(text))))
        for changed in (added, removed):
            assert [line for line in changed.splitlines() if line.startswith("#")] == comments
