"""The inputs of a composite member as the report lists them, each with where it came from."""

from __future__ import annotations

from dataclasses import replace

from calc.composite.analysis import Analysis
from calc.composite.documents import assumption
from calc.core import Origin, Sheet, Text
from calc.core.units import MPa, m, mm, mm2, one
from calc.member.strength import COMPRESSIVE, TENSILE
from calc.sp16 import STEEL_TABLES
from calc.sp63.materials import CONCRETE_TABLES, REBAR_TABLES
from geometry.members.i_section import ISection
from mapping.concrete import linear_detailing as measure
from mapping.concrete.linear import LENGTH, MAIN_BARS
from mapping.methods.composite.assembly import Assembly
from mapping.methods.composite.stations import Stations

STEEL = Text("Steel of the I", "Сталь двутавра")
I_SIZES = Text("The I: depth × flanges × web, mm", "Двутавр: высота × полки × стенка, мм")
CONCRETE_WIDTH = Text("Width of the concrete that counts", "Ширина бетонной части сечения")
CONCRETE_DEPTH = Text("Its depth", "Высота бетонной части сечения")
STEEL_AREA = Text("Area of the steel", "Площадь стальной части")
YIELD = Text("Design strength of the steel", "Расчётное сопротивление стали")
WORKING = Text("Working factor of the steel", "Коэффициент условий работы стали")
TENSILE_SERVICE = Text("Tensile strength in service", "Сопротивление бетона растяжению для второй группы")
SHORT_TERM = Text("The same under short-term load", "То же при кратковременной нагрузке")
DECK_HEIGHT, RIB_WIDTH = Text("Height of the deck", "Высота настила"), Text("Width of its ribs", "Ширина гофра")
AT_THE_CENTROID = assumption(
    "N acts at the centroid of the transformed section at mid-length. The whole load acts on the composite section, as "
    "if the steel were propped until the concrete had set.",
    "N приложена в центре тяжести приведённого сечения в середине длины. Вся нагрузка действует на объединённое "
    "сечение, как при временных опорах до набора прочности бетона.",
)
BRACED = assumption(
    "The slab holds the beam sideways, so under N and My the neutral axis stays level.",
    "Плита раскрепляет балку из плоскости, поэтому при действии N и My нейтральная ось горизонтальна.",
)


def _sizes(i: ISection) -> str:
    """Such as "305 × 151/11.5 × 8". Unequal flanges are both given, the top one first."""

    def shown(size: float) -> str:
        return f"{round(1e3 * size, 1):g}"

    bottom, top = (f"{shown(b)}/{shown(t)}" for b, t in zip(i.widths, i.flanges, strict=True))
    flanges = top if top == bottom else f"{top} + {bottom}"
    return f"{shown(i.depth)} × {flanges} × {shown(i.web)}"


def describe(assembly: Assembly, stations: Stations, analysis: Analysis | None, Ry_origin: Origin) -> Sheet:
    """`analysis` is None where a material is not known. `Ry_origin` says where the steel's strength came from."""
    body, cut, settings = stations.body, stations.middle, assembly.settings
    sheet = Sheet(notes=[AT_THE_CENTROID])
    if assembly.braced:
        sheet.note(BRACED)

    def source(*keys: str, otherwise: Origin = Origin.TABLE) -> Origin:
        return Origin.JOB if settings.model_fields_set.intersection(keys) else otherwise

    sheet.put("L", body.length, m, LENGTH, body.origin)
    sheet.steps += assembly.steps
    sheet.put("b", cut.outline.size[0], mm, CONCRETE_WIDTH, body.origin)
    sheet.put("h", cut.outline.size[1], mm, CONCRETE_DEPTH, body.origin)
    if i := cut.shapes.i:
        sheet.state(I_SIZES, _sizes(i), body.origin)
    sheet.put("A_st", cut.shapes.steel.area, mm2, STEEL_AREA, body.origin)
    sheet.state(MAIN_BARS, measure.describe([bar.diameter for bar in cut.bars]), body.origin)
    if deck := assembly.connection.deck:
        sheet.put("h_n", deck.height, mm, DECK_HEIGHT, source("deck", otherwise=Origin.MODEL))
        sheet.put("b_0", deck.rib_width, mm, RIB_WIDTH, source("deck", otherwise=Origin.MODEL))
    body.record_materials(sheet)
    given = {"R_b": settings.Rb_MPa, "E_b": settings.Eb_MPa}
    sheet.steps = [
        replace(step, origin=Origin.JOB, clause=None) if given.get(step.symbol) else step for step in sheet.steps
    ]
    if analysis is None:
        return sheet
    materials = analysis.materials
    sheet.put("R_bt_ser", materials.basis.concrete.R_bt_n, MPa, TENSILE_SERVICE, source("Rbt_ser_MPa"), CONCRETE_TABLES)
    for rebar in dict.fromkeys(bar.rebar for bar in cut.bars):
        sheet.put("R_s", rebar.R_s, MPa, TENSILE, source("Rs_MPa"), REBAR_TABLES)
        sheet.put("R_sc", rebar.R_sc, MPa, COMPRESSIVE, source("Rsc_MPa"), REBAR_TABLES)
        if rebar.R_sc_short != rebar.R_sc:
            sheet.put("R_sc", rebar.R_sc_short, MPa, SHORT_TERM, source("Rsc_MPa"), REBAR_TABLES)
    sheet.state(STEEL, materials.steel.name, source("steel", otherwise=assembly.grades[0].origin))
    sheet.put("R_y", materials.steel.R_y, MPa, YIELD, Ry_origin, STEEL_TABLES, materials.steel.notes)
    sheet.put("gamma_c", materials.gamma_c, one, WORKING, source("gamma_c", otherwise=Origin.DEFAULT))
    return sheet
