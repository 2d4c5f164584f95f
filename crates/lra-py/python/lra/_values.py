"""What arguments may look like, and the one form in which each is kept."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._exceptions import InputError

Array: TypeAlias = NDArray[np.float64]
File: TypeAlias = str | os.PathLike[str]
State: TypeAlias = str | Mapping[str, float] | ArrayLike
"""A state that the SRDF names, values by joint name, or one value for each planned joint."""
NativeState: TypeAlias = str | dict[str, float] | list[float]

ORIGIN = (0.0, 0.0, 0.0)


def array(value: ArrayLike, what: str) -> Array:
    """A read-only copy, so that what the caller does to `value` later changes nothing."""
    try:
        result = np.array(value, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}") from error
    result.setflags(write=False)
    return result


def table(value: ArrayLike, what: str, columns: int) -> Array:
    """An array of any number of rows."""
    result = array(value, what)
    if result.shape == (0,):
        return result.reshape(0, columns)
    if result.ndim != 2 or result.shape[1] != columns:
        raise InputError(f"{what} must have the shape (n, {columns}), not {result.shape}")
    return result


def indices(value: ArrayLike, what: str, columns: int, count: int) -> NDArray[np.int64]:
    """A table of whole numbers below `count`."""
    numbers = table(value, what, columns)
    wrong = numbers[~((numbers >= 0) & (numbers < count) & (numbers == np.floor(numbers)))]
    if wrong.size:
        raise InputError(f"{what} hold {wrong[0]:g}, which is no index from 0 to {count - 1}")
    result = numbers.astype(np.int64)
    result.setflags(write=False)
    return result


def pose(value: ArrayLike) -> Array:
    """A position, a position and a quaternion, or a matrix."""
    result = array(value, "a pose")
    if result.shape not in ((3,), (7,), (4, 4)):
        raise InputError(
            "a pose is [x, y, z], [x, y, z, qx, qy, qz, qw] or a 4 x 4 matrix, "
            f"but this has the shape {result.shape}"
        )
    return result


def three(value: ArrayLike, what: str) -> Array:
    result = array(value, what)
    if result.shape != (3,):
        raise InputError(f"{what} must be x, y and z, but has the shape {result.shape}")
    return result


def native_pose(value: ArrayLike) -> list[float]:
    values: list[float] = pose(value).ravel().tolist()
    return values


def state(value: State, what: str) -> str | dict[str, float] | Array:
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return dict(value)
    result = array(value, what)
    if result.ndim != 1:
        raise InputError(
            f"{what} must be a name, a mapping from joints to values, or one row of values, "
            f"but has the shape {result.shape}"
        )
    return result


def native_state(value: State, what: str = "the state") -> NativeState:
    if type(value) is np.ndarray and value.ndim == 1 and value.dtype.kind == "f":
        return value.tolist()  # type: ignore[no-any-return]
    result = state(value, what)
    return result if isinstance(result, (str, dict)) else result.tolist()


def several(value: Iterable[Any] | File) -> list[Any]:
    """The items of a list, where a lone name or file must not be taken for a list of letters."""
    return [value] if isinstance(value, (str, os.PathLike)) else list(value)
