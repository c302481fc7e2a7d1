"""Section 1: each structure's own result, what is not met, what is left open, and the signatures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from calc.core import Check, Lang, Status, Text
from ifcverdict.report.digest import Overview, measured, method_title
from ifcverdict.report.labels import MORE
from ifcverdict.report.paper.blocks import (
    Block,
    Grid,
    Heading,
    Panel,
    Paragraph,
    Span,
    bold,
    faint,
    lowered,
    titled,
    verdict,
)
from ifcverdict.report.paper.plan import Part
from ifcverdict.report.paper.signed import signed
from ifcverdict.report.paper.words import GOVERNS, GREATEST, OTHERS, REMARKS, SEE, words_in
from ifcverdict.report.shown import COLOURS, ratio
from mapping import methods

_MOST_STATED = 14
_MOST_NAMED = 5
_MET = Text(
    "Met: {check} ({clause}), utilisation {ratio}. What is left open follows.",
    "Выполнено: {check} ({clause}), коэффициент использования {ratio}. Открытые вопросы приведены ниже.",
)
_OTHER_DEFLECTIONS = Text("deflection, except where section 5 checks it", "прогибы, кроме проверенных в разделе 5")


def conclusion(overview: Overview, parts: Sequence[Part], lang: Lang) -> Iterator[Block]:
    words = words_in(lang)
    yield Heading(1, f"1. {words['conclusion']}")
    ink, _ = COLOURS[overview.status]
    counts = "; ".join(f"{status.render(lang)} — {count}" for status, count in overview.counts.items() if count)
    yield Panel([[Span(overview.headline, "Verdict", True, ink)], [Span(counts.capitalize())]], overview.status)

    stated = [part for part in parts if part.group.calculation.conclusion or part.group.status is Status.FAIL]
    stated = [part for part in stated if not part.same_as]
    for part in stated[:_MOST_STATED]:
        names = _some([each.group.name for each in parts if part in (each, each.same_as)], ", ", lang)
        see = [faint(f" ({SEE(number=part.number).render(lang)})")] if part.is_written else []
        yield Paragraph([bold(names), *see, bold(". "), *sentence(part, lang)])
    if len(stated) > _MOST_STATED:
        yield Paragraph([Span(OTHERS(count=len(stated) - _MOST_STATED).render(lang))])
    yield from _most_used(parts, lang)
    yield from _left_open(overview, parts, lang)

    blanks = [[faint(f"\n\n{words[key]}")] for key in ("signer", "signature", "date")]
    rows = [[[Span(f"\n\n{words[key]}")], *blanks] for key in ("calculated_by", "checked_by")]
    yield Grid([18, 32, 30, 20], rows)


def sentence(part: Part, lang: Lang) -> list[Span]:
    """The document's own result, and then what is not met."""
    calculation, words = part.group.calculation, words_in(lang)
    spans = titled(f"{signed(calculation.conclusion, lang)} ") if calculation.conclusion else []
    failed = sorted((check for check in calculation.checks if check.status is Status.FAIL), key=lambda c: c.severity)
    if not failed:
        return spans
    if any(check.id.startswith("rc.strength") for check in failed):
        # The width of a crack in a section that has failed is notional, however large.
        failed.sort(key=lambda check: check.id.startswith("rc.crack"))
    first, *others = failed
    ink, _ = COLOURS[Status.FAIL]
    spans.append(Span(f"{words['not_met']}: ", bold=True, colour=ink))
    spans += titled(f"{lowered(first.title.render(lang))} ({first.clause.render(lang)}). {_why(first, lang)} ")
    if titles := dict.fromkeys(lowered(check.title.render(lang)) for check in others):
        spans += titled(f"{words['also_not_met']}: {'; '.join(titles)}.")
    return spans


def _why(check: Check, lang: Lang) -> str:
    return f"{signed(check.reason, lang).rstrip('.')}." if check.reason else ""


