"""A small XLSX writer. A run of cells is made once and reused across rows, which a cell-by-cell library cannot do."""

from __future__ import annotations

import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from itertools import islice

from calc.core import Status
from ifcverdict.report.shown import COLOURS, escape

Cell = str | float | tuple[str, Status] | None

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_LONGEST_TEXT = 32767
_HEADING, _QUOTED, _DECIMAL, _FIRST_STATUS = 1, 2, 3, 4  # places in the list of cell formats
_EXCEL_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class Workbook:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._zip = zipfile.ZipFile(self._file, "w", zipfile.ZIP_DEFLATED, compresslevel=2)
        self._strings: dict[str, int] = {}
        self._sheets: list[str] = []

    def cells(self, values: Iterable[Cell]) -> str:
        """A run of cells for `add`. A string is always text, never a formula; a status gives its colours."""
        return "".join(map(self._cell, values))

    def add(self, name: str, columns: Sequence[tuple[str, int]], rows: Iterable[str]) -> None:
        """A sheet whose headings stay in view and carry filters."""
        self._sheets.append(name)
        widths = "".join(
            f'<col min="{i}" max="{i}" width="{width}" customWidth="1"/>' for i, (_, width) in enumerate(columns, 1)
        )
        head = (
            f'{_XML}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
            '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
            f'</sheetView></sheetViews><cols>{widths}</cols><sheetData><row r="1" ht="32" customHeight="1">'
            f"{''.join(self._text(heading, _HEADING) for heading, _ in columns)}</row>"
        )
        count, remaining = 1, iter(rows)
        with self._zip.open(f"xl/worksheets/sheet{len(self._sheets)}.xml", "w") as part:
            part.write(head.encode())
            while batch := list(islice(remaining, 2000)):
                part.write("".join(f'<row r="{i}">{row}</row>' for i, row in enumerate(batch, count + 1)).encode())
                count += len(batch)
            part.write(f'</sheetData><autoFilter ref="A1:{_letters(len(columns))}{count}"/></worksheet>'.encode())

    def save(self) -> bytes:
        sheets = list(enumerate(self._sheets, 1))
        parts = {f"worksheets/sheet{i}.xml": "worksheet" for i, _ in sheets}
        parts |= {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
        listed = "".join(f'<sheet name="{escape(name)}" sheetId="{i}" r:id="rId{i}"/>' for i, name in sheets)
        strings = "".join(f'<si><t xml:space="preserve">{_stored(text)}</t></si>' for text in self._strings)
        files = {
            "[Content_Types].xml": _content_types({"workbook.xml": "sheet.main", **parts}),
            "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
            "xl/_rels/workbook.xml.rels": _relations(parts),
            "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews>'
            f"<sheets>{listed}</sheets></workbook>",
            "xl/sharedStrings.xml": f"<sst {_MAIN}>{strings}</sst>",
            "xl/styles.xml": _styles(),
        }
        for name, content in files.items():
            with self._zip.open(name, "w") as part:
                part.write((_XML + content).encode())
        self._zip.close()
        return self._file.getvalue()

    def _cell(self, value: Cell) -> str:
        if isinstance(value, str):
            # The quote prefix keeps "=1+1" as text even after the cell is edited.
            return self._text(value, _QUOTED if value[0] in "=+-@" else 0) if value else "<c/>"
        if isinstance(value, tuple):
            return self._text(value[0], _FIRST_STATUS + value[1].rank)
        if value is None or not math.isfinite(value):
            return "<c/>"
        style = 0 if isinstance(value, int) or 0 < abs(value) < 0.01 else _DECIMAL
        return f'<c s="{style}"><v>{float(value)!r}</v></c>'.replace(".0<", "<")

    def _text(self, text: str, style: int) -> str:
        return f'<c t="s" s="{style}"><v>{self._strings.setdefault(text, len(self._strings))}</v></c>'


def _stored(text: str) -> str:
    return escape(_EXCEL_ESCAPE.sub("_x005F_", text[:_LONGEST_TEXT]))


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""


def _content_types(parts: dict[str, str]) -> str:
    listed = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}.{kind}+xml"/>' for name, kind in parts.items()
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{listed}</Types>'
    )


def _relations(parts: dict[str, str]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{i}" Type="{_RELATION}/{kind}" Target="{name}"/>'
        for i, (name, kind) in enumerate(parts.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'


def _styles() -> str:
    def listed(tag: str, items: list[str]) -> str:
        return f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>'

    def cell_format(font: int = 0, fill: int = 0, number: int = 0, more: str = "", inside: str = "") -> str:
        ids = f'numFmtId="{number}" fontId="{font}" fillId="{fill}" borderId="0" xfId="0"'
        return f'<xf {ids} applyNumberFormat="1" applyFont="1" applyFill="1"{more}>{inside}</xf>'

    inks = [("", "000000"), ("<b/>", "000000"), *(("", COLOURS[status][0]) for status in Status)]
    tints = ["E9ECEF", *(COLOURS[status][1] for status in Status)]
    fonts = [f'<font>{bold}<sz val="10"/><color rgb="FF{ink}"/><name val="Arial"/></font>' for bold, ink in inks]
    fills = [f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125")]
    fills += [
        f'<fill><patternFill patternType="solid"><fgColor rgb="FF{tint}"/></patternFill></fill>' for tint in tints
    ]
    formats = [
        cell_format(),
        cell_format(1, 2, more=' applyAlignment="1"', inside='<alignment vertical="top" wrapText="1"/>'),
        cell_format(more=' quotePrefix="1"'),
        cell_format(number=164),
        *(cell_format(2 + status.rank, 3 + status.rank) for status in Status),
    ]
    return (
        f'<styleSheet {_MAIN}><numFmts count="1"><numFmt numFmtId="164" formatCode="0.000"/></numFmts>'
        + listed("fonts", fonts)
        + listed("fills", fills)
        + listed("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"])
        + listed("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'])
        + listed("cellXfs", formats)
        + listed("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'])
        + "</styleSheet>"
    )
