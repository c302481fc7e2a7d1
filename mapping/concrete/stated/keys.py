"""Stated bars as the bar keys of the job, and in the words of a drawing."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from calc.core import Text
from mapping.concrete.settings import MemberSettings
from mapping.concrete.typed_tables import Layer, PlateBars, Row, SectionBars, Stirrups
from mapping.job import Job

Box = tuple[tuple[float, float], tuple[float, float]]
"""A (from, to) in a member's x, and one in its y."""

NAMES = {
    "bottom": Text("bottom", "нижняя"),
    "top": Text("top", "верхняя"),
    "sides": Text("each side", "у каждой боковой грани"),
    "ring": Text("round the circle", "по окружности"),
    "stirrups": Text("stirrups", "хомуты"),
    "bottom_x": Text("-z face along x", "у грани -z вдоль x"),
    "bottom_y": Text("-z face along y", "у грани -z вдоль y"),
    "top_x": Text("+z face along x", "у грани +z вдоль x"),
    "top_y": Text("+z face along y", "у грани +z вдоль y"),
}
MAIN = Text("{name} {bars} (a = {a} mm)", "{name} {bars} (a = {a} мм)")
ACROSS = Text("{name} {bars} ({legs} legs)", "{name} {bars} (ветвей: {legs})")


class Bars(PlateBars, SectionBars):
    """The bars of a member of any kind."""

    def groups(self) -> dict[str, Row | Layer | Stirrups]:
        """By key: all that are given but the single bars."""
        return {key: group for key in NAMES if (group := getattr(self, key))}

    def in_words(self) -> tuple[Text, ...]:
        words = []
        for key, group in self.groups().items():
            if isinstance(group, Stirrups):
                words.append(ACROSS(name=NAMES[key], bars=mark_of(group), legs=group.legs))
            else:
                words.append(MAIN(name=NAMES[key], bars=mark_of(group), a=group.a_mm))
        return tuple(words)

    def job_lines(self) -> list[str]:
        lines = []
        for key, group in self.groups().items():
            inside = ", ".join(f"{name} = {value:g}" for name, value in group)
            lines.append(f"{key} = {{ {inside} }}")
        return lines


class MemberEntry(Bars, MemberSettings):
    """A `[[member]]` entry as it is typed. `schedule` names a table of bars by mark."""

    schedule: str | None = None


@dataclass(frozen=True, slots=True)
class Statement:
    """The bars of a member, or of the part of it `within` a box, and the `source` that states them.

    A `cautious` statement is the lightest of several that the source gives for places it does not locate.
    """

    bars: Bars
    source: Text
    rebar: str | None = None
    stirrup_rebar: str | None = None
    within: Box | None = None
    cautious: bool = False


def mark_of(group: Row | Layer | Stirrups) -> str:
    """Such as "3Ø20" or "Ø12/200"."""
    if isinstance(group, Row):
        return f"{group.count}Ø{group.diameter_mm:g}"
    return f"Ø{group.diameter_mm:g}/{group.pitch_mm:g}"


def schedule_files(job: Job) -> list[Path]:
    entries = job.entries("member", MemberEntry)
    return list(dict.fromkeys(job.file(entry.schedule) for entry in entries if entry.schedule))
