"""One open project: what each request of the page does to the folder, and what it asks of the worker."""

from __future__ import annotations

import hashlib
import json
import math
import os
import re
import shlex
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import IO, Any

from calc.core import InputError, Text
from ifcverdict.workbench.job_file import JobFile
from ifcverdict.workbench.job_text import Edit
from ifcverdict.workbench.project import JOB, LAST_CHECK, OUT, PREVIOUS, Project, Settings, stamp_of
from ifcverdict.workbench.worker import Worker
from mapping.job.file import FORMAT
from mapping.job.reference import Key

SAME_NAME = Text(
    "{file} was taken as the next revision of the model of that name. To use both, rename one",
    "{file} принят как новая версия одноимённой модели. Чтобы использовать обе, переименуйте одну из них",
)
_CARRIED_ON = ("results.json", "issues.bcf")
_OUTPUTS = (
    "issues.bcf",
    "issues.bcfzip",
    "*.checked.ifc",
    "report.html",
    "report.docx",
    "results.xlsx",
    "results.json",
)


class Bench:
    """`models` are those of the command line. They become the project's, unless it has them all already."""

    def __init__(self, folder: Path, models: Sequence[Path] = ()) -> None:
        self.project, self.worker = Project(folder), Worker(folder.resolve())
        self.checking = False
        self._writing, self._one_check = threading.RLock(), threading.Lock()
        self._fresh: set[str] = set()  # uploaded models that are not in the project yet
        self._given = {path: (stamp_of(path), self.project.take_in(path)) for path in models}
        names = list(dict.fromkeys(name for _, name in self._given.values()))
        if not set(names) <= set(self.project.settings.models):
            self.project.change(models=names)
        if not self.project.inside(JOB).exists():
            self.project.write(JOB, f"format = {FORMAT}\n".encode())

    def state(self) -> dict[str, Any]:
        with self._writing:
            self._follow_given()
            settings = self.project.settings
            job: dict[str, Any] = {"data": {}, "errors": [], "revision": ""}
            try:
                file = JobFile(self.project)
                errors = [{"path": bad.path, "text": bad.cause} for bad in file.errors]
                job = {"data": file.data, "errors": errors, "revision": file.revision}
            except InputError as error:
                job["unreadable"] = error.text
            inputs = self._inputs(settings)
        return {
            "folder": str(self.project.folder),
            "settings": settings.model_dump(),
            "job": job,
            "inputs": inputs,
            "command": command_line(settings),
        }

    def edit_job(self, revision: str, edits: Sequence[Edit]) -> None:
        with self._writing:
            JobFile(self.project).edit(revision, edits)

    def change(self, **settings: object) -> None:
        with self._writing:
            self.project.change(**settings)

    def upload(self, role: str, name: str, stream: IO[bytes], size: int) -> str:
        """Forces and earlier issues are used at once if they can be read. Models wait for `add_models`."""
        stored = self.project.store(role, name, stream, size)
        if role == "model":
            self._fresh.add(stored)
        elif role in ("forces", "previous"):
            try:
                self.worker.call(f"try_{role}", stored)
            except InputError:
                self.project.discard(stored)
                raise
            self.change(**{role: stored})
        return stored

    def add_models(self, added: list[str], replacing: list[str]) -> list[Text]:
        """One that has the name of a model is its next revision. Returns a line for each such, and each refused."""
        added, remarks = [name for name in added if name in self._fresh], []
        self._fresh.difference_update(added)
        while added:
            names = {Path(name).name for name in added}
            present = self.project.settings.models
            models = [name for name in present if name not in replacing and Path(name).name not in names] + added
            try:
                self.worker.call("read", models)
            except InputError as error:
                remarks.append(error.text)
                blamed = dict(error.text.data).get("file")
                for name in [name for name in added if str(self.project.inside(name)) == blamed] or list(added):
                    self.project.discard(name)
                    added.remove(name)
            else:
                self.change(models=models)
                remarks += [SAME_NAME(file=Path(name).name) for name in present if name not in [*models, *replacing]]
                break
        return remarks

    def check(self) -> None:
        """Goes on to its end if the page is closed."""
        if not self._one_check.acquire(blocking=False):
            return
        try:
            self.checking = True
            self._check()
        finally:
            self.checking = False
            self._one_check.release()

    def output(self, name: str) -> Path | None:
        """One of the files that the last check wrote."""
        if name not in self.project.read_json(LAST_CHECK).get("outputs", ()):
            return None
        path = self.project.inside(f"{OUT}/{name}")
        return path if path.is_file() else None

    def _check(self) -> None:
        since = self.worker.cancellations
        with self._writing:
            self._follow_given()
        last = self.project.read_json(LAST_CHECK)
        models = self.worker.call("read", self.project.settings.models, since=since)
        if last and last.get("models") != models:
            self._keep_as_previous(last)
        settings, before = self.project.settings, self._outputs()
        inputs = self._inputs(settings)
        outcome = self.worker.call("check", settings, since=since)
        written = [name for name, stamp in self._outputs().items() if stamp != before.get(name)]
        for name in before.keys() & set(last.get("outputs", ())) - set(written):
            with suppress(OSError):  # it would pass for a result of this check
                self.project.inside(f"{OUT}/{name}").unlink()
        outcome |= {"models": models, "inputs": inputs, "outputs": written, "previous": settings.previous}
        self.project.write(LAST_CHECK, self.as_json(outcome).encode())

    def _keep_as_previous(self, last: dict[str, Any]) -> None:
        """Its issues are carried on too, unless the user has since added the file that the modeller returned."""
        for name in _CARRIED_ON:
            if path := self.output(name):
                self.project.write(f"{PREVIOUS}/{name}", path.read_bytes())
        if self.output("issues.bcf") and self.project.settings.previous in (None, last.get("previous")):
            self.change(previous=f"{PREVIOUS}/issues.bcf")

    def _outputs(self) -> dict[str, object]:
        found: dict[str, object] = {}
        for pattern in _OUTPUTS:
            for path in sorted(self.project.inside(OUT).glob(pattern)):
                found[path.name] = path.lstat().st_ino, path.lstat().st_mtime_ns
        return found

    def _inputs(self, settings: Settings) -> str:
        """Changes with anything that a check depends on."""
        names, revision = [*settings.models, settings.forces, settings.previous], ""
        with suppress(InputError):
            job = JobFile(self.project)
            names, revision = names + [name for _, name in job.texts("file")], job.revision
        stamps = [self.project.stamp(name) for name in names if name]
        return hashlib.sha256(repr((settings, revision, stamps)).encode()).hexdigest()

    def _follow_given(self) -> None:
        """A model from the command line that has been exported again becomes the next revision."""
        for path, (stamp, name) in self._given.items():
            now, models = stamp_of(path), self.project.settings.models
            if now not in (stamp, None) and name in models:
                with suppress(OSError):  # still being written
                    newer = self.project.take_in(path)
                    self._given[path] = now, newer
                    self.project.change(models=[newer if each == name else each for each in models])

    def as_json(self, document: object) -> str:
        """Each `Text` becomes its two languages, between which the page chooses."""
        return json.dumps(self._plain(document), allow_nan=False)

    def _plain(self, value: object) -> object:
        if isinstance(value, str | int | None):
            return value
        if isinstance(value, Text):
            short = self.project.shortened(value)
            return {"en": short.en, "ru": short.ru}
        if isinstance(value, Key):
            return {field.name: self._plain(getattr(value, field.name)) for field in fields(value)}
        if isinstance(value, dict):
            return {key: self._plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._plain(item) for item in value]
        return value if isinstance(value, float) and math.isfinite(value) else str(value)


def command_line(settings: Settings) -> str:
    """The command that gives the same results in the project folder."""
    words = ["ifcverdict", "check", *settings.models, "--job", JOB]
    for flag, value in (("--forces", settings.forces), ("--previous", settings.previous), ("--lang", settings.lang)):
        if value:
            words += [flag, value]
    words += ["--bcf", settings.bcf, "--out", OUT]
    words += ["--" + flag.replace("_", "-") for flag in settings.flags]
    if os.name == "nt":
        return " ".join(word if re.fullmatch(r"[\w./-]+", word) else f'"{word}"' for word in words)
    return shlex.join(words)
