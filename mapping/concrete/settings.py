"""The job's `[[member]]` and `[sp63]` tables: what a model does not say about a concrete member."""

from __future__ import annotations

from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, Field

from calc.core import InputError, Text, reason
from ifc_io.model import Member
from mapping.concrete.joined_keys import cautious_keys
from mapping.grades import EXAMPLES, Family, read_grade
from mapping.job import JobTable
from mapping.methods.method import Context, name_of

NOT_A_GRADE = reason(
    "rc_not_a_grade", '"{value}" is not a class such as {example}', "«{value}» — не класс вида {example}"
)
ZERO_VECTOR = reason("rc_zero_direction", "a direction cannot be zero", "направление не может быть нулевым")
KEYS_DIFFER = Text(
    "{name} ({guid}) is one member of several elements, to which [[member]] gives different keys. They hold for the "
    "whole member, with the more cautious value of each",
    "{name} ({guid}) — одна конструкция из нескольких элементов, которым в [[member]] заданы разные ключи. Они "
    "применены ко всей конструкции; из разных значений взято идущее в запас",
)
SELECTS_NOTHING = Text(
    "[[member]] number {number} selects no member: {select}",
    "[[member]] № {number} не выбирает ни одного элемента: {select}",
)


def _grade_of(family: Family) -> AfterValidator:
    def normalise(value: str) -> str:
        found = read_grade(value)
        if found is None or found.family is not family or found.grade is None:
            raise InputError(NOT_A_GRADE(value=value, example=EXAMPLES[family]))
        return found.grade

    return AfterValidator(normalise)


def _direction(value: tuple[float, float, float]) -> tuple[float, float, float]:
    if not any(value):
        raise InputError(ZERO_VECTOR)
    return value


Positive = Annotated[float, Field(gt=0)]
ConcreteClass = Annotated[str, _grade_of(Family.CONCRETE)]
RebarClass = Annotated[str, _grade_of(Family.REBAR)]
Direction = Annotated[tuple[float, float, float], AfterValidator(_direction)]


class Sp63(JobTable):
    edition: Literal[2012, 2018] = 2018


class Conditions(JobTable):
    """Keys that a member has whether it is modelled or typed. An absent key takes its stated default."""

    concrete: ConcreteClass | None = None
    rebar: RebarClass | None = None
    stirrup_rebar: RebarClass | None = None
    exposure: Literal["dry", "humid", "outdoors", "soil"] | None = None
    humidity: Literal["high", "normal", "low"] | None = None
    precast: bool = False
    bundles: bool | None = None
    gamma_b3: Annotated[float, Field(gt=0, le=1)] | None = None
    determinate: bool | None = None
    effective_length_factor: Positive | None = None
    effective_length_m: Positive | None = None
    effective_length_y_m: Positive | None = None
    effective_length_z_m: Positive | None = None
    long_share: Annotated[float, Field(ge=0, le=1)] | None = None
    load_safety_factor: Annotated[float, Field(ge=1)] | None = None
    load_on_top: bool = False
    plain: bool = False
    bar_centre_mm: Positive | None = None
    strength_method: Literal["nonlinear", "limit_forces"] = "nonlinear"
    crack_limit_short_mm: Positive = 0.4
    crack_limit_long_mm: Positive = 0.3
    # In place of the code's own limits, some of which are unconfirmed.
    flange_overhang_mm: Annotated[float, Field(ge=0)] | None = None
    deflection_ratio: Annotated[float, Field(ge=50, le=2000)] | None = None
    min_cover_mm: Positive | None = None
    max_bar_pitch_mm: Positive | None = None
    max_tie_pitch_mm: Positive | None = None
    min_tie_diameter_mm: Positive | None = None
    plain_bar_phi_2: Positive = 0.8
    max_phi_n: Annotated[float, Field(ge=1, le=2)] = 1.25


class MemberSettings(Conditions):
    """One `[[member]]` entry. Where several select a member, later keys win."""

    select: str | None = None
    kind: Literal["beam", "column", "pile", "wall", "slab", "footing"] | None = None
    x_axis: Direction | None = None
    z_axis: Direction | None = None
    supports_m: tuple[float, ...] | None = None
    supports_y_m: tuple[float, ...] | None = None
    restraints_m: tuple[float, ...] | None = None
    restraints_y_m: tuple[float, ...] | None = None
    restraints_z_m: tuple[float, ...] | None = None
    anchored_ends: bool = False
    starter_bars: bool = False
    welded_butts: bool | None = None
    bends_as_drawn: bool | None = None
    blinding: bool | None = None
    soil_pressure_kPa: Annotated[float, Field(ge=0)] | None = None
    min_end_cover_mm: Annotated[float, Field(ge=0)] | None = None
    anchorage_diameters: Annotated[float, Field(ge=5)] | None = None
    lap_factor: Annotated[float, Field(ge=0.9)] | None = None


S = TypeVar("S", bound=MemberSettings)
_LENGTHS_BOTH_WAYS = {"effective_length_factor", "effective_length_m"}
_LENGTHS = {*_LENGTHS_BOTH_WAYS, "effective_length_y_m", "effective_length_z_m"}


def settings_by_member(context: Context) -> dict[Member, MemberSettings]:
    """Every member's settings. Members that the same entries select share one object."""
    structure = context.structure
    entries = context.job.entries("member", MemberSettings)
    chosen: dict[Member, tuple[int, ...]] = dict.fromkeys(structure.drawn.members, ())
    for index, entry in enumerate(entries):
        guids = structure.drawn.select(entry.select) if entry.select else None
        members = [element for element in chosen if guids is None or element.guid in guids]
        warning = SELECTS_NOTHING(number=index + 1, select=entry.select or "")
        if not members and warning not in context.warnings:
            context.warnings.append(warning)
        for member in members:
            chosen[member] += (index,)
    merged = {}
    for indices in set(chosen.values()):
        merged[indices] = merge(MemberSettings, [entries[index] for index in indices])
    settings = {}
    for member in structure.model.members:
        own = [(element, merged[chosen[element]]) for element in structure.elements_of(member)]
        settings[member] = own[0][1] if len(own) == 1 else _of_joined(member, own, context.warnings)
    return settings


def _of_joined(member: Member, own: list[tuple[Member, MemberSettings]], warnings: list[Text]) -> MemberSettings:
    given = {element: {key: getattr(each, key) for key in each.model_fields_set} for element, each in own}
    first, *others = given.values()
    if all(other == first for other in others):
        return own[0][1]
    warning = KEYS_DIFFER(name=name_of(member), guid=member.guid)
    if warning not in warnings:
        warnings.append(warning)
    weakest = next(keys for element, keys in given.items() if element.guid == member.guid)
    return MemberSettings.model_construct(**cautious_keys(list(given.values()), weakest))


def merge(kind: type[S], entries: list[MemberSettings]) -> S:
    """Later keys win."""
    keys: dict[str, Any] = {}
    for entry in entries:
        given = {key: getattr(entry, key) for key in (entry.model_fields_set & kind.model_fields.keys()) - {"select"}}
        if given.keys() & _LENGTHS_BOTH_WAYS:  # it replaces an earlier length, in whichever form that was given
            keys = {key: value for key, value in keys.items() if key not in _LENGTHS}
        if "restraints_m" in given:
            keys = {key: value for key, value in keys.items() if not key.startswith("restraints_")}
        keys |= given
    return kind.model_construct(**keys)
