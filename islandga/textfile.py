"""Reading input files: size limits, text encodings and line ends."""

import math
from pathlib import Path

from islandga.errors import InputError

# Latin-1 takes the five bytes that cp1252 leaves undefined, as in a comment in Shift JIS.
_ENCODINGS = ["ascii", "utf_8", "cp1252", "latin_1", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_MISREAD_UTF8_BOM = "\xef\xbb\xbf"


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """The contents of a file of at most `limit_mb` megabytes."""
    limit = limit_mb * 1_000_000
    too_large = InputError(f"{path}: larger than the limit of {limit_mb} MB; split the file")
    try:
        size = path.stat().st_size
        if size > limit:
            raise too_large
        with path.open("rb") as stream:
            # A pipe or a device reports a size of 0.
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
    is_plain = contents.isascii() and b"\0" not in contents
    text = contents.decode("ascii") if is_plain else _in_best_encoding(contents, path)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _in_best_encoding(contents: bytes, path: Path) -> str:
    from charset_normalizer import from_bytes

    matches = from_bytes(
        contents,
        cp_isolation=_ENCODINGS,
        # Tables and netlists are not prose: rank the encodings, but reject none for its share of
        # punctuation, and give no weight to resemblance to a language.
        threshold=math.inf,
        language_threshold=1.0,
        # One sample from the start, where UTF-16 is aligned. The whole file must still decode.
        steps=1,
        chunk_size=1024,
        preemptive_behaviour=False,
    )
    # The ranking is a guess, and only UTF-16 and UTF-32, which hold zero bytes, need it.
    first = min(matches, key=lambda match: _ENCODINGS.index(match.encoding), default=None)
    match = matches.best() if b"\0" in contents else first
    if match is None or "\0" in (text := str(match)) or text.startswith(_MISREAD_UTF8_BOM):
        raise InputError(
            f"{path}: not a text file, or damaged or cut off; export it as text, or copy it again"
        )
    return text


def read_text(path: Path, limit_mb: int) -> str:
    """The text of a file of at most `limit_mb` megabytes."""
    return decode(read_bytes(path, limit_mb), path)
