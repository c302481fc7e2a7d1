"""Runs a `Session` in a second process.

So the page stays quick during long work, and a file that crashes the IFC reader costs only that process. Calls take
turns. To cancel one, the process is asked to stop at its next report of progress, which keeps the models that it has
read. If it does not soon do so, it is ended, and the next call starts another.
"""

from __future__ import annotations

import gc
import multiprocessing
import signal
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from calc.core import InputError, Text, reason

STOP_WITHIN_S = 3.0
REPORT_EVERY_S = 0.1

CANCELLED = reason("workbench_cancelled", "Cancelled", "Отменено")
CRASHED = reason(
    "workbench_crashed",
    "The work stopped unexpectedly: a file may be damaged, or memory ran out",
    "Работа неожиданно прервалась: возможно, файл повреждён или не хватило памяти",
)
FAULT = reason(
    "workbench_fault", "Stopped by a fault in ifcverdict ({error})", "Прервано из-за ошибки в ifcverdict ({error})"
)


class _Stopped(BaseException):
    """Not an `Exception`, which the runner would take for one subject's fault."""


class Worker:
    """`progress` is the last report of the call under way: its name, what is being done, how much, and of how much."""

    def __init__(self, folder: Path) -> None:
        self.progress: tuple[str, Text | None, int, int] | None = None
        self._folder = folder
        self._turn = threading.Lock()
        self.cancellations = 0
        self._process: Any = None

    def start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, self._folder), daemon=True)
        self._process.start()
        theirs.close()

    def call(self, name: str, *arguments: object, since: int | None = None) -> Any:
        """The result of that method of the session. Raises `InputError` for any failure, and if it is cancelled.

        Work of several calls gives the `cancellations` at its start as `since`, so that none is lost between them.
        """
        cancellations = self.cancellations if since is None else since
        with self._turn:
            if cancellations != self.cancellations:
                raise InputError(CANCELLED)
            if not (self._process and self._process.is_alive()):
                self.start()
            self.progress = name, None, 0, 0
            try:
                self._pipe.send((name, arguments))
                return self._answer(name, cancellations)
            except (EOFError, OSError):
                self.close()
                raise InputError(CRASHED) from None
            finally:
                self.progress = None

    def cancel(self) -> None:
        """Stops the call under way, and those that wait."""
        self.cancellations += 1

    def close(self) -> None:
        if process := self._process:
            process.terminate()
            process.join(1)
            process.kill()
            process.join()

    def _answer(self, name: str, cancellations: int) -> Any:
        deadline = None
        while True:
            if deadline is None and cancellations != self.cancellations:
                deadline = time.monotonic() + STOP_WITHIN_S
                self._pipe.send(None)
            if self._pipe.poll(0.05):
                kind, content = self._pipe.recv()
                if kind == "result":
                    return content
                if kind == "refusal":
                    raise InputError(content)
                task, done, total = content
                self.progress = name, task, done, total
            if deadline is not None and time.monotonic() > deadline:
                self.close()
                raise InputError(CANCELLED)


def _serve(pipe: Any, folder: Path) -> None:
    """The second process. It gets calls, and None to stop one. It ends when the first process does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = str(folder)
    gc.set_threshold(5_000_000, 50, 100)  # as in the other commands; what a check leaves is collected after it
    multiprocessing.current_process().daemon = False  # it may use the other cores, whose processes end with it
    from ifcverdict.workbench.session import Session

    reported: tuple[Text | None, float] = None, 0.0

    def progress(task: Text, done: int, total: int) -> None:
        nonlocal reported
        if task != reported[0] or time.monotonic() > reported[1] + REPORT_EVERY_S:
            reported = task, time.monotonic()
            try:
                if pipe.poll():
                    raise _Stopped
                pipe.send(("progress", (task, done, total)))
            except OSError:
                raise _Stopped from None

    session = Session(folder, progress)
    with suppress(EOFError, OSError):
        while True:
            if call := pipe.recv():
                pipe.send(_outcome(getattr(session, call[0]), call[1]))
                if call[0] == "check":
                    gc.collect()


def _outcome(work: Any, arguments: tuple[object, ...]) -> tuple[str, object]:
    try:
        return "result", work(*arguments)
    except _Stopped:
        return "refusal", CANCELLED
    except InputError as error:
        return "refusal", error.text
    except MemoryError:
        return "refusal", CRASHED
    except Exception as error:
        return "refusal", FAULT(error=f"{type(error).__name__}: {error}")
