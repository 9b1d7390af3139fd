"""The errors whose messages are written for users."""

from collections.abc import Iterable
from difflib import get_close_matches

Field = tuple[str | int, ...]


class MirabError(Exception):
    """Any failure that Mirab can explain."""


class InputError(MirabError, ValueError):
    """Input that the user has to mend. `field` is the path to the value at fault."""

    def __init__(self, message: str, field: Field = ()) -> None:
        super().__init__(message)
        self.field = field


class InfeasibleError(InputError):
    """The case is well formed, but one of its limits cannot hold."""


class SolverError(MirabError):
    """A solver gave no usable plan for a valid case."""


class NotFoundError(MirabError):
    """Nothing is stored under that id."""


class ConflictError(MirabError):
    """What is asked does not fit the present state of something stored."""


class SignInError(MirabError):
    """The caller has not shown who they are."""


class ForbiddenError(MirabError):
    """The caller may not do this."""


class TooLargeError(MirabError):
    """A request is past the server's limit on size."""


class TooManyError(MirabError):
    """The caller has to wait."""

    def __init__(self, message: str, seconds: int) -> None:
        super().__init__(message)
        self.seconds = seconds


def suggest(word: str, known: Iterable[str]) -> str:
    """The mend for an unknown name: the nearest known one, or the list of them."""
    names = list(known)
    folded = {name.casefold(): name for name in names}
    if close := get_close_matches(word.casefold(), folded, n=1, cutoff=0.7):
        return f"Did you mean '{folded[close[0]]}'?"
    if not names:
        return "There are none to choose from: add one, or remove this entry."
    more = ", ..." if len(names) > 20 else ""
    return f"Use one of: {', '.join(names[:20])}{more}."
