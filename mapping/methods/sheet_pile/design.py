"""A job entry and a run of like piles, from a model or from typed sizes, as the input of the calculation."""

from __future__ import annotations

from collections.abc import Sequence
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
    LockHead,
    Pair,
    Pipe,
    PipeLength,
    Role,
    Site,
    Wall,
)
from calc.sheet_pile.details import Details
from calc.sheet_pile.ground import TRAFFIC_FACTOR
from calc.sheet_pile.wall import refused
from calc.sp16 import Product, steel
from geometry.tolerances import (
    SAME_PLACE,
)
from mapping.grades import Family, Grading
from mapping.methods.method import Progress
from mapping.methods.sheet_pile.details import grade_of, with_job_details, with_job_infill
from mapping.methods.sheet_pile.entry import BearingEntry, WallEntry
from mapping.methods.sheet_pile.loads import bearing_of, combinations_of, span_of
from mapping.methods.sheet_pile.soil_entry import LayerEntry, in_si

EXAMPLE_STEEL = "09G2S"
EXAMPLE_STRENGTH = 295 * MPa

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
LENGTH = Text("Pipe from level {top} to {bottom}", "Труба от отметки {top} до {bottom}")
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
class ModelLength:
    """One pipe of one steel between two levels."""

    top: float
    bottom: float
    pipe: Pipe
    steel: Grading


@dataclass(frozen=True)
class PileRun:
    """What the model, or the typed sizes, say of a run of like piles. `crown` is the top of the cap or of the pipes.

    `infill` and `cages` are those of the model alone; the job fills in what they leave open. `lengths` run from the
    top down, and `bearing_piles` counts the embedded pipes of the whole row.
    """

    origin: Origin
    pipe: Pipe
    pitch: float
    top: float
    toe: float
    crown: float
    ground: float | None
    pipes_per_pitch: int = 1
    water: float | None = None
    bearing_piles: int | None = None
    lengths: tuple[ModelLength, ...] = ()
    lock: str = ""
    infill: tuple[Infill, ...] = ()
    cages: tuple[Cage, ...] = ()
    details: Details = field(default_factory=Details)
    notes: tuple[Note, ...] = ()


