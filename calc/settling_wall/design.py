"""The values that stability is computed with: what was given, the stated defaults, and the method's range."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from calc.core import CannotCheck, Note, NoteKind, Origin, Sheet, Text, reason
from calc.core.units import Unit, deg, kN_m3, m, one
from calc.settling_wall import document, formulas
from calc.settling_wall.data import Layout, Section, Site, Soil, Surcharge
from calc.settling_wall.document import WATER, clause
from calc.settling_wall.position import BODIES
from geometry.settling_wall.section import GRAIN, Point

NO_SOIL = reason("settling_wall_no_soil", "The job does not give the backfill", "В задании нет данных о грунте засыпки")
NO_SUBMERGED_WEIGHT = reason(
    "settling_wall_no_submerged_weight",
    "The job gives neither the submerged unit weight of the backfill nor its particle unit weight and porosity",
    "В задании нет ни удельного веса взвешенного грунта засыпки, ни удельного веса частиц и пористости",
)
NO_WATER = reason(
    "settling_wall_no_water",
    "The job does not give the design high water",
    "В задании нет расчётного уровня высоких вод",
)
NO_CLASS = reason(
    "settling_wall_no_class", "The job does not give the class of the structure", "В задании нет класса сооружения"
)
NO_BED_FRICTION = reason(
    "settling_wall_no_bed_friction",
    "The job does not give the friction angle of the block on the bed",
    "В задании нет угла трения подошвы массива по грунту русла",
)
NO_UNIT_WEIGHT = reason(
    "settling_wall_no_unit_weight",
    "The {body} is not known to be of concrete, and the job does not give its unit weight",
    "Не установлено, что элемент «{body}» бетонный, а его удельный вес не задан",
)
OUT_OF_RANGE = reason(
    "settling_wall_out_of_range",
    "{what}: {value} is outside the range from {least} to {most}",
    "{what}: значение {value} вне диапазона от {least} до {most}",
)
WATER_ABOVE_GROUND = reason(
    "settling_wall_water_above_ground",
    "The design high water is {depth} above the ground behind the wall, which is outside the method",
    "Расчётный уровень воды на {depth} выше поверхности засыпки, что не предусмотрено методикой",
)
GROUND_ABOVE_WALL = reason(
    "settling_wall_ground_above_wall",
    "The ground is {height} above the top of the wall; give it as a slope that rises from the top",
    "Поверхность засыпки на {height} выше верха стены; задайте её откосом от верха стены",
)
SLOPE_TOO_STEEP = reason(
    "settling_wall_slope_too_steep",
    "The ground slopes at {slope}, steeper than its friction angle of {phi}, which is outside the method",
    "Откос засыпки {slope} круче угла внутреннего трения {phi}, что не предусмотрено методикой",
)
CONCRETE_WEIGHT = Note(
    NoteKind.ASSUMPTION,
    Text(
        "A unit weight that the job does not give is that of solid reinforced concrete. Filled hollow units that are "
        "modelled as solids weigh less: give their mean in unit_weights.",
        "Незаданный удельный вес принят как для сплошного железобетона. Пустотелые блоки с засыпкой, смоделированные "
        "сплошными, легче: задайте их средний удельный вес в unit_weights.",
    ),
)
NO_EARTHQUAKE = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The job gives no seismic intensity, so no earthquake is applied.",
        "Расчётная сейсмичность не задана; сейсмическое воздействие не учтено.",
    ),
)

GAMMA = Text("Unit weight of the backfill", "Удельный вес грунта засыпки")
GAMMA_SUBMERGED = formulas.submerged_weight.title
GAMMA_PARTICLES = Text("Unit weight of its particles", "Удельный вес частиц грунта")
POROSITY = Text("Porosity", "Пористость")
PHI = Text("Friction angle of the backfill", "Угол внутреннего трения засыпки")
DELTA = Text("Friction angle on the wall", "Угол трения грунта о стену")
PHI_BED = Text("Friction angle under the block", "Угол трения подошвы массива по грунту")
SLOPE = Text("Slope of the ground", "Угол наклона поверхности засыпки")
GROUND = Text("Ground above the wall's base", "Поверхность засыпки над подошвой стены")
HIGH_WATER = Text("Design high water above the wall's base", "Расчётный уровень высоких вод над подошвой стены")
DROP = Text("Drop from the water behind to the river", "Перепад уровней воды за стеной и в реке")
UNIT_WEIGHT = Text("Unit weight: {body}", "Удельный вес: {body}")
FILL = Text("Unit weight of the fill in cavities", "Удельный вес заполнения пустот")
EARTH_FACTOR = Text("Load factor of earth pressure", "Коэффициент перегрузки для давления грунта")
RELIABILITY = Text("Reliability factor, class {name}", "Коэффициент надёжности, класс {name}")
WORKING = Text("Working conditions factor", "Коэффициент условий работы")
INTENSITY = Text("Seismic intensity", "Расчётная сейсмичность, баллы")
SEISMICITY = Text("Seismic coefficient, intensity {points}", "Коэффициент сейсмичности при балльности {points}")
SURCHARGE = Text("Surcharge on the ground", "Нагрузка на поверхности засыпки")
NONE = Text("none", "нет")

DEFAULT_DROP = 0.5 * m
SOIL_FIX = "soil = { unit_weight_kN_m3 = 18, submerged_unit_weight_kN_m3 = 12, friction_deg = 30 }"
WATER_FIX = "river.high_water_above_base_m = 8.0"


@dataclass(frozen=True, slots=True)
class Design:
    """Levels are above the wall's base. `weights` holds the unit weights by body, and under "fill"."""

    gamma: float
    gamma_submerged: float
    phi: float
    delta: float
    phi_bed: float
    earth_factor: float
    ground: float
    slope: float
    line: tuple[Point, ...]
    surcharges: tuple[Surcharge, ...]
    high_water: float
    drop: float
    weights: dict[str, float]
    K_n: float
    m: float
    K_c: float
    site: Site

    @property
    def by_wedge(self) -> bool:
        return bool(self.line) or any(load.strip for load in self.surcharges)


