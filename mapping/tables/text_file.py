"""Reads a small input file, and decodes text as Notepad and Excel save it."""

from __future__ import annotations

import codecs
from pathlib import Path

from calc.core import InputError, reason
from mapping.tables.system_errors import system_cause

NO_FILE = reason("input_missing", "{file}: there is no such file", "{file}: такого файла нет")
NOT_READABLE = reason(
    "input_not_readable",
    "{file}: cannot be read: {cause}",
    "{file}: не удаётся прочитать: {cause}",
)
TOO_LARGE = reason(
    "input_too_large", "{file}: larger than the limit of {limit} MB", "{file}: больше предела {limit} МБ"
)
NOT_TEXT = reason(
    "input_not_text",
    "{file}: not text in UTF-8, UTF-16, Windows-1251 or DOS-866, or damaged; save it again as UTF-8",
    "{file}: не текст в UTF-8, UTF-16, Windows-1251 или DOS-866 либо повреждён; сохраните его заново в UTF-8",
)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ASCII = bytes(range(128))
_RUSSIAN = "".join(map(chr, range(ord("А"), ord("я") + 1))) + "Ёё"
_DOS_LETTERS, _WINDOWS_LETTERS = _RUSSIAN.encode("cp866"), _RUSSIAN.encode("cp1251")
_PUNCTUATION = "\u00a0–—«»„“”‘’…•§©®™".encode("cp1251")  # these are letters in 866, and so show nothing


def read_bytes(path: Path, limit_mb: int) -> bytes:
    try:
        if not path.is_file():
            raise InputError(NO_FILE(file=str(path)))
        if path.stat().st_size > limit_mb * 2**20:
            raise InputError(TOO_LARGE(file=str(path), limit=limit_mb))
        return path.read_bytes()
    except OSError as error:
        raise InputError(NOT_READABLE(file=str(path), cause=system_cause(error))) from None


def decode(raw: bytes, path: Path) -> str:
    """The text with plain line feeds."""
    for encoding in _encodings(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(NOT_TEXT(file=str(path)))


def _encodings(raw: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return [encoding]
    if b"\0" in raw:
        return ["utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"]
    # Windows-1251 is valid UTF-8 only here and there by chance. If most of it is, the file is damaged UTF-8.
    lenient = raw.decode("utf-8", "replace")
    wrong, wide = lenient.count("\ufffd"), len(lenient) - len(lenient.encode("ascii", "ignore"))
    return ["utf-8"] if 3 * wrong < wide else ["utf-8", "cp866" if _is_dos(raw) else "cp1251"]


def _is_dos(raw: bytes) -> bool:
    """Whether more of the bytes are Russian letters in code page 866 than in 1251."""
    wide = raw.translate(None, _ASCII + _PUNCTUATION)
    return len(wide.translate(None, _DOS_LETTERS)) < len(wide.translate(None, _WINDOWS_LETTERS))