class Inputs:
    """Builds the design, and records each input with its origin on `sheet`."""

    def __init__(self, entry: WallEntry, layers: Sequence[LayerEntry], run: PileRun) -> None:
        self.entry, self.layers, self.run, self.sheet = entry, layers, run, Sheet(notes=run.notes)
        self.sheet.state(ROLE, ROLES[entry.role], Origin.JOB)

    def _put(self, symbol: str, value: float, unit: Unit, source: Origin | str) -> float:
        """A key as the `source` stands for the job if it sets that key, and else for the default."""
        if not isinstance(source, Origin):
            source = Origin.JOB if source in self.entry.model_fields_set else Origin.DEFAULT
        return self.sheet.put(symbol, value, unit, TITLES[symbol], source)

    def design(self) -> Design:
        entry, wall, site = self.entry, self._wall(), self._site()
        # A weight is taken to help or to harm about a point a third of the way down the embedment.
        lever = wall.top - site.ground + (site.ground - wall.toe) / 3
        return Design(
            role=entry.role,
            wall=wall,
            site=site,
            combinations=combinations_of(entry, lever),
            bearing=bearing_of(entry.bearing or BearingEntry(), self._lock_bottom(), self.run.bearing_piles),
            span=span_of(entry.span) if entry.span else None,
            continuum=Continuum(**entry.continuum.model_dump()) if entry.continuum else None,
            segments=entry.segments,
        )

    def _lock_bottom(self) -> float | None:
        """The level that every lock reaches, if any pile is short or has a length without locks."""
        levels = (pile.toe + (pile.lock_free or 0) for pile in self.run.details.piles)
        return max((level for level in levels if level > self.run.toe), default=None)

    def _wall(self) -> Wall:
        entry, run = self.entry, self.run
        self._put("D", run.pipe.D, mm, run.origin)
        self._put("delta", run.pipe.delta, mm, run.origin)
        self._put("a", run.pitch - run.pipe.D, mm, run.origin)
        self._put("z_top", run.top, m, run.origin)
        self._put("z_toe", run.toe, m, run.origin)
        if short_toes := [pile.toe for pile in run.details.piles if not pile.bearing]:
            self._put("z_short", max(short_toes), m, run.origin)
        lengths, steel_notes = self._lengths()
        strengths = [length.R_y for length in lengths if length.R_y]
        return Wall(
            pipe=run.pipe,
            pitch=run.pitch,
            pipes_per_pitch=run.pipes_per_pitch,
            top=run.top,
            toe=run.toe,
            R_y=min(strengths) if len(strengths) == len(lengths) else None,
            lengths=lengths if len(lengths) > 1 else (),
            steel_notes=steel_notes,
            infill=self._infill(),
            corrosion=self._put("delta_cor", entry.corrosion_mm * mm, mm, "corrosion_mm"),
            plastic_factor=self._put("kappa", entry.plastic_factor, one, "plastic_factor"),
            cages=self._cages(),
            lock=self._lock(),
        )

    def _infill(self) -> tuple[Infill, ...]:
        run = self.run
        infill = with_job_infill(self.entry, run.infill, run.top, run.toe, bearing=True)
        for part in infill:
            origin = run.origin if any(part.top == each.top for each in run.infill) else Origin.JOB
            title = INFILL(top=m.of(part.top), bottom=m.of(part.bottom))
            self.sheet.state(title, FILLINGS[part.kind](grade=part.grade or "?"), origin)
        return infill

    def _lengths(self) -> tuple[tuple[PipeLength, ...], tuple[Note, ...]]:
        """Each length with its own strength, which depends on its steel and its wall."""
        run = self.run
        given = run.lengths or (ModelLength(run.top, run.toe, run.pipe, Grading(Family.UNKNOWN)),)
        lengths, notes = [], list[Note]()
        for each in given:
            if len(given) > 1:
                self.sheet.state(LENGTH(top=m.of(each.top), bottom=m.of(each.bottom)), str(each.pipe), run.origin)
            R_y, own_notes = self._strength(each.pipe, each.steel)
            lengths.append(PipeLength(each.top, each.bottom, each.pipe, R_y))
            notes += own_notes
        return tuple(lengths), tuple(dict.fromkeys(notes))

    def _strength(self, pipe: Pipe, grading: Grading) -> tuple[float | None, tuple[Note, ...]]:
        """R_y: the job's figure, or that of the job's steel, or that of the model's."""
        entry = self.entry
        if entry.Ry_MPa is not None:
            R_y = self._put("R_y", entry.Ry_MPa * MPa, MPa, Origin.JOB)
            return R_y, self._above_grade(R_y, pipe, grading)
        if entry.steel:
            grade, origin, notes = grade_of(entry.steel), Origin.JOB, tuple[Note, ...]()
        elif grading.grade:
            grade, origin, notes = grading.grade, grading.origin, grading.notes
        else:
            return None, ()
        self.sheet.state(STEEL, grade, origin)
        listed = steel(grade, pipe.delta, Product.PLATE)
        if grade == EXAMPLE_STEEL and listed.R_y > EXAMPLE_STRENGTH:
            return self._put("R_y", EXAMPLE_STRENGTH, MPa, Origin.DEFAULT), (*notes, EXAMPLE_RY)
        return self._put("R_y", listed.R_y, MPa, Origin.TABLE), (*notes, *listed.notes)

    def _above_grade(self, R_y: float, pipe: Pipe, grading: Grading) -> tuple[Note, ...]:
        """A note if the job's strength is more than the model's steel has."""
        if not grading.grade:
            return ()
        try:
            listed = steel(grading.grade, pipe.delta, Product.PLATE).R_y
        except CannotCheck:
            return ()
        if R_y <= listed:
            return ()
        return (Note(NoteKind.ASSUMPTION, ABOVE_GRADE(listed=MPa.of(listed), grade=grading.grade)),)

    def _cages(self) -> tuple[Cage, ...]:
        run = self.run
        cages = run.cages or tuple(
            Cage(
                count=each.count,
                diameter=each.diameter_mm * mm,
                radius=each.radius_mm * mm,
                top=run.top if each.top_m is None else each.top_m,
                bottom=run.toe if each.bottom_m is None else max(run.toe, each.bottom_m),
                grade=grade_of(each.grade),
            )
            for each in self.entry.cages
        )
        for cage in cages:
            if cage.radius + cage.diameter / 2 > run.pipe.D / 2 - run.pipe.delta + SAME_PLACE:
                raise CannotCheck(BARS_OUTSIDE(radius=mm.of(cage.radius), pipe=str(run.pipe)))
            bars = BARS(count=cage.count, diameter=mm.of(cage.diameter), grade=cage.grade, radius=mm.of(cage.radius))
            title = CAGE(top=m.of(cage.top), bottom=m.of(cage.bottom))
            self.sheet.state(title, bars, run.origin if run.cages else Origin.JOB)
        return cages

    def _lock(self) -> Lock | None:
        entry, head = self.entry, self.entry.lock_head
        name = entry.lock or self.run.lock
        if not (name or head or entry.lock_tear_kN_per_m):
            return None
        if name:
            self.sheet.state(LOCK, name, Origin.JOB if entry.lock else self.run.origin)
        return Lock(
            name=name,
            tear=in_si(entry.lock_tear_kN_per_m, kN_per_m),
            head=LockHead(R_y=head.Ry_MPa * MPa, h=head.thickness_mm * mm, s=head.arm_mm * mm) if head else None,
            mass=entry.lock_mass_kg_m,
        )

    def _absent(self) -> dict[Text, str]:
        """What the site needs and the job does not give, each with a line that would give it."""
        entry, road = self.entry, self.entry.role is Role.ROAD
        absent = {}
        if self.run.ground is None:
            absent[GROUND] = "ground_level_m = 0.0"
        if not road and entry.retained_level_m is None:
            absent[RETAINED] = "retained_level_m = 6.0"
        if entry.water_level_m is None and self.run.water is None:
            absent[WATER] = 'water_level_m = -2.0  # or "none"'
        if road and entry.surcharge_kPa is None:
            absent[SURCHARGE] = "surcharge_kPa = 20  # or 0"
        if not road and entry.approach_slab_m is None:
            absent[SLAB] = "approach_slab_m = 6  # or 0"
        return absent

    def _site(self) -> Site:
        entry, run = self.entry, self.run
        if absent := self._absent():
            raise CannotCheck(MISSING(what=tuple(absent)), "\n".join(["[[sheet_pile]]", *absent.values()]))
        assert run.ground is not None
        ground = self._put("z_g", run.ground, m, Origin.JOB)
        level = entry.retained_level_m
        retained = self._put("z_r", run.crown if level is None else level, m, "retained_level_m")
        slope_height = entry.slope_height_m or 0
        return Site(
            ground=ground,
            retained=retained,
            layers=self._layers(top=ground if entry.fill else retained + slope_height),
            water=self._water(),
            surcharge=self._surcharge(),
            fill=self._fill(),
            slope_height=self._put("d", slope_height, m, "slope_height_m"),
            slope_run=self._put("m", entry.slope_run, one, Origin.JOB) if entry.slope_run else 0.0,
            slab=self._put("l_slab", entry.approach_slab_m, m, Origin.JOB) if entry.approach_slab_m else 0.0,
            water_behind=entry.water_behind_m,
            water_factor=self._put("gamma_w", entry.water_factor, one, "water_factor"),
        )

    def _layers(self, top: float) -> tuple[Layer, ...]:
        layers: list[Layer] = []
        for number, given in enumerate(self.layers, 1):
            layers.append(given.layer(number, layers[-1].bottom if layers else top))
        return tuple(layers)

    def _water(self) -> float | None:
        if self.run.water is not None:
            return self._put("z_w", self.run.water, m, Origin.JOB)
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


def calculate(
    entry: WallEntry, layers: Sequence[LayerEntry], run: PileRun, progress: Progress, brief: bool = False
) -> Calculation:
    inputs = Inputs(entry, layers, run)
    try:
        design = inputs.design()
    except CannotCheck as refusal:
        return replace(refused(refusal), inputs=tuple(inputs.sheet.steps))
    details = with_job_details(entry, run.details)
    return check_wall(design, details, inputs.sheet.steps, inputs.sheet.notes, progress, brief)
