"""Each command: a call to the API, what it prints, and its exit code."""

from __future__ import annotations

import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path

from calc.core import InputError, Lang, Text
from ifcverdict import api
from ifcverdict.cli import terminal
from mapping.methods.method import Progress, no_progress
from mapping.results import Results

WRITTEN = Text("Written: {paths}", "Записано: {paths}")
OPEN = Text("Open {report}", "Откройте {report}")
STALE_DOCX = Text(
    "{file} is from an earlier run; add --docx to renew it.",
    "{file} остался от прежнего запуска; добавьте --docx, чтобы обновить его.",
)
OUT_OF_MEMORY = Text("{files}: not enough memory", "{files}: недостаточно памяти")
INTERNAL = Text(
    "{files}: stopped by a fault in ifcverdict ({error}); set IFCVERDICT_DEBUG=1 for details",
    "{files}: работа прервана из-за ошибки в ifcverdict ({error}); подробности — при IFCVERDICT_DEBUG=1",
)


def execute(arguments: Namespace) -> int:
    """Any failure is one line on standard error and exit code 2, which no verdict has."""
    given = vars(arguments)
    files = tuple(given.get("models") or filter(None, (given.get(key) for key in ("job", "old", "new", "name"))))
    lang: Lang = arguments.lang or "en"
    try:
        in_browser = arguments.command == "open"
        with nullcontext(no_progress) if in_browser else terminal.progress_bar(lang) as progress:
            lines, code = _COMMANDS[arguments.command](arguments, progress)
        terminal.show(lines)
    except InputError as error:
        problem = error.text
    except MemoryError:
        problem = OUT_OF_MEMORY(files=files)
    except Exception as error:
        if os.environ.get("IFCVERDICT_DEBUG"):
            raise
        problem = INTERNAL(files=files or arguments.command, error=f"{type(error).__name__}: {error}")
    else:
        return code
    print("ifcverdict:", terminal.one_line(problem.render(lang)), file=sys.stderr)
    return 2


def _verdict(results: Results, arguments: Namespace, folder: Path) -> list[str]:
    lines = terminal.summary(results, arguments.lang)
    if not arguments.docx and (folder / "report.docx").exists():
        lines.append(STALE_DOCX(file=str(folder / "report.docx")).render(arguments.lang))
    return [*lines, OPEN(report=str(folder / "report.html")).render(arguments.lang)]


def _check(a: Namespace, progress: Progress) -> tuple[list[str], int]:
    results = api.check(
        a.models,
        a.job,
        a.forces,
        a.out,
        lang=a.lang,
        bcf=a.bcf,
        previous=a.previous,
        bcfzip=a.bcfzip,
        docx=a.docx,
        full=a.full,
        compact_json=a.compact_json,
        coordination=a.coordination,
        progress=progress,
    )
    return _verdict(results, a, Path(a.out)), results.exit_code(a.strict)


def _calc(a: Namespace, progress: Progress) -> tuple[list[str], int]:
    results = api.calc(
        a.job, a.out, lang=a.lang, docx=a.docx, full=a.full, compact_json=a.compact_json, progress=progress
    )
    return _verdict(results, a, Path(a.out)), results.exit_code(a.strict)


def _inspect(a: Namespace, progress: Progress) -> tuple[list[str], int]:
    inventory = api.inspect(a.models, a.job, lang=a.lang, progress=progress)
    return [_json(inventory)] if a.json else terminal.inventory(inventory, a.lang), 0


def _init(a: Namespace, progress: Progress) -> tuple[list[str], int]:
    paths = api.init(a.models, a.out, lang=a.lang, force=a.force, progress=progress)
    return [WRITTEN(paths=tuple(map(str, paths))).render(a.lang)], 0


def _diff(a: Namespace, progress: Progress) -> tuple[list[str], int]:
    changes = api.diff(a.old, a.new)
    return [_json(changes.as_json()) if a.json else changes.render(a.lang)], int(bool(changes.newly_failing))


def _demo(a: Namespace, progress: Progress) -> tuple[list[str], int]:
    lines = []
    checked = api.demo(a.name, a.out, lang=a.lang, docx=a.docx, full=a.full, force=a.force, progress=progress)
    for name, results in checked.items():
        lines += [f"== {name}", *_verdict(results, a, Path(a.out) / name), ""]
    return lines[:-1], 0


def _open(a: Namespace, progress: Progress) -> tuple[list[str], int]:
    from ifcverdict.workbench.serve import serve

    serve(a.models, a.project, a.port, not a.no_browser, a.lang)
    return [], 0


def _json(document: object) -> str:
    """In ASCII, so that it survives any console code page and any pipe."""
    return json.dumps(document, indent=1, allow_nan=False)


_COMMANDS: dict[str, Callable[[Namespace, Progress], tuple[list[str], int]]] = {
    "open": _open,
    "check": _check,
    "calc": _calc,
    "inspect": _inspect,
    "init": _init,
    "diff": _diff,
    "demo": _demo,
}
