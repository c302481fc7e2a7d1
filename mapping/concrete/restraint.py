"""How a compressed member is held: its effective lengths, from the job or else tried."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from calc.core import Check, Origin, Text
from calc.core.units import m
from calc.member.slenderness import Support
from calc.sp63.defaults import cautiously
from mapping.concrete.body import Body

CAUTIOUS_FACTOR, FAVOURABLE_FACTOR = 2.0, 0.5  # of the effective length
AXES = {"y": 1, "z": 0}  # of the section, along which a moment about y or z bends it

ASSUMED_LENGTH = Text("the default effective length of {length}", "расчётная длина по умолчанию {length}")
ASSUMED_DETERMINATE = Text("a statically determinate structure", "статически определимая система")
ASSUMED_BOTH = Text("{first} and {second}", "{first} и {second}")
FIX_LENGTH, FIX_DETERMINATE = "effective_length_factor = 1.0", "determinate = false"


@dataclass(frozen=True, slots=True)
class Restraint:
    """How a member is held. `shortest` is the most favourable effective length factor that could apply."""

    body: Body
    length: float
    planes: tuple[str, ...]
    shortest: float = FAVOURABLE_FACTOR

    def given(self, plane: str) -> float | None:
        """The effective length from the job: that of this plane, that of both, or the factor on the length."""
        settings = self.body.settings
        own = {"y": settings.effective_length_y_m, "z": settings.effective_length_z_m}[plane]
        if own and len(self.planes) > 1:
            return own
        if settings.effective_length_m:
            return settings.effective_length_m
        if settings.effective_length_factor:
            return settings.effective_length_factor * self.length
        return None

    def l_0(self, plane: str, favourable: bool) -> float:
        return self.given(plane) or self.length * (self.shortest if favourable else CAUTIOUS_FACTOR)

    @property
    def length_unknown(self) -> bool:
        return any(self.given(plane) is None for plane in self.planes)

    def supports(self, favourable: bool, strip: str = "") -> list[Support]:
        """One for each plane. A determinate structure is the cautious guess."""
        determinate = self.body.settings.determinate
        return [
            Support(
                axis=AXES[plane],
                length=self.length,
                l_0=self.l_0(plane, favourable),
                determinate=not favourable if determinate is None else determinate,
                origin=Origin.JOB if self.given(plane) else Origin.DEFAULT,
                strip=strip,
            )
            for plane in self.planes
        ]

    def decide(self, run: Callable[[bool], Check], determinacy: bool = True) -> Check:
        """Runs a check on the cautious defaults and, if it does not hold, on the favourable ones.

        `run` takes whether the defaults are the favourable ones. `determinacy` says whether that bears on the check.
        """
        assumed, fixes = [], []
        if self.length_unknown:
            assumed.append(ASSUMED_LENGTH(length=m.of(CAUTIOUS_FACTOR * self.length)))
            fixes.append(FIX_LENGTH)
        if determinacy and self.body.settings.determinate is None:
            assumed.append(ASSUMED_DETERMINATE)
            fixes.append(FIX_DETERMINATE)
        if not assumed:
            return run(False)
        what = assumed[0] if len(assumed) == 1 else ASSUMED_BOTH(first=assumed[0], second=assumed[1])
        return cautiously(run(False), partial(run, True), what, job_lines(self.body, *fixes))


def job_lines(body: Body, *lines: str) -> str:
    if body.origin is Origin.JOB:
        return "\n".join(lines)
    return "\n".join(["[[member]]", f'select = "Ifc{body.kind.capitalize()}"', *lines])
