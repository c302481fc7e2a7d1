"""The values that stability is computed with: what was given, the stated defaults, and the method's range."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import pairwise, permutations

import numpy as np

from calc.core import CannotCheck, Note, NoteKind, Origin, Sheet, Text, reason
from calc.core.units import Unit, deg, kN_m3, m, one
from calc.settling_wall import document, formulas
from calc.settling_wall.data import Ground, Layout, Section, Site, Soil, Surcharge
from calc.settling_wall.document import WATER, clause
from calc.settling_wall.position import BODIES
from geometry.settling_wall.section import Point
from geometry.tolerances import ROUND_OFF, SAME_BASE_LEVEL, SAME_PLACE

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
NO_SURCHARGE = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The job gives no surcharge, so the result holds only for ground with no traffic or stored load on it.",
        "Нагрузка на засыпке не задана; результат действителен только при отсутствии на ней транспорта и грузов.",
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
REINFORCED_CONCRETE = 25 * kN_m3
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
        """Whether broken ground or a strip load may call for the trial wedge of 3.20."""
        return bool(self.line) or any(load.strip for load in self.surcharges)

    @property
    def seismic_cases(self) -> tuple[bool, ...]:
        """The values of `seismic` to check: the main combinations, and the special one where there are earthquakes."""
        return (False, True) if self.K_c > 0 else (False,)


def job_or_default(
    sheet: Sheet, symbol: str, value: float | None, default: float, unit: Unit, title: Text, *notes: Note
) -> float:
    """Records the job's value, or else the default with the notes that go with it."""
    if value is None:
        return sheet.put(symbol, default, unit, title, Origin.DEFAULT, notes=notes)
    return sheet.put(symbol, value, unit, title, Origin.JOB)


def table_factor(
    sheet: Sheet,
    symbol: str,
    value: float,
    title: Text,
    clause_number: str,
    *,
    override: float | None = None,
    note: Note | None = None,
) -> float:
    """Records a factor of the document with its `note`, or the job's `override` of it."""
    if override is not None:
        return sheet.put(symbol, override, one, title, Origin.JOB)
    return sheet.put(symbol, value, one, title, Origin.TABLE, clause(clause_number), (note,) if note else ())


def require_range(title: Text, value: float, least: float, most: float, unit: Unit) -> None:
    """Raises `CannotCheck` for a value that is not a number, or that no real wall has: usually one in a wrong unit."""
    if not least - ROUND_OFF <= value <= most + ROUND_OFF:
        raise CannotCheck(OUT_OF_RANGE(what=title, value=unit.of(value), least=unit.of(least), most=unit.of(most)))


def unit_weight(sheet: Sheet, body: str, site: Site, layout: Layout) -> float:
    """The job's unit weight of a key of `BODIES`. The default is not for a body that a model shows in doubt."""
    stated = getattr(site.unit_weights, body)
    taken_as_concrete = dict(layout.concrete).get(body, True)
    if stated is None and not taken_as_concrete:
        raise CannotCheck(NO_UNIT_WEIGHT(body=BODIES[body]), f"unit_weights.{body}_kN_m3 = 25")
    title = UNIT_WEIGHT(body=BODIES[body])
    gamma = job_or_default(sheet, f"gamma_{body}", stated, REINFORCED_CONCRETE, kN_m3, title, CONCRETE_WEIGHT)
    require_range(title, gamma, WATER, 80 * kN_m3, kN_m3)
    return gamma


def bed_friction(sheet: Sheet, site: Site) -> float:
    if site.river.bed_friction is None:
        raise CannotCheck(NO_BED_FRICTION, "river.bed_friction_deg = 30")
    phi_b = sheet.put("phi_b", site.river.bed_friction, deg, PHI_BED, Origin.JOB)
    require_range(PHI_BED, phi_b, 5 * deg, 50 * deg, deg)
    return phi_b


def design_values(sheet: Sheet, section: Section, site: Site, layout: Layout) -> Design:
    """Records every input of stability. Raises `CannotCheck` at the first that is absent or outside the method."""
    soil, river = site.soil, site.river
    if soil is None:
        raise CannotCheck(NO_SOIL, SOIL_FIX)
    if river.high_water is None:
        raise CannotCheck(NO_WATER, WATER_FIX)

    gamma = sheet.put("gamma", soil.gamma, kN_m3, GAMMA, Origin.JOB)
    require_range(GAMMA, gamma, 5 * kN_m3, 30 * kN_m3, kN_m3)
    gamma_submerged = _submerged_weight(sheet, soil)
    require_range(GAMMA_SUBMERGED, gamma_submerged, gamma / 3, gamma, kN_m3)
    phi = sheet.put("phi", soil.phi, deg, PHI, Origin.JOB)
    require_range(PHI, phi, 5 * deg, 50 * deg, deg)
    delta = job_or_default(sheet, "delta", soil.delta, phi / 2, deg, DELTA)
    require_range(DELTA, delta, 0, phi, deg)
    phi_bed = bed_friction(sheet, site)
    earth_factor = table_factor(sheet, "n_E", 1.0 if soil.design_values else 1.2, EARTH_FACTOR, "3.3")

    high_water = sheet.put("h_w", river.high_water, m, HIGH_WATER, Origin.JOB)
    require_range(HIGH_WATER, high_water, -1000, 1000, m)
    drop = job_or_default(sheet, "Δh", river.drop, DEFAULT_DROP, m, DROP)
    require_range(DROP, drop, 0, math.inf, m)

    ground = _ground_level(sheet, section, site)
    _require_ground_in_method(sheet, site.ground, ground, phi, high_water)
    if not site.surcharges:
        sheet.state(SURCHARGE, NONE, Origin.DEFAULT, (NO_SURCHARGE,))
    for load in site.surcharges:
        require_range(SURCHARGE, load.pressure, 0, math.inf, one)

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
        surcharges=_joined_strips(site.surcharges),
        high_water=high_water,
        drop=drop,
        weights=_unit_weights(sheet, section, site, layout),
        K_n=_reliability_factor(sheet, site),
        m=_working_factor(sheet, site),
        K_c=_seismic_coefficient(sheet, site),
        site=site,
    )


