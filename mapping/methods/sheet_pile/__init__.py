"""Tubular sheet-pile walls and abutments: from rows of pipes in a model, or from typed sizes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from calc.core import Text
from mapping.job import Job
from mapping.methods.method import Context, Likeness, Method, Progress, Task

if TYPE_CHECKING:
    from mapping.methods.sheet_pile.entry import WallEntry

KEY = "sheet_pile"


class _Tables(Mapping[str, object]):
    """The entry's keys come from the calculation's own tables, so both load only for a job that has an entry."""

    def __iter__(self) -> Iterator[str]:
        return iter([KEY])

    def __len__(self) -> int:
        return 1

    def __getitem__(self, key: str) -> object:
        if key != KEY:
            raise KeyError(key)
        from mapping.methods.sheet_pile.entry import WallEntry

        return list[WallEntry]


def _from_sizes(job: Job, name: str, entry: WallEntry, progress: Progress) -> Iterable[Task]:
    from mapping.methods.sheet_pile.subjects import from_sizes  # the checks load only for a job that needs them

    return from_sizes(job, name, entry, progress)


def _from_entry(context: Context, name: str, entry: WallEntry) -> Iterable[Task]:
    from mapping.methods.sheet_pile.subjects import from_entry

    return from_entry(context, name, entry)


def _looks_like(context: Context) -> Iterable[Likeness]:
    from mapping.methods.sheet_pile.likeness import looks_like

    return looks_like(context)


LEFT_OUT = (
    Text(
        "the strength of the soil at the toe against figure 13, whose curves are not available",
        "прочность грунтов у нижнего конца по рисунку 13, кривые которого недоступны",
    ),
    Text(
        "backfill, drains, splices, coating, site work and as-built tolerances, unless the model or job gives them",
        "засыпка, дренаж, стыки, покрытие, производство работ и допуски, если их нет в модели или задании",
    ),
    Text("overall stability, unless appendix Г is run", "общая устойчивость, если не выполнен расчёт по приложению Г"),
    Text("earthquakes, anchors and reinforced soil", "сейсмические воздействия, анкеры и армогрунт"),
    Text(
        "the strength of the cap, welds, local buckling of the pipes, and settlement",
        "прочность насадки, сварные швы, местная устойчивость труб и осадки",
    ),
)

_LINES = """\
# [[sheet_pile]]
# name = "SP-1"
# role = "road"            # {0}
# retained_side = "+Y"     # {1}
# ground_level_m = 0.0     # {2}
# surcharge_kPa = 20       # {3}
# water_level_m = -2.0     # {4}
# cap_joint_spacing_m = 20 # {5}
#
# [sheet_pile.fill]        # {6}
# kind = "draining"
#
# [[sheet_pile.infill]]    # {7}
# kind = "sand_cement"
#
# [[sheet_pile.layers]]    # {8}
# soil = "loam"
# I_L = 0.3
# bottom_m = -25.0
# gamma_kN_m3 = 19.0
# gamma_design_kN_m3 = 18.8
# phi_deg = 21
# phi_design_deg = 19
# c_kPa = 25
# c_design_kPa = 17
# e = 0.7
# K_kN_m4 = 4500
"""
TEMPLATE = Text(
    _LINES.format(
        'or "separate_abutment", "combined_abutment"',
        "where the retained soil is",
        "the ground in front; every level is a Z of the model",
        "traffic on the embankment, normative",
        'or "none"',
        "if the model has no cap or no joints in it",
        "leave out for a cutting",
        "where the model shows none",
        'one for each layer, or layers_file = "layers.csv"',
    ),
    _LINES.format(
        'или "separate_abutment", "combined_abutment"',
        "с какой стороны удерживаемый грунт",
        "планировочная отметка; все отметки — Z модели",
        "временная нагрузка на земляном полотне, нормативная",
        'или "none"',
        "если в модели нет насадки или швов в ней",
        "для выемки не задаётся",
        "там, где заполнения нет в модели",
        'по одному на слой, или layers_file = "layers.csv"',
    ),
)

METHOD = Method(
    key=KEY,
    property_set="Verdict_SheetPile",
    title=Text("Tubular sheet-pile wall", "Стенка из трубчатого сварного шпунта"),
    left_out=LEFT_OUT,
    tables=_Tables(),
    entry_name="SP-{}",
    activity=Text("Sheet-pile walls", "Шпунтовые стенки"),
    from_sizes=_from_sizes,
    from_entry=_from_entry,
    looks_like=_looks_like,
    template=TEMPLATE,
)
