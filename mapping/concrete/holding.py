"""What holds a member, for its `Body`; and the words in which a report and a warning state it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from calc.core import Note, NoteKind, Origin, Sheet, Text, reason
from calc.core.units import m
from geometry.solids.frame import Frame
from geometry.tolerances import PLACE_DECIMALS, STATION_ROUNDING
from ifc_io.model import Kind, Member
from mapping.concrete.settings import MemberSettings
from mapping.methods.method import Context, name_of
from mapping.structure.holds import Bearing, FreeLength, Holds, Lengths, Span, Stretch
from mapping.structure.parts import STANDING
from mapping.structure.stated import length_axis, stated_for

_MOST_LISTED = 12  # more supports than this are only counted

SUPPORTS = Text("Supports", "Опоры")
SPANS = Text("Spans along {axis}", "Пролёты по оси {axis}")
LENGTHS = Text("Lengths between restraints", "Длины между закреплениями")
LENGTHS_ABOUT = Text(
    "Lengths between restraints, bending about {plane}", "Длины между закреплениями, изгиб вокруг {plane}"
)
NONE_FOUND = Text("none found", "не найдены")
AT_X = Text("{what} at x = {x}", "{what} при x = {x}")
AT_XY = Text("{what} at x = {x}, y = {y}", "{what} при x = {x}, y = {y}")
FROM_TO = Text("{start} … {end}", "{start} … {end}")
COUNTED = Text("{what}: {count}", "{what}: {count}")
DOUBTFUL = Text("{what} (doubtful)", "{what} (под вопросом)")
CANTILEVER = Text("{length} (cantilever)", "{length} (консоль)")
LISTED = Text("{first}; {rest}", "{first}; {rest}")
STATED = Text("support", "опора")
KINDS = {
    Kind.BEAM: Text("beam", "балка"),
    Kind.COLUMN: Text("column", "колонна"),
    Kind.WALL: Text("wall", "стена"),
    Kind.SLAB: Text("slab", "плита"),
    Kind.PILE: Text("pile", "свая"),
    Kind.FOOTING: Text("footing", "фундамент"),
    Kind.OTHER: Text("other part", "прочий элемент"),
}
FLOORS_STAY = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The floors and beams that meet the member are taken as restraints. Sway of the frame is for the effective "
        "length factor to cover. restraints_m in the job replaces them.",
        "Примыкающие перекрытия и балки приняты за закрепления. Смещение каркаса должно быть учтено коэффициентом "
        "расчётной длины. Ключ restraints_m в задании заменяет найденные закрепления.",
    ),
)
OTHER_LENGTH = reason(
    "factor_on_other_length",
    '"{name}" and any member like it: effective_length_factor now applies to the length between restraints, {lengths}, '
    "and not to the element's {own}. Give effective_length_m or restraints_m if that is not meant",
    "«{name}» и подобные элементы: effective_length_factor теперь умножается на длину между закреплениями ({lengths}), "
    "а не на длину элемента ({own}). Если это не так, задайте effective_length_m или restraints_m",
)
OFF_THE_MEMBER = reason(
    "stated_place_off_member",
    '"{name}" and any member like it: the job puts a support or a restraint at {places}, which is not on the member '
    "and is left out",
    "«{name}» и подобные элементы: опора или закрепление из задания ({places}) лежит вне элемента и не учитывается",
)


def holds_of(context: Context, member: Member, settings: MemberSettings, axes: tuple[Frame, float, float]) -> Holds:
    """In `axes`: the member's frame, length and width as the job sets them. Warns of keys that may mislead."""
    frame, length, width = axes
    turned = replace(member, frame=frame, length=length, width=width or None)
    stated = stated_for(member, settings)
    holds = context.structure.framing.holds(member, turned, stated)
    if stated and stated.outside:
        _warn(context, OFF_THE_MEMBER(name=name_of(member), places=tuple(map(m.of, stated.outside))))
    if settings.effective_length_factor and not settings.effective_length_m and _may_buckle(context, member):
        _compare_lengths(context, member, settings, holds)
    return holds


