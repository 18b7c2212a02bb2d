"""The errors that users see as one line, and help with wording them."""

from collections.abc import Iterable
from importlib import import_module

_LONGEST_QUOTE = 60
_MOST_CHOICES_LISTED = 12


class InputError(Exception):
    """Something the user gave is wrong. The message names the place, the cause and the cure."""


class UnknownKeyError(InputError, KeyError):
    """A name in square brackets that is not there."""

    __str__ = Exception.__str__  # KeyError would put the message in quotes.


class RunError(Exception):
    """A run cannot go on, through no fault of its input: a full disk, say."""


class Stopped(Exception):
    """A signal or the wall time stopped the run. It has a checkpoint, and the same call resumes."""


def exit_status(error: BaseException) -> int:
    return 2 if isinstance(error, InputError) else 75 if isinstance(error, Stopped) else 1


def printable(text: str) -> str:
    """On one line, and without the control characters that a terminal would obey."""
    if text.isprintable():
        return str.__str__(text)
    return "".join(each if each.isprintable() else " " for each in text)


def quote(text: object) -> str:
    """Show a user's text in a message: on one line, and cut short if it is long."""
    shown = str(text)
    return repr(shown if len(shown) <= _LONGEST_QUOTE else shown[:_LONGEST_QUOTE] + "...")


def suggest(word: str, choices: Iterable[str], otherwise: str = "check the spelling") -> str:
    """The cure for an unknown word: the nearest choice, or all of them if they are few."""
    from difflib import get_close_matches

    known = sorted(choices)
    nearest = get_close_matches(word.lower()[:_LONGEST_QUOTE], known, n=1)
    if nearest:
        return f"did you mean '{nearest[0]}'?"
    return f"use one of {', '.join(known)}" if len(known) <= _MOST_CHOICES_LISTED else otherwise


def require_posix() -> None:
    """Locks, signals and process groups need a POSIX system, of which `fcntl` is the sign."""
    try:
        import_module("fcntl")
    except ImportError:
        raise RunError(
            "this system is not supported, since its Python has no fcntl; islandga runs on Linux, "
            "and on Windows under WSL (`wsl --install`)"
        ) from None
