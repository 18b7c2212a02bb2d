"""The error that bad input raises, and help with wording it."""

from collections.abc import Iterable
from difflib import get_close_matches

_LONGEST_QUOTE = 60
_MOST_CHOICES_LISTED = 12


class InputError(Exception):
    """Something the user gave is wrong. The message names the place, the cause and the cure."""


def quote(text: object) -> str:
    """Show a user's text in a message: on one line, and cut short if it is long."""
    shown = str(text)
    return repr(shown if len(shown) <= _LONGEST_QUOTE else shown[:_LONGEST_QUOTE] + "...")


def suggest(word: str, choices: Iterable[str], otherwise: str = "check the spelling") -> str:
    """The cure for an unknown word: the nearest choice, or all of them if they are few."""
    known = sorted(choices)
    nearest = get_close_matches(word.lower()[:_LONGEST_QUOTE], known, n=1)
    if nearest:
        return f"did you mean '{nearest[0]}'?"
    return f"use one of {', '.join(known)}" if len(known) <= _MOST_CHOICES_LISTED else otherwise
