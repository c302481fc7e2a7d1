"""The job's `[coordination]` table: tolerances, the rules that are turned off, and the findings that are accepted."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from mapping.job import JobTable

RuleName = Literal[
    "load_path",
    "offset",
    "short_bearing",
    "duplicate",
    "overlap",
    "column_opening",
    "beam_opening",
    "punching_opening",
    "service",
    "bars_in_opening",
    "bars_in_part",
    "cages",
]
Size = Annotated[float, Field(ge=0)]
Percent = Annotated[float, Field(ge=0, le=100)]
Words = Annotated[str, Field(pattern=r"\S")]


class Acceptance(JobTable):
    """`id` is that of the finding's subject."""

    id: Words
    reason: Words


class Settings(JobTable):
    off: list[RuleName] = Field(default_factory=list)
    accept: list[Acceptance] = Field(default_factory=list)
    offset_mm: Size = 50.0
    precast_bearing_mm: Size = 80.0
    steel_bearing_mm: Size = 60.0
    overlap_mm: Size = 20.0
    least_opening_mm: Size = 90.0
    section_lost_percent: Percent = 10.0
    support_zone_depths: Size = 2.0
    contour_lost_percent: Percent = 5.0
    service_overlap_mm: Size = 5.0
    service_clearance_mm: Size = 25.0
    least_service_mm: Size = 0.0
    bar_overlap_mm: Size = 5.0
