"""report.html: one file that works offline."""

from __future__ import annotations

from calc.core import Lang
from ifcverdict.report.digest import groups
from ifcverdict.report.shown import escape, ratio
from ifcverdict.report.svg import figure_svg
from mapping.results import Results


def html_report(results: Results, lang: Lang = "en") -> bytes:
    parts = ['<!doctype html><meta charset="utf-8"><body style="font-family:sans-serif">']
    for group in groups(results):
        parts.append(f"<h2>{escape(group.name)}: {group.status.render(lang)}</h2>")
        parts += [figure_svg(figure, lang) for figure in group.calculation.figures()]
        for check in group.calculation.checks:
            parts.append(
                f"<h3>{escape(check.title.render(lang))}: {check.status} {ratio(check.utilisation, lang)}</h3>"
            )
            parts += [f"<p>{escape(line.render(lang))}</p>" for line in (*check.steps, check.reason) if line]
    return "".join(parts).encode()
