"""Paths, plans and verdicts, and the exceptions that carry them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _values
from ._exceptions import Error, InputError
from ._stored import Record
from ._values import Array, File


@dataclass(frozen=True, eq=False, kw_only=True)
class Cause(Record):
    """What is wrong with a state."""

    kind: str
    """`collision`, `limit`, `constraint`, `rate` in a trajectory, `gap` in a task, or
    `out_of_reach` for a pose goal or a line."""
    bodies: tuple[str, str] | None = None
    """The two that touch. The first is a link or an attached object."""
    joint: str | None = None
    """The joint that is beyond `limit`."""
    limit: float | None = None
    quantity: str | None = None
    """For a `rate`: `velocity`, `acceleration` or `jerk`."""
    constraint: str | None = None
    """For a `constraint`: `joint`, `position`, `orientation`, `line` or `speed`."""
    name: str | None = None
    """The joint, link or attached object that it is for."""
    state: Array | None = None
    """The values of the planned joints."""

    def __post_init__(self) -> None:
        if self.state is not None:
            self._set(state=_values.array(self.state, "the state"))


@dataclass(frozen=True, eq=False, init=False)
class Path(Record):
    """Straight lines between waypoints in joint space. Continuous joints are unwrapped."""

    joint_names: tuple[str, ...]
    waypoints: Array
    """A row for each waypoint, and a column for each joint."""
    held: dict[str, float]
    """The values of the other joints. One that is not listed is as near to 0 as it can be."""
    rules: dict[str, Any] | None = None
    """Its `constraints`, `lines` and `speed_limit`. Checking proves them, and timing keeps them."""

    def __init__(
        self,
        joint_names: Iterable[str],
        waypoints: ArrayLike,
        held: Mapping[str, float] | None = None,
        rules: dict[str, Any] | None = None,
    ) -> None:
        names = tuple(_values.several(joint_names))
        waypoints = _values.table(waypoints, "the waypoints", len(names))
        self._set(joint_names=names, waypoints=waypoints, held=dict(held or {}), rules=rules)

    @staticmethod
    def load(file: File) -> Path:
        """Reads the JSON that `save` or the command line writes."""
        return Path(**_native.load_path(file))

    def save(self, file: File) -> None:
        """Writes JSON that `lra check` and `lra view` read."""
        self._require_waypoints()
        _native.save_path(self, file)

    @property
    def length(self) -> float:
        """The Euclidean length in joint space."""
        return float(np.linalg.norm(np.diff(self.waypoints, axis=0), axis=1).sum())

    @property
    def start(self) -> dict[str, float]:
        """The first waypoint together with the held joints."""
        return self._named(0)

    @property
    def end(self) -> dict[str, float]:
        """The last waypoint together with the held joints, as the start of the next request."""
        return self._named(-1)

    def _content(self) -> dict[str, Any]:
        rest = {"held": self.held, "rules": self.rules or {}}
        return {"joint_names": self.joint_names, "waypoints": self.waypoints.tolist(), **rest}

    def _named(self, index: int) -> dict[str, float]:
        self._require_waypoints()
        return self.held | dict(zip(self.joint_names, self.waypoints[index].tolist(), strict=True))

    def _require_waypoints(self) -> None:
        if not len(self.waypoints):
            raise InputError("the path has no waypoints")


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(Path):
    """The answer to a request. It is true if it is solved; otherwise it has no waypoints."""

    status: Literal["solved", "invalid_start", "invalid_goal", "no_path", "timeout"]
    message: str | None
    """Why there is no path, in words."""
    cause: Cause | None
    """What is wrong with an invalid start or goal."""
    goal: int | None
    """The index of the goal that it reaches."""
    seconds: float = field(compare=False)
    edges_evaluated: int
    warnings: tuple[str, ...]
    clearance: float | None = None
    """If solved: a proved lower bound, in metres, on the distance kept from the scene."""
    clearance_between: tuple[str, str] | None = None
    """The link and the object that keep it from being more."""
    share: float | None = None
    """If a line or a retreat cannot be followed to its end: the share of it that can."""
    roadmap_use: Literal["recalled", "mended", "failed"] | None = None
    """What the learned roadmap did for the query, if it was asked."""

    def __post_init__(self) -> None:
        Path.__init__(self, self.joint_names, self.waypoints, self.held, self.rules)
        self._set(warnings=tuple(self.warnings))

    def __bool__(self) -> bool:
        return self.status == "solved"

    def raise_for_status(self) -> Plan:
        """Returns the plan if it is solved, and raises `NotSolvedError` if not."""
        if not self:
            raise NotSolvedError(self)
        return self

    def _require_waypoints(self) -> None:
        self.raise_for_status()

    @classmethod
    def _from_native(cls, fields: dict[str, Any]) -> Plan:
        if fields["cause"] is not None:
            fields["cause"] = Cause(**fields["cause"])
        # The fields are in their final form, and `__init__` would double the cost of a call.
        fields["waypoints"].setflags(write=False)
        plan = cls.__new__(cls)
        plan.__dict__.update(fields)
        return plan


class PartialPlan(NamedTuple):
    """A plan for a line, as much of that line as is possible, and the share of it that this is."""

    plan: Plan
    path: Path
    share: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict(Record):
    """The answer to a check. It is true if the path is proved free; its fields are then None."""

    message: str | None = None
    """The place and the cause of the first fault, in words."""
    cause: Cause | None = None
    segment: int | None = None
    """The waypoint after which the path fails. All before the fault is proved free."""
    share: float | None = None
    """How far toward the next waypoint, from 0 to 1."""
    time: float | None = None
    """In a trajectory, the seconds from its start."""
    step: int | None = None
    """In a task, the index of the step."""

    def __bool__(self) -> bool:
        return self.cause is None

    @classmethod
    def _from_native(cls, fault: dict[str, Any] | None) -> Verdict:
        if fault is None:
            return cls()
        fault["cause"] = Cause(**fault["cause"])
        return cls(**fault)


class NotSolvedError(Error):
    """A path was needed, but `plan` has none."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.plan = plan

    def __str__(self) -> str:
        return f"{self.plan.status}: {self.plan.message}"


class NotFreeError(Error):
    """A path that must be free is not; `verdict` says where and why."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict

    def __str__(self) -> str:
        return f"the path is not free: {self.verdict.message}"
