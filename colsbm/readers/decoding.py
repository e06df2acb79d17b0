"""Bytes to text, whatever program saved them."""

import codecs
import re

from colsbm.errors import ColsbmError

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Statistical detection is unreliable on a few accents among digits, so these are tried first.
LATIN_CODE_PAGES = ("cp1252", "mac_roman", "cp1250", "cp850")
LETTER = "A-Za-zÀ-ÖØ-öø-ž"
IMPLAUSIBLE = re.compile(
    rf"[^\x00-\x7f{LETTER}\xa0‘’“”„–—…°±×µ«»®©·]"
    r"|[a-z][À-ÖØ-ÞŠŽŒŸ]|\b[À-ÖØ-ÞŠŽŒŸ]{2}[a-z]"
    r"|\b[ŠŽŒŸ]\b"
    r"|[A-Za-z][‘“”„…°±×«»®©·][A-Za-z]"
    r"|[^\x00-\x7f]{4}"
)


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    notes = []
    encoding = encoding or _marked_encoding(content)
    if encoding is None:
        encoding = _guessed_encoding(content)
        notes.append(f"Not UTF-8: decoded as {encoding}. If labels look wrong, set encoding.")
    try:
        text = content.decode(encoding)
    except (LookupError, UnicodeError) as error:
        raise ColsbmError(
            f"it is not {encoding} text ({error}). Set the option encoding."
        ) from None
    if "\0" in text:
        raise ColsbmError("it is not a text file. Check its extension, or set the option encoding.")
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:1000]
    if 4 * head.count(0) > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError as error:
        beyond_ascii = re.findall(r"[^\x00-\x7f]", content.decode(errors="replace"))
        if 2 * beyond_ascii.count("\ufffd") > len(beyond_ascii):
            return None
        line = content.count(b"\n", 0, error.start) + 1
        raise ColsbmError(
            f"it looks like UTF-8, but line {line} has a byte that is not. "
            "Retype that line, or set the option encoding."
        ) from None
    return "utf-8"


def _guessed_encoding(content: bytes) -> str:
    for encoding in LATIN_CODE_PAGES:
        if not IMPLAUSIBLE.search(content.decode(encoding, errors="replace")):
            return encoding
    from charset_normalizer import from_bytes

    guess = from_bytes(content).best()
    return guess.encoding if guess else "latin-1"
