"""The addresses of the workbench, and the guards before all of them.

A request is answered only if it names this loopback address as its host, comes from no other origin, and carries the
token. There is no cookie, which a browser would also send to every other local port.
"""

from __future__ import annotations

import hmac
from functools import cache
from pathlib import Path
from typing import Any, Literal

from flask import Flask, Response, abort, render_template, request, send_file
from pydantic import BaseModel, Field, StrictInt, StrictStr, ValidationError
from werkzeug.exceptions import HTTPException

from calc.core import InputError, Status, Text
from ifcverdict.report import html
from ifcverdict.report.shown import COLOURS
from ifcverdict.workbench.bench import Bench
from ifcverdict.workbench.materials import GRADES
from ifcverdict.workbench.picking import structure_tables
from ifcverdict.workbench.project import FLAGS, JOB, LAST_CHECK, LIMITS_MB
from ifcverdict.workbench.words import WORDS
from ifcverdict.workbench.worker import FAULT
from mapping.job.reference import reference

MOST_JSON_BYTES = 8 << 20

_ASSETS, _REPORT = Path(__file__).parent / "assets", Path(html.__file__).parent
_SHARED_SCRIPTS = ("vendor/three.min.js", "assets/model.js", "assets/stage.js")
_SCRIPTS = (
    "elements.js",
    "project.js",
    "picker.js",
    "fields.js",
    "forms.js",
    "layers.js",
    "tabs.js",
    "results.js",
    "page.js",
)
_PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; frame-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
# The report runs as a stranger to the page, and can reach nothing.
_REPORT_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "img-src data:; font-src data:; frame-ancestors 'self'"
)
FORBIDDEN = Text(
    "Open the address that `ifcverdict open` printed, with its token.",
    "Откройте адрес, который вывела команда `ifcverdict open`, вместе с ключом доступа.",
)
BAD_REQUEST = Text("The request was not understood ({status})", "Запрос не распознан ({status})")


class _Change(BaseModel):
    path: list[StrictInt | StrictStr] = Field(min_length=1, max_length=10)
    value: Any = None


class _Edits(BaseModel):
    revision: str
    edits: list[_Change]


class _Models(BaseModel):
    added: list[str]
    replacing: list[str] = []


class _Picked(BaseModel):
    guids: list[str]
    table: str = ""


class _Options(BaseModel):
    """Files can only be taken out of the check here: they come in as uploads."""

    without_model: str | None = None
    forces: None = None
    previous: None = None
    lang: Literal["en", "ru"] = "en"
    bcf: Literal["2.1", "3.0"] = "2.1"
    flags: list[str] = []


def make_app(bench: Bench, token: str, port: int) -> Flask:
    app = Flask(__name__, static_folder=None, template_folder=str(_ASSETS))
    _guard(app, token, port)
    _word_failures(app, bench)
    _serve_page(app, bench, token)
    _serve_project(app, bench)
    _serve_files(app, bench)
    return app


def _guard(app: Flask, token: str, port: int) -> None:
    hosts = [f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]

    @app.before_request
    def refuse_strangers() -> Response | None:
        host = request.headers.get("Host", "").lower()
        given = request.headers.get("X-Token") or request.args.get("token", "")
        is_own = host in hosts and request.headers.get("Origin", f"http://{host}") == f"http://{host}"
        if not (is_own and hmac.compare_digest(given.encode(errors="replace"), token.encode())):
            return Response(f"{FORBIDDEN.en}\n{FORBIDDEN.ru}\n", 403, mimetype="text/plain")
        if request.endpoint != "upload":
            request.max_content_length = MOST_JSON_BYTES
        return None

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
        response.headers["Cache-Control"] = "no-store"
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
        return response


def _json(bench: Bench, document: object, status: int = 200) -> Response:
    return Response(bench.as_json(document), status, mimetype="application/json")


def _word_failures(app: Flask, bench: Bench) -> None:
    @app.errorhandler(Exception)
    def one_line(error: Exception) -> Response:
        if isinstance(error, InputError):
            return _json(bench, {"error": error.text, "code": error.text.code}, 422)
        if isinstance(error, HTTPException | ValidationError):
            status = getattr(error, "code", 400)
            return _json(bench, {"error": BAD_REQUEST(status=status)}, status)
        return _json(bench, {"error": FAULT(error=f"{type(error).__name__}: {error}")}, 500)


