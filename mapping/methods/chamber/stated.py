"""What a job entry says whether or not there is a model, as the calculation's plain data."""

from __future__ import annotations

from calc.chamber import Charge, Facts, Fibres, Materials, Readings
from calc.core import CannotCheck, reason
from calc.core.units import MPa, Unit, mm
from geometry.chamber.room import Room
from mapping.methods.chamber.entry import ChamberEntry, Findings, SurveyEntry

NO_SUCH_PART = reason(
    "chamber_survey_no_such_part",
    "The survey has findings for {key}, but the concrete parts of this chamber are: {parts}",
    "В результатах обследования указан ключ {key}, а у этой кабины железобетонные части: {parts}",
)


def _si(value: float | None, unit: Unit) -> float | None:
    return None if value is None else value * unit


def readings(entry: ChamberEntry) -> Readings:
    return Readings(entry.compressed_steel, entry.thrust_steel, entry.least_tensile_class)


def charges(entry: ChamberEntry, places: list[tuple[float, float, float]]) -> tuple[Charge, ...]:
    return tuple(Charge(each.mass_kg, each.tnt_factor, at) for each, at in zip(entry.charges, places, strict=True))


def materials(entry: ChamberEntry, part: str) -> Materials:
    """All that the job says of a panel or of the tie beam."""
    found = (entry.survey or SurveyEntry()).of(part)
    return Materials(
        entry.concrete,
        (entry.rebar,) if entry.rebar else (),
        R_b=_si(found.Rb_MPa, MPa),
        R_s=_si(found.Rs_MPa, MPa),
        E_b=_si(found.Eb_MPa, MPa),
        corrosion=(found.corrosion_percent or 0.0) / 100,
        frost=entry.frost_grade,
    )


def require_surveyed_parts(entry: ChamberEntry, room: Room) -> None:
    """A finding for a part that the chamber lacks was meant for some other part, which would pass without it."""
    parts = tuple(face.value for face in room.panels)
    if len(room.vents) == 2:
        parts += ("tie",)
    for key, finding in entry.survey or ():
        if isinstance(finding, Findings) and key not in parts:
            raise CannotCheck(NO_SUCH_PART(key=key, parts=parts))


def facts(entry: ChamberEntry, footing: bool | None) -> Facts:
    fibres = None
    if given := entry.fibres:
        fibres = Fibres(given.kind, given.mass_percent / 100, _si(given.length_mm, mm), _si(given.diameter_mm, mm))
    return Facts(
        footing=footing,
        yard=entry.yard,
        roof_separate=entry.roof_separate,
        roof_joint_cracked=bool(entry.survey and entry.survey.roof_joint_cracked),
        lining=_si(entry.lining_mm, mm),
        fibres=fibres,
        embedded_carbon_steel=entry.embedded_carbon_steel,
    )
