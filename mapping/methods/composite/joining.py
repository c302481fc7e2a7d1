"""The checks of what joins the two materials: a slab's connectors, or bond and the introduction of a load."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from calc.composite import bond, charts
from calc.composite.analysis import Analysis
from calc.composite.bare import bare_steel, without_bond
from calc.composite.connection import FLOW as FLOW_RULE
from calc.composite.connection import SEGMENT, Demand, check_connection, demand_on, required_pitches, uplift
from calc.composite.connectors import Seat, Stud
from calc.composite.diagram import Diagram
from calc.composite.fixings import Rows
from calc.composite.seam import NO_DIAGRAM, OverloadError, Seam, seam_of
from calc.composite.section import Arrangement
from calc.composite.shear import Shear
from calc.composite.uplift import check_uplift
from calc.core import CannotCheck, Check, Origin, Scratch, Status, Text, Value, reason, worst
from calc.core.figure import Figure
from calc.core.units import kN, kN_per_m, mm, one
from calc.sp63.design import Load
from calc.sp63.materials import concrete
from geometry.tolerances import JOINT_GAP, SIZE_DECIMALS
from mapping.forces import ForceRow
from mapping.methods.composite.assembly import Assembly
from mapping.methods.composite.cases import diagram_of
from mapping.methods.composite.slabs import FIX_DECK
from mapping.methods.composite.stations import Stations

_ON_THE_STEEL = 0.02  # a wider gap under a slab is a deck

NO_CONNECTORS = reason(
    "composite_no_connectors",
    "No shear connectors join the slab to the beam, in the job or among the model's IfcMechanicalFastener and "
    "IfcDiscreteAccessory. Describe them, or set acts_together = false for a plain steel beam",
    "Упоров для плиты нет ни в задании, ни среди IfcMechanicalFastener и IfcDiscreteAccessory модели. Опишите их либо "
    "укажите acts_together = false для обычной стальной балки",
)
NO_DECK = reason(
    "composite_no_deck",
    "The slab lies {gap} above the beam, and neither the model nor the job shows the ribs of a deck there",
    "Плита лежит на {gap} выше балки, а гофры настила не заданы ни в модели, ни в задании",
)
UNKNOWN_PARTS = reason(
    "composite_unknown_connectors",
    "{count} part(s) on the steel are of no known connector's shape, and were not counted. Describe them in the job",
    "Деталей на стальной части, форма которых не распознана как упор: {count}; они не учтены. Опишите их в задании",
)
ON_THE_WEB = reason(
    "composite_connectors_on_web",
    "Connectors on the web do not reach a slab that lies on the top flange",
    "Упоры на стенке не объединяют балку с плитой, лежащей на верхнем поясе",
)
ONLY_ON_TOP = reason(
    "composite_key_for_top_slab",
    "The job gives {key}, which is covered only for a slab on the top flange. Leave this beam out of that entry",
    "В задании указано {key}, что учитывается только для плиты по верхнему поясу. Исключите эту балку из раздела",
)
ONLY_ENCASED = reason(
    "composite_introduced_in_slab",
    "The job gives introduced_kN, which is not covered for a slab on the top flange. Give an end force as S_N_kN",
    "Для плиты по верхнему поясу introduced_kN не рассчитывается. Концевое усилие задайте ключом S_N_kN",
)
ONLY_IN_RIBS = reason(
    "composite_rib_factor",
    "{broken}. It holds if the studs are not reduced in the deck's ribs, and that reduction is not confirmed",
    "{broken}. Без снижения несущей способности стад-болтов в гофрах, не сверенного с нормами, условие выполняется",
)
FIX_CONNECTORS = (
    '[[composite]]\nconnectors = [{ type = "stud", diameter_mm = 19, height_mm = 100, pitch_mm = 150, per_row = 2 }]'
)

CONNECTORS = Text("Number of connectors", "Число упоров")
RESISTANCE = Text("Least resistance of one connector", "Наименьшая несущая способность одного упора")
SEAM_FORCE = Text("Greatest seam force of a segment", "Наибольшее сдвигающее усилие на участке")
FLOW = Text("Greatest shear flow in the seam", "Наибольший погонный сдвиг по шву")
UPLIFT = Text("Uplift at the slab's end", "Концевое отрывающее усилие")
PROVIDED = Text("Pitch of the rows where they are most used", "Шаг рядов упоров в самом нагруженном месте")
REQUIRED = Text("Pitch required there", "Требуемый шаг там же")
TRANSFER = Text(
    "Force that can pass between the I and the concrete at a joint",
    "Предельная сила, передаваемая между двутавром и бетоном в узле",
)


@dataclass
class Joined:
    """A beam is `bare` if its bond is too weak to count on, and its I alone carries the load."""

    checks: list[Check] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    seams: list[Seam] = field(default_factory=list)
    demands: list[Demand] = field(default_factory=list)
    rows: Rows | None = None
    bare: bool = False

    def figures(self) -> list[Figure]:
        return charts.seam(self.seams, self.rows, self.demands) if self.seams else []


class Joining:
    def __init__(self, assembly: Assembly, stations: Stations, analysis: Analysis, arrangement: Arrangement) -> None:
        self._assembly, self._stations, self._analysis, self._arrangement = assembly, stations, analysis, arrangement
        self._rule = SEGMENT if arrangement is Arrangement.SLAB_ON_TOP else bond.BOND
        settings = assembly.settings
        caged = bool(stations.layout.ties and stations.middle.bars)
        self._surface = bond.Surface(arrangement is Arrangement.ENCASED, caged, settings.painted, settings.friction)

    def check(self, rows: Sequence[ForceRow], loads: Sequence[Load], shears: Sequence[Shear]) -> Joined:
        connection, found = self._assembly.connection, Joined()
        seat = self._seat(long_term=any(load.long_share for load in loads))
        try:
            self._require_covered()
            if self._arrangement is Arrangement.SLAB_ON_TOP:
                self._seams(found, rows, loads)
                self._require_connectors()
            if connection.doubt:
                raise CannotCheck(*connection.doubt)
            found.rows = Rows(connection, seat, self._stations.body.length) if connection.fixings else None
        except CannotCheck as error:
            no_seam = [replace(check, id=FLOW_RULE.id, title=FLOW_RULE.title) for check in found.checks]
            found.checks = [self._rule.not_checked(error.reason, fix=error.fix), *no_seam]
            return found
        if found.rows:
            least = float((found.rows.resistance / [len(row) for row in found.rows.fixings]).min())
            found.values += [
                Value("connectors", len(connection.fixings), one, CONNECTORS),
                Value("P_rd", least, kN, RESISTANCE),
            ]
        if self._arrangement is Arrangement.SLAB_ON_TOP:
            self._connectors(found, seat)
        else:
            self._bond(found, loads, shears)
            self._joint(found, seat)
        if connection.unknown:
            doubt = UNKNOWN_PARTS(count=connection.unknown)
            found.checks = [
                c.with_status(Status.NOT_CHECKED, doubt, FIX_CONNECTORS) if c.status is Status.FAIL else c
                for c in found.checks
            ]
        return found

    def _bond(self, found: Joined, loads: Sequence[Load], shears: Sequence[Shear]) -> None:
        materials = self._analysis.materials
        for check in bond.check_bond(materials, shears, self._surface, found.rows):
            if check.status is Status.FAIL:
                bare = bare_steel(materials, loads)
                found.checks += without_bond(check, bare)
                found.bare = bare.usage <= 1
            else:
                found.checks.append(check)

    def _seat(self, long_term: bool) -> Seat:
        """Where any load has a long-term part, every connector has the long-term strength of the concrete."""
        connection, shapes = self._assembly.connection, self._stations.middle.shapes
        materials = self._analysis.materials
        if grade := self._assembly.settings.joint_concrete:  # connectors in the joints of a precast slab (3.1.5.14)
            materials = replace(materials, basis=replace(materials.basis, concrete=concrete(grade)))
        width = None
        if self._arrangement is Arrangement.SLAB_ON_TOP:  # a haunch is measured at its foot, where it is narrowest
            level = max(shapes.steel.bounds[1, 1], shapes.concrete.bounds[0, 1]) + JOINT_GAP
            width = float(shapes.concrete.widths(1, np.array([level]))[0])
        return Seat(materials.R_b(long_term), materials.gamma_c, connection.deck, width, connection.rib_factor)

    def _require_covered(self) -> None:
        """What the job gives and no check of this arrangement would take."""
        assembly, settings = self._assembly, self._assembly.settings
        if self._arrangement is Arrangement.SLAB_ON_TOP:
            if settings.introduced_kN:
                raise CannotCheck(ONLY_ENCASED)
            if any(fixing.on_web for fixing in assembly.connection.fixings):
                raise CannotCheck(ON_THE_WEB)
        elif settings.S_N_kN and not assembly.body.is_strut:
            raise CannotCheck(ONLY_ON_TOP(key="S_N_kN"))
        elif settings.deck and assembly.braced and assembly.body.origin is Origin.MODEL:
            raise CannotCheck(ONLY_ON_TOP(key="deck"))

    def _require_connectors(self) -> None:
        connection, shapes = self._assembly.connection, self._stations.middle.shapes
        if not connection.fixings and not connection.doubt:
            raise CannotCheck(
                UNKNOWN_PARTS(count=connection.unknown) if connection.unknown else NO_CONNECTORS, FIX_CONNECTORS
            )
        gap = round(shapes.net.shape.distance(shapes.steel.shape), SIZE_DECIMALS)
        if gap > (connection.deck.height if connection.deck else 0.0) + _ON_THE_STEEL:
            raise CannotCheck(NO_DECK(gap=mm.of(gap)), FIX_DECK.format(height=gap / mm.scale))

    def _seams(self, found: Joined, rows: Sequence[ForceRow], loads: Sequence[Load]) -> None:
        """A case with no seam force leaves a check that says why."""
        stations, connection = self._stations, self._assembly.connection
        cases: dict[str, list[tuple[ForceRow, Load]]] = {}
        for row, load in zip(rows, loads, strict=True):
            if row.concurrent or not row.rebuilt:
                cases.setdefault(row.case, []).append((row, load))
        more = [*connection.sections, *stations.changes(self._analysis.materials)] if cases else []
        for case, own in cases.items():
            try:
                diagram = _diagram(case, [(row, load) for row, load in own if not row.rebuilt])
                if not diagram.covers(0.0, stations.body.length):  # two end rows may still fix the span
                    diagram = _diagram(case, own)
                found.seams.append(seam_of(self._analysis, stations.at, diagram, stations.body.length, more))
            except OverloadError as error:
                found.checks = [worst([*found.checks, SEGMENT.fail(error.reason)])]
            except CannotCheck as error:
                found.checks = found.checks or [SEGMENT.not_checked(error.reason, fix=error.fix)]
        if found.seams:
            found.values += self._seam_values(found.seams)

    def _seam_values(self, seams: Sequence[Seam]) -> list[Value]:
        """The greatest of all cases. Only an end at which the slab stops is lifted."""
        connection = self._assembly.connection
        force = max(float(np.abs(np.diff(seam.forces)).max()) for seam in seams)
        flow = max(seam.flow.max() for seam in seams)
        values = [Value("seam_force", force, kN, SEAM_FORCE), Value("shear_flow", flow, kN_per_m, FLOW)]
        end_forces = []
        for seam in seams:
            for end_force, continues in zip(seam.end_forces, connection.continues, strict=True):
                if not continues:
                    end_forces.append(abs(end_force))
        if end_forces:
            S_e = max(end_forces) + connection.S_N
            S_ab = uplift(Scratch(), self._stations.middle, S_e, connection.uplift_factor)
            values.append(Value("uplift", S_ab, kN, UPLIFT))
        return values

    def _connectors(self, found: Joined, seat: Seat) -> None:
        rows, connection = found.rows, self._assembly.connection
        if rows is None or not found.seams:
            return
        found.demands = [demand_on(rows, seam, connection) for seam in found.seams]
        cut, peak_factor = self._stations.middle, self._assembly.settings.end_peak_factor
        checks = check_connection(rows, found.demands, connection, cut, peak_factor)
        recalled = connection.deck and connection.rib_factor is None
        if recalled and any(check.status is Status.FAIL for check in checks):
            checks = self._if_not_reduced(checks, rows, found.seams, seat)
        checks += check_uplift(rows, found.seams, connection, cut, seat.gamma_c)
        earlier, found.checks = found.checks, []
        for check in checks:
            found.checks.append(worst([check, *(each for each in earlier if each.id == check.id)]))
        required = required_pitches(found.demands)
        tightest = int((required / rows.pitches).argmin())
        found.values += [
            Value("pitch_provided", rows.pitches[tightest], mm, PROVIDED),
            Value("pitch_required", min(required[tightest], rows.length), mm, REQUIRED),
        ]

    def _if_not_reduced(self, checks: Sequence[Check], rows: Rows, seams: Sequence[Seam], seat: Seat) -> list[Check]:
        """What fails only through the recalled reduction of studs in ribs is a doubt. That of angles is the guide's."""
        connection, settings = self._assembly.connection, self._assembly.settings
        if not any(isinstance(fixing.connector, Stud) for fixing in connection.fixings):
            return list(checks)
        whole = Rows(connection, replace(seat, rib_factor=1.0), rows.length)
        demands = [demand_on(whole, seam, connection) for seam in seams]
        unreduced = check_connection(whole, demands, connection, self._stations.middle, settings.end_peak_factor)
        fix = f"[[composite]]\nrib_factor = {(rows.resistance / whole.resistance).min():.2f}"
        found = []
        for check, favourable in zip(checks, unreduced, strict=True):
            if check.status is Status.FAIL and favourable.status is not Status.FAIL:
                found.append(check.with_status(Status.REVIEW, ONLY_IN_RIBS(broken=check.reason), fix))
            else:
                found.append(check)
        return found

    def _joint(self, found: Joined, seat: Seat) -> None:
        """If the job does not say which material takes the force, the worse of the two counts."""
        settings, stations, materials = self._assembly.settings, self._stations, self._analysis.materials
        length = stations.body.length
        x = length if settings.introduced_at_m is None else settings.introduced_at_m
        around = self._surface, found.rows, seat, length
        if stations.body.is_strut:
            transfer, _ = bond.introduction(Scratch(), stations.middle, *around, x)
            found.values.append(Value("V_introduction_ult", transfer, kN, TRANSFER))
        if settings.introduced_kN:
            joints = [
                bond.Joint(settings.introduced_kN * kN, into, x)
                for into in ("steel", "concrete")
                if settings.introduced_into in (None, into)
            ]
            found.checks.append(
                worst(bond.check_introduction(materials, stations.middle, joint, *around) for joint in joints)
            )


def _diagram(case: str, own: Sequence[tuple[ForceRow, Load]]) -> Diagram:
    if any(row.x is None or "My" not in row.design for row, _ in own):
        raise CannotCheck(NO_DIAGRAM(case=case))
    rows = [replace(row, design={**row.design, "N": load.N, "My": load.My}) for row, load in own]
    return diagram_of(rows)
