"""Writes a set of files so that either all of them appear or the folder stays as it was."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from calc.core import InputError, reason

CANNOT_WRITE = reason("cannot_write", "{file}: cannot be written: {cause}", "{file}: не удаётся записать: {cause}")
WOULD_OVERWRITE = reason(
    "would_overwrite_input",
    "{file}: an output would overwrite this input; choose another --out",
    "{file}: результат затёр бы этот исходный файл; укажите другую папку в --out",
)


def write_all(folder: Path, files: Iterable[tuple[str, bytes]], inputs: Iterable[Path] = ()) -> list[Path]:
    """Stages every file inside `folder`, then moves them into place. None of `inputs` is ever replaced."""
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    kept = [path for path in inputs if path.exists()]
    target = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".ifcverdict-", dir=folder, ignore_cleanup_errors=True) as backups:
            staged: dict[Path, Path] = {}
            try:
                for name, content in files:
                    target = folder / name
                    if target.exists() and any(target.samefile(path) for path in kept):
                        raise InputError(WOULD_OVERWRITE(file=str(target)))
                    # Beside the target, not in the private folder, whose access rights a move would keep on Windows.
                    staged[target] = folder / f"{Path(backups).name}-{len(staged)}"
                    _write(staged[target], content)
                target = folder
                _move_in(staged, Path(backups))
            finally:
                for path in staged.values():
                    path.unlink(missing_ok=True)
    except BaseException as error:
        for path in made:
            with suppress(OSError):
                path.rmdir()
        if isinstance(error, OSError):
            failed = error.filename2 or target
            raise InputError(CANNOT_WRITE(file=str(failed), cause=error.strerror or str(error))) from error
        raise
    return list(staged)


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def _move_in(staged: dict[Path, Path], backups: Path) -> None:
    """Undoes its moves if one fails, as it does on Windows when a file is open in Word or Excel."""
    for target in staged:
        if target.is_file():
            try:
                os.link(target, backups / target.name)
            except OSError:
                shutil.copy2(target, backups / target.name)
    try:
        for target, source in staged.items():
            os.replace(source, target)
    except BaseException:
        for target, source in staged.items():
            if source.exists():
                continue
            with suppress(OSError):
                if (backups / target.name).exists():
                    os.replace(backups / target.name, target)
                else:
                    target.unlink()
        raise
