"""The schedule of steel as a sheet: a row for each mark, a total for each storey, and a column for each kind of bar."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from calc.core import Lang, Text
from ifcverdict.report.spreadsheet import Cell, Column, Table
from mapping.schedule import Entry, Steel

TITLE = Text("Steel schedule", "Ведомость расхода стали")
STOREY = Text("Storey", "Этаж")
MARK = Text("Mark", "Марка элемента")
COUNT = Text("Members", "Кол-во, шт.")
BARS = Text("{grade} Ø{diameter}, kg", "{grade} Ø{diameter}, кг")
OF_CLASS = Text("All {grade}, kg", "Итого {grade}, кг")
MASS = Text("All bars, kg", "Всего, кг")
VOLUME = Text("Concrete, m³", "Бетон, м³")
RATE = Text("Steel, kg/m³", "Расход, кг/м³")
NO_CLASS = Text("no class", "без класса")
LOOSE = Text("Bars in no member", "Стержни вне элементов")
STOREY_TOTAL = Text("Total for the storey", "Итого по этажу")
TOTAL = Text("Total", "Всего")


def schedule_table(entries: Sequence[Entry], lang: Lang) -> Table:
    """Each figure is for all the members of its row together."""
    kinds = sorted({steel for entry in entries for steel in entry.masses})
    headings: list[Text] = []
    sums: list[list[Steel]] = []  # the kinds of bar that each column of masses adds up
    for grade, alike in groupby(kinds, key=lambda steel: steel[0]):
        own = list(alike)
        headings += [BARS(grade=grade or NO_CLASS, diameter=diameter) for _, diameter in own]
        headings.append(OF_CLASS(grade=grade or NO_CLASS))
        sums += [*([steel] for steel in own), own]
    columns = [Column(STOREY.render(lang), 20), Column(MARK.render(lang), 36)]
    columns += [Column(heading.render(lang), 13) for heading in (COUNT, *headings, MASS, VOLUME, RATE)]
    return Table(TITLE.render(lang), columns, _rows(entries, sums, lang))


def _rows(entries: Sequence[Entry], sums: Sequence[Sequence[Steel]], lang: Lang) -> Iterator[list[Cell]]:
    for storey, alike in groupby(entries, key=lambda entry: entry.storey):
        own = list(alike)
        for entry in own:
            yield [storey, LOOSE.render(lang) if entry.mark is None else entry.mark, *_figures([entry], sums)]
        if storey:
            yield [storey, STOREY_TOTAL.render(lang), *_figures(own, sums)]
    yield [None, TOTAL.render(lang), *_figures(entries, sums)]


def _figures(entries: Sequence[Entry], sums: Sequence[Sequence[Steel]]) -> list[Cell]:
    masses: list[Cell] = []
    for kinds in sums:
        masses.append(sum(entry.masses.get(steel, 0.0) for entry in entries for steel in kinds) or None)
    mass, volume = sum(entry.mass for entry in entries), sum(entry.volume for entry in entries)
    rate = mass / volume if mass and volume else None
    return [sum(entry.count for entry in entries) or None, *masses, mass or None, volume or None, rate]
