"""The Word file round the body: A4 pages, styles, the footer and the pictures."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path
from typing import Any

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm

from calc.core import Lang
from ifcverdict.report.shown import escape
from ifcverdict.report.word.markup import TAB, TEXT_WIDTH, paragraph, run

_EMU = 9525  # to a pixel
_BODY = "word/document.xml"


def _field(name: str) -> str:
    return f'<w:fldSimple w:instr="{name}">{run("1")}</w:fldSimple>'


class Package:
    """The body stays text until it is saved, as a tree of a large report would take gigabytes."""

    def __init__(self, title: str, product: str, lang: Lang) -> None:
        self._document: Any = docx.Document()
        self._body: list[bytes] = []
        self._pictures: dict[bytes, str] = {}
        self._placed = 0
        styles = (Path(__file__).parent / "styles.xml").read_text(encoding="utf-8")
        language = "ru-RU" if lang == "ru" else "en-GB"
        self._document.styles.element[:] = parse_xml(styles.format(language=language, width=TEXT_WIDTH))
        page = self._document.sections[0]
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin, page.right_margin, page.top_margin, page.bottom_margin = Mm(20), Mm(12), Mm(14), Mm(18)
        page.footer_distance = Mm(8)
        footer = paragraph(run(product) + TAB + _field("PAGE") + run(" / ") + _field("NUMPAGES"), "Footer")
        page.footer._element[:] = parse_xml(f"<w:ftr {nsdecls('w')}>{footer}</w:ftr>")
        properties = self._document.core_properties
        properties.title, properties.author, properties.comments, properties.language = title, product, "", language
        self._drop_template_leftovers()

    def _drop_template_leftovers(self) -> None:
        """The library's template has a preview, old styles and 2013 dates, and opens in compatibility mode."""
        for owner in (self._document.part, self._document.part.package):
            for key, relation in list(owner.rels.items()):
                if relation.reltype.endswith(("thumbnail", "stylesWithEffects", "numbering")):
                    del owner.rels[key]
        core = self._document.core_properties._element
        core[:] = [child for child in core if child.tag not in (qn("dcterms:created"), qn("dcterms:modified"))]
        for setting in self._document.settings.element.iter(qn("w:compatSetting")):
            if setting.get(qn("w:name")) == "compatibilityMode":
                setting.set(qn("w:val"), "15")

    def add(self, markup: str) -> None:
        self._body.append(markup.encode())

    def picture(self, png: bytes, width: float, height: float, description: str) -> str:
        """A run that shows the picture at a size in pixels."""
        if png not in self._pictures:
            key = self._pictures[png] = f"figure{len(self._pictures) + 1}"
            part = Part(PackURI(f"/word/media/{key}.png"), CONTENT_TYPE.PNG, png, self._document.part.package)
            self._document.part.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, part, key)
        self._placed += 1
        size = f'cx="{round(width * _EMU)}" cy="{round(height * _EMU)}"'
        names = f'id="{self._placed}" name="{self._pictures[png]}"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/>'
            f'<wp:docPr {names} descr="{escape(description)}"/><a:graphic {nsdecls("a", "pic")}>'
            '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
            f"<pic:pic><pic:nvPicPr><pic:cNvPr {names}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{self._pictures[png]}"/>'
            "<a:stretch><a:fillRect/></a:stretch></pic:blipFill>"
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )

    def save(self) -> bytes:
        """The same report gives the same bytes."""
        empty, file = io.BytesIO(), io.BytesIO()
        self._document.save(empty)
        with zipfile.ZipFile(empty) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                before, tag, after = source.read(name).partition(b"<w:body>")
                with target.open(name, "w") as part:
                    part.writelines([before, tag, *(self._body if name == _BODY else ()), after])
        return file.getvalue()
