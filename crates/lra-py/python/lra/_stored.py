"""Pickling and equality.

Every pickle is a call of `restore` with a version, a class's public name and its fields, so this
module and that function keep their names for ever. A new field needs a default; any other change
needs a new version, and `restore` must go on reading the old ones.
"""

from __future__ import annotations

import dataclasses
import importlib
from typing import Any

import numpy as np

from ._exceptions import InputError

VERSION = 1


class Stored:
    """Pickles with a version. Unless it says otherwise, a subclass is a dataclass."""

    def _fields(self) -> dict[str, Any]:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return {field.name: getattr(self, field.name) for field in fields}

    @classmethod
    def _from_fields(cls, fields: dict[str, Any]) -> Stored:
        return cls(**fields)

    def __reduce__(self) -> tuple[Any, ...]:
        cls = type(self)
        kind = cls.__name__ if cls.__module__.startswith("lra.") else cls
        fields = {name: _pack(value) for name, value in self._fields().items()}
        return restore, (VERSION, kind, fields)


def restore(version: int, kind: str | type[Stored], fields: dict[str, Any]) -> Stored:
    if version != VERSION:
        raise InputError(
            f"this pickle has version {version}, and this release reads version {VERSION}"
        )
    cls: type[Stored] = (
        getattr(importlib.import_module("lra"), kind) if isinstance(kind, str) else kind
    )
    return cls._from_fields({name: _unpack(value) for name, value in fields.items()})


def _pack(value: Any) -> Any:
    """Turns arrays into plain data, since NumPy 1 cannot read the pickles of NumPy 2."""
    if isinstance(value, np.ndarray):
        return {"bytes": value.tobytes(), "dtype": value.dtype.str, "shape": value.shape}
    return tuple(map(_pack, value)) if type(value) is tuple else value


def _unpack(value: Any) -> Any:
    if isinstance(value, dict) and isinstance(value.get("bytes"), bytes):
        return np.frombuffer(value["bytes"], value["dtype"]).reshape(value["shape"])
    return tuple(map(_unpack, value)) if type(value) is tuple else value


class Record(Stored):
    """A frozen dataclass that compares arrays by their values."""

    def _set(self, **fields: Any) -> None:
        """Replaces fields during `__post_init__`."""
        self.__dict__.update(fields)

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return all(
            _same(getattr(self, f.name), getattr(other, f.name)) for f in fields if f.compare
        )


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return np.array_equal(a, b, equal_nan=True)
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return False
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    return bool(a == b)
