"""A job entry and a run of like piles, from a model or from typed sizes, as the input of the calculation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from calc.core import Calculation, CannotCheck, Note, NoteKind, Origin, Sheet, Text, reason
from calc.core.units import MPa, Unit, deg, kN_m3, kN_per_m, kPa, m, mm, one
from calc.sheet_pile import check_wall
from calc.sheet_pile.data import (
    Cage,
    Continuum,
    Design,
    Fill,
    Filling,
    Infill,
    Layer,
    Lock,
    Pair,
    Pipe,
    Role,
    Site,
    Wall,
)
from calc.sheet_pile.details import Cap, Details, Pile
from calc.sheet_pile.ground import TRAFFIC_FACTOR
from calc.sheet_pile.wall import refused
from calc.sp16 import Product, steel
from mapping.grades import Grading, read_grade
from mapping.methods.method import Progress
from mapping.methods.sheet_pile.entry import WORKS_UNITS, BearingEntry, WallEntry
from mapping.methods.sheet_pile.loads import bearing_of, combinations_of, span_of
from mapping.methods.sheet_pile.soil_entry import LayerEntry

EXAMPLE_STEEL = "09G2S", 295 * MPa

MISSING = reason("sheet_pile_missing_input", "The job does not give {what}", "В задании не указано: {what}")
GROUND = Text("the ground level in front", "отметка планировочной поверхности")
RETAINED = Text("the level of the retained soil", "отметка удерживаемого грунта")
WATER = Text("the ground water level", "уровень подземных вод")
SURCHARGE = Text("the traffic load on the embankment", "временная нагрузка на земляном полотне")
SLAB = Text("the length of the approach slab", "длина переходной плиты")
BARS_OUTSIDE = reason(
    "sheet_pile_cage_outside",
    "A cage of radius {radius} does not fit in a pipe of {pipe}",
    "Каркас радиусом {radius} не помещается в трубе {pipe}",
)
EXAMPLE_RY = Note(
    NoteKind.ASSUMPTION,
    Text(
        "For steel 09G2S the document's examples take Ry = 295 MPa, and no more is used unless the job gives Ry_MPa.",
        "Для стали 09Г2С в примерах документа принято Ry = 295 МПа; большее значение можно задать в Ry_MPa.",
    ),
)
ABOVE_GRADE = Text(
    "The job's Ry is above the {listed} that SP 16 gives for {grade}, the steel of the model.",
    "Ry в задании больше, чем {listed} по СП 16 для стали {grade}, указанной в модели.",
)
ROLES = {
    Role.ROAD: Text("road wall", "дорожная подпорная стенка"),
    Role.SEPARATE: Text("separate abutment", "устой с раздельными функциями"),
    Role.COMBINED: Text("combined abutment", "устой с совмещёнными функциями"),
}
FILLINGS = {
    Filling.SOIL_CORE: Text("soil core", "грунтовое ядро"),
    Filling.SAND_CEMENT: Text("sand-cement", "песчано-цементная смесь"),
    Filling.CONCRETE: Text("concrete {grade}", "бетон {grade}"),
    Filling.LOOSE_SOIL: Text("loose soil", "насыпной грунт"),
    Filling.VOID: Text("nothing", "пустота"),
}
INFILL = Text("Infill from level {top} to {bottom}", "Заполнение от отметки {top} до {bottom}")
CAGE = Text("Cage from level {top} to {bottom}", "Каркас от отметки {top} до {bottom}")
BARS = Text("{count} ⌀{diameter} {grade} at a radius of {radius}", "{count} ⌀{diameter} {grade} на радиусе {radius}")
ROLE, STEEL, LOCK = Text("Structure", "Сооружение"), Text("Steel", "Сталь"), Text("Lock", "Замок")
NO_WATER = Text("none", "нет")
TITLES = {
    "D": Text("Diameter of the pipes", "Диаметр труб"),
    "delta": Text("Wall of the pipes", "Толщина стенки труб"),
    "a": Text("Clear gap between embedded pipes", "Расстояние в свету между заглублёнными трубами"),
    "z_top": Text("Level of the top", "Отметка верха"),
    "z_toe": Text("Level of the toe", "Отметка низа"),
    "z_short": Text("Level of the short piles' toes", "Отметка низа незаглублённых свай"),
    "R_y": Text("Design strength of the steel", "Расчётное сопротивление стали"),
    "delta_cor": Text("Loss to corrosion", "Коррозионный износ"),
    "kappa": Text("Factor for plastic strain, æ", "Коэффициент развития пластических деформаций æ"),
    "z_g": Text("Level of the ground in front", "Планировочная отметка"),
    "z_r": Text("Level of the retained soil", "Отметка удерживаемого грунта"),
    "z_w": Text("Level of the ground water", "Уровень подземных вод"),
    "gamma_w": Text("Load factor of the water on an aquitard", "Коэффициент надёжности для воды над водоупором"),
    "d": Text("Height of the slope", "Высота откоса"),
    "m": Text("Run of the slope", "Заложение откоса"),
    "q_n": Text("Traffic load, normative", "Временная нагрузка, нормативная"),
    "q": Text("Traffic load, design", "Временная нагрузка, расчётная"),
    "l_slab": Text("Length of the approach slab", "Длина переходной плиты"),
    "gamma_fill": Text("Unit weight of the fill", "Удельный вес засыпки"),
    "phi_fill": Text("Friction angle of the fill", "Угол внутреннего трения засыпки"),
    "c_fill": Text("Cohesion of the fill", "Удельное сцепление засыпки"),
}


@dataclass(frozen=True)
class PileRun:
    """What the model, or the typed sizes, say of a run of like piles. `crown` is the top of the cap or of the pipes.

    `infill` and `cages` are those of the model alone; the job fills in what they leave open.
    """

    origin: Origin
    pipe: Pipe
    pitch: float
    top: float
    toe: float
    crown: float
    ground: float | None
    pipes_per_pitch: int = 1
    steel: Grading | None = None
    lock: str = ""
    infill: tuple[Infill, ...] = ()
    cages: tuple[Cage, ...] = ()
    details: Details = field(default_factory=Details)
    notes: tuple[Note, ...] = ()


def grade_of(text: str) -> str:
    """A grade as the tables spell it; what cannot be read is left for them to refuse."""
    found = read_grade(text)
    return (found.grade if found else None) or text


def with_job_infill(
    entry: WallEntry, modelled: Sequence[Infill], top: float, toe: float, bearing: bool
) -> tuple[Infill, ...]:
    """The job's infill goes wherever the model has none."""
    concrete = grade_of(entry.concrete) if entry.concrete else None
    parts = [
        replace(part, grade=concrete or part.grade) if part.kind is Filling.CONCRETE else part for part in modelled
    ]
    for given in entry.infill:
        if given.piles in ("all", "bearing" if bearing else "short"):
            upper = top if given.top_m is None else min(top, given.top_m)
            lower = toe if given.bottom_m is None else max(toe, given.bottom_m)
            grade = concrete if given.kind is Filling.CONCRETE else None
            parts += [Infill(given.kind, *levels, grade) for levels in _open_between(upper, lower, modelled)]
    return tuple(sorted(parts, key=lambda part: -part.top))


