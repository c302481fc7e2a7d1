"""Settling river-bank retaining walls: the method as the rest of the product sees it."""

from __future__ import annotations

from collections.abc import Iterable

from calc.core import Text
from mapping.job import Job
from mapping.methods.method import Context, Likeness, Method, Progress, Task
from mapping.methods.settling_wall.entry import KEY, WallEntry

_TEMPLATE = """
# [[settling_wall]]
# name = "SW-1"
# wall = "IfcElement, Name=/Wall.*/"                     # {0}
# blocks = "IfcElement, Name=/Block.*/"                  # {1}
# counterweights = "IfcElement, Name=/Counterweight.*/"  # {2}
# structure_class = "III"
# seismic_intensity = 0
# soil = {{ unit_weight_kN_m3 = 18, submerged_unit_weight_kN_m3 = 12, friction_deg = 30 }}
# river.high_water_above_base_m = 6.0                    # {3}
# river.velocity_m_s = 5.0
# river.current_angle_deg = 20
# river.bed_grain_m = 0.1                                # {4}
# river.bed_friction_deg = 30
# surcharges = [{{ pressure_kPa = 10, kind = "vehicle_column" }}]
# ice.thickness_m = 0.5                                  # {5}
"""


def _from_sizes(job: Job, name: str, entry: WallEntry, progress: Progress) -> Iterable[Task]:
    from mapping.methods.settling_wall.subjects import from_sizes  # the checks load only for a job that needs them

    return from_sizes(name, entry)


def _from_entry(context: Context, name: str, entry: WallEntry) -> Iterable[Task]:
    from mapping.methods.settling_wall.subjects import from_entry

    return from_entry(context, name, entry)


def _looks_like(context: Context) -> Iterable[Likeness]:
    from mapping.methods.settling_wall.likeness import looks_like

    return looks_like(context)


METHOD = Method(
    key=KEY,
    property_set="Verdict_SettlingWall",
    title=Text("Settling retaining walls", "Подпорно-оседающие стены"),
    left_out=(
        Text("strength of the wall, the blocks and their joints", "прочность стены, массивов и их стыков"),
        Text(
            "bearing capacity of the bed and deep slip of the bank", "несущая способность основания и глубинный сдвиг"
        ),
        Text("seepage pressure", "фильтрационное давление"),
        Text("the order of erection", "последовательность производства работ"),
        Text(
            "advice on construction that neither the model nor the job states",
            "конструктивные рекомендации, о которых нет сведений ни в модели, ни в задании",
        ),
    ),
    tables={KEY: list[WallEntry]},
    entry_name="SW-{}",
    activity=Text("Checking settling walls", "Проверка подпорно-оседающих стен"),
    from_sizes=_from_sizes,
    reads_elements=True,
    from_entry=_from_entry,
    looks_like=_looks_like,
    template=Text(
        _TEMPLATE.format(
            "the facing wall",
            "the settling blocks",
            "leave out if there are none",
            "above the wall's base",
            "mean grain, for the forecast of scour",
            "0 for a river with no ice",
        ),
        _TEMPLATE.format(
            "одевающая стена",
            "оседающие массивы",
            "уберите, если противовесов нет",
            "над подошвой стены",
            "средний диаметр частиц, для прогноза размыва",
            "0, если ледохода нет",
        ),
    ),
)
