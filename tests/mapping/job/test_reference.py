"""The reference of job keys. Expected values are read from the schemas' own declarations."""

from typing import Annotated, Literal

import pytest
from pydantic import Field

from mapping.job import JobTable
from mapping.job.errors import bad_keys
from mapping.job.file import table_types
from mapping.job.reference import describe, reference, unit_of

KEYS = {".".join(key.path): key for table in reference() for key in (table, *table.within())}


class Novel(JobTable):
    wind_speed_m_s: Annotated[float, Field(gt=0, le=60)] = 20
    terrain: Literal["A", "B"]


@pytest.mark.parametrize(
    ("name", "unit"),
    [("P_kN_per_m", "kN/m"), ("top_m", "m"), ("lock_mass_kg_m", "kg/m"), ("K_kN_m4", "kN/m⁴"), ("gamma_f", None)],
)
def test_the_unit_is_the_longest_ending(name, unit):
    assert getattr(unit_of(name), "en", None) == unit


def test_every_table_of_the_job_is_there():
    assert {table.name for table in reference()} == set(table_types())


def test_a_key_that_the_glossary_lacks_is_still_described():
    speed, terrain = describe("wind", Novel).keys
    assert (speed.label.ru, speed.unit.ru, speed.default, speed.described) == ("wind speed", "м/с", 20, False)
    assert speed.limits == ((">", 0), ("≤", 60))
    assert (terrain.kind, terrain.required, [value for value, _ in terrain.choices]) == ("choice", True, ["A", "B"])


def test_shapes_of_keys():
    assert (KEYS["chamber.charges"].kind, KEYS["chamber.charges"].limits) == ("list", (("≥", 1), ("≤", 50)))
    assert (len(KEYS["chamber.charges.at_m"].items), KEYS["chamber.charges.at_m"].holds) == (3, "point")
    water = KEYS["sheet_pile.water_level_m"]
    assert (water.kind, [value for value, _ in water.choices]) == ("number", ["none"])
    assert KEYS["sheet_pile.combinations.loads"].kind == "map"
    assert KEYS["chamber.length_m"].typed and not KEYS["chamber.stage"].typed


def test_the_most_particular_words_are_taken():
    assert KEYS["sheet_pile.layers.bottom_m"].label.ru == "Подошва"
    assert KEYS["sheet_pile.cages.bottom_m"].label.ru == "Отметка низа"
    assert KEYS["sheet_pile.works.weep_spacing_m"].label.en == "Spacing of the weep holes"


def test_the_glossary_covers_the_job_in_both_languages():
    """A new key works before it has its words, but the glossary must not fall far behind."""
    lacking = [path for path, key in KEYS.items() if not key.described]
    assert len(lacking) < 0.05 * len(KEYS), lacking
    assert [path for path, key in KEYS.items() if key.described and key.meaning.ru.isascii()] == []


def test_every_error_of_a_table_is_found_at_its_key():
    found = bad_keys("wind", list[Novel], [{"terrain": "A"}, {"wind_speed_m_s": 70}])
    assert [bad.path for bad in found] == [("wind", 1, "wind_speed_m_s"), ("wind", 1, "terrain")]
