"""Reading a user's file, however it was saved."""

import codecs
from pathlib import Path

from islandga.errors import InputError

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SNIFFED_BYTES = 4096


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """The contents of a file of at most `limit_mb` megabytes."""
    limit = limit_mb * 1_000_000
    too_large = InputError(f"{path}: larger than the limit of {limit_mb} MB; split the file")
    try:
        size = path.stat().st_size
        if size > limit:
            raise too_large
        with path.open("rb") as stream:
            # A pipe or a device states no size.
            contents = stream.read() if size else stream.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the path") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({cause}); check the path") from None
    if len(contents) > limit:
        raise too_large
    return contents


def decode(contents: bytes, path: Path) -> str:
    """Text with `\\n` line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    encoding = _stated_encoding(contents)
    try:
        text = contents.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(
                f"{path}: broken {encoding} text, perhaps cut off; save or copy the file again"
            ) from None
        text = contents.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: not a text file; export it as text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, limit_mb: int) -> str:
    """The text of a file of at most `limit_mb` megabytes."""
    return decode(read_bytes(path, limit_mb), path)


def _stated_encoding(contents: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if contents.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    head = contents[:_SNIFFED_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    return None
