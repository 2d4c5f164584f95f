"""Where the pickles of release 0.1.0 look for its exceptions. Nothing imports this."""

from ._exceptions import Error, FileError, InputError, InputWarning, Timeout
from ._results import NotFreeError, NotSolvedError

__all__ = [
    "Error",
    "FileError",
    "InputError",
    "InputWarning",
    "NotFreeError",
    "NotSolvedError",
    "Timeout",
]
