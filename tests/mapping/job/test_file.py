from types import SimpleNamespace
from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field, field_validator

from calc.core import InputError, Text
from mapping.job import JobTable
from mapping.job import file as job_file
from mapping.job.file import load_job


class Charge(JobTable):
    mass_kg: float = Field(gt=0)
    at_m: tuple[float, float, float] = (0, 0, 0)


class Room(JobTable):
    name: str
    stage: Literal["I", "II"] = "I"
    vented: bool = False
    count: int = 1
    roof: Charge | float | None = None
    charges: list[Charge] = Field(default_factory=list)

    @field_validator("name")
    @classmethod
    def _named(cls, name):
        if name == "?":
            raise InputError(Text("give a real name", "дайте настоящее имя"))
        return name


JOB = """# Задание
format = 1
[materials]
"Бетон" = "В30"

[[room]]
name = "Первая"

[[room]]
name = "K-2"
stage = "II"
vented = true
count = 2
roof = { mass_kg = 3 }
charges = [
  { mass_kg = 35.1 },
  { mass_kg = 2, at_m = [1, 2.5, 3] },
]
"""


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("job") / "job.toml"

    def loaded(text):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(job_file, "methods", lambda: {"room": SimpleNamespace(tables={"room": list[Room]})})
            return load_job(path)

    return loaded


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_way_that_notepad_saves(load, encoding, line_end):
    job = load(JOB.replace("\n", line_end).encode(encoding))
    first, second = job.entries("room", Room)
    assert (job.materials, first.name, second.charges[1].at_m) == ({"Бетон": "В30"}, "Первая", (1, 2.5, 3))


def test_no_job_and_an_empty_one(load):
    assert load_job(None).tables == load("").tables == {}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "line 2: format: this version reads format 1, not 2"),
        ("format = 1", "format = true", "line 2: format:"),
        ("[materials]", "[material]", "line 3: material: unknown key; the nearest known one is materials"),
        ('"В30"', '"В31"', 'line 4: materials.Бетон: "В31" is not a grade'),
        ('"В30"', "30", "line 4: materials.Бетон: text in quotes is needed, not 30"),
        ('"Бетон"', "M.101", "line 4: materials.M: a name with a dot in it has to be in quotes"),
        ('"Бетон"', "Бетон", 'line 4: cannot read `Бетон = "В30"`: a key with spaces or non-Latin letters'),
        ('"В30"', "В30", "text has to be in quotes"),
        ('"В30"', "«В30»", "only straight quotes"),
        ('"В30"', '"C:\\work"', "write paths with /"),
        ('name = "K-2"', 'nmae = "K-2"', "line 10: room[2].nmae: unknown key; the nearest known one is name"),
        ('name = "K-2"', "", "line 9: room[2].name: this key is required"),
        ('"K-2"', '"?"', "line 10: room[2].name: give a real name"),
        ('"II"', '"IV"', 'line 11: room[2].stage: "IV" is not one of "I", "II"'),
        ("true", "1", "line 12: room[2].vented: true or false is needed, not 1"),
        ("true", '"yes"', "line 12: room[2].vented: true or false is needed"),
        ("count = 2", "count = 2.5", "line 13: room[2].count: a whole number is needed"),
        ("count = 2", "count = 2,5", "line 13: cannot read `count = 2,5`: write numbers with a decimal point"),
        ("count = 2", "count = 2\ncount = 3", "line 14: cannot read `count = 3`: this key or table is given twice"),
        ("count = 2", "count = " + "9" * 5000, "line 13: cannot read"),
        ("count = 2", "count = " + "[" * 5000, "line 13: cannot read"),
        (
            "{ mass_kg = 3 }",
            "{ mass = 3 }",
            "line 14: room[2].roof.mass: unknown key; the nearest known one is mass_kg",
        ),
        ("count = 2", "a." * 20_000 + "a = 1", "more than 100 parts"),
        ("count = 2", "count\u00a0= 2", "no-break space"),
        ("35.1", "true", "line 16: room[2].charges[1].mass_kg: a number without quotes is needed, not true"),
        ("35.1", '"35.1"', 'line 16: room[2].charges[1].mass_kg: a number without quotes is needed, not "35.1"'),
        ("35.1", "nan", "line 16: room[2].charges[1].mass_kg:"),
        ("35.1", "-1", "line 16: room[2].charges[1].mass_kg: -1 is out of range: it has to be > 0"),
        ("2.5, 3]", "2.5]", "line 17: room[2].charges[2].at_m: too short: at least 3"),
        ("2.5, 3]", '"2.5", 3]', "line 17: room[2].charges[2].at_m[2]: a number"),
        (JOB, '\n[room]\nname = "a"', "line 2: room: each entry starts with [[room]]"),
    ],
    ids=lambda value: value[:20],
)
def test_an_error_names_the_file_the_line_and_the_key(load, old, new, message):
    with pytest.raises(InputError) as error:
        load(JOB.replace(old, new))
    assert message in str(error.value)
    assert "job.toml, строка" in error.value.text.render("ru")


@pytest.mark.parametrize(
    ("content", "code"),
    [(b"PK\x03\x04\x00\x00\x00\x00", "input_not_text"), (b"#" * 3_000_000, "input_too_large")],
    ids=["binary", "large"],
)
def test_a_file_that_is_no_job(load, content, code):
    with pytest.raises(InputError) as error:
        load(content)
    assert error.value.text.code == code


def test_a_missing_file_or_a_folder(tmp_path):
    for path in (tmp_path, tmp_path / "absent.toml"):
        with pytest.raises(InputError, match="no such file"):
            load_job(path)


SCRAPS = st.text(max_size=4) | st.sampled_from(['"', "[", "]", "{", "}", "=", "\n", ".", "true", "1e999", "2020-01-01"])


@given(st.lists(st.tuples(st.integers(0, len(JOB)), st.integers(0, 12), SCRAPS), min_size=1, max_size=3))
def test_a_damaged_job_loads_or_gives_one_line(load, edits):
    text = JOB
    for start, length, scrap in edits:
        text = text[:start] + scrap + text[start + length :]
    try:
        assert all(isinstance(room, Room) for room in load(text).tables.get("room", ()))
    except InputError as error:
        assert [len(error.text.render(lang).splitlines()) for lang in ("en", "ru")] == [1, 1]