def _joined_strips(surcharges: tuple[Surcharge, ...]) -> tuple[Surcharge, ...]:
    """Like strips that adjoin are one load, which takes no combination factor."""
    for first, second in permutations(range(len(surcharges)), 2):
        near, far = surcharges[first], surcharges[second]
        if near.strip and far.strip and (near.pressure, near.kind) == (far.pressure, far.kind):
            (start, near_end), (far_start, end) = near.strip, far.strip
            if abs(far_start - near_end) <= SAME_BASE_LEVEL:
                joined = list(surcharges)
                joined[first] = replace(near, strip=(start, end))
                del joined[second]
                return _joined_strips(tuple(joined))
    return surcharges


def _submerged_weight(sheet: Sheet, soil: Soil) -> float:
    if soil.gamma_submerged is not None:
        return sheet.put("gamma_prime", soil.gamma_submerged, kN_m3, GAMMA_SUBMERGED, Origin.JOB)
    if soil.gamma_particles is None or soil.porosity is None:
        raise CannotCheck(NO_SUBMERGED_WEIGHT, "soil.submerged_unit_weight_kN_m3 = 12")
    particles = sheet.put("gamma_s", soil.gamma_particles, kN_m3, GAMMA_PARTICLES, Origin.JOB)
    porosity = sheet.put("n_p", soil.porosity, one, POROSITY, Origin.JOB)
    return sheet.apply(formulas.submerged_weight, particles, WATER, porosity)


def _ground_level(sheet: Sheet, section: Section, site: Site) -> float:
    """The crest above the wall's base; by default the top of the wall."""
    wall_height = section.wall.height
    level = job_or_default(sheet, "H_w", site.ground.level, wall_height, m, GROUND)
    if level > wall_height + SAME_BASE_LEVEL:
        raise CannotCheck(GROUND_ABOVE_WALL(height=m.of(level - wall_height)))
    require_range(GROUND, level, SAME_BASE_LEVEL, math.inf, m)
    return min(level, wall_height)


def _require_ground_in_method(sheet: Sheet, ground: Ground, crest: float, phi: float, high_water: float) -> None:
    """The ground must stand at its friction angle, and must not be under water near the wall."""
    breaks = [(0.0, 0.0), *ground.line]
    steepest = abs(ground.slope)
    for (x1, z1), (x2, z2) in pairwise(breaks):
        steepest = max(steepest, math.atan2(abs(z2 - z1), x2 - x1))
    if steepest > phi + ROUND_OFF:
        raise CannotCheck(SLOPE_TOO_STEEP(slope=deg.of(steepest), phi=deg.of(phi)))
    if not ground.line:
        sheet.put("alpha", ground.slope, deg, SLOPE, Origin.JOB if ground.slope else Origin.DEFAULT)
    width = crest * math.tan(45 * deg - phi / 2)  # of the sliding wedge; ground that is further off may lie lower
    rises = [rise for distance, rise in breaks if distance < width]
    rises.append(float(np.interp(width, *np.transpose(breaks))) if ground.line else width * math.tan(ground.slope))
    lowest = crest + min(rises)
    if high_water > lowest + SAME_PLACE:
        raise CannotCheck(WATER_ABOVE_GROUND(depth=m.of(high_water - lowest)))


def _unit_weights(sheet: Sheet, section: Section, site: Site, layout: Layout) -> dict[str, float]:
    """Cavities are empty unless the job gives their fill."""
    weights = {name: unit_weight(sheet, name, site, layout) for name in section.bodies}
    weights["fill"] = 0.0
    if any(body.hollow for body in section.bodies.values()):
        weights["fill"] = job_or_default(sheet, "gamma_fill", site.unit_weights.fill, 0.0, kN_m3, FILL)
        require_range(FILL, weights["fill"], 0, 30 * kN_m3, kN_m3)
    return weights


def _reliability_factor(sheet: Sheet, site: Site) -> float:
    name = site.structure_class
    if name not in document.RELIABILITY:
        raise CannotCheck(NO_CLASS, 'structure_class = "II"')
    note = None if name == "II" else document.RELIABILITY_READING
    K_n, override = document.RELIABILITY[name], site.readings.reliability_factor
    return table_factor(sheet, "K_n", K_n, RELIABILITY(name=name), "3.3", override=override, note=note)


def _working_factor(sheet: Sheet, site: Site) -> float:
    override = site.readings.working_factor
    if site.river.slip_on_rock:
        return table_factor(sheet, "m", 0.95, WORKING, "3.5", override=override, note=document.ROCK_READING)
    return table_factor(sheet, "m", 1.0, WORKING, "3.5", override=override)


def _seismic_coefficient(sheet: Sheet, site: Site) -> float:
    """Zero under intensity 7."""
    points = site.seismic_intensity
    if points is None:
        sheet.state(INTENSITY, NONE, Origin.DEFAULT, (NO_EARTHQUAKE,))
        return 0.0
    require_range(INTENSITY, points, 0, 9, one)
    K_c = document.SEISMICITY.get(math.ceil(points), 0.0)
    return table_factor(sheet, "K_c", K_c, SEISMICITY(points=points), "3.21")
