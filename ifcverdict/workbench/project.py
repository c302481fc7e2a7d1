"""The project folder. Every path that the workbench reads or writes comes from `Project.inside`.

job.toml           the job
models/, data/     the files that were added; none is ever replaced
out/               the outputs of the last check, and last-check.json beside it: what the page shows of them
previous/          the results and issues of the revision before
workbench.json     which files make the check, and its options
"""

from __future__ import annotations

import filecmp
import inspect
import json
import os
import re
import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import IO, Any, Literal

from pydantic import BaseModel, ValidationError, field_validator

from calc.core import InputError, Text, reason
from ifc_io.bcf.archive import MOST_BYTES
from ifc_io.step import limits
from ifcverdict import api
from ifcverdict.report.folder import CANNOT_WRITE, write_all
from mapping.tables.cells import MAX_MB
from mapping.tables.spelling import shown
from mapping.tables.system_errors import system_cause
from mapping.tables.text_file import NO_FILE, TOO_LARGE

JOB, OUT, PREVIOUS = "job.toml", "out", "previous"
SETTINGS, LAST_CHECK = "workbench.json", "last-check.json"
LIMITS_MB = {"model": limits.FILE_BYTES >> 20, "previous": MOST_BYTES >> 20, "forces": MAX_MB, "data": MAX_MB}
LONGEST_NAME = 100
FLAGS = [name for name, argument in inspect.signature(api.check).parameters.items() if argument.default is False]

OUTSIDE = reason(
    "workbench_outside",
    "{file}: lies outside the project folder; add the file to the project",
    "{file}: находится вне папки проекта; добавьте файл в проект",
)
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f\x7f<>:"|?*\ud800-\udfff]')


class Settings(BaseModel):
    """The arguments of `check`. Files are named from the project folder."""

    models: list[str] = []
    forces: str | None = None
    previous: str | None = None
    lang: Literal["en", "ru"] | None = None
    bcf: Literal["2.1", "3.0"] = "2.1"
    flags: list[str] = []

    @field_validator("flags")
    @classmethod
    def _known(cls, flags: list[str]) -> list[str]:
        return [flag for flag in FLAGS if flag in flags]


class Project:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()

    def inside(self, name: str) -> Path:
        """Raises `InputError` for a name that leads out of the folder, by any system's spelling or by a link."""
        spelt = PureWindowsPath(name)
        if not (spelt.anchor or ".." in spelt.parts):
            with suppress(OSError, ValueError, RuntimeError):
                if (self.folder / name).resolve().is_relative_to(self.folder):
                    return self.folder / name
        raise InputError(OUTSIDE(file=shown(name)))

    def write(self, name: str, content: bytes) -> None:
        """The old file stays whole until the new one is."""
        path = self.inside(name)
        write_all(path.parent, [(path.name, content)])

    def read_json(self, name: str) -> dict[str, Any]:
        """Empty if the file is absent or damaged."""
        with suppress(OSError, ValueError, RecursionError):
            if isinstance(document := json.loads(self.inside(name).read_bytes()), dict):
                return document
        return {}

    @property
    def settings(self) -> Settings:
        try:
            return Settings.model_validate(self.read_json(SETTINGS))
        except ValidationError:
            return Settings()

    def change(self, **changes: object) -> None:
        changed = Settings.model_validate(self.settings.model_dump() | changes)
        self.write(SETTINGS, changed.model_dump_json(indent=1).encode())

    def stamp(self, name: str) -> tuple[int, int] | None:
        """Changes when the file does."""
        with suppress(InputError):
            return stamp_of(self.inside(name))
        return None

    def store(self, role: str, name: str, stream: IO[bytes], size: int) -> str:
        """Saves a file under its own name in "models" or "data"; if that is taken, in a numbered folder there."""
        name, shelf = plain_name(name), "models" if role == "model" else "data"
        if size > LIMITS_MB[role] << 20:
            raise InputError(TOO_LARGE(file=name, limit=LIMITS_MB[role]))
        for number in count(1):
            stored = f"{shelf}/{name}" if number == 1 else f"{shelf}/{number}/{name}"
            if not os.path.lexists(self.folder / stored):
                break
        path = self.inside(stored)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                shutil.copyfileobj(stream, file)
        except OSError as error:
            if not isinstance(error, FileExistsError):
                self.discard(stored)
            raise InputError(CANNOT_WRITE(file=stored, cause=system_cause(error))) from None
        return stored

    def discard(self, stored: str) -> None:
        """Takes back a file that was just stored and proved useless."""
        with suppress(OSError):
            self.inside(stored).unlink()
            self.inside(stored).parent.rmdir()

    def take_in(self, model: Path) -> str:
        """The name in the project of a model from the command line. One that lies elsewhere is copied, once."""
        if not model.is_file():
            raise InputError(NO_FILE(file=str(model)))
        if model.resolve().is_relative_to(self.folder):
            return model.resolve().relative_to(self.folder).as_posix()
        for known in self.settings.models:
            with suppress(OSError, InputError):
                if Path(known).name == plain_name(model.name) and filecmp.cmp(model, self.inside(known), shallow=False):
                    return known
        with model.open("rb") as stream:
            return self.store("model", model.name, stream, model.stat().st_size)

    def shortened(self, text: Text) -> Text:
        """A message whose files are named from the project folder."""
        en, ru = (line.replace(f"{self.folder}{os.sep}", "") for line in (text.render("en"), text.render("ru")))
        return Text(en, ru, text.code)


def stamp_of(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def plain_name(name: str) -> str:
    """The last part of a name, as every system can store it."""
    last = _NOT_IN_A_NAME.sub("_", re.split(r"[\\/]", name)[-1]).strip(". ") or "file"
    stem, ending = os.path.splitext(last)
    is_device = re.match(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", last, re.IGNORECASE)
    if is_device or last.isdigit():  # a bare number would clash with a numbered folder
        stem = f"_{stem}"
    return stem[:LONGEST_NAME] + ending[:12]
