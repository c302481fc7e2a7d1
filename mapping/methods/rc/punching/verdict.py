"""The verdict on one joint.

1. Every contour of every pyramid meets every load. With links, so does a contour beyond them, for the concrete alone.
2. Whatever the input leaves open is first taken at its cautious value. If the joint holds so, it passes.
3. Otherwise each is eased to its favourable value. The joint fails only if it does with all of them eased, and is for
   review if not, naming the one that decides.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import cached_property

import numpy as np

from calc.core import Check, Clause, Note, NoteKind, Origin, Rule, Sheet, Status, Text, reason, worst
from calc.core.units import mm
from calc.sp63 import punching
from calc.sp63.design import LONG_PART, WHERE
from calc.sp63.materials import GAMMA_B1_LONG, SP63
from calc.sp63.punching import BEYOND_LINKS, PUNCHING, Perimeter, Push
from geometry.solids.frame import Array
from geometry.structure.punching import Contour, around, contours_round
from geometry.tolerances import COORDINATE_DECIMALS, PLACE_DECIMALS, RATIO_NOISE, SAME_PLACE
from mapping.concrete.long_term import FIX_SHARE, SHARE_TRIED, SHARE_UNKNOWN
from mapping.methods.rc.punching.end_forces import ENVELOPE
from mapping.methods.rc.punching.joint import Joint, JointLoad, Pyramid

OPENING_REACH = 6  # depths from the loaded area
_WIDEST_ROW_PITCH = 0.3
_LINK_ZONE = 1.5  # effective depths
_KERN, _CENTRE_LIFTS = 1 / 6, 1 / 3  # eccentricities over a pad's size

LAYOUT = Rule(
    "rc.link_layout",
    Clause(SP63, "10.3.17"),
    Text("Layout of the punching links", "Расположение поперечной арматуры в зоне продавливания"),
    detailing=True,
)
FIRST_ROW = Text("{place}, from the face to the first row", "{place}, от грани до первого ряда")
ROW_PITCH = Text("{place}, between rows", "{place}, шаг рядов")
ZONE = Text("{place}, from the face to the last row", "{place}, от грани до последнего ряда")
FAR_OPENING = reason(
    "rc_punching_far_opening",
    "{broken}. It holds if an opening counts only within 6·h0 of the column, and not 6·h; the limit is unconfirmed",
    "{broken}. Условие выполняется, если учитывать отверстия в пределах 6·h0 от колонны, а не 6·h; предел не сверен",
)
UNEVEN_LINKS = reason(
    "rc_punching_uneven_links",
    "{broken}, with the links of the weakest side all round. It holds with their mean",
    "{broken} — при поперечной арматуре по самой слабой стороне. При среднем её количестве условие выполняется",
)
SOIL_UNKNOWN = reason(
    "absent_soil_pressure",
    "Give the least soil pressure under the columns. Punching holds with an ample one deducted, but with none {broken}",
    "Укажите наименьший отпор грунта под колоннами. С вычетом большого отпора продавливания нет, а без вычета {broken}",
)
PAD_LIFTS = reason(
    "rc_punching_pad_lifts",
    "{broken}. The moment may lift the pad off the soil; it holds with the mean soil pressure deducted",
    "{broken}. Момент может вызвать отрыв подошвы; с вычетом среднего отпора грунта условие выполняется",
)
OPENINGS = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "An opening within six thicknesses of the column removes the part of the contour between its tangents.",
        "Отверстие в пределах шести толщин плиты от колонны исключает часть контура между касательными к нему.",
    ),
)
LINKS_ANCHORED = Note(
    NoteKind.ASSUMPTION,
    Text("Punching links are taken as anchored at both ends.", "Поперечная арматура принята заанкеренной по концам."),
)


class Eased(Flag):
    """What is taken at its favourable value."""

    NOTHING = 0
    DURATION = auto()
    FORCES = auto()
    SOIL = auto()
    OPENINGS = auto()
    LINKS = auto()
    ALL = DURATION | FORCES | SOIL | OPENINGS | LINKS


@dataclass(frozen=True, eq=False)
class Trial:
    """One contour under its worst load."""

    pyramid: Pyramid
    contour: Contour
    perimeter: Perimeter
    load: JointLoad
    push: Push
    utilisation: float


@dataclass(frozen=True, eq=False)
class Verdict:
    """`doubt` is why it is for review, and has a place for the comparison that is `broken`."""

    joint: Joint
    rule: Rule
    trial: Trial
    doubt: Text | None = None
    fix: str = ""

    @property
    def status(self) -> Status:
        if self.doubt:
            return Status.REVIEW
        return Status.PASS if self.trial.utilisation <= 1 else Status.FAIL

    @property
    def severity(self) -> tuple[int, float]:
        return self.status.rank, -round(self.trial.utilisation, COORDINATE_DECIMALS)

    def check(self) -> Check:
        """With its working, which is written only for the joints that are shown."""
        joint, trial = self.joint, self.trial
        sheet = Sheet(notes=joint.notes)
        for applies, note in (
            (trial.contour.cut, OPENINGS),
            (trial.load.tried, SHARE_TRIED),
            (trial.perimeter.counts_links(GAMMA_B1_LONG), LINKS_ANCHORED),
        ):
            if applies:
                sheet.note(note)
        case = LONG_PART(case=trial.load.case) if trial.load.long_term else trial.load.case
        where = WHERE(case=case, place=joint.name)
        check = punching.check_contour(self.rule, trial.perimeter, trial.push, sheet, where, joint.origin)
        if self.doubt is None:
            return check
        why = self.doubt(broken=check.reason) if check.reason else self.doubt
        return check.with_status(Status.REVIEW, why, self.fix)


class Judge:
    """Judges one joint."""

    def __init__(self, joint: Joint) -> None:
        self._joint = joint
        self._F = np.array([load.F for load in joint.loads])
        self._M = np.array([load.M for load in joint.loads])
        self._long_term = np.array([load.long_term for load in joint.loads])
        self._tried = np.array([load.tried for load in joint.loads])
        self._found: dict[tuple[Pyramid, bool, bool], list[Contour]] = {}

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """At the column, and beyond its links if they count. None where the whole plate lies within the contour."""
        inner = self._verdict(PUNCHING)
        if inner is None:
            return []
        outer = self._verdict(BEYOND_LINKS)
        return [inner, outer] if outer else [inner]

    @property
    def is_cut_off(self) -> bool:
        """Of a joint with no contour: whether the plate does reach beyond it, and openings have taken it all."""
        pyramid, outline = self._joint.pyramids[0], self._joint.plan.outline
        return not around(pyramid.area, pyramid.h_0 / 2 + SAME_PLACE).covers(outline)

    def layout(self) -> Check | None:
        """The spacing of the links, where the joint would not hold without them."""
        if not any(pyramid.links for pyramid in self._joint.pyramids) or not self.verdicts:
            return None
        trial = self.verdicts[0].trial
        links, h_0 = trial.pyramid.links, trial.pyramid.h_0
        if links is None or not trial.perimeter.counts_links(GAMMA_B1_LONG):
            return None
        bare = replace(self._joint, pyramids=(replace(trial.pyramid, links=None),))
        if Judge(bare).verdicts[0].trial.utilisation <= 1:
            return None
        rows, place = links.rows.round(PLACE_DECIMALS), self._joint.name
        within = rows[: int((rows < _LINK_ZONE * h_0).sum()) + 1]
        pitch = round(float(np.diff(within).max(initial=0.0)), PLACE_DECIMALS)

        def size(length: float) -> float:
            return round(length, PLACE_DECIMALS)

        checks = [
            LAYOUT.at_most(float(rows[0]), size(h_0 / 2), mm, where=FIRST_ROW(place=place)),
            LAYOUT.at_most(pitch, size(min(h_0 / 3, _WIDEST_ROW_PITCH)), mm, where=ROW_PITCH(place=place)),
            LAYOUT.at_least(float(rows[-1]), size(_LINK_ZONE * h_0), mm, where=ZONE(place=place)),
        ]
        check = worst(checks)
        if check.status is Status.FAIL and self._joint.doubts:
            return check.with_status(Status.REVIEW, self._joint.doubts[0](broken=check.reason))
        return check

    def _verdict(self, rule: Rule) -> Verdict | None:
        joint = self._joint
        cautious = self._worst(rule, Eased.NOTHING)
        if cautious is None:
            return None
        if cautious.utilisation <= 1:
            return Verdict(joint, rule, cautious, joint.unfounded)
        favourable = self._worst(rule, Eased.ALL)
        if favourable and favourable.utilisation > 1:
            if favourable.load.doubt is ENVELOPE:  # the figure that an engineer expects: the greatest less the least
                favourable = self._worst(rule, Eased.ALL & ~Eased.FORCES) or favourable
            return Verdict(joint, rule, favourable, joint.doubts[0] if joint.doubts else None)
        return Verdict(joint, rule, cautious, *self._deciding(rule, cautious))

    def _deciding(self, rule: Rule, cautious: Trial) -> tuple[Text, str]:
        """The open input that makes the joint hold, once it and those before it are eased; and its job lines."""
        joint, eased = self._joint, Eased.NOTHING
        table = "" if joint.origin is Origin.JOB else "[[member]]\n"
        soil = (SOIL_UNKNOWN, f'{table}select = "IfcFooting"\nsoil_pressure_kPa = 100')
        trial = cautious
        for each in Eased.ALL:
            causes = {
                Eased.DURATION: (SHARE_UNKNOWN, table + FIX_SHARE),
                Eased.FORCES: (trial.load.doubt or ENVELOPE, ""),
                Eased.SOIL: (PAD_LIFTS, "") if joint.soil and joint.soil.pad else soil,
                Eased.OPENINGS: (FAR_OPENING, ""),
                Eased.LINKS: (UNEVEN_LINKS, ""),
            }
            eased |= each
            milder = self._worst(rule, eased)
            if milder is None or milder.utilisation <= 1:
                break
            trial = milder
        return causes[each]

    def _worst(self, rule: Rule, eased: Eased) -> Trial | None:
        found = None
        for trial in self._trials(rule, eased):
            if found is None or trial.utilisation > found.utilisation * (1 + RATIO_NOISE):
                found = trial
        return found

    def _trials(self, rule: Rule, eased: Eased) -> Iterator[Trial]:
        for pyramid in self._joint.pyramids:
            if rule is PUNCHING:
                for contour in self._contours(pyramid, False, eased):
                    yield self._trial(pyramid, contour, self._q_sw(pyramid, contour, eased), eased)
            elif self._has_links(pyramid):
                for contour in self._contours(pyramid, True, eased):
                    yield self._trial(pyramid, contour, 0.0, eased)

    def _has_links(self, pyramid: Pyramid) -> bool:
        for contour in self._contours(pyramid, False, Eased.NOTHING) if pyramid.links else ():
            perimeter = self._perimeter(pyramid, contour, self._q_sw(pyramid, contour, Eased.LINKS))
            if perimeter.counts_links(GAMMA_B1_LONG):
                return True
        return False

    @staticmethod
    def _q_sw(pyramid: Pyramid, contour: Contour, eased: Eased) -> float:
        if pyramid.links is None:
            return 0.0
        least, mean = pyramid.links.along(contour, pyramid.h_0)
        return mean if Eased.LINKS in eased else least

    def _contours(self, pyramid: Pyramid, beyond_links: bool, eased: Eased) -> list[Contour]:
        """A contour to an edge can govern while it is under 1.5 times as long. On soil, only a shorter one is tried."""
        joint, key = self._joint, (pyramid, beyond_links, Eased.OPENINGS in eased)
        if key not in self._found:
            depth = pyramid.h_0 if Eased.OPENINGS in eased else pyramid.h
            openings = joint.plan.openings_near(pyramid.area, OPENING_REACH * depth)
            area = pyramid.links.zone if beyond_links and pyramid.links else pyramid.area
            longest = 1.0 if joint.soil or joint.wall else punching.MOST_WITH_MOMENTS
            centre = np.zeros(2)
            self._found[key] = contours_round(area, joint.plan, pyramid.h_0 / 2, openings, longest, centre, joint.wall)
        return self._found[key]

    def _perimeter(self, pyramid: Pyramid, contour: Contour, q_sw: float) -> Perimeter:
        W_x, W_y = contour.moduli.tolist()
        e_x, e_y = (0.0, 0.0) if self._joint.wall else (contour.centroid.round(COORDINATE_DECIMALS) + 0.0).tolist()
        return Perimeter(contour.length, (W_x, W_y), (e_x, e_y), pyramid.h_0, self._joint.R_bt, q_sw)

    def _trial(self, pyramid: Pyramid, contour: Contour, q_sw: float, eased: Eased) -> Trial:
        perimeter = self._perimeter(pyramid, contour, q_sw)
        least_F, greatest_F = self._F.T
        N = least_F if Eased.FORCES in eased else greatest_F
        relief = self._relief(pyramid, contour, eased)
        F = N * (1 - relief)
        least_M, greatest_M = self._M[:, :, 0], self._M[:, :, 1]
        balancing = 2 * F[:, None] * np.array(perimeter.e)  # the moment that leaves none on the contour
        if Eased.FORCES in eased:
            M = np.clip(balancing, least_M, greatest_M)
        else:
            M = np.where(balancing - least_M > greatest_M - balancing, least_M, greatest_M)
        usage = punching.utilisations(perimeter, F, M, self._long_term)
        if Eased.DURATION in eased:
            usage[self._tried] = -1.0
        index = int(usage.argmax())
        load, (M_x, M_y) = self._joint.loads[index], M[index].tolist()
        push = Push(float(N[index]), (M_x, M_y), load.long_term, float(relief[index]))
        return Trial(pyramid, contour, perimeter, load, push, float(usage[index]))

    def _relief(self, pyramid: Pyramid, contour: Contour, eased: Eased) -> Array:
        """The share of each force that the soil returns within the pyramid's base."""
        soil = self._joint.soil
        if soil is None:
            return np.zeros(len(self._F))
        base = contour.enclosed.buffer(pyramid.h_0 / 2, join_style="mitre").intersection(self._joint.plan.region)
        least, greatest = soil.pressure
        share = min(base.area * (greatest if Eased.SOIL in eased else least), 1.0)
        relief: Array = np.array([0.0 if load.pulls else share for load in self._joint.loads])
        if soil.pad and Eased.SOIL not in eased:
            moments = (np.abs(self._M).max(axis=2) / soil.pad).sum(axis=1)
            eccentricity = moments / np.maximum(self._F[:, 1], 1.0)
            relief *= np.clip((_CENTRE_LIFTS - eccentricity) / (_CENTRE_LIFTS - _KERN), 0.0, 1.0)
        return relief
