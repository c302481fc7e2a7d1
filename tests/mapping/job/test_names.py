"""Russian names label subjects, and change nothing else."""

import pytest

from calc.core import Calculation, Clause, Rule, Subject, Text
from mapping.job.names import RussianName, labelled, reworded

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


def test_a_finding_quotes_the_russian_names():
    above = Text("{names}", "{names}")(names=("K-1", "AB1"))
    why = Text("{name}: {above}", "{name}: {above}", "code")(name="B2", above=above)
    title = Text("Rule", "Правило")
    [check] = reworded(Calculation((Rule("id", Clause(title, "1"), title).review(why),)), ENTRIES).checks
    assert (check.reason.code, check.reason.render("ru")) == ("code", "«Балка Б-2»: «Кабина», AB1")
