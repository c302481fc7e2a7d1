"""report.docx: the verdict and every calculation, with equations that Word can edit."""

from __future__ import annotations

from calc.core import Lang
from ifcverdict.report.digest import Overview
from ifcverdict.report.labels import labels
from ifcverdict.report.word.calculation import CalculationWriter
from ifcverdict.report.word.package import Package
from ifcverdict.report.word.verdict import verdict
from ifcverdict.version import __version__
from mapping.results import Results


def docx_report(results: Results, lang: Lang = "en") -> bytes:
    overview = Overview(results, lang)
    package = Package(labels(lang)["title"], f"ifcverdict {__version__}", lang)
    package.add(verdict(overview, lang))
    writer = CalculationWriter(overview, package, lang)
    for group in overview.groups:
        package.add(writer.calculation(group))
    return package.save()
