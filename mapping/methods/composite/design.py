"""All checks of one composite beam or column."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from calc.composite import charts, detailing, drawings, properties
from calc.composite.analysis import Analysis
from calc.composite.bare import bare_steel
from calc.composite.bond import NO_CAGE
from calc.composite.cutouts import check_copes, check_openings
from calc.composite.documents import guide
from calc.composite.sag import Deflections
from calc.composite.seam_drawing import in_section, seam_drawing
from calc.composite.section import Arrangement, Cut, Materials, as_cut
from calc.composite.shear import Shear, ShearLimits, check_shear
from calc.composite.strength import STRENGTH, check_plastic
from calc.composite.web import Stiffeners, check_web
from calc.core import Calculation, CannotCheck, Check, Clause, Origin, Rule, Text, Value, reason
from calc.core.figure import Figure
from calc.core.units import kN, m, mm, one, percent
from calc.member import requirements
from calc.member.service import service_forces
from calc.member.strength import Strength, Trial
from calc.sp63.design import Load
from calc.sp63.materials import SP63
from geometry.tolerances import ROUND_OFF
from mapping.concrete import linear_detailing as measure
from mapping.concrete import loads as common
from mapping.concrete import spacing
from mapping.concrete.beam_scheme import scheme_of
from mapping.concrete.between_rows import between_rows
from mapping.concrete.body import Body
from mapping.concrete.inside import check_inside
from mapping.concrete.layout import AT_THE_END
from mapping.concrete.linear import COMPONENTS, LOAD_FACTOR, in_its_storey, load_of, notes_on
from mapping.concrete.long_term import with_long_part
from mapping.concrete.splices import tried_both_ways
from mapping.concrete.torque import absent_as_zero, only_if_negligible
from mapping.concrete.webs import Webs
from mapping.forces import ForceRow
from mapping.methods.composite.along import along
from mapping.methods.composite.assembly import FIX_APART, Assembly, arrangement_of, steel_of
from mapping.methods.composite.cases import stretches_of
from mapping.methods.composite.demands import Demands
from mapping.methods.composite.inputs import describe
from mapping.methods.composite.joining import Joined, Joining
from mapping.methods.composite.left_out import left_out
from mapping.methods.composite.spans import Spans
from mapping.methods.composite.stations import Stations
from mapping.methods.composite.undeclared import undeclared_checks

WHOLE_LENGTH = Rule(
    "composite.encasement",
    guide("4.2.2"),
    Text("The I lies in concrete", "Двутавр расположен в бетоне"),
    detailing=True,
)
CAGE = Rule(
    "composite.cage",
    guide("5.1.3"),
    Text("Bars and ties round the I", "Стержни и хомуты вокруг двутавра"),
    detailing=True,
)
TORSION = Rule("composite.torsion", Clause(SP63, "8.1.36"), Text("Torsion", "Кручение"))
EVERY_CHANGE = Rule(
    "composite.weakened_sections",
    guide("6.2.4"),
    Text("The forces reach every weakened section", "Усилия заданы для всех ослабленных сечений"),
)
NOT_REACHED = reason(
    "composite_section_not_reached",
    "The section is weaker at x = {x}, and no case has rows of forces there or on both sides of it",
    "Сечение ослаблено при x = {x}, но ни в одном загружении нет строк усилий в этом месте или по обе стороны от него",
)
BARE_USAGE = Text("Utilisation of the I's section alone", "Коэффициент использования сечения двутавра без плиты")
NOT_AN_I = reason(
    "composite_not_an_i",
    "The steel in this member is not one I along its axes, and the guide covers no other shape",
    "Стальная часть элемента — не один двутавр, ориентированный по его осям, а другие формы руководство не охватывает",
)
BARE = reason(
    "composite_core_runs_on",
    "The I sticks out of the concrete by {length} along its axis, and bare steel is not checked here",
    "Двутавр выступает из бетона вдоль оси на {length}; необетонированная сталь здесь не проверяется",
)
ARRANGEMENT = Text("Type of section", "Тип сечения")
ARRANGEMENTS = {
    Arrangement.ENCASED: Text("fully encased", "полностью обетонированное"),
    Arrangement.PARTLY_ENCASED: Text("partly encased", "частично обетонированное"),
    Arrangement.SLAB_ON_TOP: Text("slab on the top flange", "плита по верхнему поясу"),
    Arrangement.SLAB_AT_BOTTOM: Text("slab at the bottom flange", "плита по нижнему поясу"),
}
SLAB_WIDTH = Text("Effective slab width", "Расчётная ширина плиты")
BY_HAND = Text(
    "Ultimate force by the hand method, worst case", "Предельная сила по предельным усилиям, худшее загружение"
)
HAND_USAGE = Text("Utilisation by the hand method", "Коэффициент использования по предельным усилиям")
CRACK_WIDTH = Text("Greatest crack width", "Наибольшая ширина раскрытия трещин")


def stopped(error: CannotCheck, *more: tuple[Text, str]) -> Calculation:
    return Calculation(tuple(common.cannot_start(STRENGTH, [(error.reason, error.fix), *more], has_forces=True)))


class Design:
    """What needs no forces is worked out once, and serves every member of the same design. Raises `CannotCheck`."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly, self.settings = assembly, assembly.settings
        stations = self.stations = Stations(assembly)
        self.body, middle = stations.body, stations.middle
        self.missing = self.body.missing(stations.layout.cage.trace.tolist())
        self.analysis: Analysis | None = None
        self.arrangement: Arrangement | None = None
        self._Ry_origin = Origin.TABLE
        try:
            self.arrangement = self._arrangement()
            thickness = max(cut.shapes.i.thickest for cut in stations.inner if cut.shapes.i)
            steel, self._Ry_origin = steel_of(assembly, thickness)
        except CannotCheck as error:
            self.missing.insert(0, (error.reason, error.fix))
        if not self.missing:
            materials = Materials(
                basis=self.body.basis,
                steel=steel,
                gamma_c=self.settings.gamma_c,
                yielding=self.settings.steel_may_yield,
                lines=self.settings.concrete_diagram_lines,
            )
            self.analysis = Analysis.about_centroid(middle, materials, assembly.braced)
        if stations.absent:
            self.missing.append((stations.absent, FIX_APART))
        self._detailing = self._details(self.arrangement) if self.arrangement else []

    def _arrangement(self) -> Arrangement:
        """That at mid-length, once every section is known to be covered. A column has to be encased."""
        cuts = {cut.shapes: cut for cut in self.stations.inner[::-1]}
        found = {shapes: arrangement_of(shapes, self.assembly, cut.place) for shapes, cut in cuts.items()}
        if not any(shapes.i for shapes in cuts):
            raise CannotCheck(NOT_AN_I, FIX_APART)
        return found[self.stations.middle.shapes]

    def _details(self, arrangement: Arrangement) -> list[Check]:
        assembly, settings, stations = self.assembly, self.settings, self.stations
        limits = detailing.Limits(
            core_cover=measure.millimetres(settings.min_core_cover_mm),
            steel_ratio=settings.max_steel_percent and settings.max_steel_percent * percent,
            tie_diameter=measure.millimetres(settings.min_tie_diameter_mm),
            least_pitch=measure.millimetres(settings.min_stud_pitch_mm),
            gauge=measure.millimetres(settings.min_stud_gauge_mm),
            greatest_pitch=measure.millimetres(settings.max_stud_pitch_mm),
            above_deck=measure.millimetres(settings.min_stud_above_deck_mm),
        )
        slab = stations.middle if arrangement is Arrangement.SLAB_ON_TOP else None
        checks = detailing.check_connectors(assembly.connection.fixings, slab, assembly.connection.deck, limits)
        checks += detailing.check_clash(stations.inner)
        if arrangement is Arrangement.ENCASED:
            thinnest = min((self.body.traces[index].diameter for index in stations.layout.ties), default=None)
            checks += detailing.check_core(stations.inner, self.body.is_strut, thinnest, limits)
        if assembly.slab:  # its bars are the slab's own subject
            return checks
        if assembly.bare > AT_THE_END and not settings.bare_ends:
            checks.append(
                WHOLE_LENGTH.not_checked(BARE(length=m.of(assembly.bare)), fix="[[composite]]\nbare_ends = true")
            )
        elif arrangement is Arrangement.ENCASED:
            checks.append(WHOLE_LENGTH.holds(True, BARE))
        return checks + self._bar_details(arrangement)

    def _bar_details(self, arrangement: Arrangement) -> list[Check]:
        """The rules of SP 63 for the bars round the I. Its minimum steel is met by the I itself."""
        body, layout = self.body, self.stations.layout
        if not self.stations.middle.bars:
            return [CAGE.not_checked(NO_CAGE)] if arrangement is Arrangement.ENCASED else []
        webs = Webs(layout, 0), Webs(layout, 1)
        checks = [CAGE.holds(True, NO_CAGE)] if layout.ties else []
        checks += [check_inside(body), *spacing.covers(layout), *spacing.gaps(layout), *measure.pitches(layout)]
        if arrangement is Arrangement.ENCASED:
            checks += measure.ties(layout, webs) if body.is_strut else measure.stirrups(layout, webs[1], ())
        if not self.missing:
            checks.append(requirements.check_class(body.basis.concrete))
            checks += spacing.laps(body, layout.development, np.eye(3), body.length)
        return checks

    def calculate(self, rows: Sequence[ForceRow]) -> Calculation:
        def with_bars_of(body: Body) -> Calculation:
            return Design(replace(self.assembly, body=body))._as_read(rows)

        bundled = self.stations.layout.development.has_bundles
        return tried_both_ways(self.assembly.body, bundled, self._as_read(rows), with_bars_of)

    def _as_read(self, rows: Sequence[ForceRow]) -> Calculation:
        calculate = partial(with_long_part, self.body, calculate=self._calculate)
        return between_rows(self.body, rows, lambda: self.stations.weak_places, calculate)

    def _calculate(self, rows: Sequence[ForceRow]) -> Calculation:
        """The checks under these rows, if the materials are known, then the joining of the parts and the detailing."""
        checks = common.cannot_start(STRENGTH, self.missing, bool(rows))
        values: list[Value] = []
        trials: Sequence[Trial] = ()
        joined, deflections = Joined(), Deflections()
        if self.analysis and self.arrangement and not self.missing:
            try:
                loads = [self._load(row) for row in rows]
            except CannotCheck as error:
                checks, loads = [STRENGTH.not_checked(error.reason, fix=error.fix)], []
            shears: list[Shear] = []
            if loads:
                demands = Demands(self.stations, self.analysis, self.settings, loads)
                strength = demands.strength()
                trials, shears = strength.trials, self._shears(rows, loads, strength)
                checks, values = self._under_loads(self.analysis.materials, demands, strength, loads, shears)
                checks += self._steel_checks(self.analysis, loads, shears) + self._reach(rows)
                checks += only_if_negligible(TORSION, self.body.basis, rows, self._cuts_of)
            if self.assembly.declared:
                joining = Joining(self.assembly, self.stations, self.analysis, self.arrangement)
                joined = joining.check(rows if loads else (), loads, shears)
                if loads and self._spans:
                    deflections = self._spans.check(rows, self._load, joined.bare)
            elif loads:
                values = [Value("utilisation_bare", bare_steel(self.analysis.materials, loads).usage, one, BARE_USAGE)]
        checks += [
            *deflections.checks,
            *joined.checks,
            *common.check_columns(rows, COMPONENTS, ["T"]),
            *self._detailing,
        ]
        if not self.assembly.declared:
            checks = undeclared_checks(checks)
        inputs = describe(self.assembly, self.stations, self.analysis, self._Ry_origin)
        return Calculation(
            tuple(checks),
            (*self._values[:2], *values, *deflections.values, *joined.values, *self._values[2:]),
            tuple(inputs.steps),
            (*inputs.all_notes(), *notes_on(rows), *absent_as_zero(rows, "T")),
            partial(self._figures, trials, joined, rows),
            kind=self.body.kind.value,
            left_out=left_out(
                beam=not self.body.is_strut,
                slab=self.assembly.braced,
                encased=self.arrangement is Arrangement.ENCASED,
                connectors=bool(self.assembly.connection.fixings),
                every_span=deflections.every_span,
            ),
        )

    def _under_loads(
        self,
        materials: Materials,
        demands: Demands,
        strength: common.Decided,
        loads: Sequence[Load],
        shears: Sequence[Shear],
    ) -> tuple[list[Check], list[Value]]:
        checks, encased = [strength.check], self.arrangement is Arrangement.ENCASED
        values = [Value("load_factor", strength.trials[0].factor if strength.trials else None, one, LOAD_FACTOR)]
        if self.body.is_strut and demands.compressed:
            hand = demands.by_hand(strength)
            checks += [hand.check, demands.axial(), demands.slenderness()]
            values += [
                Value("N_ult_hand", hand.N_ult, kN, BY_HAND),
                Value("utilisation_hand", hand.utilisation, one, HAND_USAGE),
            ]
        elif not self.body.is_strut and (encased or self.arrangement is Arrangement.SLAB_AT_BOTTOM):
            plastic = partial(check_plastic, nonlinear=strength.check)
            checks += [demands.advised(check, plastic) for check in plastic(materials, loads)]
            checks += demands.as_a_beam(strength) if encased else []
        settings = self.settings
        given = ShearLimits(settings.web_shear_factor, settings.flange_shear_factor, settings.shear_bending_factor)
        checks += check_shear(materials, shears, encased, given, self.stations.steelwork.whole)
        if not self.settings.progressive_collapse:
            cracks = demands.cracks(encased_beam=encased and not self.body.is_strut)
            widths = [check.comparison.value.si if check.comparison else np.nan for check in cracks]
            checks, values = checks + cracks, [*values, Value("a_crc", float(np.max(widths)), mm, CRACK_WIDTH)]
        return checks, values

    def _steel_checks(self, analysis: Analysis, loads: Sequence[Load], shears: Sequence[Shear]) -> list[Check]:
        """Of a web that no concrete holds."""
        if not self.assembly.slab or self.arrangement is Arrangement.ENCASED:
            return []
        steelwork = self.stations.steelwork
        stiffeners = Stiffeners(self.assembly.stiffeners, self.settings.stiffener_spacing_m)
        checks = check_web(analysis, loads, shears, stiffeners, self.body.length)
        checks += check_copes(analysis.materials, steelwork.copes, shears)
        if steelwork.whole:
            checks += check_openings(analysis.materials, steelwork.openings, steelwork.whole, shears)
        return checks

    def _reach(self, rows: Sequence[ForceRow]) -> list[Check]:
        """A weakened section that lies beyond every row is not known to hold."""
        if not self.stations.steps:
            return []
        reached = stretches_of(rows, self.body.length)
        for x in filter(self.stations.is_weaker, self.stations.steps):
            if not any(start - AT_THE_END <= x <= end + AT_THE_END for start, end in reached):
                return [EVERY_CHANGE.not_checked(NOT_REACHED(x=m.of(round(x, 2))))]
        return [EVERY_CHANGE.holds(True, NOT_REACHED)]

    @cached_property
    def _spans(self) -> Spans | None:
        if self.analysis is None or self.body.is_strut or self.settings.progressive_collapse:
            return None
        return Spans(self.stations, self.analysis.materials, self.settings)

    def _cuts_of(self, row: ForceRow) -> tuple[Cut, ...]:
        return self.stations.between(row.stretch) if row.x is None else (self.stations.located(row.x),)

    def _load(self, row: ForceRow) -> Load:
        cuts, middle = self._cuts_of(row), self.stations.middle
        return in_its_storey(load_of(row, cuts, middle.outline.area, middle.shapes.size), row, self.body)

    def _shears(self, rows: Sequence[ForceRow], loads: Sequence[Load], strength: Strength) -> list[Shear]:
        """Each shear force, with how far its load uses the section in bending."""
        usage: dict[int, float] = {}
        for trial in strength.trials:  # the worst first
            usage.setdefault(trial.number, 1 / max(trial.factor, ROUND_OFF))
        shears = []
        for number, (row, load) in enumerate(zip(rows, loads, strict=True)):
            for axis, name in enumerate(("Qy", "Qz")):
                if Q := common.significant(row.design.get(name, 0.0), self.stations.middle.outline.area):
                    shears.append(Shear(load, axis, abs(Q), usage.get(number), number))
                    if row.x is None and (cuts := self.stations.cut_out(row.stretch)):
                        shears.append(Shear(replace(load, stations=cuts), axis, abs(Q), 0.0, number))
        return shears

    @cached_property
    def _values(self) -> list[Value]:
        middle, kind = self.stations.middle, self.arrangement
        values = properties.capacities(self.analysis, middle, kind or Arrangement.ENCASED, not self.body.is_strut)
        if self.assembly.slab or self.assembly.steps:
            values.append(Value("slab_width", float(middle.outline.size[0]), mm, SLAB_WIDTH))
        return [
            *values,
            Value("arrangement", kind.value if kind else None, one, ARRANGEMENT, ARRANGEMENTS[kind] if kind else None),
        ]

    def _figures(self, trials: Sequence[Trial], joined: Joined, rows: Sequence[ForceRow]) -> list[Figure]:
        analysis, cut = self.analysis, as_cut(trials[0].station) if trials else self.stations.middle
        if analysis is None:
            return [drawings.section(cut)]
        first = trials[0] if trials and np.isfinite(trials[0].factor) else None
        long_term, forces = (first.long_term, first.forces) if first else (False, (0.0, 0.0, 0.0))
        plane = first.plane if first else analysis.ultimate([cut], np.array([(0.0, 1.0, 0.0)])).planes[0]
        deck = self.assembly.connection.deck
        figures: list[Figure] = [drawings.section(cut, analysis, plane, long_term, in_section(cut, joined.rows, deck))]
        figures += seam_drawing(cut, joined.rows, deck)
        figures += scheme_of(self.body, rows, first.load.case if first else None)
        figures.append(along(self.stations, analysis, trials, rows))
        if first:
            in_service = analysis.service_planes([cut], np.array([service_forces(first.load)]))[0]
            state = None if np.isnan(in_service).any() else analysis.state(cut, in_service, service=True)
            figures += charts.states(first.load.case, analysis.state(cut, plane, long_term), state)
        figures += charts.curvature(analysis, cut, forces, long_term)
        axes: tuple[int, ...] = ()
        if self.body.is_strut:
            axes = (1, 2)
        elif any(trial.load.N for trial in trials):
            axes = (1,)
        figures += charts.interaction(analysis, cut, long_term, trials, axes)
        if trials:
            figures.append(charts.cases(trials))
        return [*figures, *joined.figures(), properties.stiffness_table(self.stations.middle, analysis.materials)]
