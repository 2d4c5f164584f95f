"""What learning a cell gives."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._stored import Record
from ._values import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class LearningReport(Record):
    """What learning came to."""

    examples: int
    solved: int
    """For how many examples a path was found that keeps the clearance."""
    furniture: tuple[str, ...]
    """The names of the objects that stood still."""
    vertices: int
    edges: int
    seconds: float = field(compare=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class LearnedRoadmap(Record):
    """A copy of a learned roadmap, to look at. From `edges` on, each field has a row an edge."""

    joint_names: tuple[str, ...]
    held: dict[str, float]
    hand: str
    """The link whose pose it looks goals up by."""
    furniture: tuple[str, ...]
    vertices: Array
    edges: NDArray[np.int64]
    """Pairs of rows of `vertices`."""
    beliefs: Array
    """The chance of being free, in the planner's scene."""
    tried: NDArray[np.int64]
    blocked: NDArray[np.int64]
    blocked_by: tuple[dict[str, int], ...]
    """The objects that blocked it most often, each with at least how often."""