def _open_between(top: float, bottom: float, taken: Sequence[Infill]) -> Iterator[tuple[float, float]]:
    for upper, lower in [*sorted(((part.top, part.bottom) for part in taken), reverse=True), (bottom, bottom)]:
        if top - max(upper, bottom) > 1 * mm:
            yield top, max(upper, bottom)
        top = min(top, lower)


class Inputs:
    """Builds the design, and records each input with its origin on `sheet`."""

    def __init__(self, entry: WallEntry, layers: Sequence[LayerEntry], found: PileRun) -> None:
        self.entry, self.layers, self.found, self.sheet = entry, layers, found, Sheet(notes=found.notes)
        self.sheet.state(ROLE, ROLES[entry.role], Origin.JOB)

    def _put(self, symbol: str, value: float, unit: Unit, source: Origin | str) -> float:
        """A key as the `source` stands for the job if it sets that key, and else for the default."""
        if not isinstance(source, Origin):
            source = Origin.JOB if source in self.entry.model_fields_set else Origin.DEFAULT
        return self.sheet.put(symbol, value, unit, TITLES[symbol], source)

    def design(self) -> Design:
        entry, wall, site = self.entry, self._wall(), self._site()
        return Design(
            entry.role,
            wall,
            site,
            combinations_of(entry, wall.top - site.ground + (site.ground - wall.toe) / 3),
            replace(bearing_of(entry.bearing or BearingEntry()), lock_bottom=self._lock_bottom()),
            span_of(entry.span) if entry.span else None,
            Continuum(**entry.continuum.model_dump()) if entry.continuum else None,
            entry.segments,
        )

    def _lock_bottom(self) -> float | None:
        """The level that every lock reaches, if any pile is short or has a length without locks."""
        levels = (pile.toe + (pile.lock_free or 0) for pile in self.found.details.piles)
        return max((level for level in levels if level > self.found.toe), default=None)

    def _wall(self) -> Wall:
        entry, found = self.entry, self.found
        sizes = {"D": found.pipe.D, "delta": found.pipe.delta, "a": found.pitch - found.pipe.D}
        for symbol, size in (sizes | {"z_top": found.top, "z_toe": found.toe}).items():
            self._put(symbol, size, mm if symbol in sizes else m, found.origin)
        if short := [pile.toe for pile in found.details.piles if not pile.bearing]:
            self._put("z_short", max(short), m, found.origin)
        R_y, notes = self._strength()
        infill = with_job_infill(entry, found.infill, found.top, found.toe, bearing=True)
        for part in infill:
            origin = found.origin if any(part.top == each.top for each in found.infill) else Origin.JOB
            title = INFILL(top=m.of(part.top), bottom=m.of(part.bottom))
            self.sheet.state(title, FILLINGS[part.kind](grade=part.grade or "?"), origin)
        corrosion = self._put("delta_cor", entry.corrosion_mm * mm, mm, "corrosion_mm")
        plastic = self._put("kappa", entry.plastic_factor, one, "plastic_factor")
        details = infill, self._cages(), self._lock(), found.pipes_per_pitch, corrosion, plastic, notes
        return Wall(found.pipe, found.pitch, found.top, found.toe, R_y, *details)

    def _strength(self) -> tuple[float | None, tuple[Note, ...]]:
        entry, grading = self.entry, self.found.steel
        if entry.Ry_MPa is not None:
            R_y = self._put("R_y", entry.Ry_MPa * MPa, MPa, Origin.JOB)
            with suppress(CannotCheck):
                if (
                    grading
                    and grading.grade
                    and (own := steel(grading.grade, self.found.pipe.delta, Product.PLATE).R_y) < R_y
                ):
                    return R_y, (Note(NoteKind.ASSUMPTION, ABOVE_GRADE(listed=MPa.of(own), grade=grading.grade)),)
            return R_y, ()
        if entry.steel:
            grade, origin, notes = grade_of(entry.steel), Origin.JOB, tuple[Note, ...]()
        elif grading and grading.grade:
            grade, origin, notes = grading.grade, grading.origin, grading.notes
        else:
            return None, ()
        self.sheet.state(STEEL, grade, origin)
        listed = steel(grade, self.found.pipe.delta, Product.PLATE)
        if grade == EXAMPLE_STEEL[0] and EXAMPLE_STEEL[1] < listed.R_y:
            return self._put("R_y", EXAMPLE_STEEL[1], MPa, Origin.DEFAULT), (*notes, EXAMPLE_RY)
        return self._put("R_y", listed.R_y, MPa, Origin.TABLE), (*notes, *listed.notes)

    def _cages(self) -> tuple[Cage, ...]:
        found = self.found
        cages = found.cages or tuple(
            Cage(
                each.count,
                each.diameter_mm * mm,
                each.radius_mm * mm,
                found.top if each.top_m is None else each.top_m,
                found.toe if each.bottom_m is None else max(found.toe, each.bottom_m),
                grade_of(each.grade),
            )
            for each in self.entry.cages
        )
        for cage in cages:
            if cage.radius + cage.diameter / 2 > found.pipe.D / 2 - found.pipe.delta + 1 * mm:
                raise CannotCheck(BARS_OUTSIDE(radius=mm.of(cage.radius), pipe=str(found.pipe)))
            bars = BARS(count=cage.count, diameter=mm.of(cage.diameter), grade=cage.grade, radius=mm.of(cage.radius))
            title = CAGE(top=m.of(cage.top), bottom=m.of(cage.bottom))
            self.sheet.state(title, bars, found.origin if found.cages else Origin.JOB)
        return cages

    def _lock(self) -> Lock | None:
        entry, head = self.entry, self.entry.lock_head
        if name := entry.lock or self.found.lock:
            self.sheet.state(LOCK, name, Origin.JOB if entry.lock else self.found.origin)
        elif not (head or entry.lock_tear_kN_per_m):
            return None
        tear = entry.lock_tear_kN_per_m and entry.lock_tear_kN_per_m * kN_per_m
        sizes = (head.Ry_MPa * MPa, head.thickness_mm * mm, head.arm_mm * mm) if head else None
        return Lock(name, tear, sizes, entry.lock_mass_kg_m)

    def _site(self) -> Site:
        entry, found, road = self.entry, self.found, self.entry.role is Role.ROAD
        absent = [
            (what, line)
            for lacks, what, line in (
                (found.ground is None, GROUND, "ground_level_m = 0.0"),
                (not road and entry.retained_level_m is None, RETAINED, "retained_level_m = 6.0"),
                (entry.water_level_m is None, WATER, 'water_level_m = -2.0  # or "none"'),
                (road and entry.surcharge_kPa is None, SURCHARGE, "surcharge_kPa = 20  # or 0"),
                (not road and entry.approach_slab_m is None, SLAB, "approach_slab_m = 6  # or 0"),
            )
            if lacks
        ]
        if absent or found.ground is None:
            lines = "\n".join(["[[sheet_pile]]", *(line for _, line in absent)])
            raise CannotCheck(MISSING(what=tuple(what for what, _ in absent)), lines)
        ground = self._put("z_g", found.ground, m, Origin.JOB)
        level = entry.retained_level_m
        retained = self._put("z_r", found.crown if level is None else level, m, "retained_level_m")
        return Site(
            ground,
            retained,
            self._layers(ground if entry.fill else retained + (entry.slope_height_m or 0)),
            self._water(),
            self._surcharge(),
            self._fill(),
            self._put("d", entry.slope_height_m or 0, m, "slope_height_m"),
            self._put("m", entry.slope_run, one, Origin.JOB) if entry.slope_run else 0.0,
            self._put("l_slab", entry.approach_slab_m, m, Origin.JOB) if entry.approach_slab_m else 0.0,
            entry.water_behind_m,
            self._put("gamma_w", entry.water_factor, one, "water_factor"),
        )

    def _layers(self, top: float) -> tuple[Layer, ...]:
        layers: list[Layer] = []
        for number, given in enumerate(self.layers, 1):
            layers.append(given.layer(number, layers[-1].bottom if layers else top))
        return tuple(layers)

    def _water(self) -> float | None:
        if isinstance(self.entry.water_level_m, float | int):
            return self._put("z_w", self.entry.water_level_m, m, Origin.JOB)
        self.sheet.state(TITLES["z_w"], NO_WATER, Origin.JOB)
        return None

    def _surcharge(self) -> Pair:
        normative = self._put("q_n", (self.entry.surcharge_kPa or 0) * kPa, kPa, "surcharge_kPa")
        given = self.entry.surcharge_design_kPa
        design = TRAFFIC_FACTOR * normative if given is None else given * kPa
        return Pair(normative, self._put("q", design, kPa, "surcharge_design_kPa"))

    def _fill(self) -> Fill | None:
        if (given := self.entry.fill) is None:
            return None
        fill = given.fill()
        for symbol, key, value, unit in (
            ("gamma", "gamma_kN_m3", fill.gamma, kN_m3),
            ("phi", "phi_deg", fill.phi, deg),
            ("c", "c_kPa", fill.c, kPa),
        ):
            self._put(f"{symbol}_fill", value, unit, Origin.JOB if key in given.model_fields_set else Origin.DEFAULT)
        return fill