def _may_buckle(context: Context, member: Member) -> bool:
    if member.area is None:
        return member.kind is Kind.WALL
    return member.kind in STANDING or any(row.design.get("N", 0.0) < 0 for row in context.forces.rows.get(member, ()))


def _compare_lengths(context: Context, member: Member, settings: MemberSettings, holds: Holds) -> None:
    """The job's factor used to multiply each element's own length."""
    behind_factor: set[float] = set()
    for plane, given in (("y", settings.effective_length_y_m), ("z", settings.effective_length_z_m)):
        lengths = holds.lengths(plane)
        if not (given and member.area) and lengths.origin is Origin.MODEL:
            behind_factor.update(round(each.length, PLACE_DECIMALS) for each in lengths.sure)
    own = set()
    for element in context.structure.elements_of(member):
        size = element.width if length_axis(element, element.frame) else element.length
        own.add(round(size or 0.0, PLACE_DECIMALS))
    is_new = (min(abs(length - size) for size in own) > STATION_ROUNDING for length in behind_factor)
    if any(is_new):
        lengths_now, before = (tuple(map(m.of, sorted(each))) for each in (behind_factor, own))
        _warn(context, OTHER_LENGTH(name=name_of(member), lengths=lengths_now, own=before))


def _warn(context: Context, warning: Text) -> None:
    """Once for all the members of which the same figures are true. The first datum is the member's name."""
    if not any(each.code == warning.code and each.data[1:] == warning.data[1:] for each in context.warnings):
        context.warnings.append(warning)


def record_holds(sheet: Sheet, holds: Holds, is_strut: bool) -> None:
    """Writes the supports on the sheet, with the spans of a beam or a slab, or the free lengths of a strut."""
    sheet.state(SUPPORTS, _supports(holds.supports), holds.origin)
    if holds.spans:
        sheet.state(SPANS(axis=holds.spans[0].axis), _listed(list(map(_span, holds.spans))), holds.origin)
    if not is_strut:
        return
    planes = [(LENGTHS, holds.about_y)]
    if holds.about_y != holds.about_z:
        planes = [(LENGTHS_ABOUT(plane=plane), holds.lengths(plane)) for plane in "yz"]
    for title, lengths in planes:
        notes = (FLOORS_STAY,) if len(lengths.sure) > 1 and lengths.origin is Origin.MODEL else ()
        sheet.state(title, _listed([_free_length(each, lengths) for each in lengths.sure]), lengths.origin, notes)


def _listed(items: Sequence[Text]) -> Text:
    """With semicolons, since a Russian number has a comma in it."""
    if len(items) == 1:
        return items[0]
    half = len(items) // 2
    return LISTED(first=_listed(items[:half]), rest=_listed(items[half:]))


def _supports(supports: Sequence[Bearing]) -> Text:
    if not supports:
        return NONE_FOUND
    if len(supports) > _MOST_LISTED:
        return _listed([COUNTED(what=what, count=count) for what, count in Counter(map(_what, supports)).items()])
    placed = []
    for each in supports:
        x = _stretch(each.x)
        placed.append(AT_XY(what=_what(each), x=x, y=_stretch(each.y)) if each.y else AT_X(what=_what(each), x=x))
    return _listed(placed)


def _what(support: Bearing) -> Text:
    what = STATED if support.origin is Origin.JOB else KINDS[support.kind]
    return DOUBTFUL(what=what) if support.doubtful else what


def _metres(place: float) -> object:
    return m.of(round(place, 2) + 0.0)


def _stretch(stretch: Stretch) -> object:
    start, end = stretch
    if end - start < 2 * STATION_ROUNDING:
        return _metres((start + end) / 2)
    return FROM_TO(start=round(start, 2), end=_metres(end))


def _plain(length: float) -> Text:
    return Text("{length}", "{length}")(length=m.of(round(length, PLACE_DECIMALS)))


def _span(span: Span) -> Text:
    shown = CANTILEVER(length=_plain(span.length)) if span.cantilever else _plain(span.length)
    return DOUBTFUL(what=shown) if span.doubtful else shown


def _free_length(length: FreeLength, among: Lengths) -> Text:
    return CANTILEVER(length=_plain(length.length)) if among.overhangs(length) else _plain(length.length)
