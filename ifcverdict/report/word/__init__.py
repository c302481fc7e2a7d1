"""report.docx: the printed calculation, with equations that Word can edit."""

from __future__ import annotations

from calc.core import Lang
from ifcverdict.report.digest import Overview
from ifcverdict.report.paper import paper
from ifcverdict.report.paper.words import words_in
from ifcverdict.report.word.package import Package
from ifcverdict.report.word.setter import Setter
from ifcverdict.version import __version__
from mapping.results import Results


def docx_report(results: Results, lang: Lang = "en", full: bool = False) -> bytes:
    package = Package(words_in(lang)["paper"], f"ifcverdict {__version__}", lang)
    setter = Setter(package, lang)
    for block in paper(Overview(results, lang), lang, full):
        package.add(setter.markup(block))
    return package.save()
