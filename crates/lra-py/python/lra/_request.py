"""What to plan."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _native, _values
from ._goals import Constraints, PoseGoal, Tolerance
from ._manner import Stroke, Upright
from ._stored import Record
from ._values import Array, State

Goal: TypeAlias = State | PoseGoal
Goals: TypeAlias = Goal | Sequence[Goal]
"""One goal, or alternatives."""


@dataclass(frozen=True, eq=False, init=False)
class Request(Record):
    """A start and a goal, or several goals of which the motion may reach any.

    The joints that move are those of `group`. Without one, they are those that the goal names, or
    else the only group with as many joints as the states have values. `hold` gives values to the
    others. `Planner.plan_timed` heeds the fields that are about the trajectory.
    """

    start: str | dict[str, float] | Array | None
    """None if it comes from a file that gives none."""
    goals: tuple[str | dict[str, float] | Array | PoseGoal, ...]
    group: str | None
    hold: dict[str, float]
    velocity_scaling: float | None
    acceleration_scaling: float | None
    tolerances: tuple[Tolerance, ...]
    """What loosens those of the goals that are states."""
    timeout: float | None
    """The seconds that planning may take, unless the call has a `timeout` of its own."""
    start_velocity: str | dict[str, float] | Array | None
    """How the joints are moving at the start; None is at rest."""
    start_acceleration: str | dict[str, float] | Array | None
    clearance: float | None
    """This and the next two give way to a call's own keywords too."""
    period: float | None
    default_jerk: float | None
    linear: bool
    """Whether the goal's link, or else the tip, must go straight to the goal and turn evenly."""
    via: tuple[PoseGoal, ...]
    """Poses that such a line passes through first."""
    retreat: Stroke | None
    """A line to begin with."""
    line_tolerance: tuple[float, float]
    """How closely each line is kept, in metres and radians."""
    keep_upright: Upright | None
    """It may be given as True, or as the name of a link or an attached object."""
    path_constraints: Constraints | None
    max_speed: float | None
    """The highest speed in a trajectory of `max_speed_link`, or else of the goal's link."""
    max_speed_link: str | None

    def __init__(
        self,
        start: State | None,
        goals: Goals,
        *,
        group: str | None = None,
        hold: Mapping[str, float] | None = None,
        velocity_scaling: float | None = None,
        acceleration_scaling: float | None = None,
        tolerances: Iterable[Tolerance] = (),
        timeout: float | None = None,
        start_velocity: State | None = None,
        start_acceleration: State | None = None,
        clearance: float | None = None,
        period: float | None = None,
        default_jerk: float | None = None,
        linear: bool = False,
        via: Iterable[PoseGoal] = (),
        retreat: Stroke | None = None,
        line_tolerance: tuple[float, float] = (1e-3, 1e-2),
        keep_upright: Upright | str | bool | None = None,
        path_constraints: Constraints | None = None,
        max_speed: float | None = None,
        max_speed_link: str | None = None,
    ) -> None:
        if isinstance(keep_upright, (str, bool)):
            link = keep_upright if isinstance(keep_upright, str) else None
            keep_upright = Upright(link) if keep_upright else None
        self._set(keep_upright=keep_upright, path_constraints=path_constraints, retreat=retreat)
        self._set(linear=linear, via=tuple(via), line_tolerance=tuple(line_tolerance))
        self._set(max_speed=max_speed, max_speed_link=max_speed_link)
        rates = {"start_velocity": start_velocity, "start_acceleration": start_acceleration}
        self._set(**{k: None if v is None else _values.state(v, k) for k, v in rates.items()})
        self._set(clearance=clearance, period=period, default_jerk=default_jerk)
        self._set(
            start=None if start is None else _values.state(start, "the start"),
            goals=tuple(
                goal if isinstance(goal, PoseGoal) else _values.state(goal, "a goal")
                for goal in _alternatives(goals)
            ),
            group=group,
            hold=dict(hold or {}),
            velocity_scaling=velocity_scaling,
            acceleration_scaling=acceleration_scaling,
            tolerances=tuple(tolerances),
            timeout=timeout,
        )

    def _parts(self) -> _native.RequestParts:
        start, goals, group, hold, _ = native_request(self.start, self.goals, self.group, self.hold)
        for tolerance in self.tolerances:
            parts = tolerance._parts()
            if parts[0] in goals:
                goals[goals.index(parts[0])] = parts
        more = dict(self.__dict__)
        for name in ("start_velocity", "start_acceleration"):
            if more[name] is not None:
                more[name] = _values.native_state(more[name], name)
        for name in ("retreat", "keep_upright"):
            more[name] = None if more[name] is None else more[name]._parts()
        more["via"] = [pose._parts() for pose in self.via]
        more["path_constraints"] = self.path_constraints and self.path_constraints.data
        return start, goals, group, hold, more

    @classmethod
    def _from_native(cls, fields: dict[str, Any]) -> Request:
        goals: list[Goal] = []
        tolerances = []
        for goal in fields["goals"]:
            match goal:
                case tuple((pose,)):
                    goals.append(PoseGoal._from_native(pose))
                case tuple((state, joints, others)):
                    goals.append(state)
                    tolerances.append(Tolerance(state, others, joints=joints))
                case _:
                    goals.append(goal)
        fields["via"] = map(PoseGoal._from_native, fields["via"])
        fields["retreat"] = fields["retreat"] and Stroke(**fields["retreat"])
        fields["keep_upright"] = fields["keep_upright"] and Upright(**fields["keep_upright"])
        if fields["path_constraints"] is not None:
            data = fields["path_constraints"]
            fields["path_constraints"] = Constraints._from_fields({"data": data})
        return cls(**{**fields, "goals": goals, "tolerances": tolerances})


def native_request(
    start: State | None, goals: Goals, group: str | None, hold: Mapping[str, float] | None
) -> _native.RequestParts:
    """The arguments of a `Request` as the native planner takes them."""
    first = None if start is None else _values.native_state(start, "the start")
    return first, list(map(_native_goal, _alternatives(goals))), group, dict(hold or {}), None


def _alternatives(goals: Any) -> Any:
    if isinstance(goals, np.ndarray):
        return goals if goals.ndim == 2 else (goals,)
    if isinstance(goals, (list, tuple)) and not (goals and _is_number(goals[0])):
        return goals
    return (goals,)


def _is_number(value: Any) -> bool:
    # Scalars of NumPy and of tensor libraries have no dimensions.
    return isinstance(value, (float, int)) or getattr(value, "ndim", None) == 0


def _native_goal(goal: Goal) -> Any:
    if isinstance(goal, PoseGoal):
        return (goal._parts(),)
    return _values.native_state(goal, "a goal")