def given(
    sheet: Sheet, symbol: str, value: float | None, default: float, unit: Unit, title: Text, *notes: Note
) -> float:
    """Records the job's value, or else the default with the notes that go with it."""
    if value is None:
        return sheet.put(symbol, default, unit, title, Origin.DEFAULT, notes=notes)
    return sheet.put(symbol, value, unit, title, Origin.JOB)


def require_range(title: Text, value: float, least: float, most: float, unit: Unit) -> float:
    if not least - 1e-9 <= value <= most + 1e-9:
        raise CannotCheck(OUT_OF_RANGE(what=title, value=unit.of(value), least=unit.of(least), most=unit.of(most)))
    return value


def unit_weight(sheet: Sheet, body: str, site: Site, layout: Layout) -> float:
    value = getattr(site.unit_weights, body)
    if value is None and not dict(layout.concrete).get(body, True):
        raise CannotCheck(NO_UNIT_WEIGHT(body=BODIES[body]), f"unit_weights.{body}_kN_m3 = 25")
    title = UNIT_WEIGHT(body=BODIES[body])
    value = given(sheet, f"gamma_{body}", value, 25 * kN_m3, kN_m3, title, CONCRETE_WEIGHT)
    return require_range(title, value, WATER, 80 * kN_m3, kN_m3)


def bed_friction(sheet: Sheet, site: Site) -> float:
    if site.river.bed_friction is None:
        raise CannotCheck(NO_BED_FRICTION, "river.bed_friction_deg = 30")
    value = sheet.put("phi_b", site.river.bed_friction, deg, PHI_BED, Origin.JOB)
    return require_range(PHI_BED, value, 5 * deg, 50 * deg, deg)


def design_values(sheet: Sheet, section: Section, site: Site, layout: Layout) -> Design:
    soil, river = site.soil, site.river
    if soil is None:
        raise CannotCheck(NO_SOIL, SOIL_FIX)
    if river.high_water is None:
        raise CannotCheck(NO_WATER, WATER_FIX)
    gamma = require_range(GAMMA, sheet.put("gamma", soil.gamma, kN_m3, GAMMA, Origin.JOB), 5 * kN_m3, 30 * kN_m3, kN_m3)
    gamma_submerged = require_range(GAMMA_SUBMERGED, _submerged(sheet, soil), gamma / 3, gamma, kN_m3)
    phi = require_range(PHI, sheet.put("phi", soil.phi, deg, PHI, Origin.JOB), 5 * deg, 50 * deg, deg)
    delta = require_range(DELTA, given(sheet, "delta", soil.delta, phi / 2, deg, DELTA), 0, phi, deg)
    phi_bed = bed_friction(sheet, site)
    earth_factor = sheet.put("n_E", 1.0 if soil.design_values else 1.2, one, EARTH_FACTOR, Origin.TABLE, clause("3.3"))
    high_water = sheet.put("h_w", river.high_water, m, HIGH_WATER, Origin.JOB)
    require_range(HIGH_WATER, high_water, -1000, 1000, m)
    drop = require_range(DROP, given(sheet, "Δh", river.drop, DEFAULT_DROP, m, DROP), 0, math.inf, m)
    ground = _ground(sheet, section, site, phi, high_water)
    if not site.surcharges:
        sheet.state(SURCHARGE, NONE, Origin.DEFAULT)
    for load in site.surcharges:
        require_range(SURCHARGE, load.pressure, 0, math.inf, one)
    bodies = ["block", "wall", *(["counterweight"] if section.counterweight else [])]
    weights = {body: unit_weight(sheet, body, site, layout) for body in bodies} | {"fill": 0.0}
    if any(getattr(section, body).hollow for body in bodies):
        fill = given(sheet, "gamma_fill", site.unit_weights.fill, 0.0, kN_m3, FILL)
        weights["fill"] = require_range(FILL, fill, 0, 30 * kN_m3, kN_m3)
    return Design(
        gamma=gamma,
        gamma_submerged=gamma_submerged,
        phi=phi,
        delta=delta,
        phi_bed=phi_bed,
        earth_factor=earth_factor,
        ground=ground,
        slope=site.ground.slope,
        line=site.ground.line,
        surcharges=site.surcharges,
        high_water=high_water,
        drop=drop,
        weights=weights,
        K_n=_reliability(sheet, site),
        m=_working(sheet, site),
        K_c=_seismicity(sheet, site),
        site=site,
    )


