"""A composite member as the checks see it, whether it was modelled or typed."""

from __future__ import annotations

from dataclasses import dataclass, replace

from calc.composite.documents import assumption
from calc.composite.fixings import Connection
from calc.composite.section import Arrangement, Shapes
from calc.core import CannotCheck, Note, Origin, Step, Text, reason
from calc.core.units import MPa, mm, percent
from calc.sp16 import Steel, steel
from calc.sp63.materials import Concrete, Rebar
from geometry.solids.solid import Solid
from geometry.tolerances import SIZE_DECIMALS
from mapping.concrete.body import Body
from mapping.methods.composite.entry import Composite

_TOUCHING = 0.9  # of an encased I's perimeter
_ON_THE_FLANGE = 0.03  # a slab this far above the bottom flange still rests on it

FIX_APART = '[[composite]]\nselect = "Name=..."\nacts_together = false'
STICKS_OUT = reason(
    "composite_core_sticks_out",
    "At {place} the steel is not covered: it sticks out of the concrete by {depth}. The guide covers a "
    "fully encased I, "
    "or a beam with a slab at one flange",
    "При {place} стальной сердечник не обетонирован: он выступает из бетона на {depth}. Руководство охватывает "
    "полностью обетонированный двутавр либо балку с плитой по одному из поясов",
)
IN_A_VOID = reason(
    "composite_core_in_void",
    "At {place} the concrete touches only {share} of the steel's perimeter, so the two do not act together",
    "При {place} бетон касается лишь {share} периметра стального сечения, совместная работа не обеспечена",
)
PRODUCT_DEFAULT = assumption(
    'The I is taken as a rolled shape; for a welded one the job can set product = "plate".',
    'Двутавр принят прокатным; для сварного в задании можно указать product = "plate".',
)
COLLAPSE = assumption(
    "Progressive collapse (1.1): concrete and bars have their characteristic strengths, and cracks are not checked.",
    "Прогрессирующее обрушение (п. 1.1): приняты нормативные сопротивления бетона и арматуры, трещины не проверяются.",
)


@dataclass(frozen=True, slots=True)
class SteelGrade:
    """The grade's name with where it came from, or else why there is none."""

    name: str | None
    origin: Origin = Origin.MODEL
    notes: tuple[Note, ...] = ()
    missing: tuple[Text, str] | None = None
    welded: bool = False


@dataclass(frozen=True, eq=False)
class Assembly:
    """`body` is the concrete that counts, with its bars. It is a strip of a `slab`, or else a member of its own.

    `steps` show how wide that strip is. `bare` is the length of the I that runs on in no concrete. A
    `braced` beam is held sideways by a slab. `stiffeners` are the places of those on the web. A beam is `declared`
    composite by connectors, by an encasement or by the job.
    """

    body: Body
    steel: Solid
    grades: tuple[SteelGrade, ...]
    settings: Composite
    connection: Connection
    slab: bool = False
    steps: tuple[Step, ...] = ()
    bare: float = 0.0
    braced: bool = False
    stiffeners: tuple[float, ...] = ()
    declared: bool = True


def arrangement_of(shapes: Shapes, assembly: Assembly, place: Text) -> Arrangement:
    """Raises `CannotCheck` for one that the guide does not cover."""
    if round(shapes.cover, SIZE_DECIMALS) > 0:
        touching = shapes.contact.length / shapes.steel.shape.length
        if touching < _TOUCHING:
            raise CannotCheck(IN_A_VOID(place=place, share=percent.of(round(touching, 2))), FIX_APART)
        return Arrangement.ENCASED
    (_, under), (_, over) = shapes.concrete.bounds
    (_, bottom), (_, top) = shapes.steel.bounds
    beam = not assembly.body.is_strut
    if beam and assembly.slab:
        if under > bottom + (shapes.i.flanges[0] if shapes.i else 0.0) + _ON_THE_FLANGE and over > top:
            return Arrangement.SLAB_ON_TOP
        if over > bottom:
            return Arrangement.SLAB_AT_BOTTOM if under < (bottom + top) / 2 else Arrangement.PARTLY_ENCASED
    if beam and assembly.settings.partly_encased and shapes.contact.length > 0:
        return Arrangement.PARTLY_ENCASED
    fix = "[[composite]]\npartly_encased = true" if beam else FIX_APART
    raise CannotCheck(STICKS_OUT(place=place, depth=mm.of(round(-shapes.cover, SIZE_DECIMALS) + 0.0)), fix)


def steel_of(assembly: Assembly, thickness: float) -> tuple[Steel, Origin]:
    """The weakest of the pieces, and where its Ry came from. Raises `CannotCheck` if one has none."""
    settings, found = assembly.settings, []
    if settings.Ry_MPa:
        return Steel(settings.steel or assembly.grades[0].name or "—", settings.Ry_MPa * MPa), Origin.JOB
    grades = assembly.grades
    if settings.steel:
        grades = (SteelGrade(settings.steel, Origin.JOB, welded=grades[0].welded),)
    for grade in grades:
        if grade.name is None:
            assert grade.missing
            raise CannotCheck(*grade.missing)
        try:
            each = steel(grade.name, thickness, settings.product or ("plate" if grade.welded else "shape"))
        except CannotCheck as error:
            raise CannotCheck(error.reason, "[[composite]]\nRy_MPa = 230") from error
        notes = [*each.notes, *grade.notes]
        if settings.product is None and not grade.welded and not grade.name.endswith("B"):
            notes.append(PRODUCT_DEFAULT)
        found.append(replace(each, notes=tuple(notes)))
    return min(found, key=lambda each: each.R_y), Origin.TABLE


def with_overrides(body: Body, settings: Composite) -> Body:
    """The body with the job's strengths in place of the tables'."""
    grades = {}
    for grade in {body.concrete, *body.rebars}:
        if isinstance(grade.material, Concrete):
            grades[grade] = replace(grade, material=_job_concrete(grade.material, settings))
        elif isinstance(grade.material, Rebar):
            grades[grade] = replace(grade, material=_job_rebar(grade.material, settings))
        else:
            grades[grade] = grade
    return replace(
        body,
        concrete=grades[body.concrete],
        rebars=tuple(grades[each] for each in body.rebars),
        notes=(*body.notes, COLLAPSE) if settings.progressive_collapse else body.notes,
    )


def _given(in_MPa: float | None, otherwise: float) -> float:
    return in_MPa * MPa if in_MPa else otherwise


def _job_concrete(concrete: Concrete, settings: Composite) -> Concrete:
    return replace(
        concrete,
        R_b=_given(settings.Rb_MPa, concrete.R_b_n if settings.progressive_collapse else concrete.R_b),
        R_bt_n=_given(settings.Rbt_ser_MPa, concrete.R_bt_n),
        E_b=_given(settings.Eb_MPa, concrete.E_b),
    )


def _job_rebar(rebar: Rebar, settings: Composite) -> Rebar:
    """Unless the job says otherwise, a bar is no stronger in compression than in tension."""
    R_s = _given(settings.Rs_MPa, rebar.R_s_n if settings.progressive_collapse else rebar.R_s)
    if settings.Rsc_MPa or settings.progressive_collapse:
        R_sc = _given(settings.Rsc_MPa, R_s)
        return replace(rebar, R_s=R_s, R_sc=R_sc, R_sc_short=R_sc)
    return replace(rebar, R_s=R_s, R_sc=min(rebar.R_sc, R_s), R_sc_short=min(rebar.R_sc_short, R_s))
