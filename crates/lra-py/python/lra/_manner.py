"""How a motion goes between its ends: straight strokes, and loads kept level."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _values
from ._stored import Record
from ._values import Array


@dataclass(frozen=True, eq=False, init=False)
class Stroke(Record):
    """A straight move of a link by `distance` metres, without turning."""

    direction: Array
    distance: float
    frame: str | None
    """The link, object or subframe whose axes the direction is along, instead of the world's."""
    link: str | None
    """What moves, instead of the pose goal's link or the tip."""

    def __init__(
        self,
        direction: ArrayLike,
        distance: float,
        *,
        frame: str | None = None,
        link: str | None = None,
    ) -> None:
        direction = _values.three(direction, "a direction")
        self._set(direction=direction, distance=distance, frame=frame, link=link)

    def _parts(self) -> dict[str, Any]:
        return {**self._fields(), "direction": self.direction.tolist()}


@dataclass(frozen=True, eq=False, init=False)
class Upright(Record):
    """`link` tilts by no more than `tolerance` radians, and may turn about the world's z axis."""

    link: str | None
    """A link or an attached object, instead of the pose goal's link or the tip."""
    tolerance: float
    axis: Array | None
    """The direction in the link that must point up, instead of the one that does at the start."""

    def __init__(
        self, link: str | None = None, *, tolerance: float = 0.1, axis: ArrayLike | None = None
    ) -> None:
        axis = None if axis is None else _values.three(axis, "an axis")
        self._set(link=link, tolerance=tolerance, axis=axis)

    def _parts(self) -> dict[str, Any]:
        return {**self._fields(), "axis": None if self.axis is None else self.axis.tolist()}
