"""What has been cut from a member's I: ends sawn askew, copes, and openings in the web."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from calc.composite.cutouts import Cutout
from geometry.members.cuts import Cuts
from geometry.members.i_section import ISection, i_section, web_left
from geometry.members.section_outline import Outline
from geometry.tolerances import BESIDE_CHANGE, SAME_PLACE

_LONGEST_COPE = 2.0  # depths of the I
_LEAST_WEB = 0.2  # of the depth: with less at its tip, an end is sawn askew
_NARROWED = 0.8  # of a flange's width


@dataclass(frozen=True, slots=True)
class _Stretch:
    """A length of the steel between two changes, with its section at either end and between them if it varies."""

    start: float
    end: float
    sections: tuple[tuple[float, Outline], ...]


class Steelwork:
    """`whole` is the I that most of the length has. From `start` to `end` the steel has a web to take the shear."""

    def __init__(self, cuts: Cuts) -> None:
        self.start, self.end = cuts.start, cuts.end
        self.copes: list[Cutout] = []
        self.openings: list[Cutout] = []
        lengths: Counter[Outline] = Counter()
        for start, end, constant in cuts.stretches:
            if section := constant or cuts.at((start + end) / 2):
                lengths[section] += round((end - start) / SAME_PLACE)
        commonest_first = (i_section(section) for section, _ in lengths.most_common())
        self.whole = whole = next(filter(None, commonest_first), None)
        if whole is None or cuts.only:
            return

        stretches = _stretches(cuts)
        reach = _LONGEST_COPE * whole.depth
        while len(stretches) > 1 and stretches[0].end <= cuts.start + reach and _lacks_web(stretches[0], 0, whole):
            self.start = stretches.pop(0).end
        while len(stretches) > 1 and stretches[-1].start >= cuts.end - reach and _lacks_web(stretches[-1], -1, whole):
            self.end = stretches.pop().start
        for coped, run in groupby(stretches, lambda each: _is_coped(each, whole)):
            own = list(run)
            start, end = own[0].start, own[-1].end
            if coped and own[0] is stretches[0] and end <= cuts.start + reach:
                self.copes.append(_cutout(own, hinge=self.start))
            elif coped and own[-1] is stretches[-1] and start >= cuts.end - reach:
                self.copes.append(_cutout(own, hinge=self.end))
        for pierced, run in groupby(stretches, lambda each: _is_pierced(each, whole)):
            if pierced:
                own = list(run)
                self.openings.append(_cutout(own, hinge=(own[0].start + own[-1].end) / 2))

    def is_coped(self, x: float) -> bool:
        """Whether a place lies in a cope, or beyond it at the very end."""
        x = min(max(x, self.start), self.end)
        return any(cope.start <= x <= cope.end for cope in self.copes)


def _stretches(cuts: Cuts) -> list[_Stretch]:
    found = []
    for start, end, constant in cuts.stretches:
        places = [start + BESIDE_CHANGE, end - BESIDE_CHANGE]
        if not constant:
            places.insert(1, (start + end) / 2)
        sections = tuple((x, section) for x in places if (section := cuts.at(x)))
        if sections:
            found.append(_Stretch(start, end, sections))
    return found


def _middle(stretch: _Stretch) -> Outline:
    return stretch.sections[len(stretch.sections) // 2][1]


def _lacks_web(stretch: _Stretch, end: int, whole: ISection) -> bool:
    return web_left(stretch.sections[end][1], whole)[0] < _LEAST_WEB * whole.depth


def _is_coped(stretch: _Stretch, whole: ISection) -> bool:
    """A flange is gone or narrowed."""
    section = _middle(stretch)
    i = i_section(section)
    return i is None or min(i.widths) < _NARROWED * min(whole.widths)


def _is_pierced(stretch: _Stretch, whole: ISection) -> bool:
    _, _, pieces = web_left(_middle(stretch), whole)
    return pieces > 1


def _cutout(run: Sequence[_Stretch], hinge: float) -> Cutout:
    sections: list[tuple[float, Outline]] = []
    for stretch in run:
        sections += stretch.sections
    return Cutout(run[0].start, run[-1].end, hinge, tuple(sections))
