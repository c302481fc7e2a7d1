"""Composite beams, encased columns and shear connectors to STO ARSS 11251254.001-018-4."""

from collections.abc import Iterator

from calc.core import Text
from mapping.job import Job
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.left_out import EVERYTHING
from mapping.methods.composite.likeness import looks_like
from mapping.methods.composite.recognise import Finder
from mapping.methods.method import Context, Method, Progress, Task, name_of

INSERT = Text(
    "{steel} lies in {concrete} but is too short, too small or too near a face to be its core, and is left out.",
    "{steel} расположен в {concrete}, но не учтён как сердечник: он короток, мал или лежит у грани.",
)
TYPED = Text(
    "[[composite]] entries with an i_section are not applied to a model; run them with `ifcverdict calc`.",
    "Разделы [[composite]] с i_section к модели не применяются; их рассчитывает команда `ifcverdict calc`.",
)
_EXAMPLE = """\
# [[composite]]
# select = "IfcBeam"
# deck = {{ height_mm = 75, rib_width_mm = 72.75, rib_pitch_mm = 187.5 }}   # {deck}
# connectors = [{{ type = "stud", diameter_mm = 19, height_mm = 120, pitch_mm = 187.5, per_row = 2 }}]   # {studs}
"""


def _from_model(context: Context) -> Iterator[Task]:
    """The checks are loaded only for a model that needs them."""
    finder = Finder(context)
    given = context.job.entries("composite", Composite)
    entries = [entry for entry in given if entry.i_section is None]
    if len(entries) < len(given):
        context.warnings.append(TYPED)
    context.warnings += [INSERT(steel=name_of(steel), concrete=name_of(host)) for steel, host in finder.inserts]
    if finder.encased or finder.bare or finder.others or finder.faults or entries:
        from mapping.methods.composite import subjects

        yield from subjects.from_model(context, finder, METHOD.named(entries))


def _from_sizes(job: Job, name: str, entry: Composite, progress: Progress) -> Iterator[Task]:
    from mapping.methods.composite.subjects import from_sizes

    return from_sizes(job, name, entry)


METHOD = Method(
    key="composite",
    property_set="Verdict_Composite",
    title=Text("Composite members, STO ARSS 11251254.001-018-4", "Сталежелезобетон, СТО АРСС 11251254.001-018-4"),
    left_out=EVERYTHING,
    tables={"composite": list[Composite]},
    entry_name="composite {}",
    activity=Text("Checking composite members", "Проверка сталежелезобетонных элементов"),
    from_sizes=_from_sizes,
    from_model=_from_model,
    looks_like=looks_like,
    template=Text(
        "# Steel I-sections in concrete or under a slab are found by their geometry. Add what is not modelled.\n"
        + _EXAMPLE.format(deck="profiled sheeting", studs="these replace modelled ones"),
        "# Двутавры в бетоне и под плитой определяются по геометрии. Здесь задаётся то, чего нет в модели.\n"
        + _EXAMPLE.format(deck="профилированный настил", studs="заменяют упоры из модели"),
    ),
)
