"""STEP text as people save it, made into the plain ASCII that the parser reads without loss."""

from __future__ import annotations

import codecs
import re
from functools import cache

_ESCAPE = re.compile(
    r"""\\(?:
        (?P<slash>\\)
      | [Xx]2\\(?P<two>(?:[0-9A-Fa-f]{4})*+)\\[Xx]0\\
      | [Xx]4\\(?P<four>(?:[0-9A-Fa-f]{8})*+)\\[Xx]0\\
      | [Xx]\\(?P<one>[0-9A-Fa-f]{2})
      | S\\(?P<high>[ -~])
      | P(?P<page>[A-I])\\
    )|''""",
    re.VERBOSE,
)
_STRING = rb"'(?:[^'\\]++|''|\\\\|\\[Xx]0\\|\\P[A-I]\\|\\S\\'(?!\s*[,)]\s*[$#'(*;])|\\)*+'"
# Skips all that needs no repair, then takes one comment or one string. It always matches, so it never backtracks.
_NEXT = re.compile(
    rb"((?:[^'/]++|'[ -&(-\[\]-~]*+'(?!')|/(?!\*))*+)(?:(/\*.*?(?:\*/|\Z))|(" + _STRING + rb")|('|\Z))", re.DOTALL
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

    pieces, at = [], 0
    while at < len(data) and (found := _NEXT.match(data, at)):
        clean, comment, string, stray = found.groups()
        at = found.end()
        if string and (swallowed := _LOST_QUOTE.search(string)):
            # A quote was lost, and the string ran on into the next record. Only its own record is given up.
            string, stray, at = None, b"?", found.start(3) + swallowed.start()
        pieces += [clean, mended(string) if string else b" " if comment else b"?" if stray else b""]
    data = b"".join(pieces)
    if b".t." in data or b".f." in data or b"=ifc" in data:  # the parser misreads lower-case enumerations
        data = b"'".join(piece if index % 2 else piece.upper() for index, piece in enumerate(data.split(b"'")))
    return data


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
