"""Writes a set of files so that either all of them appear or the folder stays as it was."""

from __future__ import annotations

import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from calc.core import InputError, reason
from mapping.tables.system_errors import system_cause

CANNOT_WRITE = reason("cannot_write", "{file}: cannot be written: {cause}", "{file}: не удаётся записать: {cause}")
WOULD_OVERWRITE = reason(
    "would_overwrite_input",
    "{file}: an output would overwrite this input; choose another --out",
    "{file}: результат затёр бы этот исходный файл; укажите другую папку в --out",
)


@contextmanager
def _orderly_stop() -> Iterator[None]:
    """A signal that would end the process on the spot raises `SystemExit`, so that the folder is put back first."""
    stops = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    in_main = threading.current_thread() is threading.main_thread()
    taken = [stop for stop in stops if in_main and signal.getsignal(stop) is signal.SIG_DFL]
    for stop in taken:
        signal.signal(stop, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for stop in taken:
            signal.signal(stop, signal.SIG_DFL)


@_orderly_stop()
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
            raise InputError(CANNOT_WRITE(file=str(failed), cause=system_cause(error))) from error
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
