"""Telling how a user's text is encoded."""

import codecs
import re

_JAPANESE = "[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff60°]"
_PLAINLY_JAPANESE = re.compile(f"{_JAPANESE}{{2}}|(?<![A-Za-z]){_JAPANESE}(?![A-Za-z])|[°（）]")  # noqa: RUF001


def marked_encoding(start: bytes) -> str:
    """The encoding that a file's first bytes declare; UTF-8 where they declare none."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-8-sig"


def likely_encoding(start: bytes) -> str:
    """The encoding of text that starts with these bytes: a marked one, UTF-16, UTF-8, Shift-JIS or cp1252.

    Only names and unit signs differ between the last three. Digits are the same in all.
    """
    if (marked := marked_encoding(start)) != "utf-8-sig" or start.startswith(codecs.BOM_UTF8):
        return marked
    even, odd = start[:2048:2].count(0), start[1:2048:2].count(0)
    if max(even, odd) > max(len(start[:2048]) // 4, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    as_utf8 = _decoded(start, "utf-8", "replace") or ""
    if 2 * as_utf8.count("\ufffd") <= len(re.findall("[^\x00-\x7f]", as_utf8)):  # A stray byte changes nothing.
        return marked
    # A Western accent and the letter after it often make one valid kanji, but in the middle of a Latin word.
    return "cp932" if _PLAINLY_JAPANESE.search(_decoded(start, "cp932") or "") else "cp1252"


def describe_encoding(encoding: str) -> str:
    """The name by which users know it."""
    return {"utf-8-sig": "UTF-8", "cp932": "Shift-JIS", "cp1252": "cp1252"}.get(encoding, encoding.upper())


def _decoded(start: bytes, encoding: str, errors: str = "strict") -> str | None:
    """The last character may be incomplete."""
    try:
        return codecs.getincrementaldecoder(encoding)(errors).decode(start)
    except UnicodeDecodeError:
        return None
