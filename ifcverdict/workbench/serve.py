"""Starts the workbench on the loopback address, and runs it until it is stopped."""

from __future__ import annotations

import gc
import logging
import secrets
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path

from waitress import create_server

from calc.core import InputError, Lang, Text, reason
from ifc_io.step import limits
from ifcverdict.api import matching_files
from ifcverdict.workbench.bench import Bench
from ifcverdict.workbench.server import make_app
from mapping.tables.system_errors import system_cause

LOOPBACK = "127.0.0.1"
THREADS = 16  # most of them only wait for the worker

OPENED = Text(
    "Project folder: {folder}\nKeep this window open while you work. Ctrl+C stops the program; everything is saved.",
    "Папка проекта: {folder}\nНе закрывайте это окно во время работы. Ctrl+C завершает программу; всё уже сохранено.",
)
NO_PORT = reason(
    "workbench_no_port",
    "port {port} cannot be used: {cause}; choose another --port, or leave it out",
    "порт {port} недоступен: {cause}; укажите другой в --port или не указывайте его",
)


def serve(models: Sequence[str], project: str | None, port: int, browser: bool, lang: Lang | None) -> None:
    """Raises `InputError` if a model is absent, or the folder or the port cannot be used."""
    gc.set_threshold(50_000, 20, 20)  # this process lives long, unlike the other commands
    paths = [path for name in models for path in matching_files(Path(name))]
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(NO_PORT(port=str(port), cause=system_cause(error))) from None
    with listener:
        bench = Bench(Path(project or default_folder(paths)), paths)
        if lang:
            bench.change(lang=lang)
        tempfile.tempdir = str(bench.project.folder)  # where an upload waits until it is whole
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        logging.getLogger("waitress").setLevel(logging.ERROR)
        app = make_app(bench, token, port)
        server = create_server(app, sockets=[listener], threads=THREADS, max_request_body_size=limits.FILE_BYTES + 1)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        bench.worker.start()
        try:
            address = f"http://{LOOPBACK}:{port}/?token={token}"
            print(address)
            print(OPENED(folder=str(bench.project.folder)).render(bench.project.settings.lang or "en"), flush=True)
            if browser:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            server.run()
        finally:
            bench.worker.close()


def default_folder(models: Sequence[Path]) -> str:
    """Named after the first model, so that another building does not inherit this one's job."""
    return f"{models[0].stem}-ifcverdict" if models else "ifcverdict-project"
