"""The encoding of what the commands print."""

from __future__ import annotations

import codecs
import io
import os
import sys
import unicodedata

_LOOK_ALIKES = {"·": "*", "≤": "<=", "≥": ">=", "−": "-", "—": "-", "–": "-", "×": "x", "«": '"', "»": '"', "Ø": "d"}


def prepare_streams() -> None:
    """A file or a pipe gets UTF-8, unless PYTHONIOENCODING names another encoding. A console keeps its own.

    A sign that the encoding lacks is replaced, where it would otherwise stop the program.
    """
    codecs.register_error("ifcverdict", _look_alikes)
    chosen_encoding = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if chosen_encoding or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="ifcverdict")


def _look_alikes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_look_alike, error.object[error.start : error.end])), error.end


def _look_alike(sign: str) -> str:
    without_accents = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return _LOOK_ALIKES.get(sign) or without_accents or "?"
