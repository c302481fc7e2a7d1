"""Protective concrete chambers: the method as the rest of the product sees it."""

from __future__ import annotations

from collections.abc import Iterable

from calc.core import Text
from mapping.job import Job
from mapping.methods.chamber.entry import KEY, ChamberEntry
from mapping.methods.method import Context, Likeness, Method, Progress, Task

_TEMPLATE = """
# [[chamber]]
# name = "K-1"
# select = "IfcElement, Name=/K-1.*/"   # {0}
# stage = "II"                          # {1}
# window_kg_m2 = 10                     # {2}
# roof_kg_m2 = 120                      # {3}
# charges = [{{ mass_kg = 35.1, tnt_factor = 1.14, at_m = [2.75, 2.25, 3.0] }}]   # {4}
# frost_grade = 100                     # {5}
# yard = true                           # {6}
# roof_separate = true                  # {7}
"""


def _from_sizes(job: Job, name: str, entry: ChamberEntry, progress: Progress) -> Iterable[Task]:
    from mapping.methods.chamber.subjects import from_sizes  # the checks load only for a job that needs them

    return from_sizes(name, entry)


def _from_entry(context: Context, name: str, entry: ChamberEntry) -> Iterable[Task]:
    from mapping.methods.chamber.subjects import from_entry

    return from_entry(context, name, entry)


def _looks_like(context: Context) -> Iterable[Likeness]:
    from mapping.methods.chamber.likeness import looks_like

    return looks_like(context)


METHOD = Method(
    key=KEY,
    property_set="Verdict_Chamber",
    title=Text("Protective chambers", "Защитные кабины"),
    left_out=(
        Text(
            "Fragments, doors, the strength of the foundation and of the yard",
            "Осколки, двери, прочность фундамента и защитного дворика",
        ),
        Text(
            "Approved design documents, monolithic casting, and the layout for the process (4.1.1, 4.1.5, 4.1.7)",
            "Утверждённая документация, монолитность и технологическая компоновка (4.1.1, 4.1.5, 4.1.7)",
        ),
        Text("The steel of the haunches (4.1.10)", "Армирование вутов (4.1.10)"),
        Text(
            "Design to SP 63 other than anchorage, laps and the detailing of each element (4.2.1), "
            "and the watertightness grade (4.2.2)",
            "Проектирование по СП 63, кроме анкеровки, нахлёстки и конструирования элементов (4.2.1), "
            "и марка по водонепроницаемости (4.2.2)",
        ),
        Text(
            "A lining, fibres or embedded parts that the job does not state (4.1.11, 4.2.3, 4.2.11)",
            "Облицовка, фибра и закладные детали, не указанные в задании (4.1.11, 4.2.3, 4.2.11)",
        ),
    ),
    tables={KEY: list[ChamberEntry]},
    entry_name="K-{}",
    activity=Text("Checking chambers", "Проверка защитных кабин"),
    from_sizes=_from_sizes,
    reads_elements=True,
    from_entry=_from_entry,
    looks_like=_looks_like,
    template=Text(
        _TEMPLATE.format(
            "optional: the chamber is found round the charge",
            "I, II or III",
            "leave out if all four walls are concrete",
            "leave out if the roof is concrete",
            "world coordinates",
            "if the material does not name it",
            "a protective yard stands before the window",
            "not linked to the building's roof",
        ),
        _TEMPLATE.format(
            "необязательно: кабина ищется вокруг заряда",
            "I, II или III",
            "уберите, если все четыре стены бетонные",
            "уберите, если покрытие железобетонное",
            "координаты модели",
            "если марка не указана в материале",
            "перед окном есть защитный дворик",
            "покрытие не связано с покрытием здания",
        ),
    ),
)
