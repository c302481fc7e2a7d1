"""The opening pages of the Word file."""

from __future__ import annotations

from collections.abc import Iterator

from calc.core import Lang
from ifcverdict.report.digest import Overview, method_title
from ifcverdict.report.labels import labels
from ifcverdict.report.shown import COLOURS, ratio
from ifcverdict.report.word.markup import (
    FAINT,
    KEEP,
    aside,
    code,
    heading,
    job_lines,
    panel,
    paragraph,
    run,
    status_run,
    table,
    titled,
)
from ifcverdict.version import __version__


def verdict(overview: Overview, lang: Lang) -> str:
    words = labels(lang)
    parts = (_counts, _worst, _gaps, _files, _schedule)
    return "".join(markup for part in parts for markup in part(overview, words, lang))


def _counts(overview: Overview, words: dict[str, str], lang: Lang) -> Iterator[str]:
    yield paragraph(run(words["title"]), "Title")
    yield paragraph(run(overview.about, colour=FAINT))
    headline = run(overview.headline, True, COLOURS[overview.status][0], style="Verdict")
    yield panel([headline, overview.incomplete and run(overview.incomplete)], overview.status)
    counts = [
        run(str(count), True, COLOURS[status][0] if count else FAINT, style="Verdict") + run(f"\n{status.render(lang)}")
        for status, count in overview.counts.items()
    ]
    yield table([1] * len(counts), [counts])


def _worst(overview: Overview, words: dict[str, str], lang: Lang) -> Iterator[str]:
    if not overview.worst:
        return
    yield heading(words["worst"])
    rows = [
        [
            run(str(group.number)),
            run(group.name),
            titled(check.title.render(lang)) + aside(f"\n{check.clause.render(lang)}"),
            status_run(group.status, lang),
            run(ratio(check.utilisation, lang), bold=True),
        ]
        for group, check in overview.worst
    ]
    head = [words[key] for key in ("number", "name", "check", "status", "utilisation_short")]
    yield table([5, 30, 40, 17, 8], rows, head, right=[4])


def _gaps(overview: Overview, words: dict[str, str], lang: Lang) -> Iterator[str]:
    if overview.causes:
        yield heading(words["not_checked"])
    for cause in overview.causes:
        yield paragraph(run("\n".join(cause.wordings)), more=KEEP)
        yield paragraph(aside(f"{words['count']} {cause.count}. {words['checks']}: {cause.checks}."))
        yield job_lines(words["fix"], cause.fix)
    for key, items in overview.remarks.items():
        if items:
            yield heading(words[key])
            yield from (paragraph(run(item)) for item in items)
    if overview.left_out:
        yield heading(words["left_out"])
    for key, text in overview.left_out.items():
        yield paragraph(run(f"{method_title(key, lang)}: ", bold=True) + run(text))


def _files(overview: Overview, words: dict[str, str], lang: Lang) -> Iterator[str]:
    yield heading(words["files"])
    rows = [[aside(role), run(f"{name}\n") + code(f"SHA-256 {sha256}")] for role, name, sha256 in overview.files]
    yield table([18, 82], [*rows, [aside(words["program"]), run(f"ifcverdict {__version__}")]])
    yield paragraph("")
    blanks = [aside(f"\n\n{words[key]}") for key in ("signer", "signature", "date")]
    yield table([18, 32, 30, 20], [[run(f"\n\n{words[key]}"), *blanks] for key in ("calculated_by", "checked_by")])


def _schedule(overview: Overview, words: dict[str, str], lang: Lang) -> Iterator[str]:
    yield heading(words["schedule"])
    rows = (
        [
            run(str(group.number)),
            run(group.name),
            titled(group.caption.render(lang)),
            status_run(group.status, lang),
            run(str(len(group.subjects))),
            run(ratio(group.utilisation, lang)),
        ]
        for group in overview.groups
    )
    head = [words[key] for key in ("number", "name", "governing", "status", "count", "utilisation_short")]
    yield table([5, 30, 34, 17, 6, 8], rows, head, right=[4, 5])