@cache
def _script() -> str:
    paths = [*(_REPORT / name for name in _SHARED_SCRIPTS), *(_ASSETS / name for name in _SCRIPTS)]
    return '"use strict";\n' + "\n".join(path.read_text(encoding="utf-8") for path in paths)


def _serve_page(app: Flask, bench: Bench, token: str) -> None:
    @app.get("/")
    def page() -> str:
        if bench.project.settings.lang is None:
            bench.change(lang=request.accept_languages.best_match(["en", "ru"], "en"))
        lang = bench.project.settings.lang or "en"
        words = {key: text.render(lang) for key, text in WORDS.items()}
        fixed = {
            "words": words,
            "tables": reference(),
            "structures": structure_tables(),
            "flags": FLAGS,
            "grades": GRADES,
            "limits_mb": LIMITS_MB,
            "statuses": [(status.value, status.render(lang)) for status in Status],
        }
        return render_template("page.html", lang=lang, w=words, token=token, fixed=bench.as_json(fixed))

    @app.get("/script.js")
    def script() -> Response:
        return Response(_script(), mimetype="text/javascript")

    @app.get("/style.css")
    def style() -> Response:
        inks = [f".{status.value} {{ --ink: #{ink}; --tint: #{tint}; }}\n" for status, (ink, tint) in COLOURS.items()]
        return Response((_ASSETS / "style.css").read_text(encoding="utf-8") + "".join(inks), mimetype="text/css")


def _serve_project(app: Flask, bench: Bench) -> None:
    @app.get("/api/state")
    def state() -> Response:
        return _json(bench, bench.state())

    @app.get("/api/<any(contents, overview, match):view>")
    def about_model(view: str) -> Response:
        return _json(bench, bench.worker.call(view))

    @app.get("/api/shapes")
    def shapes() -> Response:
        return Response(bench.worker.call("shapes"), mimetype="application/octet-stream")

    @app.post("/api/job")
    def edit_job() -> Response:
        asked = _Edits.model_validate(request.get_json())
        bench.edit_job(asked.revision, [(tuple(change.path), change.value) for change in asked.edits])
        return state()

    @app.post("/api/options")
    def options() -> Response:
        changes = _Options.model_validate(request.get_json()).model_dump(exclude_unset=True)
        if removed := changes.pop("without_model", None):
            changes["models"] = [name for name in bench.project.settings.models if name != removed]
        bench.change(**changes)
        return state()

    @app.post("/api/selector")
    def selector() -> Response:
        return _json(bench, bench.worker.call("selector", _Picked.model_validate(request.get_json()).guids))

    @app.post("/api/entry")
    def entry() -> Response:
        picked = _Picked.model_validate(request.get_json())
        return _json(bench, bench.worker.call("new_entry", picked.table, picked.guids))

    @app.post("/api/check")
    def check() -> Response:
        bench.check()
        return state()

    @app.get("/api/progress")
    def progress() -> Response:
        return _json(bench, {"checking": bench.checking, "work": bench.worker.progress})

    @app.post("/api/cancel")
    def cancel() -> Response:
        bench.worker.cancel()
        return _json(bench, None)

    @app.get("/api/outcome")
    def outcome() -> Response:
        return _json(bench, bench.project.read_json(LAST_CHECK) or None)


def _serve_files(app: Flask, bench: Bench) -> None:
    @app.put("/api/files/<any(model, forces, previous, data):role>")
    def upload(role: str) -> Response:
        size = request.content_length or 0
        return _json(bench, bench.upload(role, request.args["name"], request.stream, size))

    @app.post("/api/models")
    def add_models() -> Response:
        asked = _Models.model_validate(request.get_json())
        return _json(bench, bench.add_models(asked.added, asked.replacing))

    @app.get("/report")
    def report() -> Response:
        response = send_file(bench.output("report.html") or abort(404), "text/html")
        response.headers["Content-Security-Policy"] = _REPORT_POLICY
        return response

    @app.get("/out/<name>")
    def download(name: str) -> Response:
        return send_file(bench.output(name) or abort(404), "application/octet-stream", as_attachment=True)

    @app.get("/job.toml")
    def job() -> Response:
        return send_file(bench.project.inside(JOB), "application/octet-stream", as_attachment=True)

    @app.get("/blank/<any('forces.csv', 'requirements.ids'):name>")
    def blank(name: str) -> Response:
        content = bench.worker.call("starter", name, bench.project.settings.lang or "en")
        headers = {"Content-Disposition": f"attachment; filename={name}"}
        return Response(content, mimetype="application/octet-stream", headers=headers)
