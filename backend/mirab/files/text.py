"""Text from a file, in whichever encoding it was saved."""

import codecs
import re
from pathlib import Path

from charset_normalizer import from_bytes

from mirab.errors import InputError

# UTF-32's marks begin with UTF-16's, so they go first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_text(path: Path) -> str:
    try:
        raw = path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path}: {cause}. Check the path.") from None
    return decode_text(raw, path.name)


def decode_text(raw: bytes, origin: str) -> str:
    if raw.startswith(_WORKBOOK_MARKS):
        raise InputError(f"{origin} is a workbook or an archive, not text. Save the table as CSV.")
    try:
        text = _decode(raw)
    except UnicodeError:
        raise InputError(f"{origin} is not text in a known encoding. Save it as UTF-8.") from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding)
    if b"\0" in raw:
        return raw.decode("utf-16-be" if raw[::2].count(0) > raw[1::2].count(0) else "utf-16-le")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode(_code_page(raw))


def _code_page(raw: bytes) -> str:
    """Western text has its accents singly among plain letters; other scripts come in runs."""
    if not re.search(rb"[\x80-\xff]{3}", raw):
        return "cp1252"
    words = b" ".join(re.findall(rb"[^\s\",;]*[\x80-\xff][^\s\",;]*", raw))
    match = from_bytes(words, cp_isolation=["cp1256", "cp1251", "cp1253", "cp1255", "cp932", "gb18030"]).best()
    return match.encoding if match else "cp1252"
