"""Trajectories."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import _native, _values
from ._results import Path, Plan
from ._stored import Record
from ._values import Array, File


@dataclass(frozen=True, eq=False, kw_only=True)
class Trajectory(Record):
    """A timed motion. Those that a planner makes have a constant period, and end at rest."""

    joint_names: tuple[str, ...]
    times: Array
    """In seconds, from 0."""
    positions: Array
    """A row for each time, and a column for each joint; so too the next two, unless a file
    leaves them out: they then have no columns."""
    velocities: Array
    accelerations: Array
    held: dict[str, float]
    """The values of the other joints."""
    frame_id: str
    """The robot's root link."""
    warnings: tuple[str, ...]
    clearance: float | None = None
    """A proved lower bound, in metres, on the distance kept from the scene."""
    rules: dict[str, Any] | None = None
    """As for a `Path`."""

    def __post_init__(self) -> None:
        self._set(joint_names=tuple(self.joint_names), warnings=tuple(self.warnings))
        self._set(times=_values.array(self.times, "the times"))
        for name in ("positions", "velocities", "accelerations"):
            values = getattr(self, name)
            if name != "positions" and not np.size(values):
                self._set(**{name: np.empty((len(self.times), 0))})
            else:
                self._set(**{name: _values.table(values, name, len(self.joint_names))})

    @staticmethod
    def load(file: File) -> Trajectory:
        """Reads a ROS `JointTrajectory` in YAML or JSON, or any file that `save` wrote."""
        return Trajectory(**_native.load_trajectory(file))

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    @property
    def path(self) -> Path:
        """The points as waypoints, to check against a scene that has changed."""
        return Path(self.joint_names, self.positions, self.held, self.rules)

    def save(self, file: File) -> None:
        """Writes CSV to a `.csv` file, JSON to a `.json` file, and ROS 2 YAML to any other."""
        _native.save_trajectory(self._json(), file)

    def _json(self) -> str:
        return json.dumps(self._content())

    def _content(self) -> dict[str, Any]:
        keys = ("time", "positions", "velocities", "accelerations")
        columns = (self.times, self.positions, self.velocities, self.accelerations)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return {
            "frame_id": self.frame_id,
            "joint_names": self.joint_names,
            "points": [dict(zip(keys, row, strict=True)) for row in rows],
            "held": self.held,
            "rules": self.rules or {},
            "clearance": self.clearance,
            "warnings": self.warnings,
        }


class TimedPlan(NamedTuple):
    """A plan, and the motion to run for it if it is solved."""

    plan: Plan
    trajectory: Trajectory | None
