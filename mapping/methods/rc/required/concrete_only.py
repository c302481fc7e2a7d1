"""The rules that need only the concrete: its class, its size and its slenderness.

Most members of an export have neither bars nor forces, and many of those carry nothing. So a rule is reported here only
where it is met, or is broken whatever the job leaves out. A slab, wall or footing with no forces may be a blinding, a
screed or a block: if it is thin it is left alone, and otherwise its low class is a doubt.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace

from calc.core import Calculation, Check, Clause, Note, Origin, Rule, Sheet, Status, Text, reason
from calc.core.units import mm
from calc.member import requirements
from calc.member.reinforced import ReinforcedPlane
from calc.sp63 import placing
from calc.sp63.design import Station
from calc.sp63.detailing import Exposure
from calc.sp63.materials import SP63, concrete
from geometry.members.section_outline import Outline
from geometry.tolerances import PLACE_DECIMALS, SIZE_DECIMALS
from ifc_io.model import Kind, Member
from mapping.concrete.axes import axes_of
from mapping.concrete.body import Body, Grade
from mapping.concrete.holding import holds_of
from mapping.concrete.layout import place_at
from mapping.concrete.linear import restraint_of
from mapping.concrete.linear_detailing import millimetres
from mapping.concrete.model_bodies import ModelBodies, kind_of
from mapping.concrete.restraint import Restraint, job_lines
from mapping.concrete.settings import MemberSettings
from mapping.forces import ForceRow
from mapping.methods.method import Context
from mapping.methods.rc.design import stopped
from mapping.methods.rc.linear import NO_MAIN_BARS
from mapping.methods.rc.plate import restraints_of
from mapping.methods.rc.required.demands import strip_outline

_THINNEST_BAR = 6 * mm
_ANY_CLASS = concrete("B25")  # slenderness does not depend on it
_BLINDING = 150 * mm  # a plate of weak concrete up to this thick is no structure, unless it has forces

SIZE = Rule(
    "rc.size",
    Clause(SP63, "10.2.1"),
    Text("Room for a bar and its cover", "Размер сечения для размещения арматуры"),
    unconfirmed=True,
    detailing=True,
)
LEAST_SIZE = Text("Least size of the section", "Наименьший размер сечения")
COVER = Text("Least cover", "Минимальный защитный слой")
MAY_BE_PLAIN = reason(
    "absent_plain_or_not",
    "Say in the job whether this member is plain concrete. {broken}",
    "Укажите в задании, является ли элемент бетонным. {broken}",
)


def no_bars(grade: Grade, checks: Sequence[Check]) -> Calculation:
    """A missing class of concrete is named too, so that one run names all that the member lacks."""
    return stopped([(NO_MAIN_BARS, ""), *([grade.missing] if grade.missing else [])], checks)


def concrete_checks(body: Body, rows: Sequence[ForceRow]) -> list[Check]:
    """Of a body that is a straight bar or a flat plate."""
    outline = _outline_of(body)
    return [] if outline is None else _checks(body, outline, rows)


def _outline_of(body: Body) -> Outline | None:
    """At mid-length."""
    section = body.solid.section(body.frame, body.length / 2)
    if section.is_empty:
        return None
    return strip_outline(float(Outline(section).size[1])) if body.plate else Outline(section)


def _checks(body: Body, outline: Outline, rows: Sequence[ForceRow]) -> list[Check]:
    size = _check_size(body, outline)
    may_carry_nothing = not rows and body.origin is Origin.MODEL
    if may_carry_nothing and size.status is not Status.PASS and body.kind is not Kind.COLUMN:
        return []
    checks = [size]
    if body.concrete.material:
        grade = requirements.check_class(body.basis.concrete)
        if may_carry_nothing and grade.status is Status.FAIL and body.kind in (Kind.SLAB, Kind.WALL, Kind.FOOTING):
            if round(float(outline.size.min()), SIZE_DECIMALS) <= _BLINDING:
                return []
            grade = grade.with_status(Status.REVIEW, MAY_BE_PLAIN(broken=grade.reason), job_lines(body, "plain = true"))
        checks.insert(0, grade)
    is_compressed = any(row.design.get("N", 0.0) < 0 for row in rows)
    if body.is_strut and (body.kind is not Kind.PILE or is_compressed):
        slenderness = _check_slenderness(body, outline)
        if not (may_carry_nothing and slenderness.awaits_input):
            checks.append(slenderness)
    return checks


def _check_size(body: Body, outline: Outline) -> Check:
    """An exposure that is not given is taken as the mildest."""
    given = millimetres(body.settings.min_cover_mm)
    exposure = body.exposure if body.settings.exposure else Exposure.DRY
    sheet = Sheet()
    size = sheet.put("t", round(float(outline.size.min()), SIZE_DECIMALS), mm, LEAST_SIZE, body.origin)
    cover = placing.exposure_cover(exposure, body.precast, stirrup=False, given=given)
    sheet.put("c_min", cover, mm, COVER, Origin.JOB if given else Origin.TABLE)
    return SIZE.at_least(size, round(2 * cover + _THINNEST_BAR, SIZE_DECIMALS), mm, sheet)


def _restraint(body: Body) -> Restraint:
    return restraints_of(body)[body.upward] if body.plate else restraint_of(body)


def _check_slenderness(body: Body, outline: Outline) -> Check:
    restraint, stations = _restraint(body), [Station(place_at(body.length / 2), outline, ())]
    is_column = body.kind is Kind.COLUMN
    limit = requirements.COLUMN_SLENDERNESS if is_column else requirements.OTHER_SLENDERNESS

    def run(favourable: bool) -> Check:
        planes = [ReinforcedPlane(each, stations, _ANY_CLASS) for each in restraint.supports(favourable)]
        return requirements.check_slenderness(planes, limit, confirmed=is_column)

    return restraint.decide(run, determinacy=False)


class Unloaded:
    """The members of a model that have neither bars nor forces. Those with equal results share one calculation."""

    def __init__(self, context: Context, bodies: ModelBodies, settings: dict[Member, MemberSettings]) -> None:
        self._context, self._bodies, self._settings = context, bodies, settings
        self._known: dict[Hashable, list[Check]] = {}
        self._made: dict[Hashable, Calculation] = {}

    def calculation(self, member: Member, notes: tuple[Note, ...]) -> Calculation:
        grade = self._bodies.concrete(member)
        assert grade is not None
        checks = self._checks(member, grade) if _is_simple(self._context, member) else []
        key = grade.missing, tuple(checks), notes
        if key not in self._made:
            self._made[key] = replace(no_bars(grade, checks), notes=notes)
        return self._made[key]

    def _checks(self, member: Member, grade: Grade) -> list[Check]:
        """The restraints are looked for only if they can change the result."""
        settings = self._settings[member]
        frame, length, width = axes = axes_of(member, settings)
        length, width = round(length, PLACE_DECIMALS), round(width, PLACE_DECIMALS)
        plate, precast = member.thickness is not None, member.guid in self._context.model.precast
        body = Body(kind_of(member), plate, member.solid, frame, length, width, (), (), grade, settings)
        body = replace(body, drawn_precast=precast)
        outline = strip_outline(member.thickness) if member.thickness else _outline_of(body)
        if outline is None:
            return []
        sizes = (outline.area, *outline.size.tolist(), _restraint(body).length if body.is_strut else 0.0)
        key = body.kind, plate, grade, id(settings), precast, *(round(size, SIZE_DECIMALS) for size in sizes)
        if key not in self._known:
            self._known[key] = _checks(body, outline, ())
        checks = self._known[key]
        has_own_lengths = any(key.startswith(("effective_length", "restraints")) for key in settings.model_fields_set)
        is_slender = any(check.id == requirements.SLENDERNESS.id and check.reason for check in checks)
        if is_slender or (body.is_strut and has_own_lengths):
            return _checks(replace(body, holds=holds_of(self._context, member, settings, axes)), outline, ())
        return checks


def _is_simple(context: Context, member: Member) -> bool:
    """Whether it is a straight bar or a flat plate, all of concrete."""
    has_sections = member.area is not None or member.thickness is not None
    return has_sections and not (member.curved or context.grades.of(member).layered)
