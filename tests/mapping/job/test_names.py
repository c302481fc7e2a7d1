"""Russian names label subjects, and change nothing else."""

import pytest

from calc.core import Subject
from mapping.job.names import RussianName, labelled

ENTRIES = [
    RussianName(name="B#", russian="Балка Б-#"),
    RussianName(name="B#-#", russian="Колонна #/#"),
    RussianName(name="K-1", russian="Кабина"),
    RussianName(name="K-1 roof", russian="Покрытие"),
    RussianName(name="Block (#)", russian="массив #"),
]


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("B12", "Балка Б-12"),
        ("B2-14", "Колонна 2/14"),
        ("AB1", "AB1"),
        ("K-1 roof", "Покрытие"),
        ("K-1 / пол", "Кабина / пол"),
        ("K-10", "K-10"),
        ("Block (6) … Block (10)", "массив 6 … массив 10"),
    ],
)
def test_whole_words_are_replaced_the_longest_first(name, label):
    [subject] = labelled([Subject("id", "rc", name, (), None)], ENTRIES)
    assert (subject.id, subject.name, subject.label) == ("id", name, label)