def _most_used(parts: Sequence[Part], lang: Lang) -> Iterator[Block]:
    """Among those that have no conclusion of their own."""
    sound = []
    for part in parts:
        group = part.group
        is_met = group.status is not Status.FAIL and measured(group).status is Status.PASS
        if is_met and group.utilisation and not group.calculation.conclusion:
            sound.append(group)
    if sound:
        group = max(sound, key=lambda each: each.utilisation or 0.0)
        check = measured(group)
        found = [part.render(lang) for part in (check.clause, check.comparison) if part]
        what = f"{lowered(check.title.render(lang))} ({': '.join(found)})"
        text = GOVERNS(check=what, ratio=ratio(group.utilisation, lang))
        text = GREATEST(governs=text) if len(sound) > 1 else text
        yield Paragraph([bold(f"{group.name}. "), *titled(f"{text.render(lang)}.")])
    else:
        yield from _strength_met(parts, lang)


def _strength_met(parts: Sequence[Part], lang: Lang) -> Iterator[Block]:
    """The most used in strength, among members that are in doubt for something else."""
    met: list[tuple[str, Check]] = []
    for part in parts:
        own = [check for check in part.group.calculation.checks if ".strength" in check.id]
        if part.group.status is Status.REVIEW and all(check.status is Status.PASS for check in own):
            met += [(part.group.name, check) for check in own if check.utilisation]
    if met:
        name, check = min(met, key=lambda each: each[1].severity)
        text = _MET(
            check=lowered(check.title.render(lang)),
            clause=check.clause.render(lang),
            ratio=ratio(check.utilisation, lang),
        )
        yield Paragraph([bold(f"{name}. "), *titled(text.render(lang))])


def _left_open(overview: Overview, parts: Sequence[Part], lang: Lang) -> Iterator[Block]:
    """One line for each cause. Where its figures differ from member to member, they are those of the first named."""
    words = words_in(lang)
    causes: dict[tuple[int, str], list[tuple[Part, Check]]] = {}
    for part in parts:
        for check in part.group.calculation.checks:
            if check.reason and check.status in (Status.REVIEW, Status.NOT_CHECKED):
                # A limit that is exceeded is no cause by itself, so those are told apart by their rule.
                cause = check.id if check.reason.code.endswith("_limit") else check.reason.code
                causes.setdefault((check.status.rank, cause), []).append((part, check))
    remarks = sum(len(items) for key, items in overview.remarks.items() if key not in ("analysis", "not_applicable"))

    yield Heading(2, words["open"])
    for key in sorted(causes, key=lambda each: each[0]):
        _, first = causes[key][0]
        names = _some([part.group.name for part, _ in causes[key]], ", ", lang)
        titles = _some([lowered(check.title.render(lang)) for _, check in causes[key]], "; ", lang)
        status = verdict(first.status, lang)
        status = status._replace(text=f"{status.text.capitalize()}: ")
        yield Paragraph([status, *titled(f"{titles}. {_why(first, lang)} "), faint(names)])
    if overview.incomplete:
        yield Paragraph([Span(overview.incomplete)])
    if remarks:
        yield Paragraph([Span(REMARKS(count=remarks).render(lang))])
    if parts and not (causes or remarks):
        yield Paragraph([Span(words["nothing_open"])])
    deflected = {part.group.method for part in parts if _has_deflection(part)}
    left_out: dict[str, dict[str, None]] = {}
    for part in parts:
        if part.group.calculation.inputs:
            own = methods.left_out(part.group.method, part.group.calculation)
            if part.group.method in deflected:
                own = tuple(_OTHER_DEFLECTIONS if text.en == "deflection" else text for text in own)
            left_out.setdefault(part.group.method, {}).update(dict.fromkeys(signed(text, lang) for text in own))
    for method, texts in left_out.items():
        if texts:
            yield Paragraph(
                [bold(f"{words['left_out']}. "), Span(f"{method_title(method, lang)}: {'; '.join(texts)}.")]
            )


def _has_deflection(part: Part) -> bool:
    return any(".deflection" in check.id and check.comparison for check in part.group.calculation.checks)


def _some(items: Sequence[str], separator: str, lang: Lang) -> str:
    distinct = list(dict.fromkeys(items))
    more = f" {MORE(count=len(distinct) - _MOST_NAMED).render(lang)}" if len(distinct) > _MOST_NAMED else ""
    return separator.join(distinct[:_MOST_NAMED]) + more
