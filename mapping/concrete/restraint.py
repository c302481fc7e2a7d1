"""How a compressed member is held: its effective lengths, from the job or else tried.

An effective length is a factor times a length between restraints, and a member that passes several floors has several.
The cautious lengths run between the sure restraints, and a part that stands out past the last one is a cantilever. The
favourable lengths count the doubtful restraints too.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from calc.core import Check, Origin, Text
from calc.core.units import m
from calc.member.slenderness import Support
from calc.sp63.defaults import cautiously
from geometry.tolerances import SIZE_DECIMALS
from mapping.concrete.body import Body
from mapping.structure.holds import FreeLength, Lengths

CAUTIOUS_FACTOR, FAVOURABLE_FACTOR = 2.0, 0.5  # of the effective length
AXES = {"y": 1, "z": 0}  # of the section, along which a moment about y or z bends it

ASSUMED_LENGTH = Text("the default effective length of {length}", "расчётная длина по умолчанию {length}")
ASSUMED_RESTRAINTS = Text(
    "only the sure restraints, and an effective length of {length}",
    "учтены только несомненные закрепления, расчётная длина {length}",
)
ASSUMED_DETERMINATE = Text("a statically determinate structure", "статически определимая система")
ASSUMED_BOTH = Text("{first} and {second}", "{first} и {second}")
FIX_LENGTH, FIX_DETERMINATE = "effective_length_factor = 1.0", "determinate = false"


@dataclass(frozen=True, slots=True)
class Restraint:
    """How a member is held. `shortest` is the most favourable effective length factor that could apply.

    With `framed`, `length` is the one that the body's `holds` divide: a linear member's, or the height of a wall.
    """

    body: Body
    length: float
    planes: tuple[str, ...]
    shortest: float = FAVOURABLE_FACTOR
    framed: bool = False

    def _typed(self, plane: str) -> float | None:
        """The effective length in metres from the job: that of this plane, or that of both."""
        settings = self.body.settings
        own = {"y": settings.effective_length_y_m, "z": settings.effective_length_z_m}[plane]
        return own if own and len(self.planes) > 1 else settings.effective_length_m

    def _is_given(self, plane: str) -> bool:
        return bool(self._typed(plane) or self.body.settings.effective_length_factor)

    def _lengths(self, plane: str) -> Lengths:
        if self.framed and self.body.holds:
            return self.body.holds.lengths(plane)
        whole = (FreeLength(0.0, self.length),)
        return Lengths(whole, whole)

    def _effective(self, plane: str, favourable: bool) -> list[tuple[FreeLength, float]]:
        """Each free length with its effective length."""
        lengths = self._lengths(plane)
        if typed := self._typed(plane):
            return [(each, typed) for each in lengths.sure]
        factor = self.body.settings.effective_length_factor or (self.shortest if favourable else CAUTIOUS_FACTOR)
        if favourable and not (lengths.origin is Origin.JOB and self._is_given(plane)):
            return [(each, factor * each.length) for each in lengths.possible]
        found = []
        for each in lengths.sure:
            own_factor = max(factor, CAUTIOUS_FACTOR) if lengths.overhangs(each) else factor
            found.append((each, own_factor * each.length))
        return found

    def _is_doubtful(self, plane: str) -> bool:
        """Whether the favourable restraints give other effective lengths than the cautious ones."""
        cautious = [l_0 for _, l_0 in self._effective(plane, favourable=False)]
        return cautious != [l_0 for _, l_0 in self._effective(plane, favourable=True)]

    def l_0(self, plane: str, favourable: bool) -> float:
        """The greatest along the member."""
        return max(l_0 for _, l_0 in self._effective(plane, favourable))

    @property
    def length_unknown(self) -> bool:
        return not all(self._is_given(plane) for plane in self.planes)

    def supports(self, favourable: bool, strip: str = "") -> list[Support]:
        """One for each plane: the most slender length, with all of them as its `parts` if there are several.

        A determinate structure is the cautious guess.
        """
        determinate = self.body.settings.determinate
        supports = []
        for plane in self.planes:
            parts = []
            for free, l_0 in self._effective(plane, favourable):
                part = Support(
                    axis=AXES[plane],
                    length=free.length,
                    l_0=l_0,
                    determinate=not favourable if determinate is None else determinate,
                    origin=Origin.JOB if self._is_given(plane) else Origin.DEFAULT,
                    strip=strip,
                    start=free.start,
                )
                parts.append(part)
            longest = max(parts, key=lambda part: (part.l_0, part.length))
            supports.append(replace(longest, parts=tuple(parts)) if len(parts) > 1 else longest)
        return supports

    def decide(self, run: Callable[[bool], Check], determinacy: bool = True) -> Check:
        """Runs a check on the cautious defaults and, if it does not hold, on the favourable ones.

        `run` takes whether the defaults are the favourable ones. `determinacy` says whether that bears on the check.
        """
        assumed, fixes = [], []
        if self.length_unknown:
            longest = max(self.l_0(plane, False) for plane in self.planes if not self._is_given(plane))
            assumed.append(ASSUMED_LENGTH(length=m.of(longest)))
            fixes.append(FIX_LENGTH)
        elif doubtful := [plane for plane in self.planes if self._is_doubtful(plane)]:
            assumed.append(ASSUMED_RESTRAINTS(length=m.of(max(self.l_0(plane, False) for plane in doubtful))))
            fixes += [self._restraints_line(plane) for plane in doubtful]
        if determinacy and self.body.settings.determinate is None:
            assumed.append(ASSUMED_DETERMINATE)
            fixes.append(FIX_DETERMINATE)
        if not assumed:
            return run(False)
        what = assumed[0] if len(assumed) == 1 else ASSUMED_BOTH(first=assumed[0], second=assumed[1])
        return cautiously(run(False), partial(run, True), what, job_lines(self.body, *fixes))

    def _restraints_line(self, plane: str) -> str:
        """The job's line that would confirm the doubtful restraints."""
        places = {0.0, round(self.length, SIZE_DECIMALS)}
        for each in self._lengths(plane).possible:
            places.update(place for place in (each.start, each.end) if 0 < place < self.length)
        key = f"restraints_{plane}_m" if len(self.planes) > 1 else "restraints_m"
        return f"{key} = {sorted(places)}"


def job_lines(body: Body, *lines: str) -> str:
    if body.origin is Origin.JOB:
        return "\n".join(lines)
    return "\n".join(["[[member]]", f'select = "Ifc{body.kind.capitalize()}"', *lines])