def _submerged(sheet: Sheet, soil: Soil) -> float:
    if soil.gamma_submerged is not None:
        return sheet.put("gamma_prime", soil.gamma_submerged, kN_m3, GAMMA_SUBMERGED, Origin.JOB)
    if soil.gamma_particles is None or soil.porosity is None:
        raise CannotCheck(NO_SUBMERGED_WEIGHT, "soil.submerged_unit_weight_kN_m3 = 12")
    particles = sheet.put("gamma_s", soil.gamma_particles, kN_m3, GAMMA_PARTICLES, Origin.JOB)
    porosity = sheet.put("n_p", soil.porosity, one, POROSITY, Origin.JOB)
    return sheet.apply(formulas.submerged_weight, particles, WATER, porosity)


def _ground(sheet: Sheet, section: Section, site: Site, phi: float, high_water: float) -> float:
    _, base, _, top = section.wall.outline.bounds
    level = given(sheet, "H_w", site.ground.level, top - base, m, GROUND)
    if level > top - base + 10 * GRAIN:
        raise CannotCheck(GROUND_ABOVE_WALL(height=m.of(level - top + base)))
    level = min(require_range(GROUND, level, 10 * GRAIN, math.inf, m), top - base)
    line = np.array([(0.0, 0.0), *site.ground.line])
    runs, rises = np.diff(line, axis=0).T
    steepest = max([abs(site.ground.slope), *np.arctan2(np.abs(rises), runs)])
    if steepest > phi + 1e-9:
        raise CannotCheck(SLOPE_TOO_STEEP(slope=deg.of(steepest), phi=deg.of(phi)))
    if not site.ground.line:
        sheet.put("alpha", site.ground.slope, deg, SLOPE, Origin.JOB if site.ground.slope else Origin.DEFAULT)
    lowest = level + line[:, 1].min()
    if high_water > lowest + GRAIN:
        raise CannotCheck(WATER_ABOVE_GROUND(depth=m.of(high_water - lowest)))
    return level


def _reliability(sheet: Sheet, site: Site) -> float:
    name = site.structure_class
    if name not in document.RELIABILITY:
        raise CannotCheck(NO_CLASS, 'structure_class = "II"')
    notes = () if name == "II" else (document.RELIABILITY_READING,)
    return factor(
        sheet,
        "K_n",
        site.readings.reliability_factor,
        document.RELIABILITY[name],
        RELIABILITY(name=name),
        "3.3",
        *notes,
    )


def _working(sheet: Sheet, site: Site) -> float:
    value, notes = (0.95, (document.ROCK_READING,)) if site.river.slip_on_rock else (1.0, ())
    return factor(sheet, "m", site.readings.working_factor, value, WORKING, "3.5", *notes)


def factor(sheet: Sheet, symbol: str, own: float | None, value: float, title: Text, number: str, *notes: Note) -> float:
    """Records a factor of the document, or the job's own."""
    if own is None:
        return sheet.put(symbol, value, one, title, Origin.TABLE, clause(number), notes)
    return sheet.put(symbol, own, one, title, Origin.JOB)


def _seismicity(sheet: Sheet, site: Site) -> float:
    points = site.seismic_intensity
    if points is None:
        sheet.state(INTENSITY, NONE, Origin.DEFAULT, (NO_EARTHQUAKE,))
        return 0.0
    require_range(INTENSITY, points, 0, 9, one)
    return factor(
        sheet, "K_c", None, document.SEISMICITY.get(math.ceil(points), 0.0), SEISMICITY(points=points), "3.21"
    )
