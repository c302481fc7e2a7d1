"""STEP text as people save it, made into the plain ASCII that the parser reads without loss.

The file is read once. Whatever needs no repair is copied. A comment becomes a space. A string with escapes or letters
outside ASCII is decoded and written again in standard escapes. A quote that is never closed becomes "?", which
spoils its own record and no other.
"""

from __future__ import annotations

import codecs
import re
from functools import cache

from ifc_io.step.scanning import TokenRun

_ESCAPE = re.compile(
    r"""\\(?:
        (?P<slash>\\)
      | [Xx]2\\(?P<two>(?:[0-9A-Fa-f]{4})*)\\[Xx]0\\
      | [Xx]4\\(?P<four>(?:[0-9A-Fa-f]{8})*)\\[Xx]0\\
      | [Xx]\\(?P<one>[0-9A-Fa-f]{2})
      | S\\(?P<high>[ -~])
      | P(?P<page>[A-I])\\
    )|''""",
    re.VERBOSE,
)
_NEEDS_NO_REPAIR = TokenRun(
    rb"[^'/]+",
    rb"'[ -&(-\[\]-~]*'(?!')",  # a string of plain ASCII
    rb"/(?!\*)",
)
_INSIDE_STRING = TokenRun(
    rb"[^'\\]+",
    rb"''",
    rb"\\\\",
    rb"\\[Xx]0\\",
    rb"\\P[A-I]\\",
    rb"\\S\\'(?!\s*[,)]\s*[$#'(*;])",  # an escaped quote, unless the next attribute follows it
    rb"\\",
)
_BESIDE_LATIN = re.compile(rb"[a-z][\xc0-\xff]|[\xc0-\xff](?=[a-z])")
_HIGH = bytes(range(0xC0, 0x100))
_NOT_PLAIN = re.compile(r"[^ -&(-\[\]-~]+")
_LOST_QUOTE = re.compile(rb"[;\n]\s*#\d+\s*=\s*IFC")


def eight_bit(raw: bytes) -> bytes:
    """The file without a byte-order mark, and in UTF-8 if it was in UTF-16."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace").encode()
    if raw[:4] in (b"I\0S\0", b"\0I\0S"):
        return raw.decode("utf-16-le" if raw[0] else "utf-16-be", "replace").encode()
    return raw.removeprefix(codecs.BOM_UTF8)


def repair(data: bytes) -> bytes:
    """The same file with no comments, and with every string in ASCII and standard escapes."""
    code_page = _code_page(data)

    @cache
    def mended(string: bytes) -> bytes:
        return b"'" + escape(unescape(_decoded(string[1:-1], code_page))).encode("ascii") + b"'"

    pieces, done = [], 0
    while (start := _NEEDS_NO_REPAIR.end(data, done)) < len(data):
        pieces.append(data[done:start])
        if data.startswith(b"/*", start):
            closing = data.find(b"*/", start + 2)
            piece, done = b" ", len(data) if closing < 0 else closing + 2
        elif (closing := _INSIDE_STRING.end(data, start + 1)) == len(data):
            piece, done = b"?", start + 1
        elif next_record := _LOST_QUOTE.search(data, start, closing):
            # A quote was lost, and the string ran on into the next record. Only its own record is given up.
            piece, done = b"?", next_record.start()
        else:
            piece, done = mended(data[start : closing + 1]), closing + 1
        pieces.append(piece)
    pieces.append(data[done:])
    return _in_capitals(b"".join(pieces))


def _in_capitals(data: bytes) -> bytes:
    """All but the strings in capitals, since the parser misreads lower-case enumerations."""
    if not (b".t." in data or b".f." in data or b"=ifc" in data):
        return data
    pieces = data.split(b"'")
    pieces[::2] = [outside.upper() for outside in pieces[::2]]
    return b"'".join(pieces)


def unescape(text: str) -> str:
    """The characters that the inside of a STEP string stands for. A backslash that starts no escape is itself."""
    page = "iso8859-1"

    def character(found: re.Match[str]) -> str:
        nonlocal page
        match found.lastgroup:
            case "slash":
                return "\\"
            case "two":
                return bytes.fromhex(found["two"]).decode("utf-16-be", "replace")
            case "four":
                return bytes.fromhex(found["four"]).decode("utf-32-be", "replace")
            case "one":
                return chr(int(found["one"], 16))
            case "high":
                return bytes([ord(found["high"]) + 128]).decode(page, "replace")
            case "page":
                page = f"iso8859-{ord(found['page']) - ord('A') + 1}"
                return ""
        return "'"

    return _ESCAPE.sub(character, text.replace("\r", "").replace("\n", "")).replace("\0", "")


def escape(text: str) -> str:
    """Any text as the inside of a STEP string, with neither quotes nor bare backslashes in it."""

    def run(found: re.Match[str]) -> str:
        if max(found[0]) > "\uffff":
            return f"\\X4\\{found[0].encode('utf-32-be', 'replace').hex().upper()}\\X0\\"
        return f"\\X2\\{found[0].encode('utf-16-be', 'replace').hex().upper()}\\X0\\"

    return _NOT_PLAIN.sub(run, text)


def _code_page(data: bytes) -> str:
    """For text that is not UTF-8: Cyrillic, unless most letters above ASCII stand inside Latin words."""
    if data.isascii():
        return "cp1251"
    high = len(data) - len(data.translate(None, _HIGH))
    return "cp1252" if 2 * len(_BESIDE_LATIN.findall(data)) > high else "cp1251"


def _decoded(string: bytes, code_page: str) -> str:
    string = string.translate(None, b"\r\n")
    try:
        return string.decode("utf-8")
    except UnicodeDecodeError:
        return string.decode(code_page, "replace")
