"""Every check of one wall, gathered into a calculation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from calc.core import Calculation, CannotCheck, Check, Note, NoteKind, Rule, Sheet, Status, Step, Text, Value
from calc.core.figure import Figure
from calc.core.units import kN, kN_per_m, kNm_per_m, m, mm, one
from calc.sheet_pile import figures
from calc.sheet_pile.advice import Advice, advise
from calc.sheet_pile.analysis import Analysis, cross_checked
from calc.sheet_pile.bearing import check_bearing, check_uplift
from calc.sheet_pile.data import Design, Role, State
from calc.sheet_pile.details import Details
from calc.sheet_pile.document import NOTATION, odm, rad
from calc.sheet_pile.driving import driving_resistance
from calc.sheet_pile.ground import BELOW_SLAB_TABLE, SLAB_DEPTHS
from calc.sheet_pile.loads import check_cap_loads
from calc.sheet_pile.rules import check_pipes
from calc.sheet_pile.soil_rules import check_ground
from calc.sheet_pile.strength import Strength
from calc.sheet_pile.survey import check_survey
from calc.sheet_pile.works import check_works

if TYPE_CHECKING:
    from calc.sheet_pile.continuum.checks import ContinuumResult

DATA = Rule("sheet_pile.data", odm("В3"), Text("Data for the calculation", "Данные для расчёта"), detailing=True)

RESULTS = {
    "top_displacement": (mm, Text("Displacement of the top, SLS", "Перемещение верха, вторая группа ПС")),
    "fixity_depth": (m, Text("Depth of the fixity boundary, ULS", "Глубина границы защемления, первая группа ПС")),
    "M_max": (kNm_per_m, Text("Greatest moment, ULS", "Наибольший момент, первая группа ПС")),
    "Q_max": (kN_per_m, Text("Greatest shear force, ULS", "Наибольшая поперечная сила, первая группа ПС")),
    "top_rotation": (rad, Text("Rotation of the top, SLS", "Угол поворота верха, вторая группа ПС")),
    "bearing_capacity": (kN, Text("Bearing capacity of a pile", "Несущая способность сваи по грунту")),
    "stability_factor": (one, Text("Stability factor, appendix Г", "Коэффициент устойчивости, приложение Г")),
    "diameter": (mm, Text("Diameter of the pipes", "Диаметр труб")),
    "wall": (mm, Text("Wall of the pipes", "Толщина стенки труб")),
    "pitch": (m, Text("Pitch of the embedded pipes", "Шаг заглублённых труб")),
    "exposed_height": (m, Text("Exposed height", "Высота надземной части")),
    "embedment": (m, Text("Embedment", "Глубина погружения")),
}
THE_WALL = Text(
    "A wall of {pipe} pipes, {height} high and embedded {embedment}.",
    "Стенка из труб {pipe} высотой {height}, глубина погружения {embedment}.",
)
GOVERNS = Text(
    "{wall} The governing check is “{check}” ({clause}): {comparison}.",
    "{wall} Определяющая проверка — «{check}» ({clause}): {comparison}.",
)
CONTINUUM_TOP = Text("Displacement of the top, appendix Г", "Перемещение верха, приложение Г")
ROUND_SECTION = Text(
    "Filled pipe in pure bending, round-section formula", "Труба с бетоном при изгибе, формула для круглого сечения"
)
ADVISED_DEPTH = Text("Embedment that would pass", "Достаточная глубина погружения")
ADVISED_PIPE = Text("Pipe that would pass", "Достаточная труба")

WIDE_SPACING = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The embedded pipes stand over 1 m apart. As in the worked example, γd of (В14), which we read as (D + 1)/(D "
        "+ a), reduces the springs but not the ground's limiting resistance; a cross-check reduces both.",
        "Зазор между заглублёнными трубами более 1 м. Как в примере расчёта, γd по (В14), принятый равным (D + 1)/(D "
        "+ a), снижает жёсткость связей, но не предельное сопротивление; в контрольном расчёте снижено и оно.",
    ),
)
DRIVING_LIMIT = Note(
    NoteKind.INFO,
    Text(
        "Near the surface the limiting load is negative. It acts as a driving force, as in the worked examples.",
        "У поверхности предельная нагрузка отрицательна и, как в примерах расчёта, приложена как активная.",
    ),
)
EARTH_ON_CAP = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The earth pressure above the top of the pipes is taken to be among the cap's loads (load 7 of table В1).",
        "Давление грунта выше верха труб считается включённым в нагрузки на оголовок (нагрузка 7 таблицы В1).",
    ),
)
PART_CUTTING = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The first layer starts above the ground in front, so behind the wall it is natural soil, with the fill on it.",
        "Кровля первого слоя выше планировочной поверхности: за стенкой до неё принят природный грунт, выше — засыпка.",
    ),
)
CONTINUUM_ADVISED = Note(
    NoteKind.INFO,
    Text(
        "Clause 9.1 recommends appendix Г for a combined abutment. Add [sheet_pile.continuum] to the job to run it.",
        "Для такого устоя п. 9.1 рекомендует расчёт по приложению Г: добавьте [sheet_pile.continuum].",
    ),
)


def results(**found: float | None) -> tuple[Value, ...]:
    """Every headline value, with None for those that were not found."""
    return tuple(Value(name, found.get(name), unit, title) for name, (unit, title) in RESULTS.items())


def refused(refusal: CannotCheck) -> Calculation:
    """For a wall whose data cannot even be put together."""
    return Calculation((DATA.not_checked(refusal.reason, fix=refusal.fix),), results())


def check_wall(
    design: Design,
    details: Details | None = None,
    inputs: Sequence[Step] = (),
    notes: Sequence[Note] = (),
    progress: Callable[[Text, int, int], None] = lambda task, done, total: None,
    brief: bool = False,
) -> Calculation:
    """Checks a tubular sheet-pile wall to ODM 218.2.090-2017. All values are SI, with angles in radians.

    `design` is the cross-section with its ground and loads, and `details` what the detailing rules look at.
    `inputs` and `notes` open the printed calculation. `progress` hears of each stage of appendix Г.
    A `brief` run leaves out the slow parts, which are the advice and appendix Г.

    The spring model and the pile's bearing come first, with advice if either fails. Appendix Г follows if the design
    asks for it. The detailing rules are checked even where the wall cannot be analysed.

    Raises `ValueError` for a value that no wall can have.
    """
    design.validate()
    details, wall = details or Details(), design.wall
    sizes = {"diameter": wall.pipe.D, "wall": wall.pipe.delta, "pitch": wall.pitch}
    sizes |= {"exposed_height": design.exposed, "embedment": design.embedment}
    try:
        analysis = Analysis(design)
        bearing = check_bearing(design, analysis.zones)
        checks = cross_checked(design, analysis.checks())
    except CannotCheck as refusal:
        checks = [*refused(refusal).checks, *_rules(design, details, None)]
        return Calculation(tuple(checks), results(**sizes), tuple(inputs), tuple(notes), notation=NOTATION)
    if bearing.check:
        checks += [bearing.check, check_uplift(design, analysis.zones)]
    driving = Sheet()
    more = [*driving_resistance(design, driving), *_round_section(design)]
    if not brief and any(check.status is Status.FAIL for check in checks):
        advice = advise(design, checks)
        checks = [replace(check, advice=advice.text) if check.status is Status.FAIL else check for check in checks]
        more += _advised(advice)
    continuum = None
    if design.continuum and not brief:
        from calc.sheet_pile.continuum.checks import assumed_moduli, check_continuum

        continuum = check_continuum(design, analysis.zones, design.continuum, progress)
        checks += continuum.checks
        notes = (*notes, *assumed_moduli(design))
        more.append(Value("continuum_top_displacement", continuum.top_displacement, mm, CONTINUUM_TOP))
    factor = continuum.factor if continuum else None
    values = results(**sizes, **_extremes(analysis), bearing_capacity=bearing.F_d, stability_factor=factor)
    return Calculation(
        (*checks, *_rules(design, details, analysis), DATA.holds(True, DATA.title)),
        (*values, *more),
        (*inputs, *analysis.zones[0].sheet.steps, *driving.steps),
        (*notes, *_notes(analysis), *driving.notes),
        partial(_figures, analysis, details, continuum),
        conclusion=_conclusion(design, checks),
        notation=NOTATION,
    )


def _conclusion(design: Design, checks: Sequence[Check]) -> Text:
    """The wall, and the check that uses it the most."""
    wall = THE_WALL(pipe=str(design.wall.pipe), height=m.of(design.exposed), embedment=m.of(design.embedment))
    compared = [check for check in checks if check.comparison and check.utilisation and not check.detailing]
    if not compared:
        return wall
    check = max(compared, key=lambda each: each.utilisation or 0.0)
    return GOVERNS(wall=wall, check=check.title, clause=check.clause, comparison=check.comparison)


def _rules(design: Design, details: Details, analysis: Analysis | None) -> Iterator[Check]:
    if analysis and design.combinations:
        yield check_cap_loads(design)
    yield from check_ground(design, details)
    yield from check_pipes(design, details)
    yield from check_works(design, details, analysis.diagrams(State.ULS) if analysis else ())
    if details.survey:
        yield from check_survey(design.role, details.survey)


def _extremes(analysis: Analysis) -> dict[str, float | None]:
    ultimate, service = analysis.diagrams(State.ULS), analysis.diagrams(State.SLS)
    return {
        "top_displacement": max((abs(diagram.top_displacement) for diagram in service), default=None),
        "top_rotation": max((abs(diagram.rotation) for diagram in service), default=None),
        "fixity_depth": max(run.boundary for run in analysis.runs[State.ULS]) if ultimate else None,
        "M_max": max((float(abs(diagram.M).max()) for diagram in ultimate), default=None),
        "Q_max": max((float(abs(diagram.Q).max()) for diagram in ultimate), default=None),
    }


def _round_section(design: Design) -> list[Value]:
    try:
        moment = Strength(design.wall).round_section_moment()
    except CannotCheck:
        return []
    return [] if moment is None else [Value("M_round_section", moment, kNm_per_m, ROUND_SECTION)]


def _advised(advice: Advice) -> list[Value]:
    pipe = str(advice.pipe) if advice.pipe else None
    return [
        Value("advised_embedment", advice.embedment, m, ADVISED_DEPTH),
        Value("advised_pipe", pipe, one, ADVISED_PIPE),
    ]


def _notes(analysis: Analysis) -> Iterator[Note]:
    design, site = analysis.design, analysis.design.site
    combined = design.role is Role.COMBINED
    applies = {
        WIDE_SPACING: design.wall.gap > 1 * m,
        DRIVING_LIMIT: (analysis.models[State.ULS].P_lim < 0).any(),
        BELOW_SLAB_TABLE: site.slab and site.retained - design.wall.toe > SLAB_DEPTHS[-1],
        PART_CUTTING: site.fill and site.layers[0].top > site.ground,
        EARTH_ON_CAP: combined and site.retained > design.wall.top,
        CONTINUUM_ADVISED: combined and design.continuum is None,
    }
    return (note for note, holds in applies.items() if holds)


def _figures(analysis: Analysis, details: Details, continuum: ContinuumResult | None) -> list[Figure]:
    drawn = figures.spring_figures(analysis, details, continuum.diagrams if continuum else ())
    if continuum is None:
        return drawn
    from calc.sheet_pile.continuum.figures import continuum_figures

    return [*drawn, *continuum_figures(continuum)]