def _details(entry: WallEntry, details: Details) -> Details:
    works = entry.works.model_dump(exclude_none=True) if entry.works else {}
    stated = [
        (WORKS_UNITS[key][0], v * WORKS_UNITS[key][1]) if key in WORKS_UNITS else (key, v) for key, v in works.items()
    ]
    cap, spacing, sealed = details.cap, entry.cap_joint_spacing_m, entry.sealed_levels_m
    if spacing:
        cap = replace(cap, longest=spacing, longest_piece=spacing) if cap else Cap(spacing, spacing)

    def completed(index: int, pile: Pile) -> Pile:
        typed = entry.splice_levels_m[index % len(entry.splice_levels_m)] if entry.splice_levels_m else []
        splices = tuple(z for z in typed if pile.bearing or pile.toe < z) if entry.splice_levels_m else pile.splices
        return replace(
            pile, splices=splices, infill=with_job_infill(entry, pile.infill, pile.top, pile.toe, pile.bearing)
        )

    return replace(
        details,
        piles=tuple(completed(index, pile) for index, pile in enumerate(details.piles)),
        beyond=() if entry.splice_levels_m else details.beyond,
        splices_stated=bool(entry.splice_levels_m),
        cap=cap,
        frost_depth=entry.frost_depth_m,
        seam=entry.seam,
        used_pipe=entry.used_pipe,
        drain=entry.drain,
        sealed=(min(sealed), max(sealed)) if sealed else None,
        site_splices=tuple(entry.site_splice_levels_m),
        stated=tuple(stated),
    )


def calculate(entry: WallEntry, layers: Sequence[LayerEntry], found: PileRun, progress: Progress) -> Calculation:
    inputs = Inputs(entry, layers, found)
    try:
        design = inputs.design()
    except CannotCheck as refusal:
        return replace(refused(refusal), inputs=tuple(inputs.sheet.steps))
    return check_wall(design, _details(entry, found.details), inputs.sheet.steps, inputs.sheet.notes, progress)
