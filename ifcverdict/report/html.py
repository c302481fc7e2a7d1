"""report.html: one file that works offline. The verdict is plain HTML; scripts add the rest."""

from __future__ import annotations

import base64
import json
import zlib
from functools import cache, partial
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from calc.core import Lang, Status
from ifcverdict.report.digest import Overview, method_title
from ifcverdict.report.labels import MORE, NOTES, labels
from ifcverdict.report.page_data import PageData
from ifcverdict.report.page_model import model_stream, overlays, view_origin
from ifcverdict.report.paper import paper
from ifcverdict.report.printout import printout
from ifcverdict.report.shown import COLOURS, legible, ratio, with_subscripts
from ifcverdict.version import __version__
from mapping.results import Results

_HERE = Path(__file__).parent
_SCRIPTS = ("data.js", "calculation.js", "table.js", "model.js", "stage.js", "view.js", "page.js")


def html_report(results: Results, lang: Lang = "en", full: bool = False) -> bytes:
    overview, words = Overview(results, lang), labels(lang)
    model = results.model if results.model and results.model.members else None
    members: dict[str, list[int]] = {}
    for i, member in enumerate(model.bodies if model else ()):
        members.setdefault(member.guid, []).append(i)
    signed = printout(paper(overview, lang, full), lang)
    page = PageData(overview, members, lang)
    data: dict[str, Any] = {**page.data, "words": words, "statuses": [(s.value, s.render(lang)) for s in Status]}
    blocks = [_packed("pictures", "\0".join(page.pictures).encode()), _packed("signed", signed.encode())]
    if model:
        origin = view_origin(model)
        data["layers"] = overlays(overview.groups, origin, lang)
        blocks.append(_packed("model", model_stream(model, origin, results.analysis)))
        blocks.append(f"<script>/*\n{_read('vendor/three.LICENSE.txt')}*/\n{_read('vendor/three.min.js')}</script>\n")
    embedded = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    blocks.append(f'<script type="application/json" id="data">{embedded}</script>\n')
    blocks.append(f'<script>\n"use strict";\n{"".join(_read(f"assets/{name}") for name in _SCRIPTS)}</script>\n')
    shell = _template().render(
        lang=lang,
        w=words,
        overview=overview,
        version=__version__,
        has_model=model is not None,
        has_match=bool(results.analysis),
        has_bars=bool(model and model.bars),
        style=Markup(_style()),
        ratio=partial(ratio, lang=lang),
        method_title=partial(method_title, lang=lang),
        title=lambda text: Markup(with_subscripts(text.render(lang))),
        note_name=lambda kind: NOTES[kind].render(lang),
        more=lambda count: MORE(count=count).render(lang),
    )
    return b"".join(part.encode() for part in (legible(shell), *blocks, "</body>\n</html>\n"))


def _read(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")


def _packed(name: str, content: bytes) -> str:
    text = base64.b64encode(zlib.compress(content, 3)).decode()
    return f'<script type="application/octet-stream" id="{name}">{text}</script>\n'


@cache
def _template() -> jinja2.Template:
    loader = jinja2.FileSystemLoader(_HERE / "assets")
    options: dict[str, Any] = {"trim_blocks": True, "lstrip_blocks": True, "undefined": jinja2.StrictUndefined}
    return jinja2.Environment(loader=loader, autoescape=True, **options).get_template("page.html")


def _style() -> str:
    font = base64.b64encode((_HERE / "vendor" / "lettering.ttf").read_bytes()).decode()
    statuses = "".join(f".{s.value} {{ --ink: #{ink}; --tint: #{tint}; }}\n" for s, (ink, tint) in COLOURS.items())
    return (
        f"/* {_read('vendor/lettering.LICENSE.txt')} */\n"
        f"@font-face {{ font-family: Lettering; src: url(data:font/ttf;base64,{font}); }}\n"
        f"{statuses}{_read('assets/document.css')}{_read('assets/screen.css')}{_read('assets/print.css')}"
    )
