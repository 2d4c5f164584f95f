"""Exceptions and warnings. Each passes all its data to `Exception`, so that it pickles."""

from __future__ import annotations

import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of this package's exceptions."""


class InputError(Error, ValueError):
    """Bad input: what is wrong with it, and as much of the place as is known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        if self.file is None:
            return self.cause if self.line is None else f"line {self.line}: {self.cause}"
        return f"{self.file}{'' if self.line is None else f':{self.line}'}: {self.cause}"


class FileError(InputError, OSError):
    """A file cannot be found, read or written."""


class Timeout(Error, TimeoutError):
    """A check or a trajectory ran out of time. A plan tells of that by its status."""


class InputWarning(UserWarning):
    """Something odd that did not stop the call, such as a value that was clamped."""


def warn(messages: Iterable[str]) -> None:
    """Warns whoever called the function that calls this."""
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=3)
